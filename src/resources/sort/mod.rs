//! External sorts in a fixed amount of memory: of integer records, and of byte strings.
//!
//! Both cut their input into sorted runs, spill them to one scratch file, and merge them, in
//! several passes when there are too many for one.

mod grouping;
mod merge;
mod radix;
mod runs;
mod sorter;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use grouping::{pack, unpack};
pub(crate) use sorter::Sorter;
pub(crate) use text::{SortedText, TextSorter};
