//! `guided`: greedy on a coverage sample of the full depth.
//!
//! The pool starts small, and grows with a fresh sample while a candidate outside it might have been
//! picked. If it ends up mostly of nodes whose bounds were loose, the others are sampled again. `walk` and
//! `refine` take over that pool, and pick from it by a sample of their own.

use serde::{Deserialize, Serialize};

use super::admission::{Margin, TOLERANCE, first_len, first_members, rivals};
use super::estimate::{Estimate, usual_walks};
use super::picks::{Pick, Picks};
use super::refine;
use super::stages::{Picker, Stage};
use super::strategy::Sampling;
use super::trial::{FINAL_SHARE, Trial};
use crate::error::Result;
use crate::model::{Model, Returns, Survey};
use crate::resources::{Journal, NoJournal, StepKey, memoized};
use crate::sample::{Draw, FirstWins, Pool, Sample};

/// Above this share no sample would certify much more. Only the slight overlap is noisy then, and
/// these few walks for each member put a gain within 1%.
pub(super) const CERTIFIED_SHARE: f64 = 0.99;
const FEW_WALKS: u64 = 256;
/// The last of this many samples in a stage has the whole shortlist in its pool.
const MOST_SAMPLES: usize = 4;
/// After this many stages, loose bounds are taken to be the rule: the nodes beyond the shortlist are
/// then expected to gain what the last quarter of it does.
const STRICT_STAGES: usize = 6;
/// If no more than one member in this many may win, those get a sample to themselves.
const NARROWING: usize = 3;

/// What a certificate is made from.
#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    /// Under no picks.
    pub survey: &'a Survey,
    pub pool: &'a Pool,
    pub sample: &'a Sample,
    /// Greedy's picks on the sample.
    pub picks: &'a [Pick],
    /// The samples that were drawn before this one, of smaller pools.
    pub earlier_samples: usize,
}

pub(super) type Certify<'a> = &'a dyn Fn(Evidence<'_>) -> Result<f64>;

pub(super) struct Guided<'a> {
    pub model: &'a Model,
    pub shortlist_len: usize,
    /// The walks for each member, if the user says.
    pub walks: Option<u64>,
    /// The estimator that has the last word, if it is `walk` or `refine`.
    pub refinement: Option<Sampling>,
    /// Stands for the strategy and the budget.
    pub key: StepKey,
    pub certify: Certify<'a>,
    /// What the first stage of a job leaves for its end.
    pub trial: Option<Trial>,
    pub sampled_bound: Option<f64>,
}

/// One sample's result.
#[derive(Serialize, Deserialize)]
struct Round {
    estimate: Estimate,
    has_rivals: bool,
    sampled_bound: Option<f64>,
}

impl Guided<'_> {
    /// Samples until no candidate of the shortlist is a rival to the picks. `first_wins` are those of
    /// `pool`, if they are at hand. The last sample is certified if `certifies`.
    pub(super) fn search(
        &mut self,
        survey: &Survey,
        picks: &Picks<'_>,
        mut pool: Pool,
        mut first_wins: Option<FirstWins>,
        certifies: bool,
        journal: &mut dyn Journal,
    ) -> Result<(Pool, Estimate)> {
        let (model, budget) = (self.model, picks.remaining);
        let easy_trial =
            self.trial.as_ref().filter(|trial| picks.nodes.is_empty() && trial.share >= CERTIFIED_SHARE);
        let certifies = certifies && easy_trial.is_none();
        let mut earlier_samples = 0;
        loop {
            let key = self.key.with(&picks.nodes).with(&pool.nodes);
            let settings =
                [survey.key().0, earlier_samples as u64, certifies.into(), easy_trial.is_some().into()];
            let round: Round = memoized(journal, key.with(b"sampled picks").with(&settings), || {
                let first_wins = match first_wins.take() {
                    Some(first_wins) => first_wins,
                    None => FirstWins::measure(model, picks.links(), &pool, model.steps())?,
                };
                let sample = self.draw(picks, &pool, first_wins, easy_trial.is_some(), key)?;
                let estimate = Estimate::of(model, &pool, &sample, budget, easy_trial)?;
                let has_rivals =
                    rivals(survey, &pool, &estimate.picks, budget, Margin::RIVAL).next().is_some();
                let evidence = Evidence {
                    survey,
                    pool: &pool,
                    sample: &sample,
                    picks: &estimate.picks,
                    earlier_samples,
                };
                let sampled_bound =
                    (certifies && !has_rivals).then(|| (self.certify)(evidence)).transpose()?;
                Ok(Round { estimate, has_rivals, sampled_bound })
            })?;
            if !round.has_rivals {
                self.sampled_bound = self.sampled_bound.or(round.sampled_bound);
                return Ok((pool, round.estimate));
            }
            earlier_samples += 1;
            let members = match earlier_samples + 1 {
                MOST_SAMPLES => survey.shortlist.clone(),
                _ => rivals(survey, &pool, &round.estimate.picks, budget, Margin::NEAR)
                    .chain(pool.members.clone())
                    .collect(),
            };
            drop(pool);
            (pool, first_wins) = (Pool::new(&model.resources, members)?, None);
        }
    }

    /// Picks again among the contenders, if the rest of the pool took most of the walks.
    fn narrow(
        &self,
        picks: &Picks<'_>,
        pool: &Pool,
        estimate: &mut Estimate,
        journal: &mut dyn Journal,
    ) -> Result<()> {
        let (model, contenders) = (self.model, estimate.contenders(pool));
        if contenders.len() * NARROWING > pool.len()
            || pool.len() < first_len(estimate.picks.len()) * NARROWING
        {
            return Ok(());
        }
        let pool = Pool::new(&model.resources, contenders)?;
        let key = self.key.with(b"narrowed picks").with(&picks.nodes).with(&pool.nodes);
        estimate.picks = memoized(journal, key, || {
            let first_wins = FirstWins::measure(model, picks.links(), &pool, model.steps())?;
            let sample = self.draw(picks, &pool, first_wins, false, key)?;
            Ok(Estimate::of(model, &pool, &sample, picks.remaining, None)?.picks)
        })?;
        Ok(())
    }

    fn draw(
        &self,
        picks: &Picks<'_>,
        pool: &Pool,
        first_wins: FirstWins,
        overlap_is_slight: bool,
        key: StepKey,
    ) -> Result<Sample> {
        let promised: f64 = pool.members.iter().map(|member| member.bound).sum();
        let usual = usual_walks(self.model, (promised / first_wins.total()).min(self.model.steps() as f64));
        let early_walks = match self.walks {
            Some(walks) => walks.saturating_mul(pool.len() as u64),
            None if overlap_is_slight => usual.min(FEW_WALKS * pool.len() as u64),
            None => usual,
        };
        let draw = Draw { links: picks.links(), early_walks, late_walks: None, key };
        Sample::draw(self.model, pool, first_wins, draw, &mut NoJournal)
    }

    /// Drops the picks that a candidate beyond the shortlist might beat, and remembers the pool's gains
    /// for the next survey.
    fn cut_short(&self, stage: Stage<'_>, pool: &Pool, estimate: Estimate) -> Result<Vec<Pick>> {
        let (picks, alone) = (&estimate.picks, &estimate.alone);
        let (shortlist, mut floor) = (&stage.survey.shortlist, stage.survey.outside());
        if stage.number >= STRICT_STAGES {
            let last_quarter = shortlist[shortlist.len() / 4 * 3..].iter();
            let ratios = last_quarter.filter_map(|last| Some(alone[pool.find(last.node)?] / last.cost));
            floor = floor.min(ratios.fold(0.0, f64::max));
        }
        let sure = picks.iter().take_while(|pick| pick.ratio() >= floor * TOLERANCE).count();
        if sure < picks.len() || picks.is_empty() {
            for (member, &node) in pool.nodes.iter().enumerate() {
                stage.known.learn(self.model, node, estimate.ceiling(member))?;
            }
        }
        Ok(picks[..sure].to_vec())
    }
}

impl Picker for Guided<'_> {
    fn wants(&self, stage: usize) -> (Returns, usize) {
        // A sample finds out about returns more cheaply than the bounds can, unless the pool overflows.
        (if stage == 0 { Returns::OneStep } else { Returns::TwoSteps }, self.shortlist_len)
    }

    fn pick(&mut self, stage: Stage<'_>, journal: &mut dyn Journal) -> Result<Option<Vec<Pick>>> {
        let (model, survey, picks) = (self.model, stage.survey, stage.picks);
        let (number, is_first) = (stage.number, stage.number == 0 && picks.nodes.is_empty());
        let pool = Pool::new(&model.resources, first_members(survey, picks.remaining))?;
        let mut first_wins = None;
        if is_first {
            let (trial, wins) = Trial::run(model, survey, &pool, picks.remaining, journal)?;
            if trial.share >= FINAL_SHARE && self.refinement.is_none() {
                return Ok(Some(self.trial.insert(trial).picks.clone()).filter(|picks| !picks.is_empty()));
            }
            (self.trial, first_wins) = (Some(trial), wins);
        }
        let (pool, mut estimate) = self.search(survey, picks, pool, first_wins, is_first, journal)?;
        if let Some(sampling) = self.refinement {
            estimate = refine::estimate(model, picks, &pool, sampling, self.key, journal)?;
        } else {
            self.narrow(picks, &pool, &mut estimate, journal)?;
        }
        let more = self.cut_short(stage, &pool, estimate)?;
        let may_find_more = survey.outside() > 0.0 && number < STRICT_STAGES;
        Ok((!more.is_empty() || may_find_more).then_some(more))
    }
}
