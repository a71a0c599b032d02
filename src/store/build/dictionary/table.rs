//! Numbers labels by a table of numbers or of text, and sets aside those that it has no room for.

use super::entries::Label;
use super::number_table::NumberTable;
use super::overflow::{Overflow, Partition};
use super::text_table::TextTable;
use crate::error::Result;
use crate::resources::{KIB, Resources};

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
