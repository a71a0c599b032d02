//! Reads HTML as a browser would, without building its tree.

mod fences;
mod meta;
mod tokens;

use std::ops::{ControlFlow, Range};

use self::fences::Fences;
pub(super) use self::meta::{charset_in, declared_encoding, looks_like_html, refresh_link};
use self::tokens::{Attribute, Tag, Visitor, visit};
use super::page::Page;
use crate::site::account::{Link, LinkKind};
use crate::site::language::Language;
use crate::site::prose::{Access, Prose};
use crate::site::text::LONGEST_ANCHOR;

pub(super) fn parse(html: &str, page: Page) -> Page {
    let mut reader = HtmlReader::new(page);
    reader.read(html, Access::Open);
    reader.finish()
}

/// Reads a generator's source, in which braces hold template tags.
pub(super) fn parse_with_tags(html: &str, page: Page) -> Page {
    let mut reader = HtmlReader { braces: Some(0), ..HtmlReader::new(page) };
    reader.read(html, Access::Open);
    reader.finish()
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
    fences: Fences,
    /// The most that the piece being read allows.
    access: Access,
    /// The braces that are open, if the page has template tags.
    braces: Option<u32>,
    link: OpenLink,
}

/// The link whose words are being read.
struct OpenLink {
    /// `None` if there is no such link.
    kind: Option<LinkKind>,
    to: String,
    words: Prose,
}

#[derive(Clone, Copy, PartialEq)]
enum Unseen {
    Title,
    Other,
}

impl HtmlReader {
    pub(super) fn new(page: Page) -> Self {
        Self {
            page,
            unseen: None,
            templates: 0,
            margins: 0,
            is_in_headline: false,
            fences: Fences::default(),
            access: Access::Open,
            braces: None,
            // Spaces other than ASCII's are merged later.
            link: OpenLink { kind: None, to: String::new(), words: Prose::up_to(2 * LONGEST_ANCHOR) },
        }
    }

    pub(super) fn read(&mut self, html: &str, access: Access) {
        self.access = access;
        visit(html.as_bytes(), self);
    }

    pub(super) fn push_text(&mut self, origin: Range<usize>, text: &str, access: Access) {
        self.access = access;
        self.text(origin, text.as_bytes());
    }

    pub(super) fn start_headline(&mut self) {
        self.is_in_headline = self.page.title.is_empty();
    }

    pub(super) fn end_block(&mut self) {
        self.is_in_headline = false;
        self.break_line();
    }

    /// The text from here to [`Self::end_link`] is the link's words.
    pub(super) fn start_link(&mut self, link: Link<'_>) {
        self.end_link();
        self.link.kind = Some(link.kind);
        link.to.clone_into(&mut self.link.to);
        self.link.words.clear();
    }

    pub(super) fn end_link(&mut self) {
        let OpenLink { kind, to, words } = &mut self.link;
        if let Some(kind) = kind.take() {
            self.page.links.push(Link { to, kind }, if words.is_cut() { "" } else { words.as_str() });
        }
    }

    pub(super) fn finish(mut self) -> Page {
        self.end_link();
        self.page
    }

    fn break_line(&mut self) {
        self.page.text.end_block();
        self.link.words.end_block();
    }

    fn read_link(&mut self, tag: &Tag) {
        let is_anchor = tag.name == b"a";
        if is_anchor {
            self.end_link();
        }
        match tag.get(Attribute::Href) {
            Some(_) if tag.says(Attribute::Rel, "nofollow") => self.page.unfollowed += 1,
            Some(href) if is_anchor && !tag.is_empty => self.start_link(Link::to(&href)),
            Some(href) => self.page.links.push(Link::to(&href), ""),
            None => {}
        }
    }

    fn push_body(&mut self, origin: Range<usize>, text: &[u8]) {
        let is_closed = self.access == Access::Closed || self.fences.is_inside();
        let Some(braces) = &mut self.braces else {
            return self.page.text.push_from(origin, text, Access::closed_if(is_closed));
        };
        for (at, byte) in (origin.start..).zip(text.chunks(1)) {
            let origin = if origin.len() == text.len() { at..at + 1 } else { origin.clone() };
            *braces += u32::from(byte == b"{");
            self.page.text.push_from(origin, byte, Access::closed_if(is_closed || *braces > 0));
            *braces = braces.saturating_sub(u32::from(byte == b"}"));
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
        self.unseen = None;
        self.page.text.seam();
        if self.templates == 0 {
            self.fences.start(tag);
        }
        let head = &mut self.page.head;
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
            b"br" => self.text(0..0, b" "),
            b"h1" => {
                self.break_line();
                self.start_headline();
            }
            name if is_margin(name) => self.margins += u32::from(is_open),
            name if is_block(name) => self.break_line(),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn end(&mut self, name: &[u8]) {
        self.unseen = None;
        self.page.text.seam();
        if self.templates == 0 {
            self.fences.end(name);
        }
        match name {
            b"template" => self.templates = self.templates.saturating_sub(1),
            _ if self.templates > 0 => {}
            b"a" => self.end_link(),
            name if is_margin(name) => {
                self.margins = self.margins.saturating_sub(1);
                self.end_block();
            }
            name if is_block(name) => self.end_block(),
            _ => {}
        }
    }

    fn text(&mut self, origin: Range<usize>, text: &[u8]) {
        if self.unseen == Some(Unseen::Title) || (self.is_in_headline && self.unseen.is_none()) {
            self.page.title.push(text);
        }
        if self.unseen.is_some() || self.templates > 0 {
            return;
        }
        if self.link.kind.is_some() {
            self.link.words.push(text);
        }
        if self.margins == 0 {
            self.push_body(origin, text);
        }
    }

    fn aside(&mut self) {
        self.page.text.seam();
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
