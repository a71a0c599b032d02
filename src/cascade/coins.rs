//! Which out-edges of a node are *live* in a cascade: each on its own, with its transition
//! probability `p`. The answer is a pure function of the seed, the cascade and the node, and takes a
//! few draws whatever the degree.
//!
//! Equal chances allow geometric skips from one live edge to the next. Unequal ones are laid end to
//! end on `[0, 1)`, as the store keeps them, and *probed* at the points of a Poisson process. That
//! hits an edge with chance `q = 1 - exp(-λp)`, and a hit edge is live with chance `p / q`. With
//! `λ = 2 ln 2`, `q ≥ p` for all `p ≤ 1/2`. A longer edge covers the middle, which is always probed.

use std::iter;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::resources::StepKey;
use crate::store::Node;

const PROBE_RATE: f64 = 2.0 * std::f64::consts::LN_2;
const MIDDLE: f64 = 0.5;

/// The coins of one cascade at one node.
#[derive(Clone, Copy)]
pub(super) struct Coins(StepKey);

impl Coins {
    pub(super) fn new(batch: StepKey, cascade: u32, node: Node) -> Self {
        Self(batch.with(&[cascade, node.0]))
    }

    /// The live edges of an unweighted row, ascending.
    pub(super) fn live_edges(self, row: Range<u64>) -> impl Iterator<Item = u64> {
        let rate = -(-1.0 / (row.end - row.start) as f64).ln_1p();
        let edges = self.waits().scan(row.start, move |next, wait| {
            let edge = next.saturating_add((wait / rate) as u64);
            *next = edge.saturating_add(1);
            Some(edge)
        });
        edges.take_while(move |&edge| edge < row.end)
    }

    /// The points at which to probe a weighted row.
    pub(super) fn probes(self) -> impl Iterator<Item = f64> {
        let points = self.waits().scan(0.0, |point, wait| {
            *point += wait / PROBE_RATE;
            Some(*point)
        });
        points.take_while(|&point| point < 1.0).chain([MIDDLE])
    }

    /// Whether a probed edge, which covers `span`, is live. All probes that hit it get the same answer.
    pub(super) fn is_live(self, edge: u64, span: &Range<f64>) -> bool {
        let chance = span.end - span.start;
        let hit_chance = if span.contains(&MIDDLE) { 1.0 } else { -(-PROBE_RATE * chance).exp_m1() };
        SplitMix64::seed_from_u64(self.0.with(&[edge]).0).random::<f64>() * hit_chance < chance
    }

    /// Exponential waiting times of mean 1.
    fn waits(self) -> impl Iterator<Item = f64> {
        let mut generator = SplitMix64::seed_from_u64(self.0.0);
        iter::repeat_with(move || -(1.0 - generator.random::<f64>()).ln())
    }
}
