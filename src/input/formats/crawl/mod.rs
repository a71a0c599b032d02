//! A site crawl's table of links: which rows are links between the pages of the site.
//!
//! [`columns`] recognises the table, [`facts`] settles what it shows about each address, and [`site`]
//! follows the links to where they end.

mod address;
mod columns;
mod facts;
mod records;
mod signals;
mod site;

#[cfg(feature = "parquet")]
pub(super) use address::has_addresses;
pub(super) use columns::Columns;
pub(super) use site::Site;

use crate::input::exporters::Kind;

/// A row of a crawl, with its addresses cut before any `#`.
pub(super) struct Link<'a> {
    source: &'a str,
    /// None in a row that stands for a page without links.
    destination: Option<&'a str>,
    /// `Href` only if the anchor says that the row is a redirect.
    kind: Kind,
    /// The word for the kind, if it is not known.
    unknown_kind: Option<&'a str>,
    /// The HTTP status of the source and of the destination, where the crawler got one.
    statuses: [Option<u16>; 2],
    followed: bool,
}
