//! Sweeps: products of the transition matrix `P` with a vector of `L` lanes, a shard at a time.
//!
//! Both directions scan the in-neighbour shards. Forward, `u ← uP`, a worker owns one interval of
//! sums and the sources' values stream past it. Backward, `z ← Pz`, it owns a span of sources and
//! the intervals stream past. Either way each sum adds its terms in node order, so the result has
//! the same bits whatever the intervals, threads or memory.

mod kernel;
mod products;
mod scan;
mod vectors;

use std::sync::atomic::Ordering::Relaxed;

use products::{Workspace, backward, fill, forward};
pub(crate) use scan::{Direction, Piece, piece_len};
use scan::{Scan, Settle};
use vectors::Vectors;

use super::pipeline::ITEMS_IN_FLIGHT;
use crate::error::Result;
use crate::resources::{Cached, Column, KIB, Lease, Resources, Share, pieces};
use crate::store::{BufferPool, Slabs, Store};

/// What a caller's `settle` may allocate on one thread.
const SETTLE_BYTES: usize = 384 * KIB;

/// A vector that is swept again and again in one direction.
pub(crate) struct Sweeper<'a, const L: usize> {
    scan: Scan<'a>,
    vectors: Vectors<L>,
    workspace: Workspace<L>,
    _lease: Lease,
    _mapping: Option<Cached>,
}

impl<'a, const L: usize> Sweeper<'a, L> {
    const VALUE: usize = size_of::<[f64; L]>();

    /// The memory in which a sweeper runs at full speed.
    pub(crate) fn footprint(store: &Store, resources: &Resources) -> usize {
        let workers = resources.threads() * (Self::least_sums(store) + Self::overhead(store, resources));
        Share::BULK.whole_for(2 * store.nodes() * Self::VALUE + workers)
    }

    /// Whether both vectors stay in memory.
    pub(crate) fn is_resident(store: &Store, resources: &Resources) -> bool {
        Self::footprint(store, resources) <= resources.spare()
    }

    /// About the bytes that a forward sweep moves, in the memory that is spare now.
    pub(crate) fn traffic(store: &Store, resources: &Resources) -> u64 {
        let edges = Slabs::scan_bytes(store);
        if Self::is_resident(store, resources) {
            return edges;
        }
        let vector = store.nodes() * Self::VALUE;
        let stretches = vector.div_ceil(resources.share(Share::BULK).max(1));
        edges + (2 * vector as u64).saturating_mul(stretches as u64)
    }

    fn least_sums(store: &Store) -> usize {
        let layout = store.layout();
        layout.interval_len().max(layout.group_len().min(layout.nodes)) * Self::VALUE
    }

    /// What one thread holds beside its sums.
    fn overhead(store: &Store, resources: &Resources) -> usize {
        Self::buffers_a_thread(store) * Self::buffer_len(store, Slabs::new(store, resources)) + SETTLE_BYTES
    }

    /// An item in flight has one for its edges or degrees, and one for any weights.
    fn buffers_a_thread(store: &Store) -> usize {
        ITEMS_IN_FLIGHT * if store.weights().is_some() { 2 } else { 1 }
    }

    fn buffer_len(store: &Store, slabs: Slabs<'_>) -> usize {
        let totals = store.weights().map_or(0, |weights| weights.totals.item_bytes());
        slabs.most_bytes().max(store.layout().interval(0).len() * totals.max(size_of::<u32>()))
    }

    /// Starts from the vector that `settle` makes out of zeros.
    pub(crate) fn start(
        store: &'a Store,
        resources: &'a Resources,
        direction: Direction,
        settle: impl Settle<L>,
    ) -> Result<Self> {
        let slabs = Slabs::new(store, resources);
        let is_resident = Self::is_resident(store, resources);
        let thread_bytes = Self::overhead(store, resources) + Self::least_sums(store);
        let threads = (resources.share(Share::WORKERS) / thread_bytes).clamp(1, resources.threads());
        let lease = resources.lease(threads * SETTLE_BYTES, "a shard")?;
        let buffer_count = threads * Self::buffers_a_thread(store);
        let buffers = BufferPool::new(resources, buffer_count, Self::buffer_len(store, slabs))?;
        let scan = Scan { store, resources, direction, slabs, buffers };

        // Stretches take what the workers leave, and spans what the vectors leave.
        let is_stretched = direction == Direction::Forward && !is_resident;
        let pair = (!is_stretched).then(|| Vectors::pair(store, resources, is_resident)).transpose()?;
        let mut workspace = Workspace::new(&scan, threads, is_resident)?;
        let mut vectors = pair.map_or_else(|| Vectors::stretched(store, resources), Ok)?;
        let mapping = store.keep_mapped_for_sweeps(resources)?;
        fill(&scan, &mut workspace, vectors.current(), &settle)?;
        Ok(Self { scan, vectors, workspace, _lease: lease, _mapping: mapping })
    }

    /// Sweeps once.
    pub(crate) fn step(&mut self, settle: impl Settle<L>) -> Result<()> {
        let Self { scan, vectors, workspace, .. } = self;
        match vectors {
            Vectors::Pair { current, next } if scan.direction == Direction::Backward => {
                backward(scan, workspace, current, next, &settle)?
            }
            Vectors::Pair { current, next } => {
                forward(scan, workspace, 0, current.resident().unwrap_or_default(), next, &settle)?
            }
            Vectors::Stretched { stretch, current, next } => {
                for sources in pieces(0..current.len(), stretch.len()) {
                    let values = scan.read_stretch(current, sources.start, &mut stretch[..sources.len()])?;
                    forward(
                        scan,
                        workspace,
                        sources.start,
                        values,
                        next.as_mut().unwrap_or(current),
                        &settle,
                    )?;
                }
            }
        }
        vectors.advance();
        scan.resources.counters().sweeps.fetch_add(1, Relaxed);
        Ok(())
    }

    /// The result of backward sweeps. Forward ones keep theirs divided by the out-weights.
    pub(crate) fn into_vector(self) -> Column<[f64; L]> {
        debug_assert_eq!(self.scan.direction, Direction::Backward);
        self.vectors.into_current()
    }
}
