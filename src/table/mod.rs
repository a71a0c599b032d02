//! Rows of cells, from text, workbooks or Parquet, and which column has which role.

#[cfg(any(feature = "parquet", feature = "workbooks"))]
mod dates;
mod dialect;
mod ends;
mod filters;
mod header;
mod layout;
mod names;
pub(crate) mod networkx;
mod number;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod row;
#[cfg(feature = "workbooks")]
mod workbook;

pub(crate) use dialect::{Sample, given_delimiter, is_comment, next_row, sniff, take_separator_line};
pub(crate) use ends::with_partitions;
pub(crate) use filters::Filters;
pub(crate) use header::{Body, looks_like_header};
pub(crate) use layout::Table;
pub(crate) use names::{Name, find_ends, is_turned};
pub(crate) use number::{Numbers, is_number, parse_id};
pub(crate) use row::{Delimiter, Row};
#[cfg(feature = "workbooks")]
pub(crate) use workbook::{Sheet, Workbook, sheet_if_workbook};
