//! A proof that no set within the budget gains much more than the picks.
//!
//! Gain is submodular, so for any set `S'` the optimum is at most `gain(S')` plus the best bounds
//! given `S'` that the budget buys. The empty set is best when little mass is absorbed, and half or
//! all of the picks when much is.

use super::instance::Instance;
use super::links::Links;
use super::score::LANES;
use super::survey::{Question, Survey};
use crate::error::Result;
use crate::resources::Journal;
use crate::store::Node;

/// Certified shares that end the search, on graphs where a pass is quick and where it is not.
const GOOD_WHEN_QUICK: f64 = 0.99;
const GOOD: f64 = 0.9;
const QUICK_PASS_EDGES: u64 = 20_000_000;
/// Below this share, top bounds are replaced by exact gains.
const POOR: f64 = 0.8;
/// The edges that those exact evaluations may scan in all, and the most there may be.
const TIGHTENING_EDGES: u64 = 20_000_000_000;
const MOST_EVALUATIONS: u64 = 2048;

/// The lowest bound found so far, and the survey that gave it.
pub(crate) struct Certificate<'a> {
    instance: &'a Instance,
    budget: f64,
    /// The value without any pick.
    base: f64,
    given: Vec<Node>,
    survey: Survey,
}

impl<'a> Certificate<'a> {
    /// Starts from a survey of the kept links alone.
    pub(crate) fn new(instance: &'a Instance, budget: f64, survey: Survey) -> Self {
        Self { instance, budget, base: instance.value(&survey.score), given: Vec::new(), survey }
    }

    /// The bound on the gain within `budget`, which may be lower than the certificate's own.
    pub(crate) fn bound_within(&self, budget: f64) -> f64 {
        self.bound_from(&self.survey, budget)
    }

    /// Lowers the bound until `picks`, which gain `gain`, look good or the means run out.
    pub(crate) fn improve(&mut self, picks: &[Node], gain: f64, journal: &mut dyn Journal) -> Result<()> {
        let good = if self.pass_edges() <= QUICK_PASS_EDGES { GOOD_WHEN_QUICK } else { GOOD };
        let mut counts = vec![0, picks.len() / 2, picks.len()];
        counts.dedup();
        for count in counts {
            if self.certifies(gain, good) {
                break;
            }
            let mut given = picks[..count].to_vec();
            given.sort_unstable();
            let survey = Self::survey(self.instance, &given, self.budget, journal)?;
            if self.bound_from(&survey, self.budget) < self.bound_within(self.budget) {
                (self.given, self.survey) = (given, survey);
            }
        }
        self.tighten(gain, journal)
    }

    /// The survey that a certificate needs of the ascending set `given`.
    pub(crate) fn survey(
        instance: &Instance,
        given: &[Node],
        budget: f64,
        journal: &mut dyn Journal,
    ) -> Result<Survey> {
        let (links, size) = (Links::picked(given), Survey::longest(instance.steps));
        let question =
            Question { links, affordable: budget, two_step: true, size, profiles: false, known: None };
        Survey::take(instance, question, journal)
    }

    fn bound_from(&self, survey: &Survey, budget: f64) -> f64 {
        let given_gain = self.instance.value(&survey.score) - self.base;
        (given_gain + survey.best_within(budget)).min(self.instance.worth(0) - self.base)
    }

    fn certifies(&self, gain: f64, share: f64) -> bool {
        gain >= share * self.bound_within(self.budget)
    }

    fn pass_edges(&self) -> u64 {
        self.instance.store.in_edges().len() * self.instance.steps as u64
    }

    /// Bounds are loose where walks return often, as long ones do in small components.
    fn tighten(&mut self, gain: f64, journal: &mut dyn Journal) -> Result<()> {
        let (instance, evaluations) =
            (self.instance, (TIGHTENING_EDGES / self.pass_edges()).min(MOST_EVALUATIONS));
        if picks_within(self.budget, &self.survey) as u64 > 2 * evaluations {
            return Ok(());
        }
        let (given_value, mut exact) = (instance.value(&self.survey.score), Vec::new());
        while (exact.len() as u64) < evaluations && !self.certifies(gain, POOR) {
            let counted = picks_within(self.budget, &self.survey);
            let entries = &mut self.survey.entries;
            let open: Vec<usize> =
                (0..entries.len()).filter(|&at| !exact.contains(&entries[at].node)).take(LANES).collect();
            if open
                .first()
                .is_none_or(|&first| first >= counted || entries[first].ratio() < self.survey.outside)
            {
                break;
            }
            let nodes: Vec<Node> = open.iter().map(|&at| entries[at].node).collect();
            let values = instance.recall_values_with(&self.given, &nodes, journal)?;
            for (at, value) in open.into_iter().zip(values) {
                entries[at].bound = (value - given_value).clamp(0.0, entries[at].bound);
            }
            entries.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
            exact.extend(nodes);
        }
        Ok(())
    }
}

/// The entries that the knapsack takes, whole or in part.
fn picks_within(budget: f64, survey: &Survey) -> usize {
    let spent_before =
        survey.entries.iter().scan(0.0, |spent, entry| Some(std::mem::replace(spent, *spent + entry.cost)));
    spent_before.take_while(|&spent| spent < budget).count()
}
