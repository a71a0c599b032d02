//! The rows of a Parquet table, decoded only in some columns.

use std::rc::Rc;

use super::cells::{self, PushNext};
use super::pages::{ParquetFile, guarded};
use crate::error::Result;
use crate::files::{Bytes, shown};
use crate::table::row::Row;
use crate::table::source::Source;
use crate::table::typed::{Origin, Typed, TypedRows};

pub(crate) struct ParquetRows {
    file: Rc<ParquetFile>,
    /// Whether to decode each column, up to the last that is.
    is_wanted: Vec<bool>,
    /// Whether binary data is an error, and not a missing cell.
    refuses_binary: bool,
    decoders: Vec<Option<PushNext>>,
    next_group: usize,
    left_in_group: u64,
    number: u64,
}

impl ParquetRows {
    /// The other columns have missing cells, as have those of lists.
    pub(crate) fn new(file: &Rc<ParquetFile>, columns: &[usize]) -> Self {
        let width = columns.iter().max().map_or(0, |last| last + 1);
        let mut is_wanted = vec![false; width];
        columns.iter().for_each(|&column| is_wanted[column] = !file.holds_lists(column));
        Self {
            file: file.clone(),
            is_wanted,
            refuses_binary: false,
            decoders: Vec::new(),
            next_group: 0,
            left_in_group: 0,
            number: 0,
        }
    }

    pub(crate) fn refusing_binary(self) -> Self {
        Self { refuses_binary: true, ..self }
    }

    /// Makes `row` the next one, and returns whether there was one.
    pub(crate) fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        let file = self.file.clone();
        guarded(file.place(), || self.decode(row))
    }

    fn decode(&mut self, row: &mut Row) -> Result<bool> {
        while self.left_in_group == 0 {
            if self.next_group == self.file.groups() {
                return Ok(false);
            }
            self.enter_group()?;
        }
        self.left_in_group -= 1;
        self.number += 1;
        row.clear();
        row.line = self.number;
        for (column, decoder) in self.decoders.iter_mut().enumerate() {
            let Some(push_next) = decoder else {
                row.push_missing();
                continue;
            };
            if !push_next(row)? && self.refuses_binary {
                let cause = format!("{} holds binary data", shown(self.file.header().get(column)));
                return Err(self.file.place().at(row.line).error(cause, "export it as text or numbers"));
            }
        }
        Ok(true)
    }

    fn enter_group(&mut self) -> Result<()> {
        let group = self.next_group;
        self.next_group += 1;
        self.left_in_group = self.file.rows_in(group);
        // The pages of one group make room for those of the next.
        self.decoders.clear();
        if self.left_in_group > 0 {
            for (column, is_wanted) in self.is_wanted.iter().enumerate() {
                self.decoders.push(is_wanted.then(|| cells::open(&self.file, group, column)).transpose()?);
            }
        }
        Ok(())
    }
}

impl TypedRows for ParquetRows {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        self.next_row(row)
    }
}

/// The whole table, with its header.
pub(crate) fn source(bytes: Bytes) -> Result<Source> {
    let file = ParquetFile::open(bytes)?;
    let rows = ParquetRows::new(&file, &(0..file.columns().len()).collect::<Vec<_>>());
    Ok(Typed::new(&file.path, Origin::Parquet, Some(file.header()), rows, file.resources())?.into())
}
