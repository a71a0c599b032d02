//! Parquet tables. Their cells become text, so that the rules for columns are those of any table.

mod cells;
mod pages;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use self::cells::Cells;
use self::pages::ParquetFile;
use super::Reader;
use super::comments::Konect;
use super::layout::Table;
use super::rows::Rows;
use crate::error::{Error, Result};
use crate::input::place::Place;
use crate::input::table::{Body, Delimiter, Numbers, Row};
use crate::input::text::Bytes;
use crate::resources::{DiskFile, KIB, Resources};

const SAMPLE_ROWS: usize = 100;
/// Columns further right are chosen by their names alone.
const SAMPLE_COLUMNS: usize = 64;

pub(super) fn read(reader: &mut Reader, mut bytes: Bytes) -> Result<()> {
    let path = bytes.path.clone();
    let place = Place::file(&path);
    let is_counted = bytes.plain_file.is_none();
    let file = bytes.plain_file.take().map_or_else(|| copy_to_scratch(&mut bytes, &reader.resources), Ok)?;
    drop(bytes);
    // The Parquet crate asserts, here and there, what only an intact file guarantees.
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let file = ParquetFile::open(place, file, &reader.resources)?;
        read_table(reader, &file, place, is_counted)
    }));
    match outcome.unwrap_or_else(|_| Err(pages::damaged(place, "its pages cannot be decoded"))) {
        Err(Error::BadInput { line: Some(row), cause, remedy, .. }) => {
            Err(place.error(format!("in row {row}, {cause}"), remedy))
        }
        outcome => outcome,
    }
}

/// The table of contents is at the end of a Parquet file, so a stream must be kept whole.
fn copy_to_scratch(bytes: &mut Bytes, resources: &Resources) -> Result<Arc<DiskFile>> {
    let (file, mut block, mut offset) = (DiskFile::scratch(resources)?, vec![0; 128 * KIB], 0);
    loop {
        match bytes.read(&mut block)? {
            0 => return Ok(Arc::new(file)),
            count => {
                file.write_at(resources, offset, &block[..count])?;
                offset += count as u64;
            }
        }
    }
}

/// `is_counted` says that the progress already includes the file's bytes.
fn read_table(reader: &mut Reader, file: &ParquetFile<'_>, place: Place<'_>, is_counted: bool) -> Result<()> {
    let groups: Vec<usize> = (0..file.groups()).filter(|&group| file.rows_in(group) > 0).collect();
    let Some(&first) = groups.first() else { return Ok(()) };
    let mut header = Row::default();
    file.columns().iter().for_each(|column| header.push_with(|cell| cell.push_str(&column.path().string())));
    let sample = take_sample(file, first)?;
    let table = Table { file: place, header: Some(&header), body: Body(&sample), width: header.len() };
    let mut rows = Rows::new(reader, table, Delimiter::COMMA, Konect::default())?;
    rows.numbers = Numbers::with_point();
    let used = rows.columns();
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
            let outcome = rows.take(reader, place.at(row.line), &row);
            reader.edges.tolerate(outcome)?;
        }
        reader.progress.fetch_add(if is_counted { 0 } else { file.bytes_in(group) }, Relaxed);
    }
    reader.edges.notes.remark(place.path, format!("read as Parquet; {}", rows.description));
    Ok(())
}

/// Reads a column at a time, so that the pages of only one are in memory.
fn take_sample(file: &ParquetFile<'_>, group: usize) -> Result<Vec<Row>> {
    let mut sample = vec![Row::default(); file.rows_in(group).min(SAMPLE_ROWS as u64) as usize];
    let mut text = String::new();
    for (column, about) in file.columns().iter().enumerate().take(SAMPLE_COLUMNS) {
        let mut cells = (about.max_rep_level() == 0).then(|| Cells::open(file, group, column)).transpose()?;
        for row in &mut sample {
            text.clear();
            // Binary data matters only if its column is chosen.
            cells.as_mut().map(|cells| cells.write_next(&mut text)).transpose()?;
            row.push_with(|cell| cell.push_str(&text[..text.floor_char_boundary(100)]));
        }
    }
    Ok(sample)
}
