//! In-neighbour shards, read a slab at a time.

use std::ops::Range;

use crate::error::Result;
use crate::resources::{MIB, Resources, Share};
use crate::store::handle::Store;
use crate::store::in_edges::Entries;
use crate::store::layout::Layout;
use crate::store::narrow::NarrowWindow;
use crate::store::window::BufferPool;

/// Longer slabs would read no faster, and leave the processor's cache before they are used.
const LONGEST_SLAB_BYTES: usize = MIB;

/// Loads slabs of one size.
#[derive(Clone, Copy)]
pub(crate) struct Slabs<'a> {
    store: &'a Store,
    resources: &'a Resources,
    /// Slabs end at multiples of this many edges.
    len: u64,
}

/// Consecutive edges of one in-neighbour shard.
pub(crate) struct Slab<'a> {
    pub shard: usize,
    layout: Layout,
    tiles: Vec<Tile>,
    entries: Entries<'a>,
    weights: Option<NarrowWindow>,
}

/// The edges of a slab that leave one group of sources.
struct Tile {
    first_source: usize,
    /// Where they end in the slab.
    end: usize,
}

/// Some consecutive edges that leave one group, decoded. They are sorted by source and then target, and
/// all their ends are nodes of the graph.
pub(crate) struct Run<'a> {
    pub first_source: usize,
    /// Each is the source's offset in its group, shifted above the target's offset in its interval.
    pub entries: &'a [u32],
    /// Those of the whole slab, if the graph has any, and where the run starts among them.
    weights: Option<&'a NarrowWindow>,
    first_edge: usize,
}

impl<'a> Slabs<'a> {
    /// Slabs that are long enough for the disk, and small next to the memory limit.
    pub(crate) fn new(store: &'a Store, resources: &'a Resources) -> Self {
        let bytes = (resources.share(Share::SLABS) / resources.threads()).min(LONGEST_SLAB_BYTES);
        let chunk_len = store.in_edges().chunk_len();
        let chunk_bytes = store.in_edges().most_chunk_bytes() + chunk_len * weight_bytes(store);
        Self { store, resources, len: ((bytes / chunk_bytes).max(1) * chunk_len) as u64 }
    }

    /// The most memory that one slab takes.
    pub(crate) fn most_bytes(self) -> usize {
        let edges = self.store.in_edges();
        let len = self.len.min(edges.len()) as usize;
        len.div_ceil(edges.chunk_len()) * edges.most_chunk_bytes() + len * weight_bytes(self.store)
    }

    /// The bytes of all in-neighbour shards.
    pub(crate) fn scan_bytes(store: &Store) -> u64 {
        store.in_edges().bytes() + store.in_edges().len() * weight_bytes(store) as u64
    }

    /// Loads, in order, the edges of `shard` whose sources lie in `sources`, which starts at a group.
    pub(crate) fn load(
        self,
        shard: usize,
        sources: Range<usize>,
        buffers: Option<&BufferPool>,
        mut emit: impl FnMut(Slab<'a>) -> Result<()>,
    ) -> Result<()> {
        let Self { store, resources, len } = self;
        let layout = store.layout();
        let groups = sources.start / layout.group_len()..sources.end.div_ceil(layout.group_len());
        let row = (shard * layout.groups()) as u64;
        let directory = store.in_directory();
        let starts = directory.map(resources, row + groups.start as u64..row + groups.end as u64 + 1)?;
        if !starts.is_sorted() {
            return Err(directory.damaged("its positions do not ascend"));
        }
        let mut first = starts[0];
        while first < starts[groups.len()] {
            let edges = first..starts[groups.len()].min((first / len + 1).saturating_mul(len));
            let tiles = (starts.partition_point(|&start| start <= first) - 1..groups.len())
                .take_while(|&group| starts[group] < edges.end)
                .filter(|&group| starts[group] < starts[group + 1])
                .map(|group| Tile {
                    first_source: (groups.start + group) * layout.group_len(),
                    end: (starts[group + 1].min(edges.end) - first) as usize,
                })
                .collect();
            let entries = store.in_edges().load(resources, edges.clone(), buffers)?;
            let weights =
                store.weights().map(|weights| weights.inward.load(resources, edges.clone(), buffers));
            emit(Slab { shard, layout, tiles, entries, weights: weights.transpose()? })?;
            first = edges.end;
        }
        Ok(())
    }

    /// Shows the same edges as [`load`](Self::load) gives, on this thread.
    pub(crate) fn each_run(
        self,
        shard: usize,
        sources: Range<usize>,
        mut visit: impl FnMut(&Run<'_>) -> Result<()>,
    ) -> Result<()> {
        self.load(shard, sources, None, |slab| slab.each_run(&mut visit))
    }
}

impl Slab<'_> {
    pub(crate) fn each_run(&self, mut visit: impl FnMut(&Run<'_>) -> Result<()>) -> Result<()> {
        let mut tiles = &self.tiles[..];
        let mut first_edge = 0;
        self.entries.decode(&mut |mut block| {
            while !block.is_empty()
                && let [tile, later_tiles @ ..] = tiles
            {
                let (entries, rest) = block.split_at(block.len().min(tile.end - first_edge));
                if !self.are_nodes(tile, entries) {
                    return Err(self.entries.damaged("an edge ends outside the graph"));
                }
                let weights = self.weights.as_ref();
                visit(&Run { first_source: tile.first_source, entries, weights, first_edge })?;
                first_edge += entries.len();
                block = rest;
                if first_edge == tile.end {
                    tiles = later_tiles;
                }
            }
            Ok(())
        })
    }

    /// Whether both ends of every entry lie within the tile.
    fn are_nodes(&self, tile: &Tile, entries: &[u32]) -> bool {
        let layout = self.layout;
        let sources = layout.group_len().min(layout.nodes - tile.first_source);
        let targets = layout.interval(self.shard).len();
        let last_entry = (((sources as u64) << layout.interval_bits) - 1) as u32;
        let mask = layout.interval_len() as u32 - 1;
        let is_outside = |entry: u32| (entry > last_entry) | (entry & mask >= targets as u32);
        // In most tiles of a large graph, every `u32` is a valid entry.
        let takes_any = last_entry == u32::MAX && targets == layout.interval_len();
        takes_any || !entries.iter().fold(false, |any, &entry| any | is_outside(entry))
    }
}

impl Run<'_> {
    pub(crate) fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// An edge's weight as it is stored. [`OutWeights`](super::OutWeights) knows what to make of it.
    #[inline]
    pub(crate) fn stored_weight(&self, edge: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights.get(self.first_edge + edge))
    }

    /// Fills `values` with the stored weights from edge `start` on.
    #[inline(always)]
    pub(crate) fn read_weights(&self, start: usize, values: &mut [f64]) {
        match self.weights {
            Some(weights) => weights.read(self.first_edge + start, values),
            None => values.fill(1.0),
        }
    }
}

/// The offsets of an entry's source and target.
#[inline(always)]
pub(crate) fn split(entry: u32, interval_bits: u32) -> (usize, usize) {
    ((entry >> interval_bits) as usize, (entry & ((1 << interval_bits) - 1)) as usize)
}

fn weight_bytes(store: &Store) -> usize {
    store.weights().map_or(0, |weights| weights.inward.item_bytes())
}
