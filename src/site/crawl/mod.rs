//! A site crawl's table of links: which rows are links between the pages of the site.
//!
//! [`columns`] recognises the table, [`facts`] settles what it shows about each address, and [`site`]
//! follows the links to where they end.

mod address;
mod columns;
mod crawlers;
mod facts;
mod link;
mod records;
mod signals;
mod site;

#[cfg(feature = "parquet")]
pub(crate) use address::has_addresses;
pub(crate) use columns::Columns;
pub(crate) use site::Site;
