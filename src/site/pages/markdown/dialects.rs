//! Rewrites what site generators add to Markdown as plain CommonMark. Nothing moves: each
//! replacement has the length of what it replaces.

use std::ops::Range;

use crate::site::account::LinkTag;

/// A tag that is open for longer is text.
const LONGEST_TAG: usize = 1000;
/// Opens and closes a stand-in, which has the number of a link between.
const MARKS: [&str; 2] = ["{@", "@}"];

/// A note in CommonMark.
pub(super) struct Plain {
    pub text: String,
    /// What the stand-ins for template tags lead to.
    links: Vec<StandIn>,
}

/// A template tag that is a link, or a part of one.
pub(super) struct StandIn {
    tag: LinkTag,
    to: String,
}

impl Plain {
    pub(super) fn new(note: &str) -> Self {
        let mut plain = Self { text: String::with_capacity(note.len()), links: Vec::new() };
        let mut rest = note;
        while let Some(start) = rest.find('{') {
            plain.text.push_str(&rest[..start]);
            rest = &rest[start..];
            let tag = tag_at(rest).unwrap_or("{");
            plain.push_tag(tag);
            rest = &rest[tag.len()..];
        }
        plain.text.push_str(rest);
        plain.text = quote_admonitions(&plain.text);
        plain
    }

    fn push_tag(&mut self, tag: &str) {
        let replacement = match Meaning::of(tag) {
            Meaning::Link(link) => {
                self.links.push(link);
                let [open, close] = MARKS;
                let width = tag.len().saturating_sub(open.len() + close.len());
                format!("{open}{:0width$}{close}", self.links.len() - 1)
            }
            Meaning::OpensCode | Meaning::ClosesCode => format!("{:1$}", "~~~", tag.len()),
            Meaning::OpensComment => format!("{:1$}", "<!--", tag.len()),
            Meaning::ClosesComment => format!("{:>1$}", "-->", tag.len()),
            Meaning::Other => return self.text.push_str(tag),
        };
        self.text.push_str(&replacement);
    }

    /// A link with what its tags lead to in their place.
    pub(super) fn expand(&self, mut link: &str) -> String {
        let mut whole = String::new();
        while let Some((range, stand_in)) = self.first_stand_in(link) {
            whole.extend([&link[..range.start], &stand_in.to]);
            link = &link[range.end..];
        }
        whole + link
    }

    /// The tag with which a link is written.
    pub(super) fn tag_of(&self, link: &str) -> Option<LinkTag> {
        let (range, first) = self.first_stand_in(link)?;
        let second = self.first_stand_in(&link[range.end..]).map(|(_, second)| second.tag);
        Some(if second == Some(LinkTag::Link) { LinkTag::BaseUrlAndLink } else { first.tag })
    }

    /// Where the first stand-in of `text` is, and what it leads to.
    pub(super) fn first_stand_in(&self, text: &str) -> Option<(Range<usize>, &StandIn)> {
        if self.links.is_empty() {
            return None;
        }
        let [open, close] = MARKS;
        text.match_indices(open).find_map(|(start, _)| {
            let inside = &text[start + open.len()..];
            let (number, rest) = inside.split_at(inside.bytes().take_while(u8::is_ascii_digit).count());
            let end = text.len() - rest.strip_prefix(close)?.len();
            Some((start..end, self.links.get(number.parse::<usize>().ok()?)?))
        })
    }
}

/// The tag of Hugo or Liquid with which `text` starts. It lies on one line.
fn tag_at(text: &str) -> Option<&str> {
    let closing = match text.as_bytes().get(1)? {
        b'{' => "}}",
        b'%' => "%}",
        _ => return None,
    };
    let inside = &text[2..text.floor_char_boundary(LONGEST_TAG)];
    let inside = inside.split(['\n', '\r', '{']).next()?;
    Some(&text[..2 + inside.find(closing)? + closing.len()])
}

enum Meaning {
    Link(StandIn),
    OpensCode,
    ClosesCode,
    OpensComment,
    ClosesComment,
    Other,
}

impl Meaning {
    fn of(tag: &str) -> Self {
        let inside = tag.trim_matches(['{', '}', '%', '<', '>', '-']).trim();
        let (word, argument) =
            inside.split_once(' ').map_or((inside, ""), |(word, rest)| (word, rest.trim()));
        let quoted = |text: &str| {
            let quote = text.chars().find(|c| matches!(c, '"' | '\'' | '`'))?;
            text.split(quote).nth(1).map(String::from)
        };
        let link = |text: &str| quoted(text).unwrap_or(text.into());
        let from_root = |link: String| format!("/{}", link.trim_start_matches('/'));
        let stand_in = |tag, to| Self::Link(StandIn { tag, to });
        let is_filtered = inside.contains("relative_url")
            || inside.contains("absolute_url")
            || inside.contains("site.baseurl");
        match word {
            "ref" if !argument.is_empty() => stand_in(LinkTag::Ref, link(argument)),
            "relref" if !argument.is_empty() => stand_in(LinkTag::Relref, link(argument)),
            "link" if !argument.is_empty() && !tag.starts_with("{{") => {
                stand_in(LinkTag::Link, from_root(link(argument)))
            }
            "post_url" if !argument.is_empty() => {
                stand_in(LinkTag::Link, link(argument).trim_start_matches('/').into())
            }
            "site.baseurl" | "site.url" => stand_in(LinkTag::BaseUrl, String::new()),
            _ if is_filtered && inside.starts_with(['"', '\'']) => {
                stand_in(LinkTag::RelativeUrl, from_root(link(inside)))
            }
            "highlight" => Self::OpensCode,
            "endhighlight" | "/highlight" => Self::ClosesCode,
            "comment" => Self::OpensComment,
            "endcomment" | "/comment" => Self::ClosesComment,
            _ => Self::Other,
        }
    }
}

/// MkDocs indents the body of an admonition or a tab, which CommonMark would take for code. As a
/// quotation it is read as the Markdown that it is.
fn quote_admonitions(note: &str) -> String {
    const INDENT: &str = "    ";
    const QUOTE: &str = "  > ";
    let mut text = String::with_capacity(note.len());
    let mut depth = 0;
    for mut line in note.split_inclusive(['\n', '\r']) {
        if !line.trim().is_empty() {
            let mut levels = 0;
            while levels < depth
                && let Some(rest) = line.strip_prefix(INDENT).or(line.strip_prefix('\t'))
            {
                text.push_str(if line.starts_with('\t') { ">" } else { QUOTE });
                line = rest;
                levels += 1;
            }
            let opens = ["!!! ", "??? ", "???+ ", "=== \""].iter().any(|mark| line.starts_with(mark));
            depth = levels + usize::from(opens);
        }
        text.push_str(line);
    }
    text
}
