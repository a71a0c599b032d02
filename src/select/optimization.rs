//! One whole job: pick, score exactly, and certify.

use super::baselines;
use super::dp::Dp;
use super::guided::Guided;
use super::picks::{ANSWER_BYTES, PICK_BYTES, Pick, Picks, Purse};
use super::plan::Plan;
use super::refine::Refine;
use super::solution::{GainKind, Solution, Source};
use super::stages::pick_in_stages;
use super::strategy::{Guarantee, Method, Sampling, Strategy};
use crate::error::{Error, Result};
use crate::problem::{Budget, Certificate, Instance, LANES, Links, Problem, Score, Survey};
use crate::resources::{Journal, MIB, Resources, StepKey, recall};
use crate::store::{Node, Store};

/// A job that has been checked against its graph, and is ready to run.
pub(crate) struct Optimization {
    pub(super) instance: Instance,
    pub(super) budget: Budget,
    pub(super) strategy: Strategy,
    sampling: Option<Sampling>,
    problem_identity: Vec<(&'static str, String)>,
}

impl Optimization {
    pub(crate) fn prepare(
        store: &Store,
        problem: &Problem,
        budget: Budget,
        strategy: &Strategy,
        resources: &Resources,
    ) -> Result<Self> {
        problem.check()?;
        strategy.check(problem.steps)?;
        budget.check(problem)?;
        let instance = Instance::new(store, problem, resources)?;
        check_budget_buys(&instance, budget)?;
        let sampling = strategy.sampling(&instance, Guarantee::EveryGain)?;
        Ok(Self {
            problem_identity: instance.identity()?,
            instance,
            budget,
            strategy: strategy.clone(),
            sampling,
        })
    }

    /// All that the picks depend on, by option.
    pub(crate) fn identity(&self) -> Vec<(&'static str, String)> {
        let budget = match self.budget {
            Budget::Count(count) => format!("-k {count}"),
            Budget::Cost(cost) => format!("--budget {cost}"),
        };
        let walks = self.sampling.map(|sampling| sampling.walks).or(self.strategy.walks);
        let or_default = |value: Option<u64>| value.map_or("default".into(), |value| value.to_string());
        let choices = [
            ("-k or --budget", budget),
            ("--method", self.strategy.method.to_string()),
            ("--walks", or_default(walks)),
            ("--depth", or_default(self.sampling.map(|sampling| sampling.depth.into()))),
            ("--seed", self.strategy.seed.to_string()),
        ];
        self.problem_identity.iter().cloned().chain(choices).collect()
    }

    /// Jobs with equal keys get equal results for equal steps.
    pub(crate) fn problem_key(&self) -> u64 {
        self.problem_identity
            .iter()
            .fold(StepKey::new("problem"), |key, (_, value)| key.with(value.as_bytes()))
            .0
    }

    pub(crate) fn plan(&self) -> Plan {
        Plan::of_optimization(&self.instance, self.method(), self.sampling)
    }

    pub(crate) fn run(&self, journal: &mut dyn Journal) -> Result<Solution> {
        let (instance, resources) = (&self.instance, &self.instance.resources);
        let stats = resources.meter();
        resources.require_disk(resources.temp_dir(), self.plan().scratch_bytes)?;
        let (budget, key) = (self.budget, self.key());
        let greedy = match (self.method(), self.sampling) {
            (Method::Dp, _) => Some(pick_in_stages(instance, budget, Dp::new(instance)?, journal)?),
            (_, Some(sampling)) => {
                Some(pick_in_stages(instance, budget, Refine { instance, sampling, key }, journal)?)
            }
            (Method::Guided, _) => Some(pick_in_stages(
                instance,
                budget,
                Guided { instance, walks: self.strategy.walks, key },
                journal,
            )?),
            _ => None,
        };
        let is_greedy = greedy.is_some();
        let affordable = Purse::new(budget).left();
        let (picks, after, mut certificate) = match greedy {
            Some((picks, survey)) => {
                let (picks, after) = self.score_against_best_single(picks, &survey, journal)?;
                (picks, after, Certificate::new(instance, affordable, survey))
            }
            None => {
                let (picks, after) = self.baseline(journal)?;
                (picks, after, Certificate::from_scratch(instance, affordable, journal)?)
            }
        };
        let before = certificate.before().clone();
        let gain = instance.gain(&before, &after);

        if is_greedy {
            let order: Vec<Node> = picks.in_order.iter().map(|pick| pick.node).collect();
            certificate.improve(&order, gain / instance.scale, journal)?;
        }
        Ok(Solution {
            sources: self.sources(&picks)?,
            source_gains: match self.method() {
                Method::Dp => GainKind::Exact,
                _ if is_greedy => GainKind::Estimate,
                _ => GainKind::Share,
            },
            before,
            after,
            gain,
            upper_bound: (certificate.bound_within(budget.amount())? * instance.scale).max(gain),
            candidates: instance.candidates,
            sampling: self.sampling,
            stats: stats(),
        })
    }

    /// The method that does the work, which for a refinement of full depth is `Dp`.
    fn method(&self) -> Method {
        let is_exact = self.sampling.is_some_and(|sampling| sampling.is_exact(&self.instance));
        if is_exact { Method::Dp } else { self.strategy.method }
    }

    /// Seeds the walks, and names the steps that depend on more than the problem.
    fn key(&self) -> StepKey {
        let sampling =
            self.sampling.map_or([self.strategy.walks.unwrap_or(0), u64::MAX], |s| [s.walks, s.depth.into()]);
        let is_count = matches!(self.budget, Budget::Count(_));
        StepKey::new("picks")
            .with(&[self.strategy.seed, is_count.into()])
            .with(&sampling)
            .with(&[self.budget.amount()])
    }

    /// Greedy by gain for the cost can lose to one dear node, so the better of the two is kept.
    fn score_against_best_single<'a>(
        &'a self,
        picks: Picks<'a>,
        survey: &Survey,
        journal: &mut dyn Journal,
    ) -> Result<(Picks<'a>, Score)> {
        let instance = &self.instance;
        let (after, base) = (self.score(&picks, journal)?, instance.value(&survey.score));
        let (mut best_gain, mut best) = (instance.value(&after) - base, None);
        for rivals in survey.heaviest.chunks(LANES).filter(|_| instance.costs.is_some()) {
            if rivals[0].bound <= best_gain {
                break;
            }
            let nodes: Vec<Node> = rivals.iter().map(|rival| rival.node).collect();
            for (rival, value) in rivals.iter().zip(instance.recall_values_with(&[], &nodes, journal)?) {
                if value - base > best_gain {
                    best_gain = value - base;
                    best = Some(Pick { node: rival.node, cost: rival.cost, gain: best_gain });
                }
            }
        }
        let Some(best) = best else { return Ok((picks, after)) };
        let mut single = Picks::new(instance, self.budget).closed();
        single.extend(&[best])?;
        let after = self.score(&single, journal)?;
        Ok((single, after))
    }

    fn score(&self, picks: &Picks<'_>, journal: &mut dyn Journal) -> Result<Score> {
        let arrivals = || Ok(self.instance.score(Links::picked(&picks.nodes))?.arrivals);
        recall(journal, StepKey::new("score").with(&picks.nodes), arrivals).map(Score::from_arrivals)
    }

    fn baseline(&self, journal: &mut dyn Journal) -> Result<(Picks<'_>, Score)> {
        let (instance, Strategy { method, seed, .. }) = (&self.instance, &self.strategy);
        let key = self.key().with(method.to_string().as_bytes());
        let mut picks = Picks::new(instance, self.budget).closed();
        picks.extend(&recall(journal, key, || {
            Ok(baselines::pick(instance, self.budget, *method, *seed)?.in_order)
        })?)?;
        // The arrivals, and then the picks' shares by node.
        let mut arrivals: Vec<f64> = recall(journal, StepKey::new("shares").with(&picks.nodes), || {
            let (Score { mut arrivals, .. }, shares) =
                instance.score_with_shares(Links::picked(&picks.nodes))?;
            shares.scan_sorted(&picks.nodes, |node| node.index(), |_, share| arrivals.push(share))?;
            Ok(arrivals)
        })?;
        let shares = arrivals.split_off(instance.steps);
        for pick in &mut picks.in_order {
            pick.gain = shares[picks.nodes.partition_point(|&node| node < pick.node)] / instance.scale;
        }
        Ok((picks, Score::from_arrivals(arrivals)))
    }

    fn sources(&self, picks: &Picks<'_>) -> Result<Vec<Source>> {
        let Instance { store, resources, scale, .. } = &self.instance;
        let (mut labels, mut leases, mut bytes) = (Vec::with_capacity(picks.nodes.len()), Vec::new(), 0);
        store.labels_of(resources, &picks.nodes, &mut |_, label| {
            bytes += label.len() + ANSWER_BYTES;
            while bytes > leases.len() * MIB {
                leases.push(resources.lease(MIB, "the labels of the picks")?);
            }
            labels.push(label.to_owned());
            Ok(())
        })?;
        let source = |pick: &Pick| {
            let node = std::mem::take(&mut labels[picks.nodes.partition_point(|&node| node < pick.node)]);
            Source { node, cost: pick.cost, gain: pick.gain * scale }
        };
        Ok(picks.in_order.iter().map(source).collect())
    }
}

fn check_budget_buys(instance: &Instance, budget: Budget) -> Result<()> {
    let Instance { candidates, cheapest, .. } = *instance;
    match budget {
        _ if candidates == 0 => Err(Error::invalid(
            "there is no candidate: every node is the target, links to it already, or is kept or excluded",
            "widen --candidates, shorten --exclude, or choose another target",
        )),
        Budget::Count(count) if count > candidates => Err(Error::invalid(
            format!("-k is {count}, but the number of candidates is {candidates}"),
            format!("give -k {candidates} or less, or allow more candidates"),
        )),
        Budget::Count(count) => instance
            .resources
            .lease(count as usize * (PICK_BYTES + ANSWER_BYTES) + 12 * MIB, "the list of picks")
            .map(drop),
        Budget::Cost(cost) if Purse::new(budget).left() < cheapest => Err(Error::invalid(
            format!("--budget {cost} buys nothing: the cheapest candidate costs {cheapest}"),
            format!("raise the budget to {cheapest} or more"),
        )),
        Budget::Cost(_) => Ok(()),
    }
}
