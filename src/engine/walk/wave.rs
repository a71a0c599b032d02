//! The state of one wave of walks, and the loading of parts for it.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::buckets::Buckets;
use super::packing::{EventLayout, WalkLayout};
use super::parts::Part;
use super::plan::WalkPlan;
use super::random::CounterRng;
use super::router::Router;
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{KIB, Resources, lock};
use crate::store::{NarrowWindow, OutEdges, OutRow, Store, Window, wide};

/// Fetching one node's row on its own costs a disk about as much as reading this much in sequence.
const ROW_FETCH_BYTES: u64 = 64 * KIB as u64;

/// What the threads of one wave share.
pub(super) struct Wave<'a> {
    pub store: &'a Store,
    pub resources: &'a Resources,
    pub plan: WalkPlan<'a>,
    pub parts: &'a [Part],
    pub part_bytes: usize,
    pub router: &'a Router,
    pub first_serial: u64,
    pub random: CounterRng,
    pub walks: WalkLayout,
    pub events: EventLayout,
    pub buckets: Buckets<'a>,
    pub sorter: Mutex<Sorter<u64>>,
    /// The first parts stay here once they are loaded, as many as there is memory for.
    pub kept: Vec<Mutex<Option<Arc<Loaded>>>>,
}

/// A part, or one node of it, in memory.
pub(super) struct Loaded {
    pub first_node: usize,
    pub offsets: Window<u64>,
    pub marks: Vec<u8>,
    pub totals: Option<NarrowWindow>,
    /// Absent for a hub.
    pub edges: Option<OutEdges>,
}

impl Loaded {
    /// The row of the node at this offset. A dead end's total counts its self-loop.
    #[inline(always)]
    pub(super) fn row(&self, at: usize) -> OutRow {
        let edges = self.offsets[at]..self.offsets[at + 1];
        let total = match &self.totals {
            Some(totals) => totals.get(at),
            None => (edges.end - edges.start).max(1) as f64,
        };
        OutRow { edges, total }
    }
}

impl Wave<'_> {
    /// Loads a part at which `walks` walks wait. Returns `None` if they are so few that fetching only their
    /// rows is quicker.
    pub(super) fn load(&self, index: usize, walks: u64) -> Result<Option<Arc<Loaded>>> {
        let part = &self.parts[index];
        let mut kept = self.kept.get(index).map(lock);
        if let Some(Some(loaded)) = kept.as_deref() {
            return Ok(Some(loaded.clone()));
        }
        if !part.is_hub && walks * ROW_FETCH_BYTES < part.bytes(self.store) {
            return Ok(None);
        }
        let loaded = Arc::new(self.load_nodes(part.nodes.clone(), !part.is_hub)?);
        if let Some(slot) = &mut kept {
            **slot = Some(loaded.clone());
        }
        Ok(Some(loaded))
    }

    pub(super) fn load_nodes(&self, nodes: Range<usize>, with_edges: bool) -> Result<Loaded> {
        let Self { store, resources, .. } = *self;
        let mut marks = vec![0; nodes.len()];
        self.plan.marks.read(nodes.start, &mut marks)?;
        let offsets = store.out_offsets().map(resources, wide(&(nodes.start..nodes.end + 1)))?;
        let edges = with_edges
            .then(|| OutEdges::load(store, resources, offsets[0]..offsets[nodes.len()]))
            .transpose()?;
        let totals =
            store.weights().map(|weights| weights.totals.map(resources, wide(&nodes))).transpose()?;
        Ok(Loaded { first_node: nodes.start, offsets, marks, totals, edges })
    }
}
