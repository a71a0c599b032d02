//! The first rows of a Parquet table, decoded only in the columns whose values can decide anything.

use parquet::basic::Type;

use crate::error::Result;
use crate::files::ReadOptions;
use crate::input::formats::direction::Direction;
use crate::site::has_addresses;
use crate::table::parquet::{Cells, ParquetFile, holds_numbers};
use crate::table::{Body, Row, Table, is_number};

const SAMPLE_ROWS: u64 = 100;
/// Columns further right are chosen by their names alone.
const SAMPLE_COLUMNS: usize = 64;
const LONGEST_CELL: usize = 100;

/// `table` has the header, and no rows.
pub(super) fn take_sample(
    file: &ParquetFile<'_>,
    group: usize,
    table: Table<'_>,
    options: &ReadOptions,
) -> Result<Vec<Row>> {
    let mut sample = Sample { file, group, columns: vec![None; table.width.min(SAMPLE_COLUMNS)] };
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
    file: &'a ParquetFile<'a>,
    group: usize,
    /// The cells of each column that has been decoded.
    columns: Vec<Option<Vec<String>>>,
}

impl Sample<'_> {
    fn len(&self) -> usize {
        self.file.rows_in(self.group).min(SAMPLE_ROWS) as usize
    }

    /// Reads a column at a time, so that the pages of only one are in memory.
    fn decode(&mut self, columns: impl IntoIterator<Item = usize>) -> Result<()> {
        for column in columns {
            if self.columns.get(column) != Some(&None) || self.file.columns()[column].max_rep_level() > 0 {
                continue;
            }
            let (mut cells, mut texts) = (Cells::open(self.file, self.group, column)?, Vec::new());
            for _ in 0..self.len() {
                let mut text = String::new();
                // Binary data matters only if its column is chosen.
                cells.write_next(&mut text)?;
                texts.push(text[..text.floor_char_boundary(LONGEST_CELL)].to_string());
            }
            self.columns[column] = Some(texts);
        }
        Ok(())
    }

    /// Decodes the column that the rules take for the weight, until its values bear them out.
    fn decode_weight(&mut self, table: Table<'_>, ends: [usize; 2], options: &ReadOptions) -> Result<()> {
        let is_settled =
            !options.columns.is_empty() || (0..table.width).any(|column| table.name(column).is_weight());
        if !is_settled {
            let is_doubtful =
                |&column: &usize| !table.name(column).is_no_weight() && self.may_be_numbers_as_text(column);
            self.decode((0..self.columns.len()).filter(is_doubtful).collect::<Vec<_>>())?;
        }
        loop {
            match (Table { body: Body(&self.rows()), ..table }).weight(ends, options)? {
                Some(column)
                    if self.columns.get(column) == Some(&None)
                        && self.file.columns()[column].max_rep_level() == 0 =>
                {
                    self.decode([column])?
                }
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
            && self.file.bounds(self.group, column).is_none_or(|bounds| bounds.into_iter().any(is_numeric))
    }

    /// A column that is not decoded has a stand-in of its type in every row.
    fn rows(&self) -> Vec<Row> {
        let mut rows = vec![Row::default(); self.len()];
        for (cells, about) in self.columns.iter().zip(self.file.columns()) {
            let stand_in = if holds_numbers(about) { "1" } else { "?" };
            for (at, row) in rows.iter_mut().enumerate() {
                row.push_with(|cell| cell.push_str(cells.as_ref().map_or(stand_in, |cells| &cells[at])));
            }
        }
        rows
    }
}
