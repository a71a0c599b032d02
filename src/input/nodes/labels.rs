//! From cells to labels, with the graph at hand.

use super::IsNode;
use super::formula::restore;
use crate::error::Result;

#[derive(Clone, Copy)]
pub(super) struct Labels<'a>(pub IsNode<'a>);

impl Labels<'_> {
    /// The label that a cell stands for, which is the trimmed cell unless only another reading
    /// names a node. `is_ours` says that this program wrote the file.
    pub(super) fn of(self, cell: &str, is_ours: bool) -> Result<&str> {
        let trimmed = cell.trim();
        if trimmed.len() < cell.len() && !trimmed.is_empty() {
            let padded = restore(cell).unwrap_or(cell);
            if (self.0)(padded)? && (is_ours || !(self.0)(trimmed)?) {
                return Ok(padded);
            }
        }
        match restore(trimmed) {
            Some(label) if is_ours || !(self.0)(trimmed)? => Ok(label),
            _ => Ok(trimmed),
        }
    }

    pub(super) fn names_node(self, cell: &str) -> Result<bool> {
        Ok(!cell.trim().is_empty() && (self.0)(self.of(cell, false)?)?)
    }
}
