//! Parquet tables, a column and a row group at a time.

mod cells;
mod pages;

pub(crate) use cells::{Cells, holds_numbers};
pub(crate) use pages::{ParquetFile, damaged};
