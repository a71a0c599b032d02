//! Sweeps: products of the transition matrix `P` with a vector of `L` lanes, a shard at a time.
//!
//! Both directions scan the in-neighbour shards. Forward, `u ← uP`, a worker owns one interval of
//! sums and the sources' values stream past it. Backward, `z ← Pz`, it owns a span of sources and
//! the intervals stream past. Either way each sum adds its terms in node order, so the result has
//! the same bits whatever the intervals, threads or memory.

mod kernel;
mod scan;

use std::sync::atomic::Ordering::Relaxed;

pub(crate) use scan::{Direction, Piece, piece_len};
use scan::{Scan, Settle};

use super::out_weights::OutWeights;
use super::pipeline::{self, ITEMS_IN_FLIGHT};
use super::slabs::{Slab, edge_bytes, slab_bytes};
use crate::error::Result;
use crate::resources::{Buffer, Column, KIB, Lease, Resources, Share, pieces};
use crate::store::Store;

/// What a caller's `settle` may allocate on one thread.
const SETTLE_BYTES: usize = 384 * KIB;

/// A vector that is swept again and again in one direction.
pub(crate) struct Sweeper<'a, const L: usize> {
    scan: Scan<'a>,
    current: Column<[f64; L]>,
    next: Column<[f64; L]>,
    /// Holds as much of a spilled vector as fits, for a forward sweep.
    stretch: Option<Buffer<[f64; L]>>,
    workers: Vec<Worker<L>>,
    _lease: Lease,
}

struct Worker<const L: usize> {
    sums: Buffer<[f64; L]>,
    /// One interval of a spilled vector, for a backward sweep, and which interval it is.
    values: Buffer<[f64; L]>,
    loaded: Option<usize>,
    /// Whether `sums` belongs to the task under way.
    busy: bool,
}

enum Item {
    Edges(usize, Slab),
    /// The task's edges are over. The weights come along if its sums are final.
    Done(usize, Option<OutWeights>),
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
        let edges = store.in_edges().len() * edge_bytes(store) as u64;
        if Self::is_resident(store, resources) {
            return edges;
        }
        let vector = store.nodes() * Self::VALUE;
        let stretches = vector.div_ceil(resources.share(Share::BULK).max(1));
        edges + (2 * vector as u64).saturating_mul(stretches as u64)
    }

    fn least_sums(store: &Store) -> usize {
        let layout = store.layout();
        layout.interval_len().max(layout.group_len()).min(layout.nodes) * Self::VALUE
    }

    fn overhead(store: &Store, resources: &Resources) -> usize {
        let weights = store.layout().interval_len() * OutWeights::node_bytes(store);
        ITEMS_IN_FLIGHT * slab_bytes(resources).max(weights) + SETTLE_BYTES
    }

    /// Starts from the vector that `settle` makes out of zeros.
    pub(crate) fn start(
        store: &'a Store,
        resources: &'a Resources,
        direction: Direction,
        settle: impl Settle<L>,
    ) -> Result<Self> {
        let (layout, spare) = (store.layout(), resources.spare());
        let scan = Scan { store, resources, direction, slab_bytes: slab_bytes(resources) };
        let (overhead, least_sums) = (Self::overhead(store, resources), Self::least_sums(store));
        let resident = Self::is_resident(store, resources);
        let threads = (Share::WORKERS.of(spare) / (overhead + least_sums)).clamp(1, resources.threads());
        let lease = resources.lease(threads * overhead, "a shard")?;
        let vector = || Column::within(resources, layout.nodes, if resident { usize::MAX } else { 0 });
        let (current, next) = (vector()?, vector()?);

        let interval = layout.interval(0).len();
        let (sums, values) = match direction {
            Direction::Forward => (interval, 0),
            Direction::Backward => {
                let values = if resident { 0 } else { interval };
                // Each span reads the whole vector, so spans are as long as balance and memory allow.
                let balanced = layout.nodes.div_ceil(threads * if resident { 4 } else { 2 });
                let room = (resources.share(Share::BULK) / threads / Self::VALUE).saturating_sub(values);
                let unit = layout.interval_len().max(layout.group_len());
                let span = (balanced.div_ceil(unit).min(room / unit).max(1) * unit).min(layout.nodes);
                (span, values)
            }
        };
        let buffer = |len| Buffer::zeroed(resources, len, "an interval of a vector");
        let worker =
            |_| Ok(Worker { sums: buffer(sums)?, values: buffer(values)?, loaded: None, busy: false });
        let workers = (0..threads).map(worker).collect::<Result<_>>()?;
        let stretch = (direction == Direction::Forward && !resident).then(|| {
            let room = (resources.share(Share::LAST) / Self::VALUE / layout.group_len()).max(1);
            let groups = layout.groups().div_ceil(layout.groups().div_ceil(room));
            buffer((groups * layout.group_len()).min(layout.nodes))
        });
        let mut sweeper = Self { scan, current, next, stretch: stretch.transpose()?, workers, _lease: lease };
        sweeper.fill(&settle)?;
        Ok(sweeper)
    }

    /// Sweeps once.
    pub(crate) fn step(&mut self, settle: impl Settle<L>) -> Result<()> {
        match self.scan.direction {
            Direction::Forward => self.forward(&settle)?,
            Direction::Backward => self.backward(&settle)?,
        }
        self.scan.resources.counters().sweeps.fetch_add(1, Relaxed);
        std::mem::swap(&mut self.current, &mut self.next);
        Ok(())
    }

    /// The result of backward sweeps. Forward ones keep theirs divided by the out-weights.
    pub(crate) fn into_vector(self) -> Column<[f64; L]> {
        debug_assert_eq!(self.scan.direction, Direction::Backward);
        self.current
    }

    fn fill(&mut self, settle: &impl Settle<L>) -> Result<()> {
        let (scan, layout) = (self.scan, self.scan.store.layout());
        let output = self.current.writer(0..layout.nodes, layout.interval_len());
        scan.run(
            &mut self.workers,
            layout.intervals(),
            |interval, emit| emit((layout.interval(interval), scan.out_weights(interval)?)),
            |worker, (nodes, weights)| {
                let sums = &mut worker.sums[..nodes.len()];
                sums.fill([0.0; L]);
                scan.finish(nodes, &weights, sums, &output, settle)
            },
        )
    }

    /// A spilled vector is taken a stretch at a time, and the sums wait in `next` in between.
    fn forward(&mut self, settle: &impl Settle<L>) -> Result<()> {
        let (scan, layout) = (self.scan, self.scan.store.layout());
        let output = self.next.writer(0..layout.nodes, layout.interval_len());
        for sources in
            pieces(0..layout.nodes, self.stretch.as_ref().map_or(layout.nodes, |stretch| stretch.len()))
        {
            let values = match &mut self.stretch {
                Some(stretch) => {
                    scan.read_stretch(&self.current, sources.start, &mut stretch[..sources.len()])?
                }
                None => self.current.resident().unwrap_or_default(),
            };
            let load = |interval, emit: pipeline::Emit<'_, Item>| {
                scan.slabs(interval, sources.clone(), |slab| emit(Item::Edges(interval, slab)))?;
                let is_final = sources.end == layout.nodes;
                emit(Item::Done(interval, is_final.then(|| scan.out_weights(interval)).transpose()?))
            };
            scan.run(&mut self.workers, layout.intervals(), load, |worker, item| {
                let (Item::Edges(interval, _) | Item::Done(interval, _)) = item;
                let nodes = layout.interval(interval);
                let sums = &mut worker.sums[..nodes.len()];
                if !std::mem::replace(&mut worker.busy, matches!(item, Item::Edges(..))) {
                    if sources.start == 0 { sums.fill([0.0; L]) } else { output.read(nodes.start, sums)? }
                }
                match item {
                    Item::Edges(_, slab) => {
                        kernel::gather(&slab, layout.interval_bits, sources.start, values, sums)
                    }
                    Item::Done(_, Some(weights)) => scan.finish(nodes, &weights, sums, &output, settle)?,
                    Item::Done(_, None) => output.write(nodes.start, sums)?,
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    fn backward(&mut self, settle: &impl Settle<L>) -> Result<()> {
        let (scan, layout) = (self.scan, self.scan.store.layout());
        let (input, output) = (&self.current, self.next.writer(0..layout.nodes, layout.interval_len()));
        let spans: Vec<_> = pieces(0..layout.nodes, self.workers[0].sums.len()).collect();
        self.workers.iter_mut().for_each(|worker| worker.loaded = None);
        let load = |span: usize, emit: pipeline::Emit<'_, Item>| {
            for shard in 0..layout.intervals() {
                scan.slabs(shard, spans[span].clone(), |slab| emit(Item::Edges(span, slab)))?;
            }
            for nodes in pieces(spans[span].clone(), layout.interval_len()) {
                emit(Item::Done(nodes.start, Some(scan.out_weights(nodes.start / layout.interval_len())?)))?;
            }
            Ok(())
        };
        let span_len = spans[0].len();
        scan.run(&mut self.workers, spans.len(), load, |worker, item| match item {
            Item::Edges(span, slab) => {
                // Every node has an edge, if only a dead end's loop, so this starts every span.
                if !std::mem::replace(&mut worker.busy, true) {
                    worker.sums.fill([0.0; L]);
                }
                let targets = layout.interval(slab.shard);
                let values = match input.resident() {
                    Some(all) => &all[targets],
                    None => {
                        if worker.loaded.replace(slab.shard) != Some(slab.shard) {
                            input.read(targets.start, &mut worker.values[..targets.len()])?;
                        }
                        &worker.values
                    }
                };
                kernel::scatter(&slab, layout.interval_bits, spans[span].start, values, &mut worker.sums);
                Ok(())
            }
            Item::Done(first, weights) => weights.map_or(Ok(()), |weights| {
                worker.busy = false;
                let nodes = layout.interval(first / layout.interval_len());
                let sums = &mut worker.sums[first % span_len..][..nodes.len()];
                scan.finish(nodes, &weights, sums, &output, settle)
            }),
        })
    }
}
