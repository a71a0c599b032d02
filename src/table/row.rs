//! Splits a row into cells.
//!
//! Quoting follows RFC 4180, and allows for what real writers do besides: blanks around a quoted
//! cell, `\"` for a quote, and no quoting at all, where a cell may begin with a quote of its own.

use std::fmt;
use std::ops::Range;

use crate::files::{MAX_COLUMNS, MAX_ROW_BYTES, first_line};

/// What stands between cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delimiter {
    /// Any run of spaces and tabs.
    Blanks,
    /// One ASCII character.
    Byte(u8),
}

impl Delimiter {
    pub(crate) const TAB: Self = Self::Byte(b'\t');
    pub(crate) const COMMA: Self = Self::Byte(b',');
    pub(crate) const SEMICOLON: Self = Self::Byte(b';');
    pub(crate) const PIPE: Self = Self::Byte(b'|');
    /// Those that are tried, from the one least likely to turn up inside a label.
    pub(crate) const USUAL: [Self; 5] = [Self::TAB, Self::SEMICOLON, Self::PIPE, Self::COMMA, Self::Blanks];

    pub(crate) fn from_char(character: char) -> Option<Self> {
        match character {
            ' ' => Some(Self::Blanks),
            '"' | '\n' | '\r' | '0'..='9' => None,
            _ => character.is_ascii().then_some(Self::Byte(character as u8)),
        }
    }

    #[inline]
    pub(crate) fn find(self, text: &str) -> Option<usize> {
        match self {
            Self::Blanks => memchr::memchr2(b' ', b'\t', text.as_bytes()),
            Self::Byte(byte) => memchr::memchr(byte, text.as_bytes()),
        }
    }

    /// The length of the blanks at the start of `text` that delimit no empty cell.
    #[inline]
    fn padding(self, text: &str) -> usize {
        text.bytes().take_while(|&byte| byte == b' ' || (byte == b'\t' && self != Self::TAB)).count()
    }

    /// Whether a cell can end where `rest` starts.
    fn ends_cell(self, rest: &str) -> bool {
        let padding = self.padding(rest);
        match rest.as_bytes().get(padding) {
            None | Some(b'\n' | b'\r') => true,
            Some(&next) => self == Self::Byte(next) || (self == Self::Blanks && padding > 0),
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Blanks => formatter.write_str("white space"),
            Self::TAB => formatter.write_str("tabs"),
            Self::COMMA => formatter.write_str("commas"),
            Self::SEMICOLON => formatter.write_str("semicolons"),
            Self::Byte(byte) => write!(formatter, "{:?}", byte as char),
        }
    }
}

/// Why a row cannot be split.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Malformed {
    TooLong,
    TooWide,
    OpenQuote,
}

/// The cells of a row, without their quotes.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    text: String,
    cells: Vec<Range<usize>>,
    /// The line on which the row starts.
    pub line: u64,
    /// The line ends inside its quoted cells.
    pub breaks: u64,
    /// Whether its first cell was in quotes.
    pub opens_quoted: bool,
}

impl Row {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        (self.breaks, self.opens_quoted) = (0, false);
    }

    /// Adds the cell that `write` appends.
    #[inline]
    pub(crate) fn push_with(&mut self, write: impl FnOnce(&mut String)) {
        let start = self.text.len();
        write(&mut self.text);
        self.cells.push(start..self.text.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell with the blanks around it; empty beyond the end of the row.
    #[inline]
    pub(crate) fn untrimmed(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &self.text[cell.clone()])
    }

    #[inline]
    pub(crate) fn get(&self, column: usize) -> &str {
        let cell = self.untrimmed(column);
        match cell.as_bytes() {
            [b'!'..=b'~', .., b'!'..=b'~'] => cell,
            _ => cell.trim(),
        }
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.get(column))
    }

    /// The count of cells up to the last one that is not empty.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Becomes the row at the start of `text`, and returns its length with its line end.
    pub(crate) fn split(&mut self, text: &str, delimiter: Delimiter) -> Result<usize, Malformed> {
        self.clear();
        let (line, mut next_line) = first_line(text);
        // Files that were joined keep their byte-order marks.
        let (mut at, mut line_end) = (line.len() - line.trim_start_matches('\u{feff}').len(), line.len());
        loop {
            if line_end > MAX_ROW_BYTES {
                return Err(Malformed::TooLong);
            } else if self.len() == MAX_COLUMNS {
                return Err(Malformed::TooWide);
            }
            let start = at + delimiter.padding(&text[at..line_end]);
            let rest = &text[start..line_end];
            if rest.is_empty() && delimiter == Delimiter::Blanks {
                return Ok(next_line);
            }
            let reach = if delimiter == Delimiter::Blanks { rest } else { &text[start..] };
            let quoted = if rest.starts_with('"') { self.push_quoted(reach, rest, delimiter)? } else { None };
            if let Some(len) = quoted {
                at = start + len;
                self.opens_quoted |= self.len() == 1;
                if at > line_end {
                    let inside = &text[line_end..at];
                    self.breaks +=
                        (inside.matches(['\n', '\r']).count() - inside.matches("\r\n").count()) as u64;
                    let (line, taken) = first_line(&text[at..]);
                    (line_end, next_line) = (at + line.len(), at + taken);
                }
                at += delimiter.find(&text[at..line_end]).unwrap_or(line_end - at);
            } else {
                let is_whole = self.len() >= 2 && is_dictionary(rest);
                let end = start + delimiter.find(rest).filter(|_| !is_whole).unwrap_or(rest.len());
                self.push_with(|cell| cell.push_str(&text[at..end]));
                at = end;
            }
            if at == line_end {
                return if at > MAX_ROW_BYTES { Err(Malformed::TooLong) } else { Ok(next_line) };
            }
            at += 1;
        }
    }

    /// Adds the quoted cell that `text` starts with and returns its length, or returns nothing if
    /// the quote is just a character. `line` is the part of `text` on the same line.
    fn push_quoted(
        &mut self,
        text: &str,
        line: &str,
        delimiter: Delimiter,
    ) -> Result<Option<usize>, Malformed> {
        let start = self.text.len();
        for escape in [b'"', b'\\'] {
            let reach = if escape == b'"' { text } else { line };
            if let Some(len) =
                unquote(reach, escape, &mut self.text).filter(|&len| delimiter.ends_cell(&text[len..]))
            {
                self.cells.push(start..self.text.len());
                return Ok(Some(len));
            }
            self.text.truncate(start);
        }
        let is_often_unquoted = matches!(delimiter, Delimiter::Blanks | Delimiter::TAB);
        if is_often_unquoted || line.matches('"').count().is_multiple_of(2) {
            Ok(None)
        } else {
            Err(Malformed::OpenQuote)
        }
    }
}

/// Appends the content of the quoted cell that `text` starts with, and returns the cell's length.
fn unquote(text: &str, escape: u8, cell: &mut String) -> Option<usize> {
    let bytes = &text.as_bytes()[..text.len().min(MAX_ROW_BYTES)];
    let mut at = 1;
    loop {
        let stop = at + memchr::memchr2(b'"', escape, &bytes[at..])?;
        cell.push_str(&text[at..stop]);
        at = stop + 1;
        match bytes.get(at) {
            Some(&next) if bytes[stop] == escape && (next == b'"' || next == escape) => {
                cell.push(next as char);
                at += 1;
            }
            _ if bytes[stop] == b'"' => return Some(at),
            _ => cell.push(escape as char),
        }
    }
}

/// networkx ends a row with a Python dictionary, which it does not quote.
fn is_dictionary(rest: &str) -> bool {
    (rest.starts_with("{'") || rest.starts_with("{\"")) && rest.trim_end().ends_with('}')
}
