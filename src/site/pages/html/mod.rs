//! Reads HTML as a browser would, without building its tree.

mod meta;
mod tokens;

use std::ops::ControlFlow;

pub(super) use self::meta::{charset_in, declared_encoding, looks_like_html, refresh_link};
use self::tokens::{Attribute, Tag, Visitor, visit};
use super::page::Page;
use crate::site::account::LinkKind;
use crate::site::language::Language;

pub(super) fn parse(html: &str) -> Page {
    let mut reader = HtmlReader::new(Page::new());
    reader.read(html);
    reader.page
}

/// Fills a page from HTML, which may come in pieces between a note's own blocks.
pub(super) struct HtmlReader {
    pub page: Page,
    /// The open element whose content is no text of the page.
    unseen: Option<Unseen>,
    /// How many of each are open.
    templates: u32,
    margins: u32,
    /// Whether the first top heading is open, in a page that has no title.
    is_in_headline: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Unseen {
    Title,
    Other,
}

impl HtmlReader {
    pub(super) fn new(page: Page) -> Self {
        Self { page, unseen: None, templates: 0, margins: 0, is_in_headline: false }
    }

    pub(super) fn read(&mut self, html: &str) {
        visit(html.as_bytes(), self);
    }

    pub(super) fn push_text(&mut self, text: &str) {
        self.text(text.as_bytes());
    }

    pub(super) fn start_headline(&mut self) {
        self.is_in_headline = self.page.title.is_empty();
    }

    pub(super) fn end_block(&mut self) {
        self.is_in_headline = false;
        self.page.text.end_block();
    }

    fn read_link(&mut self, tag: &Tag) {
        match tag.get(Attribute::Href) {
            Some(_) if tag.says(Attribute::Rel, "nofollow") => self.page.unfollowed += 1,
            Some(href) => self.page.links.push(&href, LinkKind::Hyperlink),
            None => {}
        }
    }

    fn read_meta(&mut self, tag: &Tag) {
        let Some(content) = tag.get(Attribute::Content) else { return };
        let head = &mut self.page.head;
        if tag.says(Attribute::HttpEquiv, "refresh") && head.refresh.is_none() {
            head.refresh = refresh_link(&content);
        } else if tag.says(Attribute::HttpEquiv, "content-language") && head.language == Language::NONE {
            head.language = Language::declared(&content);
        } else if tag.says(Attribute::Name, "robots") || tag.says(Attribute::Name, "googlebot") {
            self.page.heed_robots(&content);
        }
    }
}

impl Visitor for HtmlReader {
    fn start(&mut self, tag: &Tag) -> ControlFlow<()> {
        let href = || tag.get(Attribute::Href).map(|href| href.trim().to_string());
        let is_open = !tag.is_empty;
        let head = &mut self.page.head;
        self.unseen = None;
        match &tag.name[..] {
            b"template" => self.templates += u32::from(is_open),
            _ if self.templates > 0 => {}
            b"a" | b"area" => self.read_link(tag),
            b"title" if is_open && !tag.is_foreign && self.page.title.is_empty() => {
                self.unseen = Some(Unseen::Title)
            }
            b"title" | b"script" | b"style" | b"noscript" | b"iframe" | b"noembed" | b"noframes"
            | b"textarea" => {
                self.unseen = is_open.then_some(Unseen::Other);
            }
            b"html" if head.language == Language::NONE => {
                head.language =
                    tag.get(Attribute::Lang).map_or(Language::NONE, |tag| Language::declared(&tag));
            }
            b"base" if head.base.is_none() => head.base = href(),
            b"link" if head.canonical.is_none() && tag.says(Attribute::Rel, "canonical") => {
                head.canonical = href().filter(|href| !href.is_empty());
            }
            b"meta" => self.read_meta(tag),
            b"br" => self.text(b" "),
            b"h1" => {
                self.page.text.end_block();
                self.start_headline();
            }
            name if is_margin(name) => self.margins += u32::from(is_open),
            name if is_block(name) => self.page.text.end_block(),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn end(&mut self, name: &[u8]) {
        self.unseen = None;
        match name {
            b"template" => self.templates = self.templates.saturating_sub(1),
            _ if self.templates > 0 => {}
            name if is_margin(name) => {
                self.margins = self.margins.saturating_sub(1);
                self.end_block();
            }
            name if is_block(name) => self.end_block(),
            _ => {}
        }
    }

    fn text(&mut self, text: &[u8]) {
        if self.unseen == Some(Unseen::Title) || (self.is_in_headline && self.unseen.is_none()) {
            self.page.title.push(text);
        }
        if self.unseen.is_none() && self.templates == 0 && self.margins == 0 {
            self.page.text.push(text);
        }
    }
}

/// The elements around a page's own text. Their links count.
fn is_margin(name: &[u8]) -> bool {
    matches!(name, b"nav" | b"header" | b"footer" | b"aside")
}

#[rustfmt::skip]
fn is_block(name: &[u8]) -> bool {
    matches!(
        name,
        b"p" | b"div" | b"li" | b"ul" | b"ol" | b"dl" | b"dt" | b"dd" | b"pre" | b"blockquote" | b"hr"
            | b"h1" | b"h2" | b"h3" | b"h4" | b"h5" | b"h6" | b"table" | b"caption" | b"tr" | b"td" | b"th"
            | b"main" | b"article" | b"section" | b"address" | b"figure" | b"figcaption" | b"details"
            | b"summary" | b"form" | b"fieldset" | b"legend" | b"option" | b"button" | b"center"
    )
}
