//! The two kinds of page: their limits, and which parser each takes.

use std::panic::catch_unwind;

use super::page::Page;
use super::{html, markdown};
use crate::resources::MIB;
use crate::site::text::LONGEST_TEXT;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::site) enum Markup {
    Html,
    Markdown,
}

impl Markup {
    /// The most bytes that a page may have, unpacked and as UTF-8.
    pub(super) fn size_limit(self) -> usize {
        match self {
            Self::Html => 16 * MIB,
            Self::Markdown => 2 * MIB,
        }
    }

    /// The memory for a page, its links, its text and its parser, unless it is past the limit.
    pub(super) fn bytes_to_parse(self, source: &str) -> Option<usize> {
        let tree_bytes = match self {
            Self::Html if !markdown::is_template(source) => 0,
            _ => markdown::bytes_to_parse(source)?,
        };
        Some(2 * source.len() + source.len().min(LONGEST_TEXT) + tree_bytes)
    }

    /// Fills `page`. `None` if the parser panics, which costs its page and not the site.
    pub(super) fn parse(self, source: &str, page: Page) -> Option<Page> {
        let parse = || {
            let mut page = match self {
                Self::Html if markdown::is_template(source) => markdown::parse_template(source, page),
                Self::Html => html::parse(source, page),
                Self::Markdown => markdown::parse(source, page),
            };
            page.links.merge_repeats();
            page
        };
        catch_unwind(parse).ok()
    }
}
