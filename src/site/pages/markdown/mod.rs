//! Reads a note: CommonMark with wikilinks, under its front matter.

mod dialects;
mod front_matter;
mod reader;
mod running;

use std::collections::BTreeMap;

use self::dialects::Plain;
use super::html;
use super::page::Page;
use crate::site::account::{Link, LinkKind, LinkTag, PageLink};
use crate::site::address::Reference;

/// The parser builds a tree, with up to two nodes for each mark or line.
const MOST_MARKS: usize = 200_000;
const BYTES_PER_MARK: usize = 128;

/// The memory that a note takes beyond that of any page, unless it is past the limit.
pub(super) fn bytes_to_parse(note: &str) -> Option<usize> {
    let marks =
        note.bytes().filter(|byte| byte.is_ascii_punctuation() || matches!(byte, b'\n' | b'\r')).count();
    (marks <= MOST_MARKS).then_some(2 * note.len() + marks * BYTES_PER_MARK)
}

pub(super) fn parse(note: &str, mut page: Page) -> Page {
    page.head.is_markdown = true;
    // The parser knows no line end of a bare CR.
    let plain = match below_front_matter(note, &mut page) {
        body if body.contains('\n') => Plain::new(body),
        body => Plain::new(&body.replace('\r', "\n")),
    };
    with_tags_expanded(reader::read(&plain, page), &plain)
}

/// Whether a page of HTML is a generator's source, which opens with front matter.
pub(super) fn is_template(html: &str) -> bool {
    html.starts_with("---") || html.starts_with("+++")
}

/// Reads HTML that has a note's front matter and tags.
pub(super) fn parse_template(html: &str, mut page: Page) -> Page {
    let plain = Plain::new(below_front_matter(html, &mut page));
    with_tags_expanded(html::parse_with_tags(&plain.text, page), &plain)
}

/// Applies any front matter, and returns the rest.
fn below_front_matter<'a>(source: &'a str, page: &mut Page) -> &'a str {
    let rest = front_matter::read(source, page);
    if let Some(trace) = &mut page.text.trace {
        trace.skipped = source.len() - rest.len();
    }
    rest
}

/// Works out the template tags in a page's links. A link with a tag that is not known leads nowhere.
fn with_tags_expanded(mut page: Page, plain: &Plain) -> Page {
    let has_tag = |text: &str| text.contains("{{") || text.contains("{%");
    let mut tag_votes = BTreeMap::<Option<LinkTag>, u32>::new();
    for PageLink { link, words, .. } in std::mem::take(&mut page.links).iter() {
        let to = plain.expand(link.to);
        if link.kind == LinkKind::Hyperlink && Reference::split(&to).scheme.is_none() {
            *tag_votes.entry(plain.tag_of(link.to)).or_default() += 1;
        }
        let are_words_known = !has_tag(words) && plain.first_stand_in(words).is_none();
        if !has_tag(&to) {
            page.links.push(Link { to: &to, ..link }, if are_words_known { words } else { "" });
        }
    }
    page.head.link_tag = tag_votes.into_iter().max_by_key(|&(_, votes)| votes).and_then(|(tag, _)| tag);
    page
}
