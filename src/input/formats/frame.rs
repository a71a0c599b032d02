//! Edges in a table that a program holds, and gives a batch at a time.

use super::comments::Konect;
use super::list_shape::check_is_no_list;
use super::reading::Reading;
use super::rows::Rows;
use crate::error::Result;
use crate::files::{InputFormat, Numbering, Place};
use crate::input::edges::Edges;
use crate::input::sink::ReadSummary;
use crate::resources::Resources;
use crate::table::{Cells, Delimiter, Frame, Row, SampleSize, Table};

/// `head` has the first rows. `batches` gives all the rows, in the columns that it is asked for.
pub(in crate::input) fn read<B: Iterator<Item = Result<Vec<Cells>>>>(
    head: &Frame,
    batches: impl FnOnce(&[usize]) -> B,
    edges: Edges,
    resources: &Resources,
) -> Result<ReadSummary> {
    let mut reading = Reading::new(&[], edges, resources);
    reading.edges.notes.numbering = Numbering::Positions;
    read_table(&mut reading, head, batches).map_err(|error| Numbering::Positions.reword(error))?;
    reading.finish(Place::file(head.path()))
}

fn read_table<B: Iterator<Item = Result<Vec<Cells>>>>(
    reading: &mut Reading,
    head: &Frame,
    batches: impl FnOnce(&[usize]) -> B,
) -> Result<()> {
    let file = Place::file(head.path());
    if !matches!(reading.edges.options.format, None | Some(InputFormat::Delimited | InputFormat::Crawl)) {
        return Err(
            file.error("a frame is read as a table of edges or as a crawl", "leave out --input-format")
        );
    }
    let header = head.header();
    let sample = take_sample(head);
    if head.columns.iter().all(|cells| cells.len() == 0) {
        return Ok(());
    } else if head.columns.len() < 2 {
        return Err(file.error("there is only one column", "give a source and a target"));
    }
    let table =
        Table { frame: Some(head), ..Table::typed(file, header.as_ref(), &sample, head.columns.len()) };
    check_is_no_list(table, &mut reading.edges)?;
    let mut rows = Rows::new(reading, table, Delimiter::COMMA, Konect::default())?;
    let mut columns = Vec::new();
    for column in rows.columns() {
        if !columns.contains(&column) {
            columns.push(column);
        }
    }
    let mut first_line = 1;
    for cells in batches(&columns) {
        let batch = Batch::new(&columns, cells?, file.at(first_line));
        batch.add_all(&mut rows, reading)?;
        first_line += batch.len as u64;
    }
    if !head.is_plain {
        let advice = advise_weight(table, &rows, &reading.edges).unwrap_or_default();
        reading.edges.notes.remark(file.path, format!("read as a frame; {}{advice}", rows.description));
    }
    Ok(())
}

fn take_sample(head: &Frame) -> Vec<Row> {
    let mut sample = Vec::new();
    let mut size = SampleSize::default();
    let mut row = Row::default();
    let mut position = 0;
    while !size.is_full() && head.read_row(position, &mut row) {
        position += 1;
        if row.width() > 0 {
            size.add(&row);
            sample.push(row.clone());
        }
    }
    sample
}

/// Advice for the one case in which a frame is read differently from a file: an unused column of weights.
fn advise_weight(table: Table<'_>, rows: &Rows, edges: &Edges) -> Option<String> {
    if rows.weight.is_some() || edges.options.weighted.is_some() || !rows.is_direct() {
        return None;
    }
    let column = Table { frame: None, ..table }.weight(rows.ends, &edges.options).ok()??;
    Some(format!("; a file would be weighted by {}, as a frame is with --weighted", table.call(column)))
}

/// Some rows of the table.
struct Batch<'a> {
    /// Each column up to the last that is read. The others have no cells.
    columns: Vec<Cells>,
    len: usize,
    first: Place<'a>,
}

impl<'a> Batch<'a> {
    fn new(positions: &[usize], given: Vec<Cells>, first: Place<'a>) -> Self {
        let len = given.iter().map(Cells::len).max().unwrap_or(0);
        let width = positions.iter().max().map_or(0, |last| last + 1);
        let mut columns = vec![Cells::Mixed(Vec::new()); width];
        positions.iter().zip(given).for_each(|(&position, cells)| columns[position] = cells);
        Self { columns, len, first }
    }

    /// Rows of plain numbers are added directly, since turning cells into text takes most of the time.
    fn add_all(&self, rows: &mut Rows, reading: &mut Reading) -> Result<()> {
        let is_direct = rows.is_direct();
        let [sources, targets] =
            rows.ends.map(|end| self.columns[end].ids().filter(|_| is_direct).unwrap_or_default());
        let weights = rows.weight.map(|column| &self.columns[column]);
        let mut row = Row::default();
        for at in 0..self.len {
            let weight = weights.map(|weights| weights.number(at).unwrap_or(f64::NAN));
            match (sources.get(at), targets.get(at)) {
                (Some(&source), Some(&target))
                    if weight.is_none_or(|weight| weight > 0.0 && weight.is_finite()) =>
                {
                    reading.edges.add_numeric([source, target], weight, rows.mirror);
                    reading.edges.make_room()?;
                }
                _ => self.add_one(at, &mut row, rows, reading)?,
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn add_one(&self, at: usize, row: &mut Row, rows: &mut Rows, reading: &mut Reading) -> Result<()> {
        row.clear();
        row.line = self.first.line + at as u64;
        self.columns.iter().for_each(|cells| cells.push_to(at, row));
        let outcome = rows.take_typed(reading, self.first.at(row.line), row);
        reading.edges.tolerate(outcome)
    }
}
