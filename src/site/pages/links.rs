//! A page's links with their words, in little more room than their text.

use crate::files::MAX_LABEL_BYTES;
use crate::site::account::{Link, LinkKind, PageLink};
use crate::site::address::without_fragment;
use crate::site::prose::push_single_spaced;
use crate::site::text::LONGEST_ANCHOR;

#[derive(Default)]
pub(super) struct Links {
    text: String,
    spans: Vec<Span>,
}

/// The words follow the link.
#[derive(Clone, Copy)]
struct Span {
    start: u32,
    link_len: u16,
    words_len: u8,
    kind: LinkKind,
}

const _: () = assert!(LONGEST_ANCHOR <= u8::MAX as usize);

impl Links {
    /// A link within the page is none. One that is too long to lead to a page is cut.
    pub(super) fn push(&mut self, link: Link<'_>, words: &str) {
        let to = without_fragment(link.to).trim();
        let to = &to[..to.floor_char_boundary(MAX_LABEL_BYTES + 1)];
        if to.is_empty() {
            return;
        }
        let start = self.text.len();
        self.text.push_str(to);
        let words_start = self.text.len();
        push_single_spaced(&mut self.text, words);
        if self.text.len() - words_start > LONGEST_ANCHOR {
            self.text.truncate(words_start);
        }
        self.spans.push(Span {
            start: start as u32,
            link_len: to.len() as u16,
            words_len: (self.text.len() - words_start) as u8,
            kind: link.kind,
        });
    }

    /// Sorts the links, and leaves each once for each of its wordings.
    pub(super) fn merge_repeats(&mut self) {
        let key = |span: &Span| (span.link(&self.text).to, span.kind, span.words(&self.text));
        self.spans.sort_unstable_by(|a, b| key(a).cmp(&key(b)));
        self.spans.dedup_by(|a, b| key(a) == key(b));
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = PageLink<'_>> {
        let mut last = None;
        self.spans.iter().map(move |span| {
            let link = span.link(&self.text);
            PageLink { link, words: span.words(&self.text), is_repeat: last.replace(link) == Some(link) }
        })
    }

    /// Each link once, if repeats are merged.
    pub(super) fn distinct(&self) -> impl Iterator<Item = Link<'_>> {
        self.iter().filter(|listed| !listed.is_repeat).map(|listed| listed.link)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }
}

impl Span {
    fn link<'a>(&self, text: &'a str) -> Link<'a> {
        Link { to: &text[self.start as usize..][..self.link_len.into()], kind: self.kind }
    }

    fn words<'a>(&self, text: &'a str) -> &'a str {
        &text[self.start as usize + usize::from(self.link_len)..][..self.words_len.into()]
    }
}
