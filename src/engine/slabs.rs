//! In-neighbour shards, read a slab at a time.

use std::ops::Range;

use crate::error::Result;
use crate::resources::{MIB, Resources, Share};
use crate::store::{NarrowWindow, Store, Window};

/// Consecutive edges of one in-neighbour shard.
pub(super) struct Slab {
    pub shard: usize,
    /// For each group of sources: its first node, and where its edges end in the slab.
    ends: Vec<(usize, usize)>,
    entries: Window<u32>,
    weights: Option<NarrowWindow>,
}

/// The edges of a slab that leave one group of sources, sorted by source and then target.
pub(super) struct Run<'a> {
    pub first_source: usize,
    /// Each is the source's offset in its group, shifted above the target's offset in its interval.
    pub entries: &'a [u32],
    /// Those of the whole slab, if the graph has any, and where the run starts among them.
    weights: Option<&'a NarrowWindow>,
    first_edge: usize,
}

impl Run<'_> {
    pub(super) fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// An edge's weight as it is stored. [`OutWeights`](super::OutWeights) knows what to make of it.
    pub(super) fn stored_weight(&self, edge: usize) -> f64 {
        let mut weight = [0.0];
        self.read_weights(edge, &mut weight);
        weight[0]
    }

    /// Fills `values` with the stored weights from edge `start` on.
    #[inline(always)]
    pub(super) fn read_weights(&self, start: usize, values: &mut [f64]) {
        match self.weights {
            Some(weights) => weights.read(self.first_edge + start, values),
            None => values.fill(1.0),
        }
    }
}

impl Slab {
    pub(super) fn runs(&self) -> impl Iterator<Item = Run<'_>> {
        let mut start = 0;
        self.ends.iter().map(move |&(first_source, end)| {
            let edges = std::mem::replace(&mut start, end)..end;
            Run {
                first_source,
                first_edge: edges.start,
                entries: &self.entries[edges],
                weights: self.weights.as_ref(),
            }
        })
    }
}

/// The offsets of an entry's source and target.
#[inline(always)]
pub(super) fn split(entry: u32, interval_bits: u32) -> (usize, usize) {
    ((entry >> interval_bits) as usize, (entry & ((1 << interval_bits) - 1)) as usize)
}

/// The bytes of one edge in an in-neighbour shard.
pub(super) fn edge_bytes(store: &Store) -> usize {
    size_of::<u32>() + store.weights().map_or(0, |weights| weights.inward.item_bytes())
}

/// A size of slab that is long enough for the disk and small next to the memory limit.
pub(super) fn slab_bytes(resources: &Resources) -> usize {
    (resources.share(Share::SLABS) / resources.threads()).clamp(64, 4 * MIB)
}

/// Loads, in order, the edges of `shard` whose sources lie in `sources`, which starts at a group.
pub(super) fn load_slabs(
    store: &Store,
    resources: &Resources,
    shard: usize,
    sources: Range<usize>,
    slab_bytes: usize,
    mut emit: impl FnMut(Slab) -> Result<()>,
) -> Result<()> {
    let layout = store.layout();
    let groups = sources.start / layout.group_len()..sources.end.div_ceil(layout.group_len());
    let row = (shard * layout.groups()) as u64;
    let starts =
        store.in_directory().map(resources, row + groups.start as u64..row + groups.end as u64 + 1)?;
    let (step, last) = (slab_bytes / edge_bytes(store), starts[groups.len()]);
    for first in (starts[0]..last).step_by(step) {
        let edges = first..last.min(first + step as u64);
        let ends = (starts.partition_point(|&start| start <= first) - 1..groups.len())
            .take_while(|&group| starts[group] < edges.end)
            .filter(|&group| starts[group] < starts[group + 1])
            .map(|group| {
                (
                    (groups.start + group) * layout.group_len(),
                    (starts[group + 1].min(edges.end) - first) as usize,
                )
            })
            .collect();
        let weights =
            store.weights().map(|weights| weights.inward.map(resources, edges.clone())).transpose()?;
        emit(Slab { shard, ends, entries: store.in_edges().map(resources, edges)?, weights })?;
    }
    Ok(())
}
