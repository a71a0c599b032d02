//! Fills a page from the events of the CommonMark parser.

use std::ops::Range;

use pulldown_cmark::{Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};

use super::dialects::Plain;
use super::running::RunningText;
use crate::site::account::{Link, LinkKind};
use crate::site::address::without_fragment;
use crate::site::pages::html::HtmlReader;
use crate::site::pages::page::Page;
use crate::site::prose::Access;

/// Opens and closes a comment in Obsidian.
const COMMENT: &str = "%%";

pub(super) fn read(plain: &Plain, page: Page) -> Page {
    let mut reader = NoteReader {
        plain,
        html: HtmlReader::new(page),
        html_block: String::new(),
        last_comment_mark: plain.text.rfind(COMMENT).unwrap_or_default(),
        waiting: 0..0,
        running: RunningText::default(),
        links: 0,
        is_in_heading: false,
        is_in_comment: false,
        is_in_code: false,
    };
    let extensions = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_MATH
        | Options::ENABLE_WIKILINKS;
    for (event, range) in Parser::new_ext(&plain.text, extensions).into_offset_iter() {
        reader.read(event, range);
    }
    reader.read_waiting();
    reader.html.finish()
}

struct NoteReader<'a> {
    plain: &'a Plain,
    /// It holds the page, since a note may have HTML anywhere.
    html: HtmlReader,
    html_block: String,
    last_comment_mark: usize,
    /// Text that stands in the note as it reads. The parser splits it wherever markup might have been.
    waiting: Range<usize>,
    running: RunningText,
    /// The links and images that are open.
    links: u32,
    is_in_heading: bool,
    is_in_comment: bool,
    is_in_code: bool,
}

impl NoteReader<'_> {
    fn read(&mut self, event: Event<'_>, range: Range<usize>) {
        match event {
            Event::Text(text) if !self.is_in_code => self.read_text(&text, range),
            markup => {
                if let Event::Start(Tag::Emphasis | Tag::Strong | Tag::Strikethrough) = markup {
                    self.running.start_emphasis(&self.plain.text, range);
                }
                self.read_waiting();
                self.html.page.text.seam();
                self.follow_nesting(&markup);
                if !self.is_in_comment {
                    self.read_markup(markup);
                }
            }
        }
    }

    /// A comment hides text, and not where the elements around it end.
    fn follow_nesting(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(Tag::CodeBlock(_)) => self.is_in_code = true,
            Event::End(TagEnd::CodeBlock) => {
                self.is_in_code = false;
                self.end_block();
            }
            Event::Start(Tag::Table(_)) | Event::End(TagEnd::Table) => {
                if let Some(trace) = &mut self.html.page.text.trace {
                    trace.is_in_table = matches!(event, Event::Start(_));
                }
            }
            Event::Start(Tag::Heading { .. }) => self.is_in_heading = true,
            Event::End(TagEnd::Heading(_)) => self.is_in_heading = false,
            Event::Start(Tag::Link { .. } | Tag::Image { .. }) => self.links += 1,
            Event::End(TagEnd::Link | TagEnd::Image) => {
                self.links = self.links.saturating_sub(1);
                if self.links == 0 {
                    self.html.end_link();
                }
            }
            _ => {}
        }
    }

    fn read_markup(&mut self, event: Event<'_>) {
        match event {
            Event::Text(text) | Event::Code(text) | Event::InlineMath(text) | Event::DisplayMath(text) => {
                let mut rest = &text[..];
                while let Some((stand_in, _)) = self.plain.first_stand_in(rest) {
                    self.html.push_text(0..0, &rest[..stand_in.start], Access::Closed);
                    rest = &rest[stand_in.end..];
                }
                self.html.push_text(0..0, rest, Access::Closed);
            }
            Event::SoftBreak | Event::HardBreak => {
                self.html.push_text(0..0, " ", Access::Open);
                self.running.end_line();
            }
            Event::Start(Tag::Link { link_type, dest_url, .. }) => {
                self.read_link(link_type, &dest_url, false)
            }
            Event::Start(Tag::Image { link_type, dest_url, .. }) => {
                self.read_link(link_type, &dest_url, true)
            }
            Event::Start(Tag::Heading { level, .. }) => {
                self.end_block();
                if level == HeadingLevel::H1 {
                    self.html.start_headline();
                }
            }
            Event::InlineHtml(html) => self.html.read(&html, Access::Closed),
            Event::Html(line) => self.html_block.push_str(&line),
            // Markdown is not read within a block of HTML.
            Event::End(TagEnd::HtmlBlock) => {
                self.html.read(&std::mem::take(&mut self.html_block), Access::Closed)
            }
            Event::Start(Tag::List(_) | Tag::CodeBlock(_) | Tag::BlockQuote(_) | Tag::Table(_))
            | Event::End(TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::Item | TagEnd::TableCell) => {
                self.end_block();
            }
            _ => {}
        }
    }

    fn end_block(&mut self) {
        self.html.end_block();
        self.running = RunningText::default();
    }

    fn is_closed(&self) -> bool {
        self.links > 0 || self.is_in_heading
    }

    fn read_text(&mut self, text: &str, range: Range<usize>) {
        let is_verbatim = self.plain.text.get(range.clone()) == Some(text);
        if is_verbatim && range.start == self.waiting.end {
            self.waiting.end = range.end;
            return;
        }
        self.read_waiting();
        if is_verbatim {
            self.waiting = range;
        } else if !self.is_in_comment {
            let is_entity = !self.is_closed() && self.plain.text.get(range.clone()).is_some();
            let access =
                if is_entity { self.running.entity(&self.plain.text, range.clone()) } else { Access::Closed };
            self.html.push_text(range, text, access);
        }
    }

    fn read_waiting(&mut self) {
        let Range { mut start, end } = std::mem::take(&mut self.waiting);
        while start < end {
            let mark = self.plain.text[start..end].find(COMMENT).map(|offset| start + offset);
            if !self.is_in_comment {
                self.read_visible(start..mark.unwrap_or(end));
            }
            let Some(mark) = mark else { break };
            // A mark that is never closed is text, as it is to any other program.
            self.is_in_comment = !self.is_in_comment && mark < self.last_comment_mark;
            self.html.page.text.seam();
            start = mark + COMMENT.len();
        }
    }

    fn read_visible(&mut self, Range { mut start, end }: Range<usize>) {
        while let Some((stand_in, _)) = self.plain.first_stand_in(&self.plain.text[start..end]) {
            self.push_verbatim(start..start + stand_in.start);
            self.html.page.text.seam();
            start += stand_in.end;
        }
        self.push_verbatim(start..end);
    }

    fn push_verbatim(&mut self, range: Range<usize>) {
        let note = &self.plain.text;
        if self.is_closed() {
            self.html.push_text(range.clone(), &note[range], Access::Closed);
        } else {
            self.running
                .split(note, range, |part, access| self.html.push_text(part.clone(), &note[part], access));
        }
    }

    fn read_link(&mut self, link_type: LinkType, to: &str, is_embedded: bool) {
        let link = match link_type {
            LinkType::Email => return,
            // In a table, a backslash comes before the bar that parts the name from its text.
            LinkType::WikiLink { .. } => Link {
                to: to.trim_end_matches('\\'),
                kind: if is_embedded { LinkKind::EmbedByName } else { LinkKind::Name },
            },
            _ => Link { to, kind: if is_embedded { LinkKind::Embed } else { LinkKind::Hyperlink } },
        };
        if link_type == (LinkType::WikiLink { has_pothole: false }) {
            self.html.page.links.push(link, without_fragment(link.to));
        } else if self.links > 1 {
            // The text of an image within a link is the link's words.
            self.html.page.links.push(link, "");
        } else {
            self.html.start_link(link);
        }
    }
}
