//! How a solution's gain grows with the budget, beside the bound and the baselines.

use serde::{Deserialize, Serialize};

use super::baselines;
use super::optimization::Optimization;
use super::picks::Purse;
use super::solution::Solution;
use super::strategy::Method;
use crate::error::Result;
use crate::problem::{Budget, Certificate, LANES, Links, Lookup};
use crate::resources::NoJournal;
use crate::store::Node;

const POINTS: usize = 12;

/// Curves over the same budgets. Gains are exact.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Comparison {
    /// Ascending; the last is the whole budget.
    pub spent: Vec<f64>,
    /// The gain of the first picks that each budget pays for.
    pub gain: Vec<f64>,
    pub upper_bound: Vec<f64>,
    pub baselines: Vec<(Method, Vec<f64>)>,
}

impl Optimization {
    /// `solution` is this job's, from this process or an earlier one.
    pub(crate) fn compare(&self, solution: &Solution) -> Result<Comparison> {
        let (instance, whole) = (&self.instance, self.budget.amount());
        let (store, resources) = (&instance.store, &instance.resources);
        let stage = resources.stage("comparing with baselines", Some(5));
        let point = |point: usize| match (self.budget, whole * point as f64 / POINTS as f64) {
            _ if point == POINTS => whole,
            (Budget::Count(_), share) => share.ceil(),
            (Budget::Cost(_), share) => share,
        };
        let mut spent: Vec<f64> = (1..=POINTS).map(point).collect();
        spent.dedup();

        let certificate =
            Certificate::from_scratch(instance, Purse::new(self.budget).left(), &mut NoJournal)?;
        let base = instance.value(certificate.before());
        let bound = |&budget: &f64| Ok(certificate.bound_within(budget)? * instance.scale);
        let bounds = spent.iter().map(bound).collect::<Result<Vec<f64>>>()?;
        drop(certificate);
        stage.advance(1);

        let curve = |picks: &[(Node, f64)]| -> Result<Vec<f64>> {
            let _lease =
                resources.lease(picks.len() * (LANES + 4) * size_of::<Node>(), "the list of picks")?;
            let mut gains = Vec::new();
            for budgets in spent.chunks(LANES) {
                let sets: Vec<Vec<Node>> =
                    budgets.iter().map(|&budget| first_within(picks, budget)).collect();
                let values =
                    instance.values(&sets.iter().map(|set| Links::picked(set)).collect::<Vec<_>>())?;
                gains.extend(values.iter().map(|value| (value - base).max(0.0) * instance.scale));
            }
            stage.advance(1);
            Ok(gains)
        };
        let lookup = Lookup { store, resources, option: "the pick" };
        let ours = solution
            .sources
            .iter()
            .map(|source| Ok((lookup.one(&source.node, "run the job again")?, source.cost)));
        let gain = curve(&ours.collect::<Result<Vec<_>>>()?)?;
        let baseline = |method| {
            let picks = baselines::pick(instance, self.budget, method, self.strategy.seed)?;
            Ok((
                method,
                curve(&picks.in_order.iter().map(|pick| (pick.node, pick.cost)).collect::<Vec<_>>())?,
            ))
        };
        let baselines = [Method::Degree, Method::Pagerank, Method::Random]
            .into_iter()
            .map(baseline)
            .collect::<Result<_>>()?;
        let upper_bound = bounds
            .iter()
            .zip(&gain)
            .map(|(bound, &gain)| bound.min(solution.upper_bound).max(gain))
            .collect();
        Ok(Comparison { spent, gain, upper_bound, baselines })
    }
}

/// The longest start of `picks` that `budget` pays for, ascending.
fn first_within(picks: &[(Node, f64)], budget: f64) -> Vec<Node> {
    let mut purse = Purse::new(Budget::Cost(budget));
    let paid = picks.iter().take_while(|&&(_, cost)| purse.buy(cost));
    let mut nodes: Vec<Node> = paid.map(|pick| pick.0).collect();
    nodes.sort_unstable();
    nodes
}
