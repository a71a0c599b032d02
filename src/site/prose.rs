//! Gathers the pieces of a page's text, and writes the marks of [`text`](super::text) between them.

// Plain text has no markup.
#![cfg_attr(not(feature = "pages"), allow(dead_code))]

use std::ops::Range;

use super::text::{CLOSES, OPENS, SEAM, is_mark};
use super::trace::Trace;

/// Whether a piece of text can take a new link.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Access {
    Open,
    Closed,
}

impl Access {
    pub(super) fn closed_if(is_closed: bool) -> Self {
        if is_closed { Self::Closed } else { Self::Open }
    }
}

/// Text with single spaces between its words, and a line for each block.
pub(super) struct Prose {
    /// A tokenizer may hand over a character in pieces.
    bytes: Vec<u8>,
    limit: usize,
    /// The space or line end that is due before the next word.
    gap: Option<u8>,
    /// Whether markup has come since the last word.
    has_seam: bool,
    /// That of the last word.
    access: Access,
    pub trace: Option<Trace>,
}

impl Prose {
    pub(super) fn up_to(limit: usize) -> Self {
        Self { bytes: Vec::new(), limit, gap: None, has_seam: false, access: Access::Open, trace: None }
    }

    pub(super) fn push(&mut self, text: &[u8]) {
        self.push_from(0..0, text, Access::Open);
    }

    /// `origin` is where the piece is in the page's source.
    pub(super) fn push_from(&mut self, origin: Range<usize>, piece: &[u8], access: Access) {
        if let Some(trace) = &mut self.trace {
            trace.begin_piece(piece.len(), origin);
        }
        let mut text = piece;
        while !text.is_empty() && !self.is_cut() {
            let len = text.iter().position(|&byte| is_dropped(byte)).unwrap_or(text.len());
            if len > 0 {
                self.start_word(access);
                let start = self.bytes.len();
                let room = (self.limit + 1).saturating_sub(start);
                self.bytes.extend_from_slice(&text[..len.min(room)]);
                if let Some(trace) = &mut self.trace {
                    trace.see(piece.len() - text.len(), start..self.bytes.len());
                }
            }
            if text.get(len).is_some_and(u8::is_ascii_whitespace) {
                self.gap.get_or_insert(b' ');
            }
            text = text.get(len + 1..).unwrap_or_default();
        }
    }

    /// Writes the gap and the mark that are due. A mark follows the gap, so none ends a line.
    fn start_word(&mut self, access: Access) {
        let gap = self.gap.take();
        if self.bytes.is_empty() || gap == Some(b'\n') {
            self.access = Access::Open;
            self.has_seam = false;
        }
        if !self.bytes.is_empty() {
            self.bytes.extend(gap);
        }
        match (self.access, access) {
            (Access::Open, Access::Closed) => self.bytes.push(CLOSES as u8),
            (Access::Closed, Access::Open) => self.bytes.push(OPENS as u8),
            (Access::Open, Access::Open) if self.has_seam => self.bytes.push(SEAM as u8),
            _ => {}
        }
        self.access = access;
        self.has_seam = false;
    }

    /// Says that inline markup starts or ends here.
    pub(super) fn seam(&mut self) {
        self.has_seam = true;
    }

    pub(super) fn end_block(&mut self) {
        self.gap = Some(b'\n');
    }

    pub(super) fn clear(&mut self) {
        self.bytes.clear();
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// Whether there was more text than the limit.
    pub(super) fn is_cut(&self) -> bool {
        self.bytes.len() > self.limit
    }

    pub(super) fn as_str(&self) -> &str {
        let bytes = &self.bytes[..self.bytes.len().min(self.limit)];
        let whole = match str::from_utf8(bytes) {
            Ok(whole) => whole,
            Err(_) => bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()),
        };
        whole.trim_end_matches(|last: char| is_mark(last) || last.is_ascii_whitespace())
    }
}

fn is_dropped(byte: u8) -> bool {
    byte <= b' ' && (byte.is_ascii_whitespace() || is_mark(byte.into()))
}

/// Appends `text` with single spaces between its words, and without marks.
pub(super) fn push_single_spaced(line: &mut String, text: &str) {
    let start = line.len();
    for word in text.split_whitespace().filter(|word| !word.chars().all(is_mark)) {
        if line.len() > start {
            line.push(' ');
        }
        line.extend(word.split(is_mark));
    }
}
