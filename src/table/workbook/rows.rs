//! Reads the rows of a sheet, one at a time.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::strings::{Strings, take_string};
use super::styles::Dates;
use crate::error::{Error, Result};
use crate::files::{MAX_COLUMNS, MAX_ROW_BYTES, Place, Xml, shown};
use crate::table::row::{CellKind, Row};
use crate::table::typed::TypedRows;

/// From here on, a spreadsheet has rounded a whole number.
const LEAST_ROUNDED: f64 = 1e15;

/// What all the sheets of a workbook refer to.
pub(super) struct Shared {
    pub strings: Strings,
    pub dates: Dates,
    /// Set by programs that write formulas without working them out.
    pub awaits_calculation: bool,
}

pub(super) struct SheetRows {
    xml: Xml<'static>,
    shared: Rc<Shared>,
    path: PathBuf,
    /// The number of the current row, and of the last one that was not empty.
    number: u64,
    last_filled: u64,
    /// A row that waits for the gap above it to be read.
    below_gap: Option<Row>,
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

impl TypedRows for SheetRows {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        if let Some(waiting) = self.below_gap.take() {
            *row = waiting;
            return Ok(true);
        }
        if !self.next_filled(row)? {
            return Ok(false);
        }
        // Rows are numbered upwards even if the file has them out of order.
        row.line = self.number.max(self.last_filled + 1);
        let above = std::mem::replace(&mut self.last_filled, row.line);
        if row.line > above + 1 {
            self.below_gap = Some(std::mem::take(row));
            row.line = above + 1;
        }
        Ok(true)
    }
}

impl SheetRows {
    /// `xml` is inside the root of a worksheet.
    pub(super) fn new(mut xml: Xml<'static>, shared: Rc<Shared>, path: &Path) -> Result<Self> {
        let has_ended = loop {
            match xml.next_child()? {
                true if xml.name() != "sheetData" => xml.skip()?,
                has_data => break !has_data,
            }
        };
        Ok(Self {
            xml,
            shared,
            path: path.into(),
            number: 0,
            last_filled: 0,
            below_gap: None,
            cell: String::new(),
            has_ended,
        })
    }

    /// Moves on to the next row that is not empty, if there is one.
    fn next_filled(&mut self, row: &mut Row) -> Result<bool> {
        row.clear();
        while row.len() == 0 && !self.has_ended {
            if self.xml.next_child()? {
                let number = self.xml.attribute("r")?.and_then(|number| number.parse::<u32>().ok());
                self.number = number.map_or(self.number + 1, u64::from);
                self.take_cells(row)?;
            } else {
                // The checksum comes at the end of the part.
                self.xml.skip()?;
                while self.xml.next_child()? {}
                self.has_ended = true;
            }
        }
        Ok(row.len() > 0)
    }

    fn take_cells(&mut self, row: &mut Row) -> Result<()> {
        let mut next_column = 0;
        let mut bytes = 0;
        while self.xml.next_child()? {
            if self.xml.name() != "c" {
                self.xml.skip()?;
                continue;
            }
            let column = self.xml.attribute("r")?.map_or(Some(next_column), |name| column_of(&name));
            let column = column.filter(|column| (next_column..MAX_COLUMNS).contains(column));
            let column = column.ok_or_else(|| self.damaged("a cell is out of place"))?;
            next_column = column + 1;
            let kind = self.take_cell()?;
            if self.cell.is_empty() {
                continue;
            }
            for _ in row.len()..column {
                row.push_missing();
            }
            row.push(kind, &self.cell);
            bytes += self.cell.len();
            if bytes > MAX_ROW_BYTES {
                return Err(self.place().error("the row is longer than the limit of 1 MiB", "shorten it"));
            }
        }
        Ok(())
    }

    /// Leaves a cell, and puts its value into `self.cell`. A formula stands for its last result.
    fn take_cell(&mut self) -> Result<CellKind> {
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
        let mut has_formula = false;
        while self.xml.next_child()? {
            has_formula |= self.xml.name() == "f";
            match self.xml.name() {
                "v" => self.xml.take_text(&mut self.cell)?,
                "is" => take_string(&mut self.xml, &mut self.cell)?,
                _ => self.xml.skip()?,
            }
        }
        if has_formula && self.lacks_result(stored) {
            // As a number, it is not overlooked in a column that may hold the weights.
            self.cell = "0".into();
            return Ok(CellKind::Uncalculated);
        }
        match stored {
            _ if self.cell.is_empty() => {}
            Stored::Number { is_date } => return Ok(self.respell_number(is_date)),
            Stored::SharedString => {
                let index = self.cell.trim().parse().unwrap_or(u64::MAX);
                if !self.shared.strings.get(index, &mut self.cell)? {
                    return Err(self.damaged(&format!("there is no string {}", shown(&self.cell))));
                }
            }
            Stored::Boolean => {
                self.cell = matches!(self.cell.trim(), "1" | "true").to_string();
                return Ok(CellKind::Truth);
            }
            Stored::Failure => self.cell.clear(),
            Stored::Text => {}
        }
        Ok(CellKind::Text)
    }

    /// For a result that they do not know, openpyxl writes nothing and XlsxWriter writes 0.
    fn lacks_result(&self, stored: Stored) -> bool {
        match self.cell.trim() {
            "" => self.shared.awaits_calculation || !matches!(stored, Stored::Text),
            "0" => self.shared.awaits_calculation && matches!(stored, Stored::Number { .. }),
            _ => false,
        }
    }

    /// Writes a number in the fewest digits, so that `7.0` is the node 7.
    fn respell_number(&mut self, is_date: bool) -> CellKind {
        let Ok(value) = self.cell.trim().parse::<f64>() else { return CellKind::Text };
        if is_date {
            self.cell.clear();
            self.shared.dates.write(value, &mut self.cell);
            return CellKind::Text;
        }
        if !self.cell.bytes().all(|byte| byte.is_ascii_digit()) {
            self.cell.clear();
            if value.abs() < LEAST_ROUNDED {
                let _ = write!(self.cell, "{value}");
            } else {
                self.cell = format!("{value:E}").replace('E', "E+");
            }
        }
        CellKind::Number
    }

    fn place(&self) -> Place<'_> {
        Place { path: &self.path, line: self.number }
    }

    fn damaged(&self, detail: &str) -> Error {
        self.place().error(format!("the workbook is damaged ({detail})"), "save it again, as .xlsx or CSV")
    }
}

/// The column, from 0, of a cell's name such as `AB12`.
fn column_of(name: &str) -> Option<usize> {
    let letters = name.bytes().take_while(u8::is_ascii_alphabetic).take(4);
    letters
        .fold(0, |number, letter| 26 * number + usize::from(letter.to_ascii_uppercase() - b'A') + 1)
        .checked_sub(1)
}
