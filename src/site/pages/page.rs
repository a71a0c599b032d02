//! A page as its parser leaves it: its title, its text, its links and what it says about itself.

use crate::files::MAX_LABEL_BYTES;
use crate::resources::MIB;
use crate::site::account::{Head, Link, LinkKind};
use crate::site::address::without_fragment;

/// The text of a longer page is cut here. Its links are all read.
pub(super) const LONGEST_TEXT: usize = MIB;
const LONGEST_TITLE: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Markup {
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
}

pub(super) struct Page {
    /// The title that it declares, or else its first top heading.
    pub title: Prose,
    /// What a visitor reads, without menus, headers, footers and asides.
    pub text: Prose,
    pub links: Links,
    /// The links that are marked `nofollow`, which `links` leaves out.
    pub unfollowed: u64,
    /// Whether the page marks all its links so.
    pub is_nofollow: bool,
    pub head: Head,
}

impl Page {
    pub(super) fn new() -> Self {
        Self {
            title: Prose::up_to(LONGEST_TITLE),
            text: Prose::up_to(LONGEST_TEXT),
            links: Links::default(),
            unfollowed: 0,
            is_nofollow: false,
            head: Head::default(),
        }
    }

    /// Heeds a list of rules for robots, such as `noindex, follow`.
    pub(super) fn heed_robots(&mut self, rules: &str) {
        // A rule with a value, as in `max-image-preview: none`, is about something else.
        let words =
            || rules.split([',', ';']).filter(|rule| !rule.contains(':')).flat_map(str::split_whitespace);
        let says = |rule: &str| {
            words().any(|word| word.eq_ignore_ascii_case(rule) || word.eq_ignore_ascii_case("none"))
        };
        self.head.is_noindex |= says("noindex");
        self.is_nofollow |= says("nofollow");
    }
}

/// Text with single spaces between its words, and a line for each block.
pub(super) struct Prose {
    /// A tokenizer may hand over a character in pieces.
    bytes: Vec<u8>,
    limit: usize,
    /// The space or line end that is due before the next word.
    gap: Option<u8>,
}

impl Prose {
    fn up_to(limit: usize) -> Self {
        Self { bytes: Vec::new(), limit, gap: None }
    }

    pub(super) fn push(&mut self, text: &[u8]) {
        let room = self.limit.saturating_sub(self.bytes.len());
        for &byte in &text[..text.len().min(room)] {
            if byte.is_ascii_whitespace() {
                self.gap.get_or_insert(b' ');
                continue;
            }
            if let Some(gap) = self.gap.take()
                && !self.bytes.is_empty()
            {
                self.bytes.push(gap);
            }
            self.bytes.push(byte);
        }
    }

    pub(super) fn end_block(&mut self) {
        self.gap = Some(b'\n');
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub(super) fn as_str(&self) -> &str {
        self.bytes.utf8_chunks().next().map_or("", |whole| whole.valid())
    }
}

/// A page's links, in little more room than their text.
#[derive(Default)]
pub(super) struct Links {
    text: String,
    spans: Vec<Span>,
}

#[derive(Clone, Copy)]
struct Span {
    start: u32,
    len: u16,
    kind: LinkKind,
}

impl Links {
    /// A link within the page is none. One that is too long to lead to a page is cut.
    pub(super) fn push(&mut self, to: &str, kind: LinkKind) {
        let to = without_fragment(to).trim();
        let to = &to[..to.floor_char_boundary(MAX_LABEL_BYTES + 1)];
        if !to.is_empty() {
            self.spans.push(Span { start: self.text.len() as u32, len: to.len() as u16, kind });
            self.text.push_str(to);
        }
    }

    /// Sorts the links, and leaves each once.
    pub(super) fn merge_repeats(&mut self) {
        let key = |span: &Span| (span.of(&self.text), span.kind);
        self.spans.sort_unstable_by(|a, b| key(a).cmp(&key(b)));
        self.spans.dedup_by(|a, b| key(a) == key(b));
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Link<'_>> {
        self.spans.iter().map(|span| Link { to: span.of(&self.text), kind: span.kind })
    }
}

impl Span {
    fn of<'a>(&self, text: &'a str) -> &'a str {
        &text[self.start as usize..][..self.len.into()]
    }
}
