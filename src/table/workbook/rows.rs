//! Writes the rows of a sheet as CSV, one at a time.

use std::fmt::Write;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::strings::{Strings, take_string};
use super::styles::Dates;
use crate::error::{Error, Result};
use crate::files::{MAX_COLUMNS, MAX_ROW_BYTES, Place, Xml, shown};

/// Excel's own count of rows. A longer run of empty ones is cut short.
const LONGEST_GAP: u64 = 1 << 20;
/// From here on, a spreadsheet has rounded a whole number.
const LEAST_ROUNDED: f64 = 1e15;

/// What all the sheets of a workbook refer to.
pub(super) struct Shared {
    pub strings: Strings,
    pub dates: Dates,
}

pub(super) struct Rows {
    /// The current row, after a line end for each empty row above it.
    pub line: String,
    xml: Xml<'static>,
    shared: Rc<Shared>,
    path: PathBuf,
    /// The number of the current row, and of the last one that was not empty.
    row: u64,
    written: u64,
    /// The bytes of `line` that have been read.
    taken: usize,
    cell: String,
    has_ended: bool,
}

/// How a cell's value is stored.
#[derive(Clone, Copy)]
enum Stored {
    Number {
        is_date: bool,
    },
    SharedString,
    Boolean,
    /// Such as `#N/A`.
    Failure,
    Text,
}

impl Rows {
    /// `xml` is inside the root of a worksheet.
    pub(super) fn new(mut xml: Xml<'static>, shared: Rc<Shared>, path: &Path) -> Result<Self> {
        let has_ended = loop {
            match xml.next_child()? {
                true if xml.name() != "sheetData" => xml.skip()?,
                has_data => break !has_data,
            }
        };
        let (line, cell) = Default::default();
        Ok(Self { line, xml, shared, path: path.into(), row: 0, written: 0, taken: 0, cell, has_ended })
    }

    /// Moves on to the next row that is not empty, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        while self.line.is_empty() && !self.has_ended {
            if self.xml.next_child()? {
                let number = self.xml.attribute("r")?.and_then(|number| number.parse::<u32>().ok());
                self.row = number.map_or(self.row + 1, u64::from);
                self.write_row()?;
            } else {
                // The checksum comes at the end of the part.
                self.xml.skip()?;
                while self.xml.next_child()? {}
                self.has_ended = true;
            }
        }
        Ok(!self.line.is_empty())
    }

    fn write_row(&mut self) -> Result<()> {
        let (mut next_column, mut commas) = (0, 0);
        while self.xml.next_child()? {
            if self.xml.name() != "c" {
                self.xml.skip()?;
                continue;
            }
            let column = self.xml.attribute("r")?.map_or(Some(next_column), |name| column_of(&name));
            let column = column.filter(|column| (next_column..MAX_COLUMNS).contains(column));
            let column = column.ok_or_else(|| self.damaged("a cell is out of place"))?;
            next_column = column + 1;
            self.take_cell()?;
            if self.cell.is_empty() {
                continue;
            }
            self.line.extend(std::iter::repeat_n(',', column - commas));
            commas = column;
            // A first cell that starts like a comment is a label if others stand beside it.
            if column > 0 && self.line.starts_with(['#', '%']) {
                let end = self.line.find(',').unwrap_or(self.line.len());
                self.line.insert(end, '"');
                self.line.insert(0, '"');
            }
            write_cell(&self.cell, &mut self.line);
            if self.line.len() > MAX_ROW_BYTES {
                return Err(self.place().error("the row is longer than the limit of 1 MiB", "shorten it"));
            }
        }
        if !self.line.is_empty() {
            let gap = self.row.saturating_sub(self.written + 1).min(LONGEST_GAP);
            self.line.insert_str(0, &"\n".repeat(gap as usize));
            self.line.push('\n');
            self.written = self.row.max(self.written);
        }
        Ok(())
    }

    /// Leaves a cell, and puts its value into `self.cell`. A formula stands for its last result.
    fn take_cell(&mut self) -> Result<()> {
        let stored = match self.xml.attribute("t")?.as_deref() {
            None | Some("n") => {
                let style = self.xml.attribute("s")?.and_then(|style| style.parse().ok());
                Stored::Number { is_date: self.shared.dates.is_date(style.unwrap_or(0)) }
            }
            Some("s") => Stored::SharedString,
            Some("b") => Stored::Boolean,
            Some("e") => Stored::Failure,
            Some(_) => Stored::Text,
        };
        self.cell.clear();
        while self.xml.next_child()? {
            match self.xml.name() {
                "v" => self.xml.take_text(&mut self.cell)?,
                "is" => take_string(&mut self.xml, &mut self.cell)?,
                _ => self.xml.skip()?,
            }
        }
        match stored {
            _ if self.cell.is_empty() => {}
            Stored::Number { is_date } => self.respell_number(is_date),
            Stored::SharedString => {
                let index = self.cell.trim().parse().unwrap_or(u64::MAX);
                if !self.shared.strings.get(index, &mut self.cell)? {
                    return Err(self.damaged(&format!("there is no string {}", shown(&self.cell))));
                }
            }
            Stored::Boolean => self.cell = matches!(self.cell.trim(), "1" | "true").to_string(),
            Stored::Failure => self.cell.clear(),
            Stored::Text => {}
        }
        Ok(())
    }

    /// Writes a number in the fewest digits, so that `7.0` is the node 7.
    fn respell_number(&mut self, is_date: bool) {
        let is_whole = self.cell.bytes().all(|byte| byte.is_ascii_digit());
        let Some(value) = self.cell.trim().parse::<f64>().ok().filter(|_| is_date || !is_whole) else {
            return;
        };
        self.cell.clear();
        if is_date {
            self.shared.dates.write(value, &mut self.cell);
        } else if value.abs() < LEAST_ROUNDED {
            let _ = write!(self.cell, "{value}");
        } else {
            self.cell = format!("{value:E}").replace('E', "E+");
        }
    }

    fn place(&self) -> Place<'_> {
        Place { path: &self.path, line: self.row }
    }

    fn damaged(&self, detail: &str) -> Error {
        self.place().error(format!("the workbook is damaged ({detail})"), "save it again, as .xlsx or CSV")
    }
}

impl Read for Rows {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.line.len() {
            self.taken = 0;
            self.advance().map_err(io::Error::other)?;
        }
        let count = (&self.line.as_bytes()[self.taken..]).read(block)?;
        self.taken += count;
        Ok(count)
    }
}

/// The column, from 0, of a cell's name such as `AB12`.
fn column_of(name: &str) -> Option<usize> {
    let letters = name.bytes().take_while(u8::is_ascii_alphabetic).take(4);
    letters
        .fold(0, |number, letter| 26 * number + usize::from(letter.to_ascii_uppercase() - b'A') + 1)
        .checked_sub(1)
}

fn write_cell(cell: &str, line: &mut String) {
    if cell.contains([',', '"', '\n', '\r']) || cell.starts_with('{') {
        let _ = write!(line, "\"{}\"", cell.replace('"', "\"\""));
    } else {
        line.push_str(cell);
    }
}
