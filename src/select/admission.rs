//! Which of the shortlist enter the pool: those that may be picked, and few others, since every
//! member takes walks from the rest.

use super::picks::{Pick, RemainingBudget};
use crate::model::{Candidate, Survey};
use crate::sample::Pool;

/// The first pool has this many members for each link that the budget buys, and some more.
const MEMBERS_PER_LINK: usize = 3;
const EXTRA_MEMBERS: usize = 128;
/// A bound must beat an estimated gain by more than the estimate's noise to count against it.
pub(super) const TOLERANCE: f64 = 0.99;

/// How near to winning a candidate must have come.
#[derive(Clone, Copy)]
pub(super) struct Margin {
    ratio: f64,
    cost: f64,
}

impl Margin {
    /// It might have been picked, so the pool must grow.
    pub(super) const RIVAL: Self = Self { ratio: TOLERANCE, cost: 1.0 };
    /// It is admitted then, so that a fresh sample seldom finds another rival.
    pub(super) const NEAR: Self = Self { ratio: 1.05, cost: 0.5 };
}

pub(super) fn first_len(links: usize) -> usize {
    links.saturating_mul(MEMBERS_PER_LINK).saturating_add(EXTRA_MEMBERS)
}

pub(super) fn first_members(survey: &Survey, budget: RemainingBudget) -> Vec<Candidate> {
    let links =
        if budget.buys_useless_links() { budget.left() as usize } else { survey.links_within(budget.left()) };
    survey.shortlist.iter().take(first_len(links)).copied().collect()
}

/// The candidates outside `pool` whose bounds beat one of `picks` while they were affordable, or that
/// the rest of the budget would buy.
pub(super) fn rivals<'a>(
    survey: &'a Survey,
    pool: &'a Pool,
    picks: &'a [Pick],
    mut budget: RemainingBudget,
    margin: Margin,
) -> impl Iterator<Item = Candidate> + 'a {
    let mut left = vec![budget.left()];
    for pick in picks {
        budget.spend(pick.cost);
        left.push(budget.left());
    }
    let is_rival = move |candidate: &Candidate| {
        let affordable_turns = left.partition_point(|&left| candidate.cost * margin.cost <= left);
        let Some(last_turn) = affordable_turns.checked_sub(1) else { return false };
        candidate.ratio() * margin.ratio > picks.get(last_turn).map_or(0.0, Pick::ratio)
    };
    survey
        .shortlist
        .iter()
        .copied()
        .filter(move |candidate| pool.find(candidate.node).is_none() && is_rival(candidate))
}
