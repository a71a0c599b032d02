//! The search of `guided`, `walk` and `refine`, as one loop.
//!
//! A *survey* bounds every node's gain, and keeps a shortlist. A *round* samples a pool of the best of
//! those and picks greedily. It ends in one of three ways:
//!
//! - No node outside the pool has a bound that beats a pick, and the search finishes.
//! - A node of the shortlist has, and the pool widens.
//! - A node beyond the shortlist may have. The picks that it cannot beat are fixed, and another survey
//!   follows, in which the members that lost make room for new ones.
//!
//! Each round decides by one estimate and the survey's bounds. Two estimates are never compared.

use serde::{Deserialize, Serialize};

use super::estimate::Estimate;
use super::limits::SearchLimits;
use super::picks::{Found, Pick, Picks, RemainingBudget};
use super::sample_size::{MeasuredPool, walks_needed};
use super::strategy::Sampling;
use super::{pools, refine};
use crate::certify::{CERTAIN_ENOUGH, Evidence, sampled_bound};
use crate::error::Result;
use crate::model::{Candidate, KnownGains, Model, Scored, Survey};
use crate::resources::{Journal, NoJournal, StepKey, memoized};
use crate::sample::{Draw, FirstWins, Pool, Sample};

pub(super) struct Search<'a> {
    pub model: &'a Model,
    pub limits: SearchLimits,
    /// The walks for each member, if the user gave a number.
    pub walks: Option<u64>,
    /// The sampling that makes the final picks from a pool, if the method is `walk` or `refine`.
    pub refinement: Option<Sampling>,
    /// Stands for the strategy and the budget.
    pub key: StepKey,
}

/// The inputs of one round.
#[derive(Clone, Copy)]
struct Round<'a> {
    survey: &'a Survey,
    pool: &'a Pool,
    /// The picks that are fixed.
    picks: &'a Picks<'a>,
    earlier_surveys: usize,
    earlier_rounds: usize,
}

/// How a round ends.
enum Next {
    Finish(Vec<Pick>),
    Widen(Vec<Candidate>),
    /// The first `sure` picks of the estimate stand.
    SurveyAgain {
        estimate: Estimate,
        sure: usize,
    },
}

/// The result of a round's pass and walks.
#[derive(Serialize, Deserialize)]
struct Sampled {
    estimate: Estimate,
    /// The exact score of the fixed picks and the whole pool, with the visits to the pool.
    whole_pool: Scored,
    /// A bound on the gain of any set within the budget. Only the last pool of the first survey gives one.
    bound: Option<f64>,
}

impl Search<'_> {
    /// Spends what `picks` has left.
    pub(super) fn run(&self, picks: &mut Picks<'_>, journal: &mut dyn Journal) -> Result<Found> {
        let resources = &self.model.resources;
        let mut known = KnownGains::default();
        let mut found = Found::new(picks.first_survey(self.limits.shortlist_len, journal)?);
        let mut later_survey = None;
        let mut earlier_surveys = 0;
        let mut members = self.first_members(&found.survey, picks.remaining);
        for earlier_rounds in 0.. {
            if members.is_empty() {
                break;
            }
            let pool = Pool::new(resources, members)?;
            let survey = later_survey.as_ref().unwrap_or(&found.survey);
            let round = Round { survey, pool: &pool, picks, earlier_surveys, earlier_rounds };
            let Sampled { estimate, whole_pool, bound } = self.sample(round, journal)?;
            found.sampled_bound = found.sampled_bound.or(bound);
            match self.decide(round, estimate, journal)? {
                Next::Finish(last) => {
                    picks.extend(&last)?;
                    found.scored = (picks.nodes == pool.nodes).then_some(whole_pool);
                    break;
                }
                Next::Widen(wider) => members = wider,
                Next::SurveyAgain { estimate, sure } => {
                    picks.extend(&estimate.picks[..sure])?;
                    for (node, ceiling) in estimate.losers(&pool) {
                        known.learn(self.model, node, ceiling)?;
                    }
                    let pool_len = pool.len();
                    drop((pool, estimate, later_survey.take()));
                    let survey = picks.survey(self.limits.shortlist_len, &known, journal)?;
                    members = pools::usual(&survey, picks.remaining, pool_len);
                    later_survey = Some(survey);
                    earlier_surveys += 1;
                }
            }
        }
        Ok(found)
    }

    /// The bound from a sample, for a method that picks without one. `none` holds no picks.
    pub(super) fn bound(
        &self,
        survey: &Survey,
        none: &Picks<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Option<f64>> {
        let mut members = pools::usual(survey, none.remaining, 0);
        let mut earlier_rounds = 0;
        loop {
            let pool = Pool::new(&self.model.resources, members)?;
            let round = Round { survey, pool: &pool, picks: none, earlier_surveys: 0, earlier_rounds };
            let sampled = self.sample(round, journal)?;
            match pools::widened(survey, &pool, &sampled.estimate.picks, none.remaining) {
                Some(wider) => members = wider,
                None => return Ok(sampled.bound),
            }
            earlier_rounds += 1;
        }
    }

    /// `walk` and `refine` are to choose by their own estimates, so they always get a pool to choose from.
    fn first_members(&self, survey: &Survey, budget: RemainingBudget) -> Vec<Candidate> {
        let best = pools::without_competition(survey, budget).filter(|_| self.refinement.is_none());
        best.unwrap_or_else(|| pools::usual(survey, budget, 0))
    }

    /// One pass and its walks, as a step of the job.
    fn sample(&self, round: Round<'_>, journal: &mut dyn Journal) -> Result<Sampled> {
        let Round { survey, pool, picks, earlier_surveys, earlier_rounds } = round;
        let model = self.model;
        let budget = picks.remaining;
        let seed = self.key.with(&picks.nodes).with(&pool.nodes);
        let inputs = [survey.key().0, earlier_surveys as u64, earlier_rounds as u64];
        memoized(journal, seed.with(b"round").with(&inputs), || {
            let (first_wins, whole_pool) = FirstWins::measure_and_score(model, picks.links(), pool)?;
            let pool_gain = model.rule.gain(&survey.score, &whole_pool.score);
            let measured = MeasuredPool { pool, first_wins: &first_wins, pool_gain };
            let sample = match walks_needed(model, measured, budget, self.limits) {
                None => Sample::without_walks(model, pool, &first_wins)?,
                Some(needed) => {
                    let asked = self.walks.map(|walks| walks.saturating_mul(pool.len() as u64));
                    let early_walks = asked.unwrap_or(needed);
                    let draw = Draw { links: picks.links(), early_walks, late_walks: None, key: seed };
                    Sample::draw(model, pool, first_wins, draw, &mut NoJournal)?
                }
            };
            let estimate = Estimate::of(model, pool, &sample, budget)?;

            let is_last_of_first_survey = picks.nodes.is_empty()
                && earlier_surveys == 0
                && !pools::has_rivals(survey, pool, &estimate.picks, budget);
            let survey_suffices = estimate.gain() >= CERTAIN_ENOUGH * survey.best_within(budget.left());
            let evidence = Evidence {
                survey,
                pool,
                sample: &sample,
                picked: &estimate.picked_members(pool),
                gain: estimate.gain(),
                earlier_samples: earlier_rounds,
            };
            let certifies = is_last_of_first_survey && !survey_suffices && sample.has_walks();
            let bound = certifies.then(|| sampled_bound(model, evidence, budget.left())).transpose()?;
            Ok(Sampled { estimate, whole_pool, bound })
        })
    }

    fn decide(&self, round: Round<'_>, guided: Estimate, journal: &mut dyn Journal) -> Result<Next> {
        let Round { survey, pool, picks, .. } = round;
        if let Some(wider) = pools::widened(survey, pool, &guided.picks, picks.remaining) {
            return Ok(Next::Widen(wider));
        }
        let estimate = match self.refinement {
            Some(sampling) => refine::estimate(picks, pool, sampling, self.limits, self.key, journal)?,
            None => guided,
        };
        let floor = self.expected_outside(round, &estimate);
        let sure = estimate.picks.iter().take_while(|pick| !pools::beats(floor, pick.ratio())).count();
        // `walk` and `refine` may leave budget that could buy a useful node outside the pool.
        let leaves_money =
            !estimate.picks.is_empty() && pools::has_rivals(survey, pool, &estimate.picks, picks.remaining);
        let others_are_wanted = picks.remaining.buys_useless_links() || floor > 0.0 || leaves_money;
        if sure < estimate.picks.len() || (others_are_wanted && picks.can_grow_after(&estimate.picks)) {
            return Ok(Next::SurveyAgain { estimate, sure });
        }
        Ok(Next::Finish(estimate.picks))
    }

    /// The most that a node beyond the shortlist is assumed to gain for its cost. At first that is its bound.
    /// If the bounds are still too loose after `strict_surveys`, it is the best gain seen in the last quarter
    /// of the shortlist. The first pick gains at least that, so from then on every survey adds picks.
    fn expected_outside(&self, round: Round<'_>, estimate: &Estimate) -> f64 {
        let Round { survey, pool, .. } = round;
        if round.earlier_surveys < self.limits.strict_surveys {
            return survey.outside();
        }
        let last_quarter = &survey.shortlist[survey.shortlist.len() / 4 * 3..];
        let seen = |last: &Candidate| Some(estimate.at_least(pool.find(last.node)?) / last.cost);
        last_quarter.iter().filter_map(seen).fold(0.0, f64::max).min(survey.outside())
    }
}
