//! The chance of being back after two steps, `Σ_{j≠s} P_sj P_js`, for every node `s`.
//!
//! An interval's rows and its in-neighbour shard both list each node's neighbours in ascending order,
//! so one cursor a node finds the neighbours that appear in both. The neighbours' out-weights stay in
//! memory, a stretch at a time if they do not all fit.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::{Pod, Zeroable};

use super::out_edges::OutEdges;
use super::out_weights::OutWeights;
use super::slabs::{Run, Slabs, split};
use crate::error::Result;
use crate::resources::{Buffer, Column, KIB, MIB, Resources, Share, on_threads, pieces, prefetch};
use crate::store::handle::Store;
use crate::store::section::wide;
use crate::store::weights::OutRow;

const ROW_BYTES: Range<usize> = KIB..256 * MIB;
/// How many edges ahead a row is fetched. Its cursor is fetched as many before that.
const LOOKAHEAD: usize = 16;
/// No node has this number.
const NO_NEIGHBOUR: u32 = u32::MAX;

/// One thread's work.
struct Join<'a> {
    store: &'a Store,
    resources: &'a Resources,
    slabs: Slabs<'a>,
    /// For each node of the interval.
    cursors: Buffer<RowCursor>,
    sums: Buffer<f64>,
}

/// A node's out-edges that are loaded and not yet passed.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct RowCursor {
    /// Where the first of them leads. Keeping it here spares most in-edges a look at the row.
    neighbour: u32,
    edge: u32,
    end: u32,
}

/// The neighbours whose out-weights are in memory.
struct Stretch {
    nodes: Range<usize>,
    out_weights: OutWeights,
}

/// The rows of one interval, or some of their edges.
struct LoadedRows<'a> {
    first_node: usize,
    offsets: &'a [u64],
    edges: &'a OutEdges,
    out_weights: &'a OutWeights,
}

/// Gives `write` the first node and the chances of each interval, on any thread and in any order. They
/// are rounded down, so they stay lower bounds.
pub(crate) fn find_two_step_returns(
    store: &Store,
    resources: &Resources,
    write: impl Fn(usize, &[f32]) -> Result<()> + Sync,
) -> Result<()> {
    let layout = store.layout();
    let groups_that_fit =
        resources.share(Share::ONE_OF_TWO) / OutWeights::node_bytes(store) / layout.group_len();
    let stretch_len = (groups_that_fit.max(1) * layout.group_len()).min(layout.nodes);
    let _stretch_lease = resources.lease(stretch_len * OutWeights::node_bytes(store), "a shard")?;
    let stretches: Vec<Range<usize>> = pieces(0..layout.nodes, stretch_len).collect();
    let mut partial_sums = Column::<f64>::new(resources, if stretches.len() > 1 { layout.nodes } else { 0 })?;
    let partial_sums = partial_sums.writer(0..partial_sums.len(), layout.interval_len());

    let slabs = Slabs::new(store, resources);
    let len = layout.interval(0).len();
    let windows =
        len * (size_of::<u64>() + size_of::<f32>() + OutWeights::node_bytes(store)) + slabs.most_bytes();
    let fixed = windows + len * (size_of::<RowCursor>() + size_of::<f64>());
    let threads =
        (resources.share(Share::WORKERS) / fixed).clamp(1, resources.threads().min(layout.intervals()));
    let row_bytes =
        (resources.share(Share::BULK) / threads).saturating_sub(fixed).clamp(ROW_BYTES.start, ROW_BYTES.end);
    let _lease = resources.lease(threads * (windows + row_bytes), "a shard")?;

    let stage = resources.stage("finding short cycles", Some((stretches.len() * layout.intervals()) as u64));
    for nodes in stretches {
        let stretch = Stretch { out_weights: OutWeights::load(store, resources, &nodes)?, nodes };
        let next_shard = AtomicUsize::new(0);
        on_threads(0..threads, |_| {
            let cursors = Buffer::zeroed(resources, len, "a shard")?;
            let sums = Buffer::zeroed(resources, len, "a shard")?;
            let mut join = Join { store, resources, slabs, cursors, sums };
            let claims = std::iter::repeat_with(|| next_shard.fetch_add(1, Relaxed));
            for shard in claims.take_while(|&shard| shard < layout.intervals()) {
                let nodes = layout.interval(shard);
                match stretch.nodes.start {
                    0 => join.sums.fill(0.0),
                    _ => partial_sums.read(nodes.start, &mut join.sums[..nodes.len()])?,
                }
                join.add_interval(shard, &stretch, row_bytes)?;
                let sums = &join.sums[..nodes.len()];
                if stretch.nodes.end == layout.nodes {
                    write(nodes.start, &sums.iter().map(|&sum| safely_below(sum)).collect::<Vec<_>>())?;
                } else {
                    partial_sums.write(nodes.start, sums)?;
                }
                stage.advance(1);
            }
            Ok(())
        })?;
    }
    resources.counters().sweeps.fetch_add(1, Relaxed);
    Ok(())
}

/// One `f32` below the nearest, even if that is exact, since `chance` is a sum that may have been rounded up.
fn safely_below(chance: f64) -> f32 {
    (chance as f32).next_down().max(0.0)
}

impl Join<'_> {
    /// Adds the returns by way of `stretch` to the sums of one interval.
    fn add_interval(&mut self, shard: usize, stretch: &Stretch, row_bytes: usize) -> Result<()> {
        let Self { store, resources, slabs, .. } = *self;
        let nodes = store.layout().interval(shard);
        let offsets = store.out_offsets().map(resources, wide(&(nodes.start..nodes.end + 1)))?;
        let out_weights = OutWeights::load(store, resources, &nodes)?;
        for edges in OutEdges::in_turn(store, resources, offsets[0]..offsets[nodes.len()], row_bytes) {
            let edges = edges?;
            let targets: &[u32] = &edges.targets;
            let loaded = |offset: u64| offset.saturating_sub(edges.first).min(targets.len() as u64) as u32;
            for (cursor, row) in self.cursors.iter_mut().zip(offsets.windows(2)) {
                cursor.end = loaded(row[1]);
                cursor.move_to(loaded(row[0]), targets);
            }
            let rows = LoadedRows {
                first_node: nodes.start,
                offsets: &offsets,
                edges: &edges,
                out_weights: &out_weights,
            };
            slabs.each_run(shard, stretch.nodes.clone(), |run| {
                self.add_run(&rows, stretch, run);
                Ok(())
            })?;
        }
        Ok(())
    }

    fn add_run(&mut self, rows: &LoadedRows<'_>, stretch: &Stretch, run: &Run<'_>) {
        let bits = self.store.layout().interval_bits;
        let targets: &[u32] = &rows.edges.targets;
        let cursors: &mut [RowCursor] = &mut self.cursors;
        let sums: &mut [f64] = &mut self.sums;
        let offset_at = |index: usize| run.entries.get(index).map_or(0, |&entry| split(entry, bits).1);
        for (index, &entry) in run.entries.iter().enumerate() {
            prefetch(cursors, offset_at(index + 2 * LOOKAHEAD));
            prefetch(targets, cursors[offset_at(index + LOOKAHEAD)].edge as usize + 1);
            let (source, offset) = split(entry, bits);
            let neighbour = run.first_source + source;
            let cursor = &mut cursors[offset];
            while (cursor.neighbour as usize) < neighbour {
                cursor.move_to(cursor.edge + 1, targets);
            }
            if cursor.neighbour as usize == neighbour && neighbour != rows.first_node + offset {
                let back = stretch.out_weights.chance(neighbour, run.stored_weight(index));
                sums[offset] += rows.chance(offset, cursor.edge) * back;
                cursor.move_to(cursor.edge + 1, targets);
            }
        }
    }
}

impl RowCursor {
    #[inline]
    fn move_to(&mut self, edge: u32, targets: &[u32]) {
        self.edge = edge;
        self.neighbour = if edge < self.end { targets[edge as usize] } else { NO_NEIGHBOUR };
    }
}

impl LoadedRows<'_> {
    /// The chance of a loaded edge of the node at `offset`.
    #[inline]
    fn chance(&self, offset: usize, edge: u32) -> f64 {
        let node = self.first_node + offset;
        let Some(weights) = &self.edges.weights else { return self.out_weights.chance(node, 1.0) };
        let edges = self.offsets[offset]..self.offsets[offset + 1];
        let row = OutRow { edges, total: self.out_weights.of(node) };
        let span = weights.span(&row, self.edges.first + u64::from(edge));
        span.end - span.start
    }
}
