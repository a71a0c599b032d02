//! HTML's tokens, by the standard's tokenizer, with only the attributes that matter here.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use html5gum::{Emitter, State, Tokenizer};

use crate::files::MAX_LABEL_BYTES;

/// No name that matters is longer.
const LONGEST_NAME: usize = 16;

#[derive(Clone, Copy)]
pub(super) enum Attribute {
    Href,
    Rel,
    Name,
    Content,
    HttpEquiv,
    Charset,
    Lang,
}

const ATTRIBUTES: usize = Attribute::Lang as usize + 1;

impl Attribute {
    fn named(name: &[u8]) -> Option<Self> {
        Some(match name {
            b"href" | b"xlink:href" => Self::Href,
            b"rel" => Self::Rel,
            b"name" => Self::Name,
            b"content" => Self::Content,
            b"http-equiv" => Self::HttpEquiv,
            b"charset" => Self::Charset,
            b"lang" | b"xml:lang" => Self::Lang,
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Tag {
    /// In lower case.
    pub name: Vec<u8>,
    /// Whether it is inside a picture or a formula, where names mean other things.
    pub is_foreign: bool,
    /// Whether it closes itself, where that counts.
    pub is_empty: bool,
    is_present: [bool; ATTRIBUTES],
    values: [Vec<u8>; ATTRIBUTES],
}

impl Tag {
    pub(super) fn get(&self, attribute: Attribute) -> Option<Cow<'_, str>> {
        self.is_present[attribute as usize].then(|| String::from_utf8_lossy(&self.values[attribute as usize]))
    }

    /// Whether the attribute has this word, in any letter case.
    pub(super) fn says(&self, attribute: Attribute, word: &str) -> bool {
        let has_word = |value: Cow<'_, str>| {
            value
                .split(|c: char| c.is_ascii_whitespace() || c == ',')
                .any(|own| own.eq_ignore_ascii_case(word))
        };
        self.get(attribute).is_some_and(has_word)
    }
}

pub(super) trait Visitor {
    fn start(&mut self, tag: &Tag) -> ControlFlow<()>;

    fn end(&mut self, _name: &[u8]) {}

    /// `origin` is where the text is in the source. It is longer if it is an entity.
    fn text(&mut self, _origin: Range<usize>, _text: &[u8]) {}

    /// A comment or a doctype.
    fn aside(&mut self) {}
}

/// Shows the tokens of `html`, until the visitor breaks off.
pub(super) fn visit(html: &[u8], visitor: &mut dyn Visitor) {
    let relay = Relay {
        visitor,
        html,
        position: 0,
        shown: 0,
        is_xml: html.starts_with(b"<?xml"),
        tag: Tag::default(),
        is_end: false,
        last_start: Vec::new(),
        attribute_name: Vec::new(),
        attribute: None,
        foreign_depth: 0,
        is_done: false,
    };
    Tokenizer::new_with_emitter(html, relay).next();
}

struct Relay<'a> {
    visitor: &'a mut dyn Visitor,
    html: &'a [u8],
    /// How far the tokenizer has read, and where the last token that it showed ends.
    position: usize,
    shown: usize,
    is_xml: bool,
    tag: Tag,
    is_end: bool,
    last_start: Vec<u8>,
    /// Empty once `attribute` is settled.
    attribute_name: Vec<u8>,
    /// Where the value goes.
    attribute: Option<Attribute>,
    foreign_depth: u32,
    is_done: bool,
}

impl Relay<'_> {
    fn begin_tag(&mut self, is_end: bool) {
        self.is_end = is_end;
        self.tag.name.clear();
        self.tag.is_empty = false;
        self.tag.is_present = [false; ATTRIBUTES];
        self.attribute_name.clear();
    }

    /// Where text that has just been read comes from.
    #[inline]
    fn origin_of(&self, text: &[u8]) -> Range<usize> {
        let read = self.html.get(self.shown..self.position).unwrap_or_default();
        // It takes one more byte to see that `<` starts no tag, or `&` no entity.
        if read.len() == text.len()
            || (read.len() == text.len() + 1 && read.starts_with(text) && !read.starts_with(b"\n"))
        {
            return self.shown..self.shown + text.len();
        }
        match read.iter().rposition(|&byte| byte == b'&') {
            Some(entity) => self.shown + entity..self.position,
            // The tokenizer drops a line feed after a carriage return, and `</>`.
            None => self.position.saturating_sub(text.len())..self.position,
        }
    }

    /// Of two attributes with one name, the first counts.
    fn settle_attribute(&mut self) {
        if self.attribute_name.is_empty() {
            return;
        }
        self.attribute =
            Attribute::named(&self.attribute_name).filter(|&new| !self.tag.is_present[new as usize]);
        self.attribute_name.clear();
        if let Some(attribute) = self.attribute {
            self.tag.is_present[attribute as usize] = true;
            self.tag.values[attribute as usize].clear();
        }
    }

    /// Does what a tree builder would to the tokenizer, for a browser that runs scripts.
    fn start_tag(&mut self) -> Option<State> {
        self.last_start.clone_from(&self.tag.name);
        let name = &self.tag.name[..];
        if matches!(name, b"body" | b"div" | b"p" | b"h1" | b"h2" | b"ul" | b"table") {
            self.foreign_depth = 0;
        }
        let opens_foreign = matches!(name, b"svg" | b"math");
        self.tag.is_foreign = self.foreign_depth > 0 || opens_foreign;
        self.tag.is_empty &= self.tag.is_foreign || self.is_xml;
        self.foreign_depth += u32::from(opens_foreign && !self.tag.is_empty);
        self.is_done = self.visitor.start(&self.tag).is_break();
        match name {
            _ if self.tag.is_empty || self.tag.is_foreign => None,
            b"title" | b"textarea" => Some(State::RcData),
            b"script" => Some(State::ScriptData),
            b"style" | b"iframe" | b"xmp" | b"noembed" | b"noframes" | b"noscript" => Some(State::RawText),
            b"plaintext" => Some(State::PlainText),
            _ => None,
        }
    }
}

#[inline]
fn extend_to(limit: usize, bytes: &mut Vec<u8>, more: &[u8]) {
    bytes.extend_from_slice(&more[..more.len().min(limit - bytes.len())]);
}

impl Emitter for Relay<'_> {
    /// The one token is the visitor's wish to stop.
    type Token = ();

    #[inline]
    fn pop_token(&mut self) -> Option<()> {
        self.is_done.then_some(())
    }

    #[inline]
    fn should_emit_errors(&mut self) -> bool {
        false
    }

    #[inline]
    fn emit_string(&mut self, text: &[u8]) {
        let origin = self.origin_of(text);
        self.shown = origin.end;
        self.visitor.text(origin, text);
    }

    #[inline]
    fn move_position(&mut self, offset: isize) {
        self.position = self.position.wrapping_add_signed(offset);
    }

    fn init_start_tag(&mut self) {
        self.begin_tag(false);
    }

    fn init_end_tag(&mut self) {
        self.begin_tag(true);
    }

    #[inline]
    fn push_tag_name(&mut self, part: &[u8]) {
        extend_to(LONGEST_NAME, &mut self.tag.name, part);
    }

    fn init_attribute(&mut self) {
        self.settle_attribute();
    }

    #[inline]
    fn push_attribute_name(&mut self, part: &[u8]) {
        extend_to(LONGEST_NAME, &mut self.attribute_name, part);
    }

    #[inline]
    fn push_attribute_value(&mut self, part: &[u8]) {
        self.settle_attribute();
        if let Some(attribute) = self.attribute {
            extend_to(MAX_LABEL_BYTES + 1, &mut self.tag.values[attribute as usize], part);
        }
    }

    fn set_self_closing(&mut self) {
        self.tag.is_empty = true;
    }

    fn emit_current_tag(&mut self) -> Option<State> {
        self.shown = self.position;
        self.settle_attribute();
        if !self.is_end {
            return self.start_tag();
        }
        if matches!(&self.tag.name[..], b"svg" | b"math") {
            self.foreign_depth = self.foreign_depth.saturating_sub(1);
        }
        self.visitor.end(&self.tag.name);
        None
    }

    fn emit_current_comment(&mut self) {
        self.shown = self.position;
        self.visitor.aside();
    }

    fn emit_current_doctype(&mut self) {
        self.shown = self.position;
        self.visitor.aside();
    }

    fn current_is_appropriate_end_tag_token(&mut self) -> bool {
        self.is_end && self.tag.name == self.last_start
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&mut self) -> bool {
        self.foreign_depth > 0
    }

    fn set_last_start_tag(&mut self, _: Option<&[u8]>) {}
    fn emit_eof(&mut self) {}
    fn emit_error(&mut self, _: html5gum::Error) {}
    fn init_comment(&mut self) {}
    fn push_comment(&mut self, _: &[u8]) {}
    fn init_doctype(&mut self) {}
    fn push_doctype_name(&mut self, _: &[u8]) {}
    fn set_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn set_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn set_force_quirks(&mut self) {}
}
