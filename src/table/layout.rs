//! An edge table as its header and first rows show it: the names of its columns, and which holds weights.

use std::ops::Range;

use super::frame::Frame;
use super::header::Body;
use super::names::Name;
use super::networkx;
use super::number::is_number;
use super::row::Row;
use super::times::is_time_as_number;
use crate::error::{Error, Result};
use crate::files::{Partition, Place, ReadOptions, shown};

/// A table's header, if it has one, and a sample of its rows.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub file: Place<'a>,
    pub header: Option<&'a Row>,
    pub body: Body<'a>,
    /// The columns that a row should have.
    pub width: usize,
    /// More columns, numbered on from `width`. They are never sampled, and so never guessed to be weights.
    pub partitions: &'a [Partition],
    /// Whether the file stores dates and numbers as such, so that their spelling is the reader's own.
    pub is_typed: bool,
    pub frame: Option<&'a Frame>,
}

impl<'a> Table<'a> {
    /// A table of typed cells that lies in no partition.
    pub(crate) fn typed(file: Place<'a>, header: Option<&'a Row>, rows: &'a [Row], width: usize) -> Self {
        Self { file, header, body: Body(rows), width, partitions: &[], is_typed: true, frame: None }
    }
}

impl Table<'_> {
    pub(crate) fn partition(&self, column: usize) -> Option<&Partition> {
        self.partitions.get(column.checked_sub(self.width)?)
    }

    fn heading(&self, column: usize) -> &str {
        match self.partition(column) {
            Some(partition) => &partition.column,
            None => self.header.map_or("", |header| header.get(column)),
        }
    }

    pub(crate) fn name(&self, column: usize) -> Name {
        Name::new(self.heading(column))
    }

    fn all_columns(&self) -> Range<usize> {
        0..self.width + self.partitions.len()
    }

    /// The first column that has this name.
    fn named(&self, name: &str) -> Option<usize> {
        let exact = self.all_columns().find(|&column| !name.is_empty() && self.heading(column) == name);
        exact.or_else(|| self.all_columns().find(|&column| self.name(column).is(name)))
    }

    /// The column that the user gave by name, or by number from 1.
    pub(crate) fn column(&self, given: &str) -> Result<usize> {
        let numbered = given.trim().parse::<usize>().ok().filter(|number| (1..=self.width).contains(number));
        numbered.map(|number| number - 1).or_else(|| self.named(given)).ok_or_else(|| {
            let cause = format!("there is no column {} among {}", shown(given), self.listing());
            self.error(cause, "use a name from the header, or a number from 1")
        })
    }

    /// A column as a message calls it.
    pub(crate) fn call(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            name => shown(name),
        }
    }

    pub(crate) fn listing(&self) -> String {
        self.all_columns().take(30).map(|column| self.call(column)).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn error(&self, cause: impl Into<String>, remedy: &str) -> Error {
        let top = self.header.or(self.body.0.first()).filter(|_| self.frame.is_none());
        self.file.at(top.map_or(0, |row| row.line)).error(cause, remedy)
    }

    /// The one of `columns` whose name best speaks of weights, whatever is in it.
    pub(crate) fn named_weight(&self, columns: Range<usize>) -> Option<usize> {
        let rank = |column| {
            let name = self.name(column);
            Some((!name.is_weight(), name.weight_rank().filter(|_| !name.is_no_weight())?, column))
        };
        columns.filter_map(rank).min().map(|(.., column)| column)
    }

    /// The column of weights, whatever `--unweighted` says.
    pub(crate) fn weight(&self, ends: [usize; 2], options: &ReadOptions) -> Result<Option<usize>> {
        let is_required = options.weighted == Some(true);
        if let Some(name) = options.weight_column() {
            let column = self.column(name)?;
            if ends.contains(&column) {
                return Err(self
                    .error(format!("{} is both an end and the weight", self.call(column)), "name another"));
            }
            return Ok(Some(column));
        } else if !options.columns.is_empty() && !is_required {
            return Ok(None);
        }
        let others = (0..self.width).filter(|column| !ends.contains(column));
        let has_weights = |&column: &usize| {
            self.body.is_numeric(column)
                || (self.name(column).weight_rank().is_some() && self.body.column(column).any(is_number))
                || self.body.column(column).any(|cell| !networkx::weight_in(cell).is_empty())
        };
        if self.header.is_none() {
            let is_damaged = |cell: &str| cell.parse::<f64>().is_ok() || is_number(cell);
            let third = others.clone().next();
            let third = third
                .filter(|third| is_required || has_weights(third) || self.body.mostly(*third, 3, is_damaged));
            return self.refuse_times(third, options);
        }
        if let Some(column) = others.clone().find(|&column| self.name(column).is_weight()) {
            return Ok(Some(column));
        }
        let numeric: Vec<usize> =
            others.filter(|&column| !self.name(column).is_index()).filter(has_weights).collect();
        let plausible: Vec<usize> =
            numeric.iter().copied().filter(|&column| !self.name(column).is_no_weight()).collect();
        let by_name =
            plausible.iter().filter_map(|&column| Some((self.name(column).weight_rank()?, column))).min();
        let only = |columns: &[usize]| columns.first().copied().filter(|_| columns.len() == 1);
        if let Some((_, column)) = by_name {
            return Ok(Some(column));
        } else if self.frame.is_some() && !is_required {
            // A frame often has unrelated columns, unlike a file of edges, so a weight must be named. Under
            // the headings 0, 1 and 2, the third counts as named.
            return Ok(only(&plausible).filter(|&column| self.heading(column) == "2"));
        }
        self.refuse_times(only(&plausible).or(only(&numeric).filter(|_| is_required)), options)
    }

    fn refuse_times(&self, column: Option<usize>, options: &ReadOptions) -> Result<Option<usize>> {
        match column {
            Some(column) if options.weighted.is_none() && self.body.mostly(column, 8, is_time_as_number) => {
                Err(self.error(
                    format!("{} looks like Unix time or dates, not like weights", self.call(column)),
                    "pass --unweighted to ignore it, or --weighted to use it",
                ))
            }
            _ => Ok(column),
        }
    }
}
