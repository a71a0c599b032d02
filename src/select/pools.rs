//! Which of the shortlist enter a pool: those that may be picked, and few others, since every member
//! takes walks from the rest.

use super::picks::{Pick, RemainingBudget};
use crate::certify::CERTAIN_ENOUGH;
use crate::model::{Candidate, Survey};
use crate::sample::Pool;

/// A usual pool has this many members for each link that the budget buys, and some more.
const MEMBERS_PER_LINK: usize = 3;
const EXTRA_MEMBERS: usize = 128;
/// An estimated gain is trusted to this share, so a bound must beat it by more to count against it.
const NOISE: f64 = 0.01;
/// A pool that was too small underrates the picks, so it grows by no more than this factor at a time.
const MOST_GROWTH: usize = 16;

/// Whether a node with `bound` for its cost might be better than a pick with the estimate `ratio`.
pub(super) fn beats(bound: f64, ratio: f64) -> bool {
    bound * (1.0 - NOISE) > ratio
}

/// Only the best that `budget` buys, if they will probably gain all but a little of their bounds, as on
/// most large sparse graphs. The pass that measures such a pool also scores the answer.
pub(super) fn without_competition(survey: &Survey, mut budget: RemainingBudget) -> Option<Vec<Candidate>> {
    let takes_any = budget.buys_useless_links();
    let useful = survey.shortlist.iter().filter(|candidate| takes_any || candidate.bound > 0.0);
    let best: Vec<Candidate> = useful.filter(|candidate| budget.buy(candidate.cost)).copied().collect();
    // Where walks mix well, links lose to each other about half the share of walks that they take.
    // A dead end takes none that another could have had.
    let taken: f64 = best.iter().filter(|best| best.degree > 0).map(|best| best.bound).sum();
    // Bounds allow for returns after two steps, but where those are common, so are later ones.
    let later_returns = survey.mean_returns.powi(2);
    (taken / 2.0 + later_returns < 1.0 - CERTAIN_ENOUGH).then_some(best)
}

/// The best of the shortlist for `budget`, and at least `least_len` of them. Bounds cannot tell apart
/// the nodes that tie with the last link bought, so all of those are in.
pub(super) fn usual(survey: &Survey, budget: RemainingBudget, least_len: usize) -> Vec<Candidate> {
    let shortlist = &survey.shortlist;
    let links =
        if budget.buys_useless_links() { budget.left() as usize } else { survey.links_within(budget.left()) };
    let last_bought = shortlist.get(links).map_or(0.0, Candidate::ratio);
    let tied = shortlist.partition_point(|other| other.bound > 0.0 && !beats(last_bought, other.ratio()));
    let len = links.saturating_mul(MEMBERS_PER_LINK).saturating_add(EXTRA_MEMBERS);
    shortlist.iter().take(len.max(tied).max(least_len)).copied().collect()
}

/// Whether a candidate of the shortlist that is outside `pool` might do better than one of `picks`.
pub(super) fn has_rivals(survey: &Survey, pool: &Pool, picks: &[Pick], budget: RemainingBudget) -> bool {
    rivals(survey, pool, picks, budget).next().is_some()
}

/// A wider pool, if a candidate of the shortlist is a rival to `picks`. It has the best rivals, and at
/// least doubles, so that a fresh sample seldom finds another.
pub(super) fn widened(
    survey: &Survey,
    pool: &Pool,
    picks: &[Pick],
    budget: RemainingBudget,
) -> Option<Vec<Candidate>> {
    let mut members: Vec<Candidate> =
        rivals(survey, pool, picks, budget).take((MOST_GROWTH - 1) * pool.len()).collect();
    if members.is_empty() {
        return None;
    }
    members.extend(&pool.members);
    members.extend(usual(survey, budget, 2 * pool.len()));
    members.sort_unstable_by_key(|member| member.node);
    members.dedup_by_key(|member| member.node);
    Some(members)
}

/// The candidates outside `pool` whose bounds beat one of `picks` while they were affordable, or that
/// the rest of the budget would buy.
fn rivals<'a>(
    survey: &'a Survey,
    pool: &'a Pool,
    picks: &'a [Pick],
    mut budget: RemainingBudget,
) -> impl Iterator<Item = Candidate> + 'a {
    let mut left = vec![budget.left()];
    for pick in picks {
        budget.spend(pick.cost);
        left.push(budget.left());
    }
    let is_rival = move |candidate: &Candidate| {
        let affordable_turns = left.partition_point(|&left| candidate.cost <= left);
        let Some(last_turn) = affordable_turns.checked_sub(1) else { return false };
        beats(candidate.ratio(), picks.get(last_turn).map_or(0.0, Pick::ratio))
    };
    let outsiders = survey.shortlist.iter().filter(|candidate| pool.find(candidate.node).is_none());
    outsiders.copied().filter(is_rival)
}
