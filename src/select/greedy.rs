//! The budgeted lazy greedy that every method runs under.
//!
//! Gains only fall as picks are added, so an old gain is a bound on the new one, and only the
//! candidates that reach the top of the queue are evaluated again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::picks::{Pick, RemainingBudget};
use crate::error::Result;
use crate::model::Candidate;
use crate::sample::Coverage;
use crate::store::Node;

/// Ratios that agree in all but these last bits are equal, so that rounding does not break ties.
const NOISE_BITS: u32 = 20;

/// Tells the marginal gains of candidates, which it knows by their place in a list.
pub(super) trait Oracle {
    /// How many candidates to evaluate at once next.
    fn batch(&self) -> usize {
        1
    }

    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>>;

    fn choose(&mut self, member: usize, gain: f64) -> Result<()>;
}

impl Oracle for Coverage<'_> {
    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>> {
        members.iter().map(|&member| self.gain(member)).collect()
    }

    fn choose(&mut self, member: usize, _: f64) -> Result<()> {
        self.add(member)
    }
}

/// When to stop before the budget is spent.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    /// Below this gain for the cost, a candidate that is not listed might be better.
    pub floor: f64,
    /// After the first pick, the most batches to spend on one more.
    pub patience: usize,
}

impl Stop {
    pub(super) const NEVER: Self = Self { floor: 0.0, patience: usize::MAX };
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    rank: u64,
    node: Reverse<Node>,
    member: usize,
    gain_bits: u64,
    /// The number of picks under which the gain was evaluated.
    round: Option<usize>,
}

/// Picks among `candidates`. `starts` has a bound on each one's gain; ties go to the lower node.
pub(super) fn lazy_greedy(
    oracle: &mut impl Oracle,
    candidates: &[Candidate],
    starts: &[f64],
    mut budget: RemainingBudget,
    stop: Stop,
) -> Result<Vec<Pick>> {
    let rank = |ratio: f64| (ratio.to_bits() + (1 << (NOISE_BITS - 1))) >> NOISE_BITS;
    let queued = |member: usize, gain: f64, round| {
        let candidate = &candidates[member];
        let gain = if gain > 0.0 { gain } else { 0.0 };
        Queued {
            rank: rank(gain / candidate.cost),
            node: Reverse(candidate.node),
            member,
            gain_bits: gain.to_bits(),
            round,
        }
    };
    let mut queue: BinaryHeap<Queued> =
        starts.iter().enumerate().map(|(member, &bound)| queued(member, bound, None)).collect();
    let mut picks = Vec::new();
    let mut stale = Vec::new();
    let mut batches = 0;
    loop {
        while stale.len() < oracle.batch()
            && let Some(top) = queue.peek_mut()
        {
            if candidates[top.member].cost > budget.left() {
                PeekMut::pop(top);
            } else if top.rank < rank(stop.floor) {
                break;
            } else if top.round != Some(picks.len()) {
                stale.push(PeekMut::pop(top).member);
            } else if stale.is_empty() && (top.gain_bits > 0 || budget.buys_useless_links()) {
                let Queued { member, gain_bits, .. } = PeekMut::pop(top);
                let Candidate { node, cost, .. } = candidates[member];
                let gain = f64::from_bits(gain_bits);
                oracle.choose(member, gain)?;
                budget.spend(cost);
                picks.push(Pick { node, cost, gain });
                batches = 0;
            } else {
                break;
            }
        }
        if stale.is_empty() || (!picks.is_empty() && batches == stop.patience) {
            return Ok(picks);
        }
        batches += 1;
        let gains = oracle.gains(&stale)?;
        queue
            .extend(stale.drain(..).zip(gains).map(|(member, gain)| queued(member, gain, Some(picks.len()))));
    }
}
