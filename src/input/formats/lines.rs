//! Walks the rows of a text or a sheet below its header, and checks that each has the table's shape.

use super::list_shape::AS_LISTS;
use super::numeric::{self, Shape};
use super::reading::Reading;
use super::rows::Rows;
use crate::error::{Error, Result};
use crate::files::{Place, ReadOptions};
use crate::input::edges::Edges;
use crate::table::{Delimiter, Row, Source, Table, is_number, parse_id};

/// The rows below the header.
pub(super) struct Lines<'a> {
    pub table: Table<'a>,
    pub delimiter: Delimiter,
    pub rows: Rows,
    pub count: u64,
    /// The node numbers that the file declares, for as long as it keeps to them.
    pub ids: std::ops::RangeInclusive<u64>,
}

impl Lines<'_> {
    /// Refuses a table that most of its rows do not fit, which no skipping of bad rows would mend.
    pub(super) fn check_sample(&self, options: &ReadOptions) -> Result<()> {
        let rows = self.table.body.0;
        let mut misfits = rows.iter().filter_map(|row| self.check_fit(row, options).err());
        match misfits.next() {
            Some(Error::BadInput { path, line, cause, remedy })
                if 2 * (1 + misfits.count()) > rows.len().max(2) =>
            {
                Err(Error::bad_input(&path, line, cause + ", and most rows fit no better", remedy))
            }
            _ => Ok(()),
        }
    }

    fn check_fit(&self, row: &Row, options: &ReadOptions) -> Result<()> {
        let place = self.table.file.at(row.line);
        let has_own_header = self.table.header.is_some_and(|header| header.line > 0);
        if row.len() < 2 && self.rows.ends == [0, 1] && !has_own_header {
            let remedy = "if the file lists nodes, give only the file of edges; else check --delimiter";
            Err(place.error("the target is missing", remedy))
        } else if row.width() > self.table.width {
            self.check_extra_cells(place, row, options)
        } else {
            Ok(())
        }
    }

    pub(super) fn read(&mut self, reading: &mut Reading, source: &mut Source) -> Result<()> {
        let is_plain = self.rows.is_plain();
        let may_be_formulas = if source.is_typed() { self.rows.columns() } else { Vec::new() };
        let mut row = Row::default();
        loop {
            if is_plain
                && let Some(text) = source.text()
                && text.at_least(1)?.starts_with(|c: char| c.is_ascii_digit())
            {
                self.count += numeric::read_rows(text, &self.shape(), &mut reading.edges)?;
            }
            if source.is_at_comment(self.delimiter)?
                && let Some(comment) = source.next_line()?
            {
                self.count_if_like_row(
                    self.table.file.at(comment.number),
                    comment.text.trim(),
                    &mut reading.edges,
                );
                continue;
            }
            let outcome = match source.next_row(self.delimiter, &mut row)? {
                Ok(true) => {
                    // Such a row is not bad, so it is never skipped.
                    row.check_calculated(self.table.file, may_be_formulas.iter().copied())?;
                    self.take(reading, &mut row)
                }
                Ok(false) => return Ok(()),
                Err(error) => Err(error),
            };
            reading.edges.tolerate(outcome)?;
        }
    }

    fn shape(&self) -> Shape {
        let weighted = self.rows.weight.is_some();
        let width = self.table.body.0.first().map_or(0, Row::width).min(self.table.width);
        Shape {
            delimiter: self.delimiter,
            weighted,
            decimal_point: self.rows.numbers.uses_point(),
            ignored: width.saturating_sub(2 + usize::from(weighted)),
            ids: self.ids.clone(),
            mirror: self.rows.mirror,
        }
    }

    #[inline]
    fn take(&mut self, reading: &mut Reading, row: &mut Row) -> Result<()> {
        let place = self.table.file.at(row.line);
        let mut width = row.width();
        if width == 0 {
            return Ok(());
        }
        if width == 1 && self.delimiter == Delimiter::TAB {
            // Lists of numbers mix tabs with spaces, as when two files were joined.
            let line = row.get(0).to_string();
            if line.split_whitespace().all(is_number) && row.split(&line, Delimiter::Blanks).is_ok() {
                width = row.width();
            }
        }
        let ends = self.rows.ends.map(|column| row.get(column));
        if self.is_header_again(place, ends, &reading.edges.options)? {
            reading.edges.notes.count("skipped as a repeat of the header", Some(place));
            return Ok(());
        }
        self.count += 1;
        if *self.ids.start() == 1
            && !ends.iter().all(|end| parse_id(end).is_some_and(|id| self.ids.contains(&id)))
        {
            self.ids = 0..=u64::MAX;
        }
        if width > self.table.width {
            self.check_extra_cells(place, row, &reading.edges.options)?;
            if !row.cells().skip(self.table.width).all(is_number) {
                reading
                    .edges
                    .notes
                    .count("with more cells than the others, of which the last were ignored", Some(place));
            }
        }
        if row.breaks > 0
            && ends.iter().any(|end| end.contains(['\n', '\r']) && self.delimiter.find(end).is_some())
        {
            return Err(place.error("a quote opens here and takes in the rows below", "close or remove it"));
        }
        self.rows.take(reading, place, row)
    }

    /// Files that were concatenated repeat their header.
    #[inline]
    fn is_header_again(&self, place: Place<'_>, ends: [&str; 2], options: &ReadOptions) -> Result<bool> {
        let is = |names: [&str; 2]| {
            ends[0].eq_ignore_ascii_case(names[0]) && ends[1].eq_ignore_ascii_case(names[1])
        };
        let Some(header) = self.table.header else {
            let is_label = |row: &Row| row.get(0) == ends[0] && row.get(1) != ends[1];
            return Ok(is(["source", "target"])
                && options.header != Some(false)
                && !self.table.body.0.iter().any(is_label));
        };
        let [source, target] = self.rows.ends.map(|column| header.get(column));
        if is([target, source]) && source.len() > 1 && source != target && !is_number(source) {
            let remedy = "give the parts as separate files";
            return Err(place.error("the header comes again, with its columns in another order", remedy));
        }
        Ok(is([source, target]) && !is_number(source))
    }

    /// Cells beyond the last column show a label or a number that was split, or a late weight.
    fn check_extra_cells(&self, place: Place<'_>, row: &Row, options: &ReadOptions) -> Result<()> {
        let found = row.width();
        let expected = self.table.width;
        let are_numbers = row.cells().skip(expected).all(|cell| cell.is_empty() || is_number(cell));
        // More numbers than a weight and a time are neighbours, which must not be lost.
        let may_be_list = self.table.header.is_none() && options.format.is_none() && found > 4;
        let is_allowed = (are_numbers && options.weighted == Some(false) && !may_be_list)
            || (self.table.header.is_none() && !options.columns.is_empty());
        // Some rows of a list of numbers may have a time after the weight.
        let has_time =
            self.delimiter != Delimiter::COMMA && (expected, found) == (3, 4) && row.cells().all(is_number);
        if is_allowed || has_time {
            return Ok(());
        }
        let cause =
            format!("the row has {found} cells split by {}, where the table has {expected}", self.delimiter);
        let remedy = match (are_numbers && expected == 2, self.table.header) {
            (_, None) if are_numbers && may_be_list => &format!("{AS_LISTS}; or choose with --columns"),
            (true, None) => &format!("{AS_LISTS}; else give every row a weight, or pass --unweighted"),
            (true, Some(_)) => "name the weight in the header and give every row one, or pass --unweighted",
            (false, None) => {
                "quote a cell that holds the delimiter, or check --delimiter, or choose with --columns"
            }
            (false, Some(_)) => "quote a cell that holds the delimiter, or name every column in the header",
        };
        Err(place.error(cause, remedy))
    }

    /// A label such as `#rust` makes its row a comment, so such rows are counted in a note.
    pub(super) fn count_if_like_row(&self, place: Place<'_>, comment: &str, edges: &mut Edges) {
        let mut row = Row::default();
        let is_tag = comment.chars().nth(1).is_some_and(char::is_alphanumeric);
        let is_header = self.table.header.is_some_and(|header| header.line == place.line);
        if is_tag
            && !is_header
            && row.split(comment, self.delimiter).is_ok()
            && row.width() == self.table.width
        {
            let kind = "skipped as a comment though shaped like an edge; quotes around a label keep its #";
            edges.notes.count(kind, Some(place));
        }
    }
}
