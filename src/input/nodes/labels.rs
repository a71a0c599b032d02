//! From cells to labels, with the graph at hand.

use super::IsNode;
use super::formula::restore;
use crate::error::Result;

#[derive(Clone, Copy)]
pub(super) struct Labels<'a> {
    pub is_node: IsNode<'a>,
    /// Whether a program gives the cells, so that one which names a node as it is means that node.
    pub are_exact: bool,
}

impl Labels<'_> {
    /// The label that a cell stands for, which is the trimmed cell unless only another reading
    /// names a node. `is_ours` says that this program wrote the file.
    pub(super) fn of(self, cell: &str, is_ours: bool) -> Result<&str> {
        let trimmed = cell.trim();
        let has_other_reading = trimmed.len() < cell.len() || cell.starts_with('\'');
        if self.are_exact && has_other_reading && (self.is_node)(cell)? {
            return Ok(cell);
        }
        if trimmed.len() < cell.len() && !trimmed.is_empty() {
            let padded = restore(cell).unwrap_or(cell);
            if (self.is_node)(padded)? && (is_ours || !(self.is_node)(trimmed)?) {
                return Ok(padded);
            }
        }
        match restore(trimmed) {
            Some(label) if is_ours || !(self.is_node)(trimmed)? => Ok(label),
            _ => Ok(trimmed),
        }
    }

    pub(super) fn names_node(self, cell: &str) -> Result<bool> {
        Ok(!cell.trim().is_empty() && (self.is_node)(self.of(cell, false)?)?)
    }
}
