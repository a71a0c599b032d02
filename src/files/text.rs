//! A sliding view of a file's text, with the number of the line at its start.

use std::path::Path;
use std::rc::Rc;

use super::bytes::Bytes;
use super::decode::Decoder;
use super::limits::MAX_ROW_BYTES;
use super::place::Place;
use super::signatures::binary_format;
use crate::error::{Error, Result};
use crate::resources::{KIB, Lease, Resources};

const BLOCK_BYTES: usize = 64 * KIB;
/// A whole row, a stretch to consume before the view slides, and a block that tripled in decoding.
const VIEW_BYTES: usize = MAX_ROW_BYTES + MAX_ROW_BYTES / 2 + 4 * BLOCK_BYTES;

pub(crate) struct Text {
    path: Rc<Path>,
    bytes: Bytes,
    decoder: Decoder,
    block: Vec<u8>,
    /// The bytes at the start of `block` that wait for the rest of their character.
    carried: usize,
    view: String,
    start: usize,
    line: u64,
    ended: bool,
    _lease: Lease,
}

impl Text {
    pub(crate) fn new(bytes: Bytes, encoding: Option<&str>, resources: &Resources) -> Result<Self> {
        if let Some((name, remedy)) = binary_format(&bytes.head) {
            return Err(Place::file(&bytes.path).error(format!("this is {name}"), remedy));
        }
        Ok(Self {
            _lease: resources.lease(VIEW_BYTES + BLOCK_BYTES, "the text being read")?,
            path: bytes.path.as_path().into(),
            decoder: Decoder::new(&bytes.head, encoding)?,
            bytes,
            block: vec![0; BLOCK_BYTES],
            carried: 0,
            view: String::with_capacity(VIEW_BYTES),
            start: 0,
            line: 1,
            ended: false,
        })
    }

    pub(crate) fn path(&self) -> Rc<Path> {
        self.path.clone()
    }

    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// The compression and the encoding, where they are not plain UTF-8.
    pub(crate) fn describe(&self) -> impl Iterator<Item = String> + use<> {
        self.bytes.describe().into_iter().chain(self.decoder.describe())
    }

    /// The text not yet consumed: more than the longest row, or all that is left.
    pub(crate) fn ahead(&mut self) -> Result<&str> {
        self.at_least(MAX_ROW_BYTES + 3)
    }

    /// Like [`ahead`](Self::ahead), for callers that need to see less, which keeps it in the cache.
    #[inline]
    pub(crate) fn at_least(&mut self, bytes: usize) -> Result<&str> {
        if self.view.len() - self.start < bytes && !self.ended {
            self.slide(bytes + bytes / 2)?;
        }
        Ok(&self.view[self.start..])
    }

    /// Consumes `bytes` of what is ahead, in which `lines` lines end.
    #[inline]
    pub(crate) fn advance(&mut self, bytes: usize, lines: u64) {
        self.start += bytes;
        self.line += lines;
    }

    /// Consumes a line, and returns its number and its text, trimmed.
    pub(crate) fn next_line(&mut self) -> Result<Option<(u64, &str)>> {
        let (line, taken) = first_line(self.ahead()?);
        let len = line.len();
        let start = self.start;
        if len > MAX_ROW_BYTES {
            return Err(self.too_long());
        }
        self.advance(taken, 1);
        let line = self.view[start..start + len].trim_start_matches('\u{feff}').trim();
        Ok((taken > 0).then_some((self.line - 1, line)))
    }

    /// Consumes the next bytes into `block`, and returns their count, which is 0 at the end.
    pub(crate) fn read(&mut self, block: &mut [u8]) -> Result<usize> {
        let ahead = self.at_least(block.len())?;
        let taken = &ahead.as_bytes()[..ahead.floor_char_boundary(block.len())];
        let len = taken.len();
        let lines = memchr::memchr_iter(b'\n', taken).count();
        block[..len].copy_from_slice(taken);
        self.advance(len, lines as u64);
        Ok(len)
    }

    pub(crate) fn too_long(&self) -> Error {
        let place = Place { path: &self.path, line: self.line };
        place.error("the line is longer than the limit of 1 MiB", "check that the file has one row a line")
    }

    fn slide(&mut self, wanted: usize) -> Result<()> {
        self.view.drain(..std::mem::take(&mut self.start));
        while self.view.len() < wanted && !self.ended {
            let filled = self.carried + self.bytes.read(&mut self.block[self.carried..])?;
            self.ended = filled < BLOCK_BYTES;
            // The encoding is judged by whole characters, so a block ends before a split one.
            let split = self.block[..filled].iter().rev().take(3).position(|&byte| byte >= 0xc0);
            let whole = filled - split.filter(|_| !self.ended).map_or(0, |back| back + 1);
            if let Err((cause, remedy)) =
                self.decoder.decode(&self.block[..whole], self.ended, &mut self.view)
            {
                let line_ends = self.view.matches(['\n', '\r']).count() - self.view.matches("\r\n").count();
                return Err(
                    Place { path: &self.path, line: self.line + line_ends as u64 }.error(cause, remedy)
                );
            }
            self.block.copy_within(whole..filled, 0);
            self.carried = filled - whole;
        }
        Ok(())
    }
}

/// The first line of `text`, and its length with its end, which is LF, CRLF or CR.
#[inline]
pub(crate) fn first_line(text: &str) -> (&str, usize) {
    match memchr::memchr2(b'\n', b'\r', text.as_bytes()) {
        Some(end) => (&text[..end], end + 1 + usize::from(text.as_bytes()[end..].starts_with(b"\r\n"))),
        None => (text, text.len()),
    }
}
