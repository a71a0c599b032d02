//! From text to rows of cells: delimiters, quotes, headers, column names and numbers.

mod dialect;
mod header;
mod names;
mod number;
mod row;

pub(super) use dialect::{Sample, is_comment, next_row, sniff, take_separator_line};
pub(super) use header::{Body, looks_like_header};
pub(super) use names::{Name, find_ends, is_alike, is_turned};
pub(super) use number::{Numbers, is_number, parse_id};
pub(super) use row::{Delimiter, Row};
