//! The state of one wave of walks, and the loading of parts for it.

use std::borrow::Cow;
use std::sync::Mutex;

use super::buckets::Buckets;
use super::packing::{EventLayout, WalkLayout};
use super::plan::WalkPlan;
use super::random::CounterRng;
use super::router::Router;
use crate::engine::rows::{Edges, Part, wide};
use crate::error::Result;
use crate::resources::Resources;
use crate::resources::sort::Sorter;
use crate::store::{NarrowWindow, Row, Store, Window};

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
}

/// A part in memory.
pub(super) struct Loaded<'a> {
    pub index: usize,
    pub offsets: Window<u64>,
    pub marks: Cow<'a, [u8]>,
    totals: Option<NarrowWindow>,
    /// Absent for a hub.
    pub edges: Option<Edges>,
}

impl Loaded<'_> {
    /// The row of the node at this offset in the part. A dead end's total counts its self-loop.
    #[inline(always)]
    pub(super) fn row(&self, at: usize) -> Row {
        let edges = self.offsets[at]..self.offsets[at + 1];
        let total = match &self.totals {
            Some(totals) => totals.get(at),
            None => (edges.end - edges.start).max(1) as f64,
        };
        Row { edges, total }
    }
}

impl<'a> Wave<'a> {
    pub(super) fn load(&self, index: usize) -> Result<Loaded<'a>> {
        let (store, resources, Part { nodes, edges, is_hub }) =
            (self.store, self.resources, &self.parts[index]);
        let marks = match self.plan.marks.resident() {
            Some(all) => Cow::Borrowed(&all[nodes.clone()]),
            None => {
                let mut marks = vec![0; nodes.len()];
                self.plan.marks.read(nodes.start, &mut marks)?;
                Cow::Owned(marks)
            }
        };
        Ok(Loaded {
            index,
            offsets: store.out_offsets().map(resources, wide(&(nodes.start..nodes.end + 1)))?,
            marks,
            totals: store.weights().map(|weights| weights.totals.map(resources, wide(nodes))).transpose()?,
            edges: (!is_hub).then(|| Edges::load(store, resources, edges.clone())).transpose()?,
        })
    }
}
