//! `dp`: exact greedy, pruned by the bounds.
//!
//! Candidates are evaluated exactly, best bound first and several to a scan, until none can win.
//! When old bounds stop pruning well, a new survey refreshes them.

use super::greedy::{Oracle, Stop, lazy_greedy};
use super::picks::{Found, Picks};
use crate::error::Result;
use crate::model::{Candidate, KnownGains, LANES, Links, Survey};
use crate::resources::Journal;
use crate::store::Node;

/// The first shortlist also serves the certificate. Later ones are short, since there are many.
const LATER_SHORTLIST: usize = 2048;
/// A survey costs about as much as this many scans of several lanes.
const PATIENCE: usize = 2;
/// A pick gains at least this share of the best. Bounds carry an allowance for rounding, so without
/// it every tie would have to be evaluated.
pub(super) const ACCURACY: f64 = 1.0 - 5e-6;
/// A pick that gains this share of its bound suggests that the next bound will do as well.
const TIGHT: f64 = 0.995;

/// Spends what `picks` has left.
pub(super) fn run(picks: &mut Picks<'_>, shortlist_len: usize, journal: &mut dyn Journal) -> Result<Found> {
    let mut known = KnownGains::default();
    let first = picks.first_survey(shortlist_len, journal)?;
    let mut may_find_more = pick_from(&first, picks, &mut known, journal)?;
    while may_find_more && picks.can_grow() {
        let survey = picks.survey(shortlist_len.min(LATER_SHORTLIST), &known, journal)?;
        may_find_more = pick_from(&survey, picks, &mut known, journal)?;
    }
    Ok(Found::new(first))
}

/// Picks for as long as no node beyond the shortlist can win. Returns whether another survey may find more.
fn pick_from(
    survey: &Survey,
    picks: &mut Picks<'_>,
    known: &mut KnownGains,
    journal: &mut dyn Journal,
) -> Result<bool> {
    // A bound that is a known gain carries no allowance.
    let start = |candidate: &Candidate| match known.get(candidate.node)? {
        known if known == candidate.bound => Ok(known),
        _ => Ok(candidate.bound * ACCURACY),
    };
    let starts = survey.shortlist.iter().map(start).collect::<Result<Vec<f64>>>()?;
    let mut oracle = ExactOracle {
        earlier: picks,
        shortlist: &survey.shortlist,
        known,
        picks: picks.nodes.clone(),
        value: picks.model.rule.value(&survey.score),
        evaluated: 0,
        expects_tight_bound: true,
        journal,
    };
    let stop = Stop { floor: survey.outside() * ACCURACY, patience: PATIENCE };
    let more = lazy_greedy(&mut oracle, &survey.shortlist, &starts, picks.remaining, stop)?;
    // With no pick, the gains just learnt still let the next shortlist reach further.
    let reaches_further = survey.outside() > 0.0 && oracle.evaluated > 0;
    picks.extend(&more)?;
    Ok(!more.is_empty() || reaches_further)
}

struct ExactOracle<'a> {
    earlier: &'a Picks<'a>,
    shortlist: &'a [Candidate],
    known: &'a mut KnownGains,
    /// The earlier picks and those from this shortlist, ascending.
    picks: Vec<Node>,
    value: f64,
    evaluated: usize,
    expects_tight_bound: bool,
    journal: &'a mut dyn Journal,
}

impl Oracle for ExactOracle<'_> {
    fn batch(&self) -> usize {
        if self.expects_tight_bound { 1 } else { LANES }
    }

    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>> {
        let nodes: Vec<Node> = members.iter().map(|&member| self.shortlist[member].node).collect();
        let model = self.earlier.model;
        let values = model.values_with(Links::picked(&self.picks), &nodes, self.journal)?;
        let gains: Vec<f64> = values.iter().map(|value| (value - self.value).max(0.0)).collect();
        for (&node, &gain) in nodes.iter().zip(&gains) {
            self.known.learn(model, node, gain)?;
        }
        self.evaluated += nodes.len();
        self.expects_tight_bound = false;
        Ok(gains)
    }

    fn choose(&mut self, member: usize, gain: f64) -> Result<()> {
        let Candidate { node, bound, .. } = self.shortlist[member];
        self.picks.insert(self.picks.partition_point(|&pick| pick < node), node);
        self.earlier.show_progress(self.picks.len());
        self.value += gain;
        self.expects_tight_bound = gain >= TIGHT * bound;
        Ok(())
    }
}
