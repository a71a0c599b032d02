//! A site's addresses, pages and links, from a crawl export.

mod crawl;
mod sink;

#[cfg(feature = "parquet")]
pub(crate) use crawl::has_addresses;
pub(crate) use crawl::{Columns as CrawlColumns, Site};
pub(crate) use sink::SiteSink;
