//! Rows of cells, from text, workbooks, Parquet or a host program, and which column has which role.
//!
//! Whoever holds a table gives [`Row`]s, whose cells know how they were stored. A [`Source`] reads them in
//! turn, and a [`Table`] is the header and the sample by which the rules choose the columns.

mod ahead;
#[cfg(any(feature = "parquet", feature = "workbooks"))]
mod dates;
mod delimiter;
mod dialect;
mod doubts;
mod ends;
mod filters;
mod frame;
mod header;
mod layout;
mod lists;
mod missing;
mod names;
pub(crate) mod networkx;
mod number;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
mod row;
mod source;
mod times;
mod typed;
#[cfg(feature = "workbooks")]
mod workbook;

pub(crate) use ahead::{Ahead, Met, is_comment};
pub(crate) use delimiter::{Delimiter, given_delimiter};
pub(crate) use dialect::{Sample, SampleSize, sniff};
pub(crate) use doubts::check_no_split_labels;
pub(crate) use ends::with_partitions;
pub(crate) use filters::Filters;
pub use frame::{Cell, Cells, Frame};
pub(crate) use header::{Body, looks_like_header};
pub(crate) use layout::Table;
pub(crate) use lists::check_no_lists;
pub(crate) use missing::{MissingWords, Presence};
pub(crate) use names::{Name, find_ends, is_turned};
pub(crate) use number::{Numbers, is_number, parse_id};
pub(crate) use row::{CellKind, Row};
pub(crate) use source::{Line, Source};
pub(crate) use times::is_date;
#[cfg(feature = "workbooks")]
pub(crate) use workbook::{Sheet, Workbook};
