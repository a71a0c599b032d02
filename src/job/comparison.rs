//! How a solution's gain grows with the budget, beside the bound and the baselines.

use serde::{Deserialize, Serialize};

use super::optimization::Optimization;
use super::points::budget_points;
use crate::error::Result;
use crate::model::{LANES, Links};
use crate::problem::{Budget, Lookup};
use crate::resources::{Journal, StepKey, memoized};
use crate::select::{GainKind, Method, RemainingBudget, Solution, Source};
use crate::store::Node;

const BASELINES: [Method; 3] = [Method::Degree, Method::Pagerank, Method::Random];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Comparison {
    /// Ascending; the last is the whole budget.
    pub spent: Vec<f64>,
    /// The gain of the first picks that each budget pays for: as exact as the picks' own gains are.
    pub gain: Vec<f64>,
    pub upper_bound: Vec<f64>,
    /// The exact gain of each with the whole budget.
    pub baselines: Vec<(Method, f64)>,
}

impl Optimization {
    /// `solution` is this job's, from this process or an earlier one.
    pub(crate) fn compare(&self, solution: &Solution, journal: &mut dyn Journal) -> Result<Comparison> {
        let journal = &mut self.selector.model.scope(journal);
        let _stage = self.selector.model.resources.stage("comparing with baselines", None);
        let spent = budget_points(self.selector.budget);
        let counts: Vec<usize> =
            spent.iter().map(|&budget| count_within(&solution.sources, budget)).collect();
        let gain = match solution.source_gains {
            GainKind::Share => self.gains_of_first(solution, &counts, journal)?,
            _ => {
                let sum =
                    |count: usize| solution.sources[..count].iter().map(|source| source.gain).sum::<f64>();
                let whole = sum(solution.sources.len()).max(f64::MIN_POSITIVE);
                counts.iter().map(|&count| solution.gain * (sum(count) / whole)).collect()
            }
        };
        let bound =
            |point: usize| solution.bounds_by_budget.get(point).copied().unwrap_or(solution.upper_bound);
        // An estimate may stray above the bound, which the true gain cannot.
        let gain = gain.iter().enumerate().map(|(point, gain)| gain.min(bound(point))).collect();

        let mut sets = Vec::new();
        for method in BASELINES {
            sets.push(self.selector.baseline_picks(method, journal)?.nodes);
        }
        let baselines = BASELINES.into_iter().zip(self.gains_of(solution, &sets, journal)?).collect();
        Ok(Comparison { upper_bound: (0..spent.len()).map(bound).collect(), spent, gain, baselines })
    }

    /// The exact gain of the first picks, for each of `counts`.
    fn gains_of_first(
        &self,
        solution: &Solution,
        counts: &[usize],
        journal: &mut dyn Journal,
    ) -> Result<Vec<f64>> {
        let model = &self.selector.model;
        let lookup = Lookup { store: &model.store, resources: &model.resources, option: "the pick" };
        let nodes = solution.sources.iter().map(|source| lookup.one(&source.node, "run the job again"));
        let nodes = nodes.collect::<Result<Vec<Node>>>()?;
        let mut gains = Vec::new();
        for counts in counts.chunks(LANES) {
            let sets: Vec<_> =
                counts.iter().map(|&count| Links::default().picks_and(&nodes[..count])).collect();
            gains.extend(self.gains_of(solution, &sets, journal)?);
        }
        Ok(gains)
    }

    /// The exact gains of a few ascending sets, as a step of the job.
    fn gains_of(
        &self,
        solution: &Solution,
        sets: &[Vec<Node>],
        journal: &mut dyn Journal,
    ) -> Result<Vec<f64>> {
        let model = &self.selector.model;
        let _lease =
            model.resources.lease(sets.iter().map(|set| size_of_val(&set[..])).sum(), "the list of picks")?;
        let key = sets.iter().fold(StepKey::new("values of sets"), |key, set| key.with(set));
        let links: Vec<Links<'_>> = sets.iter().map(|set| Links::picked(set)).collect();
        let values: Vec<f64> = memoized(journal, key, || model.values(&links))?;
        let base = model.rule.value(&solution.before);
        Ok(values.iter().map(|value| (value - base).max(0.0) * model.rule.scale).collect())
    }
}

/// How many of the first picks `budget` pays for.
fn count_within(sources: &[Source], budget: f64) -> usize {
    let mut remaining = RemainingBudget::new(Budget::Cost(budget));
    sources.iter().take_while(|source| remaining.buy(source.cost)).count()
}
