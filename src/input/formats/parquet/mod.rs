//! Edges in Parquet. Only the columns that the rules choose are decoded.

mod sample;

use std::rc::Rc;

use self::sample::take_sample;
use super::comments::Konect;
use super::reading::Reading;
use super::rows::Rows;
use crate::error::Result;
use crate::files::{Bytes, Numbering, Partition};
use crate::table::parquet::{ParquetFile, ParquetRows};
use crate::table::{Body, Delimiter, Row, Table};

pub(super) fn read(reading: &mut Reading, bytes: Bytes) -> Result<()> {
    let file = ParquetFile::open(bytes)?;
    if file.rows() == 0 {
        return Ok(());
    }
    reading.edges.notes.numbering = Numbering::Rows;
    let outcome = read_table(reading, &file);
    reading.edges.notes.numbering = Numbering::Lines;
    outcome.map_err(|error| Numbering::Rows.reword(error))
}

fn read_table(reading: &mut Reading, file: &Rc<ParquetFile>) -> Result<()> {
    let place = file.place();
    let header = file.header();
    let partitions = Partition::around(place.path);
    let table = Table { partitions: &partitions, ..Table::typed(place, Some(&header), &[], header.len()) };
    let sample = take_sample(file, table, &reading.edges.options)?;
    let table = Table { body: Body(&sample), ..table };
    let mut rows = Rows::new(reading, table, Delimiter::COMMA, Konect::default())?;
    let used: Vec<usize> = rows.columns().into_iter().filter(|&column| column < table.width).collect();
    if let Some(&nested) = used.iter().find(|&&column| file.holds_lists(column)) {
        return Err(place.error(format!("{} holds lists", table.call(nested)), "export one edge a row"));
    }
    let mut decoded = ParquetRows::new(file, &used).refusing_binary();
    let mut row = Row::default();
    while decoded.next_row(&mut row)? {
        let outcome = rows.take_typed(reading, place.at(row.line), &row);
        reading.edges.tolerate(outcome)?;
    }
    reading.edges.notes.remark(place.path, format!("read as Parquet; {}", rows.description));
    Ok(())
}
