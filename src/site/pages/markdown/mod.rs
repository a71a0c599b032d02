//! Reads a note: CommonMark with wikilinks, under its front matter.

mod dialects;
mod front_matter;
mod reader;
mod running;

use self::dialects::Plain;
use super::html;
use super::page::Page;
use crate::site::account::{Link, PageLink};

/// The parser builds a tree, with up to two nodes for each mark or line.
const MOST_MARKS: usize = 200_000;
const BYTES_PER_MARK: usize = 128;

/// The memory that a note takes beyond that of any page, unless it is past the limit.
pub(super) fn bytes_to_parse(note: &str) -> Option<usize> {
    let marks =
        note.bytes().filter(|byte| byte.is_ascii_punctuation() || matches!(byte, b'\n' | b'\r')).count();
    (marks <= MOST_MARKS).then_some(2 * note.len() + marks * BYTES_PER_MARK)
}

pub(super) fn parse(note: &str) -> Page {
    let mut page = Page::new();
    page.head.is_markdown = true;
    // The parser knows no line end of a bare CR.
    let plain = match front_matter::read(note, &mut page) {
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
pub(super) fn parse_template(html: &str) -> Page {
    let mut page = Page::new();
    let plain = Plain::new(front_matter::read(html, &mut page));
    with_tags_expanded(html::parse_with_tags(&plain.text, page), &plain)
}

/// Works out the template tags in a page's links. A link with a tag that is not known leads nowhere.
fn with_tags_expanded(mut page: Page, plain: &Plain) -> Page {
    let has_tag = |text: &str| text.contains("{{") || text.contains("{%");
    for PageLink { link, words, .. } in std::mem::take(&mut page.links).iter() {
        let to = plain.expand(link.to);
        let are_words_known = !has_tag(words) && plain.first_stand_in(words).is_none();
        if !has_tag(&to) {
            page.links.push(Link { to: &to, ..link }, if are_words_known { words } else { "" });
        }
    }
    page
}
