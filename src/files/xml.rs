//! Walks the elements of an XML document of any size, in bounded memory.
//!
//! Text that is not asked for streams past. No entity is expanded but XML's own five.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::place::{Place, shown};
use crate::error::{Error, Result};
use crate::resources::{KIB, Lease, Resources};

const BLOCK_BYTES: usize = 32 * KIB;
/// The longest tag, comment or value. It holds the longest cell that Excel allows.
const LONGEST_PIECE: usize = 256 * KIB;
/// The parser keeps the names of the open elements.
const DEEPEST: usize = 256;
const LONGEST_NAME: usize = 256;

/// Fills a block with UTF-8, and returns the count, which is 0 at the end.
type Source<'a> = Box<dyn FnMut(&mut [u8]) -> Result<usize> + 'a>;

pub(crate) struct Xml<'a> {
    parser: quick_xml::Reader<Input<'a>>,
    path: PathBuf,
    event: Vec<u8>,
    /// The last opening tag, and the length of the name with which it starts.
    tag: String,
    name_len: usize,
    depth: usize,
    _lease: Lease,
}

/// What [`Xml::step`] met.
#[derive(PartialEq)]
enum Step {
    Open,
    Close,
    Other,
}

impl<'a> Xml<'a> {
    pub(crate) fn new(path: &Path, source: Source<'a>, resources: &Resources) -> Result<Self> {
        // The event, the tag and a value, and the block.
        let lease = resources.lease(3 * LONGEST_PIECE + BLOCK_BYTES, "the XML being read")?;
        let block = vec![0; BLOCK_BYTES];
        let input = Input { source, block, start: 0, end: 0, piece: 0, line: 1, failure: None };
        let mut parser = quick_xml::Reader::from_reader(input);
        parser.config_mut().expand_empty_elements = true;
        Ok(Self {
            parser,
            path: path.into(),
            event: Vec::new(),
            tag: String::new(),
            name_len: 0,
            depth: 0,
            _lease: lease,
        })
    }

    pub(crate) fn place(&self) -> Place<'_> {
        Place { path: &self.path, line: self.parser.get_ref().line }
    }

    /// Enters the next child of the current element, or else leaves that and returns `false`.
    pub(crate) fn next_child(&mut self) -> Result<bool> {
        loop {
            match self.step(None)? {
                Step::Other => {}
                step => return Ok(step == Step::Open),
            }
        }
    }

    /// The name of the element last entered, without its namespace.
    pub(crate) fn name(&self) -> &str {
        self.tag[..self.name_len].rsplit(':').next().unwrap_or_default()
    }

    /// An attribute of the element last entered, in any namespace.
    pub(crate) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        for attribute in Attributes::new(&self.tag, self.name_len).with_checks(false) {
            let attribute = attribute.map_err(|error| malformed(self.place(), error))?;
            if attribute.key.local_name().into_inner() == name {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                return value.map(Some).map_err(|error| malformed(self.place(), error));
            }
        }
        Ok(None)
    }

    /// Leaves the current element, and passes over all that is in it.
    pub(crate) fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.step(None)?;
        }
        Ok(())
    }

    /// Leaves the current element, and appends all the text in it.
    pub(crate) fn take_text(&mut self, text: &mut String) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth.max(1) {
            self.step(Some(text))?;
            if text.len() > LONGEST_PIECE {
                return Err(too_long(self.place()));
            }
        }
        Ok(())
    }

    /// Reads one event. Text goes to `text`, or else nowhere. The end of the document closes it.
    fn step(&mut self, text: Option<&mut String>) -> Result<Step> {
        let input = self.parser.get_mut();
        if text.is_none() {
            input.skip_text()?;
        }
        input.piece = 0;
        self.event.clear();
        let event = self.parser.read_event_into(&mut self.event);
        let input = self.parser.get_mut();
        let place = Place { path: &self.path, line: input.line };
        if input.piece > LONGEST_PIECE {
            return Err(too_long(place));
        }
        match (event.map_err(|error| input.failure.take().unwrap_or_else(|| malformed(place, error)))?, text)
        {
            (Event::Start(tag), _) => {
                self.name_len = tag.name().into_inner().len();
                self.depth += 1;
                if self.depth > DEEPEST || self.name_len > LONGEST_NAME {
                    let cause = format!(
                        "the XML passes the limit of {DEEPEST} levels, or {LONGEST_NAME} bytes a name"
                    );
                    return Err(place.error(cause, EXPORT_AGAIN));
                }
                (*tag).clone_into(&mut self.tag);
                return Ok(Step::Open);
            }
            (Event::Eof, _) if self.depth > 0 => return Err(place.error("the XML is cut off", EXPORT_AGAIN)),
            (Event::End(_) | Event::Eof, _) => {
                self.depth = self.depth.saturating_sub(1);
                return Ok(Step::Close);
            }
            (Event::DocType(declarations), _) if declarations.contains("<!ENTITY") => {
                let cause = "the XML declares entities, which are not expanded";
                return Err(place.error(cause, "write them out, as xmllint --noent --dropdtd does"));
            }
            (Event::Text(piece), Some(text)) => text.push_str(&piece.xml10_content()),
            (Event::CData(piece), Some(text)) => text.push_str(&piece.xml10_content()),
            (Event::GeneralRef(name), Some(text)) => {
                match name.resolve_char_ref().map_err(|error| malformed(place, error))? {
                    Some(character) => text.push(character),
                    None => text.push_str(resolve_xml_entity(&name).ok_or_else(|| {
                        malformed(place, format_args!("the entity {} is unknown", shown(&name)))
                    })?),
                }
            }
            _ => {}
        }
        Ok(Step::Other)
    }
}

const EXPORT_AGAIN: &str = "export or copy the file again";

fn malformed(place: Place<'_>, detail: impl std::fmt::Display) -> Error {
    let detail: String = detail.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    place.error(format!("the XML is damaged ({detail})"), EXPORT_AGAIN)
}

fn too_long(place: Place<'_>) -> Error {
    place.error("an XML tag, comment or value is longer than the limit of 256 KiB", "shorten it")
}

/// The parser's bytes. It gets none once an event has grown too long.
struct Input<'a> {
    source: Source<'a>,
    block: Vec<u8>,
    start: usize,
    end: usize,
    /// The bytes of the current event.
    piece: usize,
    line: u64,
    /// The source's error. The parser gets only a placeholder for it.
    failure: Option<Error>,
}

impl Input<'_> {
    fn ahead(&mut self) -> Result<&[u8]> {
        if self.start == self.end {
            self.end = (self.source)(&mut self.block)?;
            self.start = 0;
        }
        Ok(&self.block[self.start..self.end])
    }

    fn skip_text(&mut self) -> Result<()> {
        loop {
            let ahead = self.ahead()?;
            match memchr::memchr(b'<', ahead).unwrap_or(ahead.len()) {
                0 => return Ok(()),
                len => self.consume(len),
            }
        }
    }
}

impl BufRead for Input<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.failure = self.ahead().err();
        if self.failure.is_some() || self.piece > LONGEST_PIECE {
            return Err(io::ErrorKind::Other.into());
        }
        Ok(&self.block[self.start..self.end])
    }

    fn consume(&mut self, len: usize) {
        self.line += self.block[self.start..][..len].iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.start += len;
        self.piece = self.piece.saturating_add(len);
    }
}

impl Read for Input<'_> {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(block)?;
        self.consume(count);
        Ok(count)
    }
}
