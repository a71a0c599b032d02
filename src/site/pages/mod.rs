//! A site's own pages: HTML and Markdown in a [`folder`] or archive, and HTML in [`warc`] files.
//!
//! Both hand each page to the [`intake`], which has it [`decode`]d and parsed into a [`page`].

mod decode;
mod folder;
mod html;
mod intake;
mod links;
mod markdown;
mod markup;
mod page;
mod single;
#[cfg(test)]
mod tests;
mod warc;

pub(crate) use folder::{Editor, Folder, Insertion, WantedLink, with_insertions};
pub(super) use markup::Markup;
pub(super) use single::read_draft;
pub(crate) use single::text_of_html;
pub(crate) use warc::read_warc;
