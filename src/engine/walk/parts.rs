//! Out-neighbour shards, cut at run time into parts that suit the memory limit.

use std::ops::Range;

use crate::error::Result;
use crate::resources::Resources;
use crate::store::{OutEdges, Store};

/// Consecutive nodes and their out-edges.
#[derive(Debug, Clone)]
pub(super) struct Part {
    pub nodes: Range<usize>,
    pub edges: Range<u64>,
    /// One node whose edges exceed the size of a part, and so are never loaded at once.
    pub is_hub: bool,
}

impl Part {
    /// The memory that it takes when loaded whole.
    pub(super) fn bytes(&self, store: &Store) -> u64 {
        self.nodes.len() as u64 * node_bytes(store)
            + (self.edges.end - self.edges.start) * OutEdges::edge_bytes(store) as u64
    }
}

/// The memory of a loaded node: its offset, its mark and, if weighted, its total.
fn node_bytes(store: &Store) -> u64 {
    let total = store.weights().map_or(0, |weights| weights.totals.item_bytes());
    (size_of::<u64>() + size_of::<u8>() + total) as u64
}

/// The memory of all rows together.
pub(super) fn rows_bytes(store: &Store) -> u64 {
    store.nodes() as u64 * node_bytes(store) + store.out_targets().len() * OutEdges::edge_bytes(store) as u64
}

/// Cuts the graph into the longest parts that take at most `bytes` each.
pub(super) fn plan_parts(store: &Store, resources: &Resources, bytes: usize) -> Result<Vec<Part>> {
    let offset = |node: usize| store.out_offsets().get(resources, node as u64);
    let mut parts = Vec::new();
    let mut start = 0;
    let mut first_edge = 0;
    while start < store.nodes() {
        let fits = |end: usize| -> Result<bool> {
            let edges = (offset(end)? - first_edge) * OutEdges::edge_bytes(store) as u64;
            Ok((end - start) as u64 * node_bytes(store) + edges <= bytes as u64)
        };
        let mut low = start;
        let mut high = store.nodes().min(start + bytes / node_bytes(store) as usize);
        if fits(high)? {
            low = high;
        }
        while low < high {
            let middle = (low + high).div_ceil(2);
            if fits(middle)? { low = middle } else { high = middle - 1 }
        }
        let end = low.max(start + 1);
        let last_edge = offset(end)?;
        parts.push(Part { nodes: start..end, edges: first_edge..last_edge, is_hub: low == start });
        start = end;
        first_edge = last_edge;
    }
    Ok(parts)
}
