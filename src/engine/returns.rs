//! The chance of being back after two steps, `Σ_{j≠s} P_sj P_js`, for every node `s`.
//!
//! An interval's out-edges and its in-neighbour shard both list each node's neighbours in
//! ascending order, so one cursor a node finds the neighbours that appear in both.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::out_weights::OutWeights;
use super::pipeline;
use super::rows::{Edges, wide};
use super::slabs::{Run, edge_bytes, load_slabs, slab_bytes, split};
use crate::error::Result;
use crate::resources::{Buffer, Column, MIB, Resources, Share};
use crate::store::{Row, Store};

struct Join<'a> {
    store: &'a Store,
    resources: &'a Resources,
    /// For each node of the interval, its out-edges that are loaded and not yet passed.
    cursors: Buffer<[u32; 2]>,
    sums: Buffer<f64>,
}

/// The values are rounded down, so they stay lower bounds.
pub(crate) fn two_step_returns(store: &Store, resources: &Resources) -> Result<Column<f32>> {
    let layout = store.layout();
    let stage = resources.stage("finding short cycles", Some(layout.intervals() as u64));
    let mut returns = Column::new(resources, layout.nodes)?;
    let (len, slab_bytes) = (layout.interval(0).len(), slab_bytes(resources));
    let fixed = len * 12 + slab_bytes + (len + layout.group_len()) * OutWeights::node_bytes(store);
    let threads = (resources.share(Share::WORKERS) / (fixed + len * 16)).clamp(1, resources.threads());
    let join = |_| {
        let (cursors, sums) =
            (Buffer::zeroed(resources, len, "a shard")?, Buffer::zeroed(resources, len, "a shard")?);
        Ok(Join { store, resources, cursors, sums })
    };
    let mut workers = (0..threads).map(join).collect::<Result<Vec<_>>>()?;
    let row_bytes =
        (resources.share(Share::BULK) / threads).saturating_sub(fixed).clamp(slab_bytes, 256 * MIB);
    let _lease = resources.lease(threads * (fixed + row_bytes), "a shard")?;
    let output = returns.writer(0..layout.nodes, layout.interval_len());
    let bytes = store.in_edges().len() * edge_bytes(store) as u64;
    pipeline::run(
        resources,
        &mut workers,
        layout.intervals(),
        bytes,
        |shard, emit| emit(shard),
        |join, shard| {
            let nodes = layout.interval(shard);
            join.interval(shard, row_bytes, slab_bytes)?;
            let rounded = join.sums[..nodes.len()].iter().map(|&sum| (sum as f32).next_down().max(0.0));
            stage.advance(1);
            output.write(nodes.start, &rounded.collect::<Vec<_>>())
        },
    )?;
    drop(output);
    resources.counters().sweeps.fetch_add(1, Relaxed);
    Ok(returns)
}

impl Join<'_> {
    fn interval(&mut self, shard: usize, row_bytes: usize, slab_bytes: usize) -> Result<()> {
        let (store, resources, layout) = (self.store, self.resources, self.store.layout());
        let nodes = layout.interval(shard);
        let offsets = store.out_offsets().map(resources, wide(&(nodes.start..nodes.end + 1)))?;
        self.sums.fill(0.0);
        let out_weights = OutWeights::load(store, resources, &nodes)?;
        for edges in Edges::in_turn(store, resources, offsets[0]..offsets[nodes.len()], row_bytes) {
            let edges = edges?;
            let clamp =
                |offset: u64| offset.saturating_sub(edges.first).min(edges.targets.len() as u64) as u32;
            for (cursor, row) in self.cursors.iter_mut().zip(offsets.windows(2)) {
                *cursor = [clamp(row[0]), clamp(row[1])];
            }
            let rows = Rows { nodes: &nodes, offsets: &offsets, edges: &edges, out_weights: &out_weights };
            load_slabs(store, resources, shard, 0..layout.nodes, slab_bytes, |slab| {
                slab.runs().try_for_each(|run| self.run(&rows, &run))
            })?;
        }
        Ok(())
    }

    fn run(&mut self, rows: &Rows<'_>, run: &Run<'_>) -> Result<()> {
        let layout = self.store.layout();
        let group = run.first_source..layout.nodes.min(run.first_source + layout.group_len());
        let mut out_weights = None;
        for (index, &entry) in run.entries.iter().enumerate() {
            let (source, offset) = split(entry, layout.interval_bits);
            let neighbour = run.first_source + source;
            let [next, end] = &mut self.cursors[offset];
            while *next < *end && (rows.edges.targets[*next as usize] as usize) < neighbour {
                *next += 1;
            }
            let is_mutual = *next < *end && rows.edges.targets[*next as usize] as usize == neighbour;
            if is_mutual && neighbour != rows.nodes.start + offset {
                let out_weights = match &mut out_weights {
                    Some(loaded) => loaded,
                    none => none.insert(OutWeights::load(self.store, self.resources, &group)?),
                };
                let back = out_weights.chance(neighbour, run.stored_weight(index));
                self.sums[offset] += rows.chance(offset, *next as usize) * back;
            }
        }
        Ok(())
    }
}

struct Rows<'a> {
    nodes: &'a Range<usize>,
    offsets: &'a [u64],
    edges: &'a Edges,
    out_weights: &'a OutWeights,
}

impl Rows<'_> {
    fn chance(&self, offset: usize, edge: usize) -> f64 {
        let node = self.nodes.start + offset;
        let Some(weights) = &self.edges.weights else { return self.out_weights.chance(node, 1.0) };
        let row =
            Row { edges: self.offsets[offset]..self.offsets[offset + 1], total: self.out_weights.of(node) };
        let span = weights.span(&row, self.edges.first + edge as u64);
        span.end - span.start
    }
}
