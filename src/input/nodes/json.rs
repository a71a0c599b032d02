//! The nodes in the JSON that `optimize` or `audit` wrote, or in a plain JSON array, read as a stream.

use std::cell::{Cell, RefCell};
use std::{fmt, io};

use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::error::{Error, Result};
use crate::files::{MAX_ROW_BYTES, Place, Text, check_label};

const DEEPEST: usize = 100;

pub(super) fn matches(text: &str) -> bool {
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '}')) | (Some('['), Some('"' | '{' | ']' | '0'..='9'))
    )
}

pub(super) fn read(text: &mut Text, visit: &mut dyn FnMut(&str, u64) -> Result<()>) -> Result<()> {
    let path = text.path();
    let line = Cell::new(text.line());
    let failure = RefCell::new(None);
    let place = || Place { path: &path, line: line.get() };
    let found = RefCell::new(|label: &str| {
        let outcome = check_label(place(), label, "node").and_then(|()| visit(label, line.get()));
        outcome.map_err(|error| *failure.borrow_mut() = Some(error))
    });
    let feed = Feed { text, at: 0, line: &line, string_len: None, escaped: false, depth: 0 };
    let mut json = serde_json::Deserializer::from_reader(feed);
    let nodes = Nodes { level: Level::Document, found: &|label| found.borrow_mut()(label) };
    nodes.deserialize(&mut json).and_then(|()| json.end()).map_err(|error| {
        let cause = format!("this JSON holds no list of nodes ({error})");
        let ours = failure.take().or_else(|| io::Error::from(error).downcast::<Error>().ok());
        ours.unwrap_or_else(|| {
            place().error(cause, "give the JSON that optimize or audit wrote, or one label a line")
        })
    })
}

/// Hands over the text a byte at a time, as the parser asks for it, so that the line is known. It
/// also bounds the two things that the parser holds: a string, and the open brackets.
struct Feed<'a> {
    text: &'a mut Text,
    /// How far into the text ahead it has got.
    at: usize,
    line: &'a Cell<u64>,
    string_len: Option<usize>,
    escaped: bool,
    depth: usize,
}

impl io::Read for Feed<'_> {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        if self.at == self.text.at_least(1).map_err(io::Error::other)?.len() {
            self.text.advance(std::mem::take(&mut self.at), self.line.get() - self.text.line());
        }
        let next = self.text.at_least(1).map_err(io::Error::other)?.as_bytes().get(self.at);
        let (Some(&byte), Some(slot)) = (next, block.first_mut()) else { return Ok(0) };
        (*slot, self.at) = (byte, self.at + 1);
        match (self.string_len, byte) {
            (Some(_), b'"') if !self.escaped => self.string_len = None,
            (Some(len), _) => self.string_len = Some(len + 1),
            (None, b'"') => self.string_len = Some(0),
            (None, b'[' | b'{') => self.depth += 1,
            (None, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
            (None, b'\n') => self.line.set(self.line.get() + 1),
            _ => {}
        }
        self.escaped = byte == b'\\' && !self.escaped;
        if self.depth > DEEPEST || self.string_len > Some(MAX_ROW_BYTES) {
            return Err(io::Error::other("a string or the nesting is past the limit"));
        }
        Ok(1)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Document,
    List,
    Entry,
    Label,
}

#[derive(Clone, Copy)]
struct Nodes<'a> {
    level: Level,
    found: &'a dyn Fn(&str) -> Result<(), ()>,
}

impl<'de> DeserializeSeed<'de> for Nodes<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Nodes<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(if matches!(self.level, Level::Document | Level::List) {
            "a list"
        } else {
            "a label"
        })
    }

    fn visit_str<E: de::Error>(self, label: &str) -> Result<(), E> {
        match self.level {
            Level::Entry | Level::Label => (self.found)(label).map_err(|()| E::custom("a node was refused")),
            _ => Err(E::invalid_type(de::Unexpected::Other("a label"), &self)),
        }
    }

    fn visit_u64<E: de::Error>(self, label: u64) -> Result<(), E> {
        self.visit_str(&label.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        if !matches!(self.level, Level::Document | Level::List) {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        while entries.next_element_seed(Self { level: Level::Entry, ..self })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<(), A::Error> {
        let (wanted, level) = match self.level {
            Level::Document => (&["sources", "nodes"][..], Level::List),
            Level::Entry => (&["node"][..], Level::Label),
            _ => return Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        };
        let mut outcome = Err(de::Error::missing_field(wanted[0]));
        while let Some(name) = fields.next_key::<String>()? {
            if wanted.contains(&name.as_str()) {
                outcome = Ok(fields.next_value_seed(Self { level, ..self })?);
            } else {
                fields.next_value::<IgnoredAny>()?;
            }
        }
        outcome
    }
}
