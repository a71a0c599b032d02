//! What sweeps in both directions share: loading, and finishing an interval.

use std::ops::Range;
use std::sync::Mutex;

use super::kernel;
use crate::engine::pipeline;
use crate::error::Result;
use crate::resources::{Column, ColumnWriter, Resources, lock, pieces};
use crate::store::{BufferPool, OutWeights, Slab, Slabs, Store};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    /// Moves mass along the edges.
    Forward,
    /// Averages each node's out-neighbours.
    Backward,
}

/// The nodes whose values a sweep has just finished.
pub(crate) struct Piece<'a> {
    pub nodes: Range<usize>,
    pub out_weights: &'a OutWeights,
}

/// Pieces start at multiples of this.
pub(crate) fn piece_len(store: &Store) -> usize {
    store.layout().interval_len().min(1 << 14)
}

/// Sees and may change each piece of a new vector, on any thread and in any order.
pub(crate) trait Settle<const L: usize>: Fn(&Piece<'_>, &mut [[f64; L]]) -> Result<()> + Sync {}
impl<const L: usize, F: Fn(&Piece<'_>, &mut [[f64; L]]) -> Result<()> + Sync> Settle<L> for F {}

pub(super) struct Scan<'a> {
    pub store: &'a Store,
    pub resources: &'a Resources,
    pub direction: Direction,
    pub slabs: Slabs<'a>,
    pub buffers: BufferPool,
}

impl<'a> Scan<'a> {
    pub(super) fn run<W: Send, I: Send>(
        &self,
        workers: &mut [W],
        tasks: usize,
        load: impl Fn(usize, pipeline::Emit<'_, I>) -> Result<()> + Sync,
        consume: impl Fn(&mut W, I) -> Result<()> + Sync,
    ) -> Result<()> {
        let bytes = self.store.in_edges().len() * size_of::<u32>() as u64;
        pipeline::run(self.resources, workers, tasks, bytes, load, consume)
    }

    pub(super) fn slabs(
        &self,
        shard: usize,
        sources: Range<usize>,
        emit: impl FnMut(Slab<'a>) -> Result<()>,
    ) -> Result<()> {
        self.slabs.load(shard, sources, Some(&self.buffers), emit)
    }

    pub(super) fn out_weights(&self, interval: usize) -> Result<OutWeights> {
        let nodes = self.store.layout().interval(interval);
        OutWeights::load_into(self.store, self.resources, &nodes, Some(&self.buffers))
    }

    /// Fills `stretch` on all threads, since copying from the page cache is bound by the core.
    pub(super) fn read_stretch<'s, const L: usize>(
        &self,
        vector: &Column<[f64; L]>,
        first: usize,
        stretch: &'s mut [[f64; L]],
    ) -> Result<&'s [[f64; L]]> {
        let share = stretch.len().div_ceil(self.resources.threads());
        let shares: Vec<_> = stretch.chunks_mut(share).map(Mutex::new).collect();
        let read = |_: &mut (), task: usize| vector.read(first + task * share, &mut lock(&shares[task]));
        self.run(&mut vec![(); shares.len()], shares.len(), |task, emit| emit(task), read)?;
        drop(shares);
        Ok(stretch)
    }

    /// Turns one interval's sums into its part of the new vector.
    pub(super) fn finish<const L: usize>(
        &self,
        interval: Range<usize>,
        out_weights: &OutWeights,
        sums: &mut [[f64; L]],
        output: &ColumnWriter<'_, [f64; L]>,
        settle: &impl Settle<L>,
    ) -> Result<()> {
        let len = piece_len(self.store);
        for (nodes, values) in pieces(interval.clone(), len).zip(sums.chunks_mut(len)) {
            let divide = |values: &mut [[f64; L]], when| {
                if self.direction == when {
                    kernel::divide(values, nodes.start, out_weights);
                }
            };
            divide(values, Direction::Backward);
            settle(&Piece { nodes: nodes.clone(), out_weights }, values)?;
            divide(values, Direction::Forward);
        }
        output.write(interval.start, sums)
    }
}
