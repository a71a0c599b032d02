//! Parquet tables. Their cells become text, so that the rules for columns are those of any table.

mod sample;

use std::panic::{AssertUnwindSafe, catch_unwind};

use self::sample::take_sample;
use super::comments::Konect;
use super::reading::Reading;
use super::rows::Rows;
use crate::error::{Error, Result};
use crate::files::{Bytes, Partition, Place, Seekable};
use crate::table::parquet::{Cells, ParquetFile, damaged};
use crate::table::{Body, Delimiter, Numbers, Row, Table};

pub(super) fn read(reading: &mut Reading, bytes: Bytes) -> Result<()> {
    let path = bytes.path.clone();
    let (place, file) = (Place::file(&path), Seekable::new(bytes)?);
    // The Parquet crate asserts, here and there, what only an intact file guarantees.
    let outcome =
        catch_unwind(AssertUnwindSafe(|| read_table(reading, &ParquetFile::open(place, file)?, place)));
    match outcome.unwrap_or_else(|_| Err(damaged(place, "its pages cannot be decoded"))) {
        Err(Error::BadInput { line: Some(row), cause, remedy, .. }) => {
            Err(place.error(format!("in row {row}, {cause}"), remedy))
        }
        outcome => outcome,
    }
}

fn read_table(reading: &mut Reading, file: &ParquetFile<'_>, place: Place<'_>) -> Result<()> {
    let groups: Vec<usize> = (0..file.groups()).filter(|&group| file.rows_in(group) > 0).collect();
    let Some(&first) = groups.first() else { return Ok(()) };
    let mut header = Row::default();
    file.columns().iter().for_each(|column| header.push_with(|cell| cell.push_str(&column.path().string())));
    let (width, partitions) = (header.len(), &Partition::around(place.path));
    let table =
        Table { file: place, header: Some(&header), body: Body(&[]), width, partitions, is_typed: true };
    let sample = take_sample(file, first, table, &reading.edges.options)?;
    let table = Table { body: Body(&sample), ..table };
    let mut rows = Rows::new(reading, table, Delimiter::COMMA, Konect::default())?;
    rows.numbers = Numbers::with_point();
    let used: Vec<usize> = rows.columns().into_iter().filter(|&column| column < width).collect();
    if let Some(&nested) = used.iter().find(|&&column| file.columns()[column].max_rep_level() > 0) {
        let cause = format!("{} holds lists", table.call(nested));
        return Err(place.error(cause, "export one edge a row"));
    }
    let mut row = Row::default();
    for group in groups {
        let open = |column| used.contains(&column).then(|| Cells::open(file, group, column)).transpose();
        let mut columns =
            (0..=used.iter().copied().max().unwrap_or(0)).map(open).collect::<Result<Vec<_>>>()?;
        for _ in 0..file.rows_in(group) {
            row.clear();
            row.line += 1;
            for (column, cells) in columns.iter_mut().enumerate() {
                let mut is_text = Ok(true);
                row.push_with(|cell| {
                    is_text = cells.as_mut().map_or(Ok(true), |cells| cells.write_next(cell))
                });
                if !is_text? {
                    let cause = format!("{} holds binary data", table.call(column));
                    return Err(place.at(row.line).error(cause, "export it as text or numbers"));
                }
            }
            let outcome = rows.take(reading, place.at(row.line), &row);
            reading.edges.tolerate(outcome)?;
        }
    }
    reading.edges.notes.remark(place.path, format!("read as Parquet; {}", rows.description));
    Ok(())
}
