//! A site's addresses, pages and links, from a crawl export, HTML, Markdown or WARC.
//!
//! The readers in [`crawl`] and `pages` all keep one [`account`], which follows the links through any
//! redirects, judges each page, and tells a [`SiteSink`].

mod account;
mod address;
mod crawl;
mod draft;
mod language;
#[cfg(feature = "pages")]
mod pages;
mod prose;
mod sink;
pub(crate) mod text;
#[cfg_attr(not(feature = "pages"), allow(dead_code))]
mod trace;
mod web;

pub(crate) use address::{
    composed, is_plain_page, normal_path, path_of, plain_host, served_path, unescape_loosely,
};
pub(crate) use crawl::Columns as CrawlColumns;
#[cfg(feature = "parquet")]
pub(crate) use crawl::has_addresses;
pub(crate) use draft::{Draft, read_draft};
pub(crate) use language::Language;
#[cfg(feature = "pages")]
pub(crate) use pages::{Editor, Folder, Insertion, WantedLink, read_warc, text_of_html, with_insertions};
pub(crate) use sink::SiteSink;
pub(crate) use web::Site;
