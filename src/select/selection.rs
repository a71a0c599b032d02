//! From a method and a budget to picks with their exact score.

use super::admission::first_members;
use super::baselines;
use super::dp::{self, Dp};
use super::guided::{CERTIFIED_SHARE, Certify, Guided};
use super::picks::{Pick, Picks, RemainingBudget};
use super::solution::GainKind;
use super::stages::pick_in_stages;
use super::strategy::{Guarantee, Method, Sampling, Strategy};
use crate::error::Result;
use crate::model::{Credit, KnownGains, LANES, Links, Model, Returns, Scored, Survey, SurveyScope};
use crate::problem::{Budget, Score};
use crate::resources::{Journal, StepKey, memoized};
use crate::sample::Pool;
use crate::store::Node;

pub(crate) struct Selector {
    pub model: Model,
    pub budget: Budget,
    pub strategy: Strategy,
    pub sampling: Option<Sampling>,
    /// Tests shorten it, to make small graphs overflow it.
    pub shortlist_len: usize,
}

pub(crate) struct Selection<'a> {
    pub picks: Picks<'a>,
    pub gains: GainKind,
    pub scored: Scored,
    /// Under no picks.
    pub survey: Survey,
    /// What `certify` made of a sample, if one was worth drawing.
    pub sampled_bound: Option<f64>,
    /// The best possible gain, where picking has found it.
    pub optimum: Option<f64>,
}

impl Selector {
    pub(crate) fn new(model: Model, budget: Budget, strategy: &Strategy) -> Result<Self> {
        let sampling = strategy.sampling(&model, Guarantee::EveryGain)?;
        Ok(Self { model, budget, strategy: strategy.clone(), sampling, shortlist_len: Pool::MOST_MEMBERS })
    }

    /// The method that does the work, which for a refinement of full depth is `Dp`.
    pub(super) fn method(&self) -> Method {
        let is_exact = self.sampling.is_some_and(|sampling| sampling.is_exact(&self.model));
        if is_exact { Method::Dp } else { self.strategy.method }
    }

    pub(crate) fn select(&self, certify: Certify<'_>, journal: &mut dyn Journal) -> Result<Selection<'_>> {
        let mut selection = match self.method() {
            Method::Guided | Method::Dp | Method::Walk | Method::Refine => self.greedy(certify, journal)?,
            method => self.baseline(method, journal)?,
        };
        let gain = self.model.rule.gain(&selection.survey.score, &selection.scored.score);
        if selection.picks.nodes.len() as u64 == self.model.instance.candidates {
            selection.optimum = Some(gain);
        } else if self.method() == Method::Dp && self.budget == Budget::Count(1) {
            selection.optimum = Some(gain / dp::TOLERANCE);
        } else if self.method() == Method::Dp
            && gain < CERTIFIED_SHARE * selection.survey.best_within(self.amount())
        {
            let (mut guided, none) =
                (self.guided(certify), Picks::new(&self.model, self.budget, &[])?.closed());
            let pool = Pool::new(&self.model.resources, first_members(&selection.survey, none.remaining))?;
            guided.search(&selection.survey, &none, pool, None, true, journal)?;
            selection.sampled_bound = guided.sampled_bound;
        }
        Ok(selection)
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

    fn guided<'a>(&'a self, certify: Certify<'a>) -> Guided<'a> {
        Guided {
            model: &self.model,
            shortlist_len: self.shortlist_len,
            walks: self.strategy.walks.filter(|_| self.method() == Method::Guided),
            refinement: self.sampling,
            key: self.key(),
            certify,
            trial: None,
            sampled_bound: None,
        }
    }

    /// Greedy by gain for the cost can lose to one dear node. If it does, that node is fixed, and the
    /// rest of the budget is spent by the same rule.
    fn greedy(&self, certify: Certify<'_>, journal: &mut dyn Journal) -> Result<Selection<'_>> {
        let mut fixed = Vec::new();
        let mut selection = self.greedy_after(&fixed, certify, journal)?;
        let mut latest_survey = None;
        while let Some(single) = self.better_single(&fixed, latest_survey.as_ref(), &selection, journal)? {
            fixed.push(single);
            let rest = self.greedy_after(&fixed, certify, journal)?;
            (selection.picks, selection.scored, latest_survey) = (rest.picks, rest.scored, Some(rest.survey));
        }
        Ok(selection)
    }

    /// The survey in the result is under `fixed`.
    fn greedy_after(
        &self,
        fixed: &[Pick],
        certify: Certify<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Selection<'_>> {
        let model = &self.model;
        let (mut picks, mut guided) = (Picks::new(model, self.budget, fixed)?, self.guided(certify));
        let (survey, gains) = if self.method() == Method::Dp {
            let mut dp = Dp { model, shortlist_len: self.shortlist_len };
            (pick_in_stages(model, &mut picks, &mut dp, journal)?, GainKind::Exact)
        } else {
            (pick_in_stages(model, &mut picks, &mut guided, journal)?, GainKind::Estimate)
        };
        let picks = picks.closed();
        let scored = match guided.trial {
            Some(trial) if trial.nodes == picks.nodes => trial.scored,
            _ => model.score_picks(&picks.nodes, journal)?,
        };
        Ok(Selection { picks, gains, scored, survey, sampled_bound: guided.sampled_bound, optimum: None })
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
        let (model, survey) = (&self.model, survey.unwrap_or(&selection.survey));
        let fixed = Links::default().picks_and(&fixed.iter().map(|pick| pick.node).collect::<Vec<_>>());
        let base = model.rule.value(&survey.score);
        let (mut best_gain, mut best) = (model.rule.gain(&survey.score, &selection.scored.score), None);
        for rivals in survey.heaviest.chunks(LANES).filter(|_| model.instance.costs.is_some()) {
            if rivals[0].bound * dp::TOLERANCE <= best_gain {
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
        let (model, mut picks) = (&self.model, self.baseline_picks(method, journal)?);
        let (score, credits): (Score, Vec<Credit>) =
            memoized(journal, StepKey::new("credits").with(&picks.nodes), || {
                let ((score, all), mut credits) = (model.score_with_credits(picks.links())?, Vec::new());
                all.scan_sorted(&picks.nodes, |node| node.index(), |_, credit| credits.push(credit))?;
                Ok((score, credits))
            })?;
        for turn in 0..picks.in_order.len() {
            picks.in_order[turn].gain = credits[picks.place_of(&picks.in_order[turn])].gain;
        }
        let scored = Scored { score, visits: credits.iter().map(|credit| credit.visits).collect() };
        let scope = SurveyScope {
            picks: &[],
            affordable: self.amount(),
            returns: Returns::TwoSteps,
            shortlist_len: self.shortlist_len,
            known: &KnownGains::default(),
        };
        let survey = Survey::take(model, scope, journal)?;
        Ok(Selection { picks, gains: GainKind::Share, scored, survey, sampled_bound: None, optimum: None })
    }
}
