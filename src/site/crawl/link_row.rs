//! A row of a crawl.

use super::crawlers::Kind;

/// A row of a crawl, with its addresses cut before any `#`.
pub(crate) struct LinkRow<'a> {
    pub(super) source: &'a str,
    /// None in a row that stands for a page without links.
    pub(super) destination: Option<&'a str>,
    /// `Href` only if the anchor says that the row is a redirect.
    pub(super) kind: Kind,
    /// The word for the kind, if it is not known.
    pub(super) unknown_kind: Option<&'a str>,
    /// The HTTP status of the source and of the destination, where the crawler got one.
    pub(super) statuses: [Option<u16>; 2],
    /// The link's text, or nothing.
    pub(super) words: &'a str,
    pub(super) followed: bool,
}
