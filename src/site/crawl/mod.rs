//! A site crawl's table of links.
//!
//! [`columns`] recognises the table, and [`rows`] enters what each row shows in the site's account.

mod columns;
mod crawlers;
mod link_row;
mod rows;
mod signals;

pub(crate) use columns::Columns;
#[cfg(feature = "parquet")]
pub(crate) use columns::has_addresses;
