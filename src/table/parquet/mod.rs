//! Parquet tables, as typed rows.

mod cells;
mod pages;
mod rows;

pub(crate) use cells::holds_numbers;
pub(crate) use pages::ParquetFile;
pub(crate) use rows::{ParquetRows, source};
