//! One sweep in either direction, as tasks for the pipeline.

use super::kernel;
use super::scan::{Direction, Scan, Settle};
use crate::engine::pipeline::Emit;
use crate::error::Result;
use crate::resources::{Buffer, Column, Share, pieces};
use crate::store::{OutWeights, Slab};

/// The memory of all workers. As one block it can take a huge page, which makes sums quicker to reach.
pub(super) struct Workspace<const L: usize> {
    values: Buffer<[f64; L]>,
    sums_len: usize,
    worker_len: usize,
}

struct Worker<'a, const L: usize> {
    sums: &'a mut [[f64; L]],
    /// One interval of a spilled vector, for a backward sweep, and which interval it is.
    values: &'a mut [[f64; L]],
    loaded: Option<usize>,
    /// Whether `sums` belongs to the task under way.
    busy: bool,
}

impl<const L: usize> Workspace<L> {
    /// `is_resident` says whether the vectors are in memory.
    pub(super) fn new(scan: &Scan<'_>, threads: usize, is_resident: bool) -> Result<Self> {
        let layout = scan.store.layout();
        let (sums_len, values_len) = match scan.direction {
            Direction::Forward => (layout.interval_len(), 0),
            Direction::Backward => {
                let values_len = if is_resident { 0 } else { layout.interval(0).len() };
                // Each span reads the whole vector, so spans are as long as balance and memory allow.
                let balanced = layout.nodes.div_ceil(threads * if is_resident { 4 } else { 2 });
                let room = scan.resources.share(Share::BULK) / threads / size_of::<[f64; L]>();
                let unit = layout.interval_len().max(layout.group_len());
                let units = balanced.div_ceil(unit).min(room.saturating_sub(values_len) / unit).max(1);
                ((units * unit).min(layout.nodes), values_len)
            }
        };
        let worker_len = sums_len + values_len;
        let values = Buffer::zeroed(scan.resources, threads * worker_len, "an interval of a vector")?;
        Ok(Self { values, sums_len, worker_len })
    }

    fn workers(&mut self) -> Vec<Worker<'_, L>> {
        let shares = self.values.chunks_mut(self.worker_len).map(|share| share.split_at_mut(self.sums_len));
        shares.map(|(sums, values)| Worker { sums, values, loaded: None, busy: false }).collect()
    }
}

enum Item<'a> {
    /// Edges of the interval or span with this number.
    Edges(usize, Slab<'a>),
    /// The edges of this interval are over. The weights come along if its sums are final.
    Done(usize, Option<OutWeights>),
}

/// Makes the vector that `settle` makes out of zeros.
pub(super) fn fill<const L: usize>(
    scan: &Scan<'_>,
    workspace: &mut Workspace<L>,
    vector: &mut Column<[f64; L]>,
    settle: &impl Settle<L>,
) -> Result<()> {
    let layout = scan.store.layout();
    let output = vector.writer(0..layout.nodes, layout.interval_len());
    scan.run(
        &mut workspace.workers(),
        layout.intervals(),
        |interval, emit| emit((layout.interval(interval), scan.out_weights(interval)?)),
        |worker, (nodes, weights)| {
            let sums = &mut worker.sums[..nodes.len()];
            sums.fill([0.0; L]);
            scan.finish(nodes, &weights, sums, &output, settle)
        },
    )
}

/// Moves the `values` of the sources from `first` on. Unless they are the last, the sums wait in `next`.
pub(super) fn forward<'a, const L: usize>(
    scan: &Scan<'a>,
    workspace: &mut Workspace<L>,
    first: usize,
    values: &[[f64; L]],
    next: &mut Column<[f64; L]>,
    settle: &impl Settle<L>,
) -> Result<()> {
    let layout = scan.store.layout();
    let output = next.writer(0..layout.nodes, layout.interval_len());
    let sources = first..first + values.len();
    let load = |interval, emit: Emit<'_, Item<'a>>| {
        scan.slabs(interval, sources.clone(), |slab| emit(Item::Edges(interval, slab)))?;
        let is_final = sources.end == layout.nodes;
        emit(Item::Done(interval, is_final.then(|| scan.out_weights(interval)).transpose()?))
    };
    scan.run(&mut workspace.workers(), layout.intervals(), load, |worker, item| {
        let (Item::Edges(interval, _) | Item::Done(interval, _)) = item;
        let nodes = layout.interval(interval);
        let sums = &mut worker.sums[..nodes.len()];
        if !worker.busy {
            if first == 0 { sums.fill([0.0; L]) } else { output.read(nodes.start, sums)? }
        }
        worker.busy = matches!(item, Item::Edges(..));
        match item {
            Item::Edges(_, slab) => slab.each_run(|run| {
                kernel::gather(run, layout.interval_bits, first, values, worker.sums);
                Ok(())
            }),
            Item::Done(_, Some(weights)) => scan.finish(nodes, &weights, sums, &output, settle),
            Item::Done(_, None) => output.write(nodes.start, sums),
        }
    })
}

pub(super) fn backward<'a, const L: usize>(
    scan: &Scan<'a>,
    workspace: &mut Workspace<L>,
    input: &Column<[f64; L]>,
    next: &mut Column<[f64; L]>,
    settle: &impl Settle<L>,
) -> Result<()> {
    let layout = scan.store.layout();
    let output = next.writer(0..layout.nodes, layout.interval_len());
    let span_len = workspace.sums_len;
    let spans: Vec<_> = pieces(0..layout.nodes, span_len).collect();
    let load = |span: usize, emit: Emit<'_, Item<'a>>| {
        for shard in 0..layout.intervals() {
            scan.slabs(shard, spans[span].clone(), |slab| emit(Item::Edges(span, slab)))?;
        }
        for nodes in pieces(spans[span].clone(), layout.interval_len()) {
            let interval = nodes.start / layout.interval_len();
            emit(Item::Done(interval, Some(scan.out_weights(interval)?)))?;
        }
        Ok(())
    };
    scan.run(&mut workspace.workers(), spans.len(), load, |worker, item| match item {
        Item::Edges(span, slab) => {
            // Every node has an edge, if only a dead end's loop, so this starts every span.
            if !worker.busy {
                worker.busy = true;
                worker.sums.fill([0.0; L]);
            }
            let targets = layout.interval(slab.shard);
            let values = match input.resident() {
                Some(all) => &all[targets],
                None => {
                    if worker.loaded.replace(slab.shard) != Some(slab.shard) {
                        input.read(targets.start, &mut worker.values[..targets.len()])?;
                    }
                    &*worker.values
                }
            };
            slab.each_run(|run| {
                kernel::scatter(run, layout.interval_bits, spans[span].start, values, worker.sums);
                Ok(())
            })
        }
        Item::Done(interval, Some(weights)) => {
            worker.busy = false;
            let nodes = layout.interval(interval);
            let sums = &mut worker.sums[nodes.start % span_len..][..nodes.len()];
            scan.finish(nodes, &weights, sums, &output, settle)
        }
        Item::Done(_, None) => Ok(()),
    })
}
