//! The shortcut for links that hardly compete, as on most large sparse graphs: try the candidates
//! with the best bounds. If they gain nearly the sum of those bounds, nothing is left to sample.

use super::greedy::{Limits, Oracle, lazy_greedy};
use super::picks::{Pick, RemainingBudget};
use crate::error::Result;
use crate::model::{Candidate, Model, Scored, Survey};
use crate::resources::{Journal, NoJournal, memoized};
use crate::sample::{FirstWins, Pool};
use crate::store::Node;

/// A trial that is sure of this share is the answer.
pub(super) const FINAL_SHARE: f64 = 0.999;

pub(super) struct Trial {
    /// Their gains are their bounds, scaled to add up to the exact gain.
    pub picks: Vec<Pick>,
    /// Their nodes, ascending.
    pub nodes: Vec<Node>,
    pub scored: Scored,
    /// The share of the best possible gain that they are sure to have.
    pub share: f64,
}

impl Trial {
    /// `survey` is under no picks. The pass also measures `pool` in a second lane, unless that would
    /// spill or will probably not be needed.
    pub(super) fn run(
        model: &Model,
        survey: &Survey,
        pool: &Pool,
        budget: RemainingBudget,
        journal: &mut dyn Journal,
    ) -> Result<(Self, Option<FirstWins>)> {
        let bounds: Vec<f64> = survey.shortlist.iter().map(|candidate| candidate.bound).collect();
        let mut picks =
            lazy_greedy(&mut AtBounds(&survey.shortlist), &survey.shortlist, &bounds, budget, Limits::NONE)?;
        let mut nodes: Vec<Node> = picks.iter().map(|pick| pick.node).collect();
        nodes.sort_unstable();
        let promised: f64 = picks.iter().map(|pick| pick.gain).sum();
        // Where walks mix well, links lose to each other about half the share of walks that they take.
        let is_promising = promised / 2.0 < 1.0 - FINAL_SHARE;
        let mut first_wins = None;
        let scored: Scored = memoized(journal, survey.key().with(b"trial").with(&nodes), || {
            if is_promising || model.lanes() == 1 {
                return model.score_picks(&nodes, &mut NoJournal);
            }
            let (wins, scored) = FirstWins::measure_and_score(model, pool, &nodes)?;
            first_wins = Some(wins);
            Ok(scored)
        })?;
        let gain = model.rule.gain(&survey.score, &scored.score);
        picks.iter_mut().filter(|pick| pick.gain > 0.0).for_each(|pick| pick.gain *= gain / promised);
        let bound = survey.best_within(budget.left());
        let share = if bound > 0.0 { gain / bound } else { 1.0 };
        Ok((Self { picks, nodes, scored, share }, first_wins))
    }
}

struct AtBounds<'a>(&'a [Candidate]);

impl Oracle for AtBounds<'_> {
    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>> {
        Ok(members.iter().map(|&member| self.0[member].bound).collect())
    }

    fn choose(&mut self, _: usize, _: f64) -> Result<()> {
        Ok(())
    }
}
