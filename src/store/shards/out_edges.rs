//! Out-neighbour rows, with their weights.

use std::ops::Range;

use crate::error::Result;
use crate::resources::Resources;
use crate::store::handle::Store;
use crate::store::weights::RowWeights;
use crate::store::window::Window;

/// Consecutive out-edges, in memory.
pub(crate) struct OutEdges {
    pub first: u64,
    pub targets: Window<u32>,
    pub weights: Option<RowWeights>,
}

impl OutEdges {
    /// The memory of a loaded edge: its target and, if it has one, its weight.
    pub(crate) fn edge_bytes(store: &Store) -> usize {
        size_of::<u32>() + store.weights().map_or(0, |weights| weights.row_bytes())
    }

    pub(crate) fn load(store: &Store, resources: &Resources, edges: Range<u64>) -> Result<Self> {
        let weights = store.weights().map(|weights| weights.rows(resources, edges.clone())).transpose()?;
        Ok(Self { first: edges.start, targets: store.out_targets().map(resources, edges)?, weights })
    }

    /// Loads a long range of edges in turn, `bytes` at a time.
    pub(crate) fn in_turn<'a>(
        store: &'a Store,
        resources: &'a Resources,
        edges: Range<u64>,
        bytes: usize,
    ) -> impl Iterator<Item = Result<Self>> + 'a {
        let step = (bytes / Self::edge_bytes(store)).max(1);
        let end = edges.end;
        edges
            .step_by(step)
            .map(move |first| Self::load(store, resources, first..end.min(first + step as u64)))
    }
}
