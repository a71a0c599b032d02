//! From a method and a budget to picks with their exact score.

use super::picks::{Found, Pick, Picks, RemainingBudget};
use super::search::Search;
use super::solution::GainKind;
use super::strategy::{Guarantee, Method, Sampling, Strategy};
use super::{baselines, dp};
use crate::certify::CERTAIN_ENOUGH;
use crate::error::{Error, Result};
use crate::model::{Credit, KnownGains, LANES, Links, Model, Scored, Survey};
use crate::problem::{Budget, Score};
use crate::resources::{Journal, StepKey, memoized};
use crate::store::Node;

pub(crate) struct Selector {
    pub model: Model,
    pub budget: Budget,
    pub strategy: Strategy,
    pub sampling: Option<Sampling>,
}

pub(crate) struct Selection<'a> {
    pub picks: Picks<'a>,
    pub gains: GainKind,
    pub scored: Scored,
    /// Taken before any pick.
    pub survey: Survey,
    /// A bound on the gain of any set within the budget, if a sample was worth drawing for one.
    pub sampled_bound: Option<f64>,
    /// The best possible gain, where picking has found it.
    pub optimum: Option<f64>,
}

impl Selector {
    pub(crate) fn new(model: Model, budget: Budget, strategy: &Strategy) -> Result<Self> {
        let sampling = strategy.sampling(&model, Guarantee::EveryGain)?;
        Ok(Self { model, budget, strategy: strategy.clone(), sampling })
    }

    /// The method that does the work, which for a refinement of full depth is `Dp`.
    pub(super) fn method(&self) -> Method {
        let is_exact = self.sampling.is_some_and(|sampling| sampling.is_exact(&self.model));
        if is_exact { Method::Dp } else { self.strategy.method }
    }

    pub(crate) fn select(&self, journal: &mut dyn Journal) -> Result<Selection<'_>> {
        let mut selection = match self.method() {
            Method::Guided | Method::Dp | Method::Walk | Method::Refine => self.greedy(journal)?,
            method => self.baseline(method, journal)?,
        };
        self.require_count(&selection.picks)?;
        let gain = self.model.rule.gain(&selection.survey.score, &selection.scored.score);
        let is_exact = self.method() == Method::Dp;
        if selection.picks.nodes.len() as u64 == self.model.instance.candidates {
            selection.optimum = Some(gain);
        } else if is_exact && self.budget == Budget::Count(1) {
            selection.optimum = Some(gain / dp::ACCURACY);
        } else if is_exact && gain < CERTAIN_ENOUGH * selection.survey.best_within(self.amount()) {
            let none = Picks::new(&self.model, self.budget, &[])?.closed();
            selection.sampled_bound = self.search().bound(&selection.survey, &none, journal)?;
        }
        Ok(selection)
    }

    /// `-k` gets its picks as long as there are candidates. Fewer would be a defect of a method.
    fn require_count(&self, picks: &Picks<'_>) -> Result<()> {
        match self.budget {
            Budget::Count(count) if picks.can_grow() => Err(Error::invalid(
                format!("--method {} made only {} of {count} picks", self.method(), picks.nodes.len()),
                "try another method, and please report this",
            )),
            _ => Ok(()),
        }
    }

    /// The picks of a baseline, as a step of a job. Their gains are left at 0.
    pub(crate) fn baseline_picks(&self, method: Method, journal: &mut dyn Journal) -> Result<Picks<'_>> {
        let key = self.key().with(method.to_string().as_bytes());
        let pick = || Ok(baselines::pick(&self.model, self.budget, method, self.strategy.seed)?.in_order);
        let picks: Vec<Pick> = memoized(journal, key, pick)?;
        Ok(Picks::new(&self.model, self.budget, &picks)?.closed())
    }

    /// The most that the links may cost.
    pub(crate) fn amount(&self) -> f64 {
        RemainingBudget::new(self.budget).left()
    }

    /// Seeds the walks, and names the steps that depend on more than the problem.
    fn key(&self) -> StepKey {
        let sampling = match (self.method(), self.sampling) {
            (Method::Guided, _) => [self.strategy.walks.unwrap_or(0), u64::MAX],
            (Method::Walk | Method::Refine, Some(sampling)) => [sampling.walks, sampling.depth.into()],
            _ => [0, u64::MAX],
        };
        let is_count = matches!(self.budget, Budget::Count(_));
        let key = StepKey::new("selection").with(&[self.strategy.seed, is_count.into()]);
        key.with(&sampling).with(&[self.budget.amount()])
    }

    fn search(&self) -> Search<'_> {
        Search {
            model: &self.model,
            limits: self.strategy.limits,
            walks: self.strategy.walks.filter(|_| self.method() == Method::Guided),
            refinement: self.sampling,
            key: self.key(),
        }
    }

    /// Greedy by gain for the cost can lose to one dear node. If it does, that node is fixed, and the
    /// rest of the budget is spent by the same rule.
    fn greedy(&self, journal: &mut dyn Journal) -> Result<Selection<'_>> {
        let mut fixed = Vec::new();
        let mut selection = self.greedy_after(&fixed, journal)?;
        let mut latest_survey = None;
        while let Some(single) = self.better_single(&fixed, latest_survey.as_ref(), &selection, journal)? {
            fixed.push(single);
            let rest = self.greedy_after(&fixed, journal)?;
            selection.picks = rest.picks;
            selection.scored = rest.scored;
            latest_survey = Some(rest.survey);
        }
        Ok(selection)
    }

    /// The survey in the result is under `fixed`.
    fn greedy_after(&self, fixed: &[Pick], journal: &mut dyn Journal) -> Result<Selection<'_>> {
        let mut picks = Picks::new(&self.model, self.budget, fixed)?;
        let (Found { survey, scored, sampled_bound }, gains) = match self.method() {
            Method::Dp => {
                (dp::run(&mut picks, self.strategy.limits.shortlist_len, journal)?, GainKind::Exact)
            }
            _ => (self.search().run(&mut picks, journal)?, GainKind::Estimate),
        };
        let picks = picks.closed();
        let scored = match scored {
            Some(scored) => scored,
            None => self.model.score_picks(&picks.nodes, journal)?,
        };
        Ok(Selection { picks, gains, scored, survey, sampled_bound, optimum: None })
    }

    /// The best one node, if with `fixed` it beats all of `selection`. `survey` is under `fixed`, and
    /// is the selection's own if none is given.
    fn better_single(
        &self,
        fixed: &[Pick],
        survey: Option<&Survey>,
        selection: &Selection<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Option<Pick>> {
        let model = &self.model;
        if model.instance.costs.is_none() {
            return Ok(None);
        }
        let survey = survey.unwrap_or(&selection.survey);
        let fixed = Links::default().picks_and(&fixed.iter().map(|pick| pick.node).collect::<Vec<_>>());
        let base = model.rule.value(&survey.score);
        let mut best_gain = model.rule.gain(&survey.score, &selection.scored.score);
        let mut best = None;
        for rivals in survey.heaviest.chunks(LANES) {
            if rivals[0].bound * dp::ACCURACY <= best_gain {
                break;
            }
            let nodes: Vec<Node> = rivals.iter().map(|rival| rival.node).collect();
            for (rival, value) in
                rivals.iter().zip(model.values_with(Links::picked(&fixed), &nodes, journal)?)
            {
                if value - base > best_gain {
                    best_gain = value - base;
                    best = Some(Pick { node: rival.node, cost: rival.cost, gain: best_gain });
                }
            }
        }
        Ok(best)
    }

    fn baseline(&self, method: Method, journal: &mut dyn Journal) -> Result<Selection<'_>> {
        let model = &self.model;
        let mut picks = self.baseline_picks(method, journal)?;
        let (score, credits): (Score, Vec<Credit>) =
            memoized(journal, StepKey::new("credits").with(&picks.nodes), || {
                let (score, all) = model.score_with_credits(picks.links())?;
                Ok((score, all.gather(&picks.nodes, |node| node.index())?))
            })?;
        for turn in 0..picks.in_order.len() {
            picks.in_order[turn].gain = credits[picks.place_of(&picks.in_order[turn])].gain;
        }
        let scored = Scored { score, visits: credits.iter().map(|credit| credit.visits).collect() };
        let shortlist_len = self.strategy.limits.shortlist_len;
        let survey =
            Picks::none(model, self.budget).survey(shortlist_len, &KnownGains::default(), journal)?;
        Ok(Selection { picks, gains: GainKind::Share, scored, survey, sampled_bound: None, optimum: None })
    }
}
