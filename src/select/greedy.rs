//! The budgeted lazy greedy that every method runs under.
//!
//! Gains only fall as picks are added, so an old gain is a bound on the new one, and only the
//! candidates that reach the top of the queue are evaluated again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::picks::{Pick, Purse};
use crate::error::Result;
use crate::problem::Entry;
use crate::store::Node;

/// Ratios that agree in all but these last bits are equal, so that rounding does not break ties.
const NOISE_BITS: u32 = 20;

/// Tells the marginal gains of candidates, which it knows by their place in a list.
pub(super) trait Oracle {
    /// How many candidates cost about as much to evaluate as one.
    const BATCH: usize;

    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>>;

    fn choose(&mut self, member: usize, gain: f64) -> Result<()>;
}

/// When to stop before the budget is spent.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// Below this gain for the cost, a candidate that is not listed might be better.
    pub floor: f64,
    /// The picks to make whatever the floor.
    pub at_least: usize,
    /// After the first pick, the most batches to spend on one more.
    pub patience: usize,
}

impl Limits {
    pub(super) const NONE: Self = Self { floor: 0.0, at_least: 0, patience: usize::MAX };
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

/// Picks among `entries`. `starts` has a bound on each one's gain; ties go to the lower node.
pub(super) fn lazy_greedy<O: Oracle>(
    oracle: &mut O,
    entries: &[Entry],
    starts: &[f64],
    mut purse: Purse,
    limits: Limits,
) -> Result<Vec<Pick>> {
    let rank = |ratio: f64| (ratio.to_bits() + (1 << (NOISE_BITS - 1))) >> NOISE_BITS;
    let queued = |member: usize, gain: f64, round| {
        let (entry, gain) = (&entries[member], if gain > 0.0 { gain } else { 0.0 });
        Queued {
            rank: rank(gain / entry.cost),
            node: Reverse(entry.node),
            member,
            gain_bits: gain.to_bits(),
            round,
        }
    };
    let mut queue: BinaryHeap<Queued> =
        starts.iter().enumerate().map(|(member, &bound)| queued(member, bound, None)).collect();
    let (mut picks, mut stale, mut batches) = (Vec::new(), Vec::new(), 0);
    loop {
        while stale.len() < O::BATCH
            && let Some(top) = queue.peek_mut()
        {
            if entries[top.member].cost > purse.left() {
                PeekMut::pop(top);
            } else if top.rank < rank(limits.floor) && picks.len() >= limits.at_least {
                break;
            } else if top.round != Some(picks.len()) {
                stale.push(PeekMut::pop(top).member);
            } else if stale.is_empty() && (top.gain_bits > 0 || purse.buys_useless_links()) {
                let Queued { member, gain_bits, .. } = PeekMut::pop(top);
                let (Entry { node, cost, .. }, gain) = (entries[member], f64::from_bits(gain_bits));
                oracle.choose(member, gain)?;
                purse.spend(cost);
                picks.push(Pick { node, cost, gain });
                batches = 0;
            } else {
                break;
            }
        }
        if stale.is_empty() || (!picks.is_empty() && batches == limits.patience) {
            return Ok(picks);
        }
        batches += 1;
        let gains = oracle.gains(&stale)?;
        queue
            .extend(stale.drain(..).zip(gains).map(|(member, gain)| queued(member, gain, Some(picks.len()))));
    }
}
