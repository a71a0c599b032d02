//! The weights of a graph, and the chances that they give to its edges.
//!
//! An edge's chance is its weight over the total of its source. Weights that fit a type narrower
//! than `f64` are stored as they are. Others are stored *normalised*, already divided by the totals.
//! That takes no more room, and keeps every product in range however extreme the weights are.

use std::ops::Range;

use super::files::Sections;
use super::kind::Kind;
use super::manifest::{StoreInfo, WeightTypes};
use super::narrow::{NarrowSection, NarrowWindow};
use super::section::Section;
use super::window::Window;
use crate::error::Result;
use crate::resources::{Resources, prefetch};

/// Beside narrow weights, a running sum is kept for one edge in this many. Choosing an edge takes a
/// binary search of those, and fewer than this many additions.
pub(super) const EDGES_A_SUM: u64 = 16;

/// The sections that only a weighted graph has.
pub(crate) struct Weights {
    /// Each node's out-weight; 1 for a dead end.
    pub totals: NarrowSection,
    /// Beside `in_edges`: each edge's weight, which may be [normalised](Self::is_normalised).
    pub inward: NarrowSection,
    outward: Outward<NarrowSection, Section<f64>>,
}

/// What lies beside `out_targets`.
enum Outward<N, F> {
    /// With the sum of the row's earlier weights for every [`EDGES_A_SUM`]th edge.
    Narrow { weights: N, sums: F },
    /// The running sum of the row's chances, which ends at exactly 1.
    Normalised { cumulative: F },
}

impl Weights {
    pub(super) fn open(sections: Sections<'_>, types: WeightTypes, info: &StoreInfo) -> Result<Self> {
        let narrow = |kind, number_type, len| NarrowSection::open(sections, kind, number_type, len);
        let (inward, outward) = if types.is_normalised() {
            let cumulative = sections.array(Kind::OutCumulative, info.edges)?;
            (Kind::InChances, Outward::Normalised { cumulative })
        } else {
            let weights = narrow(Kind::OutWeights, types.edges, info.edges)?;
            let sums = sections.array(Kind::OutSums, info.edges.div_ceil(EDGES_A_SUM))?;
            (Kind::InWeights, Outward::Narrow { weights, sums })
        };
        Ok(Self {
            totals: narrow(Kind::OutTotals, types.totals, info.nodes)?,
            inward: narrow(inward, types.edges, info.edges.saturating_add(info.dead_ends))?,
            outward,
        })
    }

    /// Whether the stored weights are chances, so that no total is left to divide by.
    pub(crate) fn is_normalised(&self) -> bool {
        matches!(self.outward, Outward::Normalised { .. })
    }

    /// The bytes that [`rows`](Self::rows) takes for an edge, rounded up.
    pub(crate) fn row_bytes(&self) -> usize {
        match &self.outward {
            Outward::Narrow { weights, .. } => weights.item_bytes() + 1,
            Outward::Normalised { .. } => size_of::<f64>(),
        }
    }

    /// Brings the weights of some out-edges into memory, for which the caller holds a lease.
    pub(crate) fn rows(&self, resources: &Resources, edges: Range<u64>) -> Result<RowWeights> {
        // They start early enough to tell the sum before the first edge.
        let (first, held) = match &self.outward {
            Outward::Narrow { weights, sums } => {
                let first = edges.start / EDGES_A_SUM * EDGES_A_SUM;
                let sums = sums.map(resources, first / EDGES_A_SUM..edges.end.div_ceil(EDGES_A_SUM))?;
                (first, Outward::Narrow { weights: weights.map(resources, first..edges.end)?, sums })
            }
            Outward::Normalised { cumulative } => {
                let first = edges.start.saturating_sub(1);
                (first, Outward::Normalised { cumulative: cumulative.map(resources, first..edges.end)? })
            }
        };
        Ok(RowWeights { edges: first..edges.end, held })
    }
}

/// A node's out-edges, and the sum of their weights.
#[derive(Debug, Clone)]
pub(crate) struct OutRow {
    pub edges: Range<u64>,
    pub total: f64,
}

/// The weights of consecutive out-edges, in memory. The edges of a row lie end to end on `[0, 1)`,
/// each with a *span* as long as its chance.
pub(crate) struct RowWeights {
    edges: Range<u64>,
    held: Outward<NarrowWindow, Window<f64>>,
}

impl RowWeights {
    /// The edge of `row` whose span holds `point`, which must not be before the edges in memory. If it
    /// is after them, their end.
    #[inline(always)]
    pub(crate) fn choose(&self, row: &OutRow, point: f64) -> u64 {
        // The last edge takes whatever the others leave.
        let end = row.edges.end.saturating_sub(1).max(row.edges.start).min(self.edges.end);
        let start = row.edges.start.max(self.edges.start);
        let [start, end] = [start, end].map(|edge| (edge - self.edges.start) as usize);
        let chosen = match &self.held {
            Outward::Normalised { cumulative } => {
                start + cumulative[start..end].partition_point(|&sum| sum <= point)
            }
            Outward::Narrow { weights, sums } => {
                let limit = point * row.total;
                let stride = EDGES_A_SUM as usize;
                let first_sum = start.div_ceil(stride);
                let passed = sums[first_sum..end.div_ceil(stride)].partition_point(|&sum| sum <= limit);
                let (from, sum) = match passed.checked_sub(1) {
                    Some(last) => ((first_sum + last) * stride, sums[first_sum + last]),
                    None => (start, 0.0),
                };
                from + weights.add_up(from..end, sum, limit).0
            }
        };
        self.edges.start + chosen as u64
    }

    /// Starts to fetch what [`choose`](Self::choose) reads to find an edge near this one.
    #[inline(always)]
    pub(crate) fn prefetch(&self, edge: u64) {
        let edge = (edge - self.edges.start) as usize;
        match &self.held {
            Outward::Normalised { cumulative } => prefetch(cumulative, edge),
            Outward::Narrow { weights, sums } => {
                let summed = edge / EDGES_A_SUM as usize;
                prefetch(sums, summed);
                weights.prefetch(summed * EDGES_A_SUM as usize);
                weights.prefetch(edge);
            }
        }
    }

    /// The span of an edge of `row` that is in memory.
    pub(crate) fn span(&self, row: &OutRow, edge: u64) -> Range<f64> {
        let local = |edge: u64| (edge - self.edges.start) as usize;
        match &self.held {
            Outward::Normalised { cumulative } => {
                let before = if edge == row.edges.start { 0.0 } else { cumulative[local(edge) - 1] };
                before..cumulative[local(edge)]
            }
            Outward::Narrow { weights, sums } => {
                let (from, sum) = match edge / EDGES_A_SUM * EDGES_A_SUM {
                    summed if summed < row.edges.start => (row.edges.start, 0.0),
                    summed => (summed, sums[local(summed) / EDGES_A_SUM as usize]),
                };
                let (_, before) = weights.add_up(local(from)..local(edge), sum, f64::INFINITY);
                before / row.total..(before + weights.get(local(edge))) / row.total
            }
        }
    }
}
