//! `dp`: exact greedy, pruned by the bounds.
//!
//! Candidates are evaluated exactly, best bound first and several to a scan, until none can win.
//! When old bounds stop pruning well, a new survey refreshes them.

use super::greedy::{Limits, Oracle, lazy_greedy};
use super::picks::Pick;
use super::stages::{Picker, Stage};
use crate::error::Result;
use crate::model::{Candidate, LANES, Links, Model, Returns};
use crate::resources::Journal;
use crate::store::Node;

/// The first shortlist also serves the certificate. Later ones are short, since there are many.
const LATER_SHORTLIST: usize = 2048;
/// A survey costs about as much as this many scans of several lanes.
const PATIENCE: usize = 2;
/// Bounds carry an allowance for rounding. Without this, every tie would have to be evaluated.
pub(super) const TOLERANCE: f64 = 1.0 - 5e-6;
/// A pick that gains this share of its bound suggests that the next bound will do as well.
const TIGHT: f64 = 0.995;

pub(super) struct Dp<'a> {
    pub model: &'a Model,
    pub shortlist_len: usize,
}

impl Picker for Dp<'_> {
    fn wants(&self, stage: usize) -> (Returns, usize) {
        (
            Returns::TwoSteps,
            if stage == 0 { self.shortlist_len } else { self.shortlist_len.min(LATER_SHORTLIST) },
        )
    }

    fn pick(&mut self, stage: Stage<'_>, journal: &mut dyn Journal) -> Result<Option<Vec<Pick>>> {
        let (survey, budget) = (stage.survey, stage.picks.remaining);
        // A bound that is a known gain carries no allowance.
        let start = |candidate: &Candidate| match stage.known.get(candidate.node)? {
            known if known == candidate.bound => Ok(known),
            _ => Ok(candidate.bound * TOLERANCE),
        };
        let starts = survey.shortlist.iter().map(start).collect::<Result<Vec<f64>>>()?;
        let mut oracle = Exact {
            model: self.model,
            picks: stage.picks.nodes.clone(),
            value: self.model.rule.value(&survey.score),
            stage,
            evaluated: 0,
            expects_tight_bound: true,
            journal,
        };
        let limits = Limits { floor: survey.outside() * TOLERANCE, patience: PATIENCE };
        let more = lazy_greedy(&mut oracle, &survey.shortlist, &starts, budget, limits)?;
        // With no pick, the gains just learnt still let the next shortlist reach further.
        Ok((!more.is_empty() || (survey.outside() > 0.0 && oracle.evaluated > 0)).then_some(more))
    }
}

struct Exact<'a, 'b> {
    model: &'a Model,
    stage: Stage<'b>,
    /// The earlier picks and this stage's, ascending.
    picks: Vec<Node>,
    value: f64,
    evaluated: usize,
    expects_tight_bound: bool,
    journal: &'a mut dyn Journal,
}

impl Oracle for Exact<'_, '_> {
    fn batch(&self) -> usize {
        if self.expects_tight_bound { 1 } else { LANES }
    }

    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>> {
        let nodes: Vec<Node> =
            members.iter().map(|&member| self.stage.survey.shortlist[member].node).collect();
        let values = self.model.values_with(Links::picked(&self.picks), &nodes, self.journal)?;
        let gains: Vec<f64> = values.iter().map(|value| (value - self.value).max(0.0)).collect();
        nodes
            .iter()
            .zip(&gains)
            .try_for_each(|(&node, &gain)| self.stage.known.learn(self.model, node, gain))?;
        self.evaluated += nodes.len();
        self.expects_tight_bound = false;
        Ok(gains)
    }

    fn choose(&mut self, member: usize, gain: f64) -> Result<()> {
        let Candidate { node, bound, .. } = self.stage.survey.shortlist[member];
        self.picks.insert(self.picks.partition_point(|&pick| pick < node), node);
        self.stage.picks.show_progress(self.picks.len());
        self.value += gain;
        self.expects_tight_bound = gain >= TIGHT * bound;
        Ok(())
    }
}
