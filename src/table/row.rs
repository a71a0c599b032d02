//! A row of cells, and how a line of text is split into one.
//!
//! Quoting follows RFC 4180, and allows for what real writers do besides: blanks around a quoted
//! cell, `\"` for a quote, and no quoting at all, where a cell may begin with a quote of its own.

use std::fmt::{self, Write};
use std::ops::Range;

use super::delimiter::Delimiter;
use crate::files::{MAX_COLUMNS, MAX_ROW_BYTES, Place, first_line};

/// Why a row cannot be split.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Malformed {
    TooLong,
    TooWide,
    OpenQuote,
}

/// What a table says of a cell, besides its text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum CellKind {
    /// Text from a file of lines, without quotes or with them.
    Bare,
    Quoted,
    /// Text from a table that has types, or a date in the reader's own spelling.
    Text,
    /// A number in the reader's own spelling, to which no rule for written numbers applies.
    Number,
    /// A float so large that neighbouring whole numbers have become one.
    Rounded,
    Truth,
    /// A formula whose result was never worked out.
    Uncalculated,
}

/// The cells of a row, without their quotes.
#[derive(Debug, Clone, Default)]
pub(crate) struct Row {
    text: String,
    cells: Vec<(Range<usize>, CellKind)>,
    /// The line on which the row starts.
    pub line: u64,
    /// The line ends inside its quoted cells.
    pub breaks: u64,
}

impl Row {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.cells.clear();
        self.breaks = 0;
    }

    /// A header.
    pub(crate) fn of_names(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self::default();
        names.into_iter().for_each(|name| row.push(CellKind::Text, name.as_ref()));
        row
    }

    /// Adds the bare cell that `write` appends.
    #[inline]
    pub(crate) fn push_with(&mut self, write: impl FnOnce(&mut String)) {
        self.push_as(CellKind::Bare, write);
    }

    #[inline]
    pub(crate) fn push_as<T>(&mut self, kind: CellKind, write: impl FnOnce(&mut String) -> T) -> T {
        let start = self.text.len();
        let outcome = write(&mut self.text);
        self.cells.push((start..self.text.len(), kind));
        outcome
    }

    #[inline]
    pub(crate) fn push(&mut self, kind: CellKind, text: &str) {
        self.push_as(kind, |cell| cell.push_str(text));
    }

    #[inline]
    pub(crate) fn push_missing(&mut self) {
        self.push(CellKind::Text, "");
    }

    pub(crate) fn push_truth(&mut self, truth: bool) {
        self.push(CellKind::Truth, if truth { "true" } else { "false" });
    }

    /// Adds a float that has `precision` binary digits. NaN is a missing cell, and 7.0 is the node 7.
    pub(crate) fn push_float(&mut self, value: impl Into<f64> + fmt::Display + Copy, precision: u32) {
        let wide: f64 = value.into();
        if wide.is_nan() {
            self.push_missing();
        } else if wide == 0.0 {
            self.push(CellKind::Number, "0");
        } else if wide.abs() >= (1u64 << precision) as f64 {
            let _ = self.push_as(CellKind::Rounded, |cell| write!(cell, "{wide:.0}"));
        } else {
            let _ = self.push_as(CellKind::Number, |cell| write!(cell, "{value}"));
        }
    }

    #[inline]
    pub(crate) fn kind(&self, column: usize) -> CellKind {
        self.cells.get(column).map_or(CellKind::Bare, |(_, kind)| *kind)
    }

    /// The value of a cell that its table stores as a number or a truth value.
    #[inline]
    pub(crate) fn stored_number(&self, column: usize) -> Option<f64> {
        match self.kind(column) {
            CellKind::Number | CellKind::Rounded => self.get(column).parse().ok(),
            CellKind::Truth => Some(f64::from(self.get(column) == "true")),
            _ => None,
        }
    }

    /// Refuses a formula without a result in any of `columns`.
    #[inline]
    pub(crate) fn check_calculated(
        &self,
        file: Place<'_>,
        columns: impl IntoIterator<Item = usize>,
    ) -> crate::Result<()> {
        match columns.into_iter().find(|&column| self.kind(column) == CellKind::Uncalculated) {
            None => Ok(()),
            Some(column) => Err(file.at(self.line).error(
                format!("column {} has a formula that was never calculated", column + 1),
                "open the workbook in a spreadsheet, recalculate it and save it, or write values",
            )),
        }
    }

    pub(super) fn shrink(&mut self) {
        self.text.shrink_to_fit();
        self.cells.shrink_to_fit();
    }

    /// Roughly the memory that the row takes once it has shrunk.
    pub(super) fn bytes(&self) -> usize {
        const TWO_ALLOCATIONS: usize = 48;
        size_of::<Self>() + TWO_ALLOCATIONS + self.text.len() + size_of_val(&self.cells[..])
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// A cell with the blanks around it; empty beyond the end of the row.
    #[inline]
    pub(crate) fn untrimmed(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |(span, _)| &self.text[span.clone()])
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
        let mut at = line.len() - line.trim_start_matches('\u{feff}').len();
        let mut line_end = line.len();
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
                if at > line_end {
                    let inside = &text[line_end..at];
                    self.breaks +=
                        (inside.matches(['\n', '\r']).count() - inside.matches("\r\n").count()) as u64;
                    let (line, taken) = first_line(&text[at..]);
                    line_end = at + line.len();
                    next_line = at + taken;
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
                self.cells.push((start..self.text.len(), CellKind::Quoted));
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
