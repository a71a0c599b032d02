//! Writes the in-neighbour shards, and the weights beside them.
//!
//! The rows are already in the order that a shard wants, and the size of every shard is known, so
//! each edge is simply appended to its shard, in place. Threads take separate ranges of rows. When
//! memory cannot buffer all shards at once, the rows are read once for each batch of them. The entries
//! go to a scratch file, since their packed sizes are known only once they are in order.

use std::ops::Range;

use super::draft::Draft;
use super::pack;
use super::rows::{Cut, Rows};
use super::streams::{Lanes, Output, Scan, stream_len};
use super::weights::WideWeights;
use crate::error::Result;
use crate::resources::{KIB, Share, Stage, on_threads, pieces};
use crate::store::kind::Kind;
use crate::store::layout::Layout;
use crate::store::narrow::{Number, with_type};

/// Shorter writes cost more than another pass over the rows does.
const LEAST_LANE_BYTES: usize = 16 * KIB;
const FEWEST_LANES: usize = 64;
const LANE_LENGTHS: Range<usize> = 16..128 * KIB;
/// A lane of the directory is shorter than a lane of edges by this many bits.
const DIRECTORY_BITS_LESS: u32 = 3;

/// The most disk needed for the in-neighbour shards, the two-step returns, and the weights of both kinds
/// of shard.
pub(super) fn bytes_needed(layout: Layout, rows: &Rows) -> u64 {
    let in_edges = rows.edges + rows.dead_ends;
    let tiles = layout.intervals() as u64 * layout.groups() as u64;
    pack::most_bytes(in_edges)
        + 4 * layout.nodes as u64
        + 8 * tiles
        + weight_bytes(rows) as u64 * (in_edges + rows.edges)
}

fn weight_bytes(rows: &Rows) -> usize {
    rows.weights.as_ref().map_or(0, |wide| wide.types.edges.size())
}

pub(super) fn write(layout: Layout, rows: &Rows, draft: &mut Draft) -> Result<()> {
    let resources = &draft.resources().clone();
    let parts = rows.cuts.len() - 1;
    let mut shard_starts = vec![0];
    for size in &rows.cuts[parts].into_interval {
        shard_starts.push(shard_starts[shard_starts.len() - 1] + size);
    }
    let entry_count = shard_starts[layout.intervals()];
    resources.require_disk(resources.temp_dir(), entry_count * size_of::<u32>() as u64)?;
    let edges = Output::scratch(resources, Kind::InEdges)?;
    let directory = draft.create(Kind::InDirectory)?;
    let types = rows.weights.as_ref().map(|wide| wide.types).unwrap_or_default();
    let kind = if types.is_normalised() { Kind::InChances } else { Kind::InWeights };
    let weights = rows.weights.is_some().then(|| draft.create(kind)).transpose()?;

    let budget = resources.share(Share::SHARD_BUFFERS) / parts;
    let lanes = layout.intervals().min((budget / LEAST_LANE_BYTES).max(FEWEST_LANES));
    let bytes_an_item = size_of::<u32>() + (size_of::<u64>() >> DIRECTORY_BITS_LESS) + weight_bytes(rows);
    let passes = layout.intervals().div_ceil(lanes);
    let job = Transposition {
        layout,
        degrees: draft.written(Kind::Degrees),
        targets: draft.written(Kind::OutTargets),
        edges: &edges,
        directory: &directory,
        weights: rows.weights.as_ref().zip(weights.as_ref()),
        shard_starts: &shard_starts,
        lane_bits: (budget / lanes / bytes_an_item).clamp(LANE_LENGTHS.start, LANE_LENGTHS.end).ilog2(),
        stream_len: (stream_len(resources) / parts).min(32 * KIB),
        stage: resources.stage("writing in-neighbours", Some(passes as u64 * layout.nodes as u64)),
    };
    on_threads(rows.cuts.windows(2), |part| {
        pieces(0..layout.intervals(), lanes)
            .try_for_each(|shards| with_type!(types.edges, W => job.pass::<W>(&part[0], &part[1], shards)))
    })?;
    drop(job);
    directory.write(layout.intervals() as u64 * layout.groups() as u64, &[entry_count])?;
    draft.add(directory);
    if let Some(weights) = weights {
        draft.add(weights);
    }
    pack::write(&edges, entry_count, draft)
}

struct Transposition<'a> {
    layout: Layout,
    degrees: &'a Output,
    targets: &'a Output,
    edges: &'a Output,
    directory: &'a Output,
    /// The weights of the rows, and the section that they go to.
    weights: Option<(&'a WideWeights, &'a Output)>,
    shard_starts: &'a [u64],
    lane_bits: u32,
    stream_len: usize,
    stage: Stage,
}

impl Transposition<'_> {
    /// Deals the edges of the rows between two cuts to those of `shards` that they belong in.
    fn pass<W: Number>(&self, from: &Cut, to: &Cut, shards: Range<usize>) -> Result<()> {
        let layout = self.layout;
        let nodes = from.node as u64..to.node as u64;
        let mut degrees = Scan::<u32>::new(self.degrees, nodes.clone(), self.stream_len)?;
        let mut targets = Scan::<u32>::new(self.targets, from.edges..to.edges, self.stream_len)?;
        let starts: Vec<u64> =
            shards.clone().map(|shard| self.shard_starts[shard] + from.into_interval[shard]).collect();
        let mut weights = match self.weights {
            None => None,
            Some((wide, output)) => Some(WeightDealer::<W> {
                weights: Scan::new(&wide.edges, from.edges..to.edges, self.stream_len)?,
                totals: if wide.types.is_normalised() {
                    Some(Scan::new(&wide.totals, nodes, self.stream_len)?)
                } else {
                    None
                },
                lanes: Lanes::new(output, starts.clone(), self.lane_bits)?,
                divisor: 1.0,
            }),
        };
        let mut edges = Lanes::new(self.edges, starts, self.lane_bits)?;
        let first_entry =
            |shard| shard as u64 * layout.groups() as u64 + (from.node >> layout.group_bits) as u64;
        let entries = shards.clone().map(first_entry).collect();
        let mut directory = Lanes::new(self.directory, entries, self.lane_bits - DIRECTORY_BITS_LESS)?;

        let first_shard = shards.start;
        let shard_count = shards.len();
        let offset_mask = layout.interval_len() as u32 - 1;
        let lane_of = move |target: u32| {
            Some(((target >> layout.interval_bits) as usize).wrapping_sub(first_shard))
                .filter(|&lane| lane < shard_count)
        };
        for group in pieces(from.node..to.node, layout.group_len()) {
            for (lane, &position) in edges.positions().iter().enumerate() {
                directory.push(lane, position)?;
            }
            for node in group.clone() {
                let source = ((node - group.start) as u32) << layout.interval_bits;
                let mut left = degrees.next()? as usize;
                if let Some(dealer) = &mut weights {
                    dealer.start_row()?;
                }
                if left == 0
                    && let Some(lane) = lane_of(node as u32)
                {
                    edges.push(lane, source | node as u32 & offset_mask)?;
                    if let Some(dealer) = &mut weights {
                        dealer.lanes.push(lane, W::narrowed(1.0))?;
                    }
                }
                while left > 0 {
                    let row = targets.take(left)?;
                    left -= row.len();
                    for &target in row {
                        if let Some(lane) = lane_of(target) {
                            edges.push(lane, source | target & offset_mask)?;
                        }
                    }
                    if let Some(dealer) = &mut weights {
                        row.iter().try_for_each(|&target| dealer.add(lane_of(target)))?;
                    }
                }
            }
            self.stage.advance(group.len() as u64);
        }
        if let Some(dealer) = weights {
            dealer.lanes.finish()?;
        }
        edges.finish()?;
        directory.finish()
    }
}

/// Writes each edge's weight to the shard that the edge goes to.
struct WeightDealer<'a, W> {
    weights: Scan<'a, f64>,
    /// Only for weights that are stored normalised.
    totals: Option<Scan<'a, f64>>,
    lanes: Lanes<'a, W>,
    divisor: f64,
}

impl<W: Number> WeightDealer<'_, W> {
    fn start_row(&mut self) -> Result<()> {
        if let Some(totals) = &mut self.totals {
            self.divisor = totals.next()?;
        }
        Ok(())
    }

    fn add(&mut self, lane: Option<usize>) -> Result<()> {
        let weight = self.weights.next()?;
        lane.map_or(Ok(()), |lane| self.lanes.push(lane, W::narrowed(weight / self.divisor)))
    }
}
