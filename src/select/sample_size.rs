//! How many walks a pool needs.
//!
//! First wins are measured, so only the rest of a gain is noisy: the walks that a member catches second,
//! and those that would have arrived anyway. The pass before the walks tells how much that can be.

use std::f64::consts::LN_2;

use super::limits::SearchLimits;
use super::picks::RemainingBudget;
use crate::certify::CERTAIN_ENOUGH;
use crate::model::{Candidate, Model};
use crate::sample::{FirstWins, Pool};

/// Where all of the gain is noisy, this many walks that the picks win certify them within 0.7%.
const WALKS_TO_CERTIFY: f64 = 1e6;
/// With this many for each close call between members, the wrong calls cost 0.02% of the gain.
const WALKS_PER_CLOSE_CALL: f64 = 2500.0;
/// Among members whose gains differ by a smaller share than this, a wrong call costs less.
const TIE: f64 = 0.02;
/// Counts are multiples of this, so that the last digits of a gain do not change a sample.
const UNIT: u64 = 1 << 14;

/// What is known of a pool before any walk.
#[derive(Clone, Copy)]
pub(super) struct MeasuredPool<'a> {
    pub pool: &'a Pool,
    pub first_wins: &'a FirstWins,
    /// The gain of all members together.
    pub pool_gain: f64,
}

/// Enough walks that more would hardly change the picks or the certificate. None are needed if the
/// budget buys the whole pool, and its gain is near its bounds.
pub(super) fn walks_needed(
    model: &Model,
    measured: MeasuredPool<'_>,
    budget: RemainingBudget,
    limits: SearchLimits,
) -> Option<u64> {
    let MeasuredPool { pool, first_wins, pool_gain } = measured;
    let bounds: f64 = pool.members.iter().map(|member| member.bound).sum();
    let cost: f64 = pool.members.iter().map(|member| member.cost).sum();
    let won = first_wins.total();
    if won == 0.0 || (cost <= budget.left() && pool_gain >= CERTAIN_ENOUGH * bounds) {
        return None;
    }
    let caught_second = (bounds - pool_gain).max(0.0);
    let arriving_anyway = (won - pool_gain).max(0.0);
    let noisy_share = ((caught_second + arriving_anyway) / pool_gain).min(1.0);

    let share_of_picks = pool.best_within(first_wins.by_member(), &[], budget.left()) / won;
    let links = pool.len() as f64 * (budget.left() / cost).min(1.0);
    let walks_of_picks =
        WALKS_TO_CERTIFY.max(WALKS_PER_CLOSE_CALL * close_calls(pool, links.ceil() as usize));

    let wanted = noisy_share * walks_of_picks / share_of_picks;
    let most = limits.most_walks(model, bounds / won);
    Some((wanted as u64).clamp(1, most).next_multiple_of(UNIT).min(most))
}

/// How densely members lie around the last of `links` picks: their number for each factor of `e` in gain,
/// judged by the bounds of the next `links`.
fn close_calls(pool: &Pool, links: usize) -> f64 {
    let mut ratios: Vec<f64> = pool.members.iter().map(Candidate::ratio).collect();
    ratios.sort_unstable_by(|a, b| b.total_cmp(a));
    match (ratios.get(links.saturating_sub(1)), ratios.get(2 * links)) {
        (Some(last), Some(&later)) if later > 0.0 => links as f64 * LN_2 / (last / later).ln().max(TIE),
        _ => links as f64,
    }
}
