//! Reads a note: CommonMark with wikilinks, under its front matter.

mod dialects;
mod front_matter;

use pulldown_cmark::{Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};

use self::dialects::Plain;
use super::html::HtmlReader;
use super::page::Page;
use crate::site::account::LinkKind;

/// The parser builds a tree, with up to two nodes for each mark or line.
const MOST_MARKS: usize = 200_000;
const BYTES_PER_MARK: usize = 128;
/// Opens and closes a comment in Obsidian.
const COMMENT: &str = "%%";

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
    let mut reader = NoteReader {
        plain: &plain,
        html: HtmlReader::new(page),
        html_block: String::new(),
        last_comment_mark: plain.text.rfind(COMMENT).unwrap_or_default(),
        is_in_comment: false,
        is_in_code: false,
    };
    let extensions = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_MATH
        | Options::ENABLE_WIKILINKS;
    for (event, range) in Parser::new_ext(&plain.text, extensions).into_offset_iter() {
        reader.read(event, range.start);
    }
    with_tags_expanded(reader.html.page, &plain)
}

/// Whether a page of HTML is a generator's source, which opens with front matter.
pub(super) fn is_template(html: &str) -> bool {
    html.starts_with("---") || html.starts_with("+++")
}

/// Reads HTML that has a note's front matter and tags.
pub(super) fn parse_template(html: &str) -> Page {
    let mut page = Page::new();
    let plain = Plain::new(front_matter::read(html, &mut page));
    let mut reader = HtmlReader::new(page);
    reader.read(&plain.text);
    with_tags_expanded(reader.page, &plain)
}

/// Works out the template tags in a page's links. A link with a tag that is not known leads nowhere.
fn with_tags_expanded(mut page: Page, plain: &Plain) -> Page {
    for link in std::mem::take(&mut page.links).iter() {
        let to = plain.expand(link.to);
        if !(to.contains("{{") || to.contains("{%")) {
            page.links.push(&to, link.kind);
        }
    }
    page
}

struct NoteReader<'a> {
    plain: &'a Plain,
    /// It holds the page, since a note may have HTML anywhere.
    html: HtmlReader,
    html_block: String,
    last_comment_mark: usize,
    is_in_comment: bool,
    is_in_code: bool,
}

impl NoteReader<'_> {
    fn read(&mut self, event: Event<'_>, position: usize) {
        match event {
            Event::Start(Tag::CodeBlock(_)) => self.is_in_code = true,
            Event::End(TagEnd::CodeBlock) => {
                self.is_in_code = false;
                self.html.end_block();
            }
            Event::Text(text) if !self.is_in_code => self.read_text(&text, position),
            _ if self.is_in_comment => {}
            Event::Text(text) | Event::Code(text) | Event::InlineMath(text) | Event::DisplayMath(text) => {
                self.html.push_text(&self.plain.erase(&text));
            }
            Event::SoftBreak | Event::HardBreak => self.html.push_text(" "),
            Event::Start(Tag::Link { link_type, dest_url, .. }) => {
                self.read_link(link_type, &dest_url, false)
            }
            Event::Start(Tag::Image { link_type, dest_url, .. }) => {
                self.read_link(link_type, &dest_url, true)
            }
            Event::Start(Tag::Heading { level: HeadingLevel::H1, .. }) => self.html.start_headline(),
            Event::Start(Tag::List(_)) => self.html.end_block(),
            Event::InlineHtml(html) => self.html.read(&html),
            Event::Html(line) => self.html_block.push_str(&line),
            Event::End(TagEnd::HtmlBlock) => self.html.read(&std::mem::take(&mut self.html_block)),
            Event::End(TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::Item | TagEnd::TableCell) => {
                self.html.end_block();
            }
            _ => {}
        }
    }

    fn read_text(&mut self, text: &str, mut position: usize) {
        for (index, piece) in text.split(COMMENT).enumerate() {
            if index > 0 {
                // A mark that is never closed is text, as it is to any other program.
                self.is_in_comment = !self.is_in_comment && position < self.last_comment_mark;
                position += COMMENT.len();
            }
            if !self.is_in_comment {
                self.html.push_text(&self.plain.erase(piece));
            }
            position += piece.len();
        }
    }

    fn read_link(&mut self, link_type: LinkType, to: &str, is_embedded: bool) {
        let links = &mut self.html.page.links;
        match link_type {
            LinkType::Email => {}
            // In a table, a backslash comes before the bar that parts the name from its text.
            LinkType::WikiLink { .. } => {
                let kind = if is_embedded { LinkKind::EmbedByName } else { LinkKind::Name };
                links.push(to.trim_end_matches('\\'), kind);
            }
            _ => links.push(to, if is_embedded { LinkKind::Embed } else { LinkKind::Hyperlink }),
        }
    }
}
