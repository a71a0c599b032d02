//! The first rows of a Parquet table, decoded only in the columns whose values can decide anything.

use std::rc::Rc;

use parquet::basic::Type;

use crate::error::Result;
use crate::files::ReadOptions;
use crate::input::formats::direction::Direction;
use crate::site::has_addresses;
use crate::table::parquet::{ParquetFile, ParquetRows, holds_numbers};
use crate::table::{Body, CellKind, Row, Table, is_number};

const SAMPLE_ROWS: u64 = 100;
/// Columns further right are chosen by their names alone.
const SAMPLE_COLUMNS: usize = 64;
const LONGEST_CELL: usize = 128;

/// `table` has the header, and no rows.
pub(super) fn take_sample(
    file: &Rc<ParquetFile>,
    table: Table<'_>,
    options: &ReadOptions,
) -> Result<Vec<Row>> {
    let mut sample = Sample { file, columns: vec![None; table.width.min(SAMPLE_COLUMNS)] };
    let ends = table.named_ends(options)?;
    sample.decode(ends.into_iter().flatten())?;
    match ends.filter(|ends| !has_addresses(Body(&sample.rows()), ends[0])) {
        // Ends without names, and crawls, are recognised by their values.
        None => sample.decode(0..table.width)?,
        Some(ends) => {
            sample.decode(Direction::column_in(table))?;
            if options.weighted != Some(false) {
                sample.decode_weight(table, ends, options)?;
            }
        }
    }
    Ok(sample.rows())
}

struct Sample<'a> {
    file: &'a Rc<ParquetFile>,
    /// The cells of each column that has been decoded, side by side.
    columns: Vec<Option<Row>>,
}

impl Sample<'_> {
    fn len(&self) -> usize {
        self.file.rows().min(SAMPLE_ROWS) as usize
    }

    fn can_decode(&self, column: usize) -> bool {
        matches!(self.columns.get(column), Some(None)) && !self.file.holds_lists(column)
    }

    /// Reads a column at a time, so that the pages of only one are in memory.
    fn decode(&mut self, columns: impl IntoIterator<Item = usize>) -> Result<()> {
        let mut row = Row::default();
        for column in columns {
            if !self.can_decode(column) {
                continue;
            }
            let mut decoded = ParquetRows::new(self.file, &[column]);
            let mut cells = Row::default();
            while cells.len() < self.len() && decoded.next_row(&mut row)? {
                let text = row.get(column);
                cells.push(row.kind(column), &text[..text.floor_char_boundary(LONGEST_CELL)]);
            }
            self.columns[column] = Some(cells);
        }
        Ok(())
    }

    /// Decodes the column that the rules take for the weight, until its values bear them out.
    fn decode_weight(&mut self, table: Table<'_>, ends: [usize; 2], options: &ReadOptions) -> Result<()> {
        let is_settled = !options.columns.is_empty()
            || options.weight.is_some()
            || (0..table.width).any(|column| table.name(column).is_weight());
        if !is_settled {
            let is_doubtful =
                |&column: &usize| !table.name(column).is_no_weight() && self.may_be_numbers_as_text(column);
            self.decode((0..self.columns.len()).filter(is_doubtful).collect::<Vec<_>>())?;
        }
        loop {
            match (Table { body: Body(&self.rows()), ..table }).weight(ends, options)? {
                Some(column) if self.can_decode(column) => self.decode([column])?,
                _ => return Ok(()),
            }
        }
    }

    /// Goes by the least and the greatest value, which most writers record.
    fn may_be_numbers_as_text(&self, column: usize) -> bool {
        let is_numeric = |bound: &[u8]| {
            str::from_utf8(bound)
                .is_ok_and(|text| is_number(text) || text.is_empty() || text.starts_with('{'))
        };
        self.file.columns()[column].physical_type() == Type::BYTE_ARRAY
            && self.file.bounds(column).is_none_or(|bounds| bounds.into_iter().any(is_numeric))
    }

    /// A column that is not decoded has a stand-in of its type in every row.
    fn rows(&self) -> Vec<Row> {
        let mut rows = vec![Row::default(); self.len()];
        for (cells, about) in self.columns.iter().zip(self.file.columns()) {
            for (at, row) in rows.iter_mut().enumerate() {
                match cells {
                    Some(cells) => row.push(cells.kind(at), cells.get(at)),
                    None if holds_numbers(about) => row.push(CellKind::Number, "1"),
                    None => row.push(CellKind::Text, "?"),
                }
            }
        }
        rows
    }
}
