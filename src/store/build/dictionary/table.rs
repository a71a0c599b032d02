//! What the tables of numbers and of text share.
//!
//! Both take labels as *records*: a number is its eight bytes, and text follows its `u32` length.

use super::entries::Label;
use super::number_table::NumberTable;
use super::overflow::{Overflow, Partition};
use super::text_table::TextTable;
use crate::error::Result;
use crate::resources::{KIB, Resources};

/// How many labels ahead a table is fetched: enough to cover the latency of main memory.
pub(super) const LOOKAHEAD: usize = 48;
pub(super) const TEXT_HEADER: usize = size_of::<u32>();
const LEAST_BYTES: usize = KIB;
/// Keeps a table's numbers within 31 bits.
const MOST_BYTES: u64 = 16 << 30;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    Numbers,
    Text,
}

enum Table {
    Numbers(NumberTable),
    Text(TextTable),
}

/// A table, and the partitions for the labels that it has no room for.
pub(super) struct Numberer {
    table: Table,
    /// Each level of partitions hashes in its own way, or all labels of one would stay together.
    depth: u64,
    overflow: Overflow,
    references: Vec<u32>,
}

impl Numberer {
    /// The table gets what the overflow's buffers leave of `bytes`.
    pub(super) fn new(
        resources: &Resources,
        form: Form,
        bytes: usize,
        depth: u64,
        overflow: Overflow,
    ) -> Result<Self> {
        let bytes = (bytes - Overflow::share_of(bytes)).max(LEAST_BYTES);
        let bytes = (bytes as u64).min(MOST_BYTES) as usize;
        let table = match form {
            Form::Numbers => Table::Numbers(NumberTable::new(resources, bytes, depth)?),
            Form::Text => Table::Text(TextTable::new(resources, bytes, depth)?),
        };
        Ok(Self { table, depth, overflow, references: Vec::new() })
    }

    pub(super) fn form(&self) -> Form {
        match self.table {
            Table::Numbers(_) => Form::Numbers,
            Table::Text(_) => Form::Text,
        }
    }

    pub(super) fn depth(&self) -> u64 {
        self.depth
    }

    /// Takes all whole records out of `records`, and returns their references.
    pub(super) fn number(&mut self, records: &mut Vec<u8>) -> Result<&[u32]> {
        self.references.clear();
        let taken = match &mut self.table {
            Table::Numbers(table) => table.number(records, &mut self.overflow, &mut self.references)?,
            Table::Text(table) => table.number(records, &mut self.overflow, &mut self.references)?,
        };
        records.drain(..taken);
        Ok(&self.references)
    }

    /// Shows the table's labels with their numbers, which count from 0.
    pub(super) fn finish(self, visit: impl FnMut(Label<'_>, u32) -> Result<()>) -> Result<Vec<Partition>> {
        match self.table {
            Table::Numbers(table) => table.each(visit)?,
            Table::Text(table) => table.each(visit)?,
        }
        self.overflow.finish()
    }
}

#[inline]
pub(super) fn append_text(records: &mut Vec<u8>, text: &[u8]) {
    records.extend_from_slice(&(text.len() as u32).to_ne_bytes());
    records.extend_from_slice(text);
}

/// Where the search for a label starts. It takes the high bits of the hash, and a partition the low.
#[inline]
pub(super) fn home_of(hash: u64, places: usize) -> usize {
    ((u128::from(hash) * places as u128) >> u64::BITS) as usize
}

#[inline]
pub(super) fn after(place: usize, places: usize) -> usize {
    if place + 1 == places { 0 } else { place + 1 }
}
