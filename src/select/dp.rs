//! `dp`: exact greedy, pruned by the bounds.
//!
//! Candidates are evaluated exactly, best bound first and several to a scan, until none can win.
//! When old bounds stop pruning well, a new survey refreshes them.

use super::greedy::{Limits, Oracle, lazy_greedy};
use super::picks::{Pick, Picks};
use super::stages::Picker;
use crate::error::Result;
use crate::problem::{Entry, Instance, KnownGains, LANES, Links, Question, Returns, Survey};
use crate::resources::Journal;
use crate::store::Node;

const SHORTLIST: usize = 2048;
/// A survey costs about as much as this many scans of several lanes.
const PATIENCE: usize = 2;
/// Bounds carry an allowance for rounding. Without this, every tie would have to be evaluated.
const TOLERANCE: f64 = 1.0 - 5e-6;

pub(super) struct Dp<'a> {
    instance: &'a Instance,
    known: KnownGains,
}

impl<'a> Dp<'a> {
    pub(super) fn new(instance: &'a Instance) -> Result<Self> {
        Ok(Self { instance, known: KnownGains::new(instance)? })
    }
}

impl Picker for Dp<'_> {
    fn question<'q>(&'q self, _: usize, links: Links<'q>, affordable: f64) -> Question<'q> {
        Question {
            links,
            affordable,
            returns: Returns::TwoSteps,
            size: SHORTLIST,
            profiles: false,
            known: Some(&self.known),
        }
    }

    fn pick(
        &mut self,
        survey: &Survey,
        picks: &Picks<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Option<Vec<Pick>>> {
        let (entries, value) = (&survey.entries[..], self.instance.value(&survey.score));
        let start = |entry: &Entry| Ok(entry.bound * if self.known.bounds(entry)? { 1.0 } else { TOLERANCE });
        let starts = entries.iter().map(start).collect::<Result<Vec<f64>>>()?;
        let mut oracle = Exact {
            dp: self,
            entries,
            earlier: picks,
            picks: picks.nodes.clone(),
            value,
            evaluated: 0,
            journal,
        };
        let limits = Limits { floor: survey.outside * TOLERANCE, at_least: 0, patience: PATIENCE };

        let more = lazy_greedy(&mut oracle, entries, &starts, picks.purse, limits)?;
        // With no pick, the gains just learnt still let the next shortlist reach further.
        Ok((!more.is_empty() || (survey.outside > 0.0 && oracle.evaluated > 0)).then_some(more))
    }
}

struct Exact<'a, 'b> {
    dp: &'a mut Dp<'b>,
    entries: &'a [Entry],
    earlier: &'a Picks<'a>,
    /// Those and this stage's, ascending.
    picks: Vec<Node>,
    value: f64,
    evaluated: usize,
    journal: &'a mut dyn Journal,
}

impl Oracle for Exact<'_, '_> {
    const BATCH: usize = LANES;

    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>> {
        let nodes: Vec<Node> = members.iter().map(|&member| self.entries[member].node).collect();
        let values = self.dp.instance.recall_values_with(&self.picks, &nodes, self.journal)?;
        let gains: Vec<f64> = values.iter().map(|value| (value - self.value).max(0.0)).collect();
        nodes.iter().zip(&gains).try_for_each(|(&node, &gain)| self.dp.known.learn(node, gain))?;
        self.evaluated += nodes.len();
        Ok(gains)
    }

    fn choose(&mut self, member: usize, gain: f64) -> Result<()> {
        let node = self.entries[member].node;
        self.picks.insert(self.picks.partition_point(|&pick| pick < node), node);
        self.earlier.show_progress(self.picks.len());
        self.value += gain;
        Ok(())
    }
}
