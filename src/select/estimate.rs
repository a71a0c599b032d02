//! What greedy finds on a sample, and how many walks a sample has.

use serde::{Deserialize, Serialize};

use super::greedy::{Limits, lazy_greedy};
use super::picks::{Pick, RemainingBudget};
use super::trial::Trial;
use crate::error::Result;
use crate::model::{Candidate, Model};
use crate::sample::{Coverage, Pool, Sample};

/// Enough walks to certify within about half a percent. The unit tests draw thousands of samples.
const USUAL_WALKS: u64 = if cfg!(test) { 1 << 15 } else { 1 << 21 };
/// Long walks are fewer, so that a sample takes about a gigabyte of disk at most.
const MOST_STEPS: u64 = 1 << 26;
const MOST_ENTRIES: f64 = (1 << 25) as f64;
/// The trial's picks are kept if the sample gives them this share of greedy's, which saves a pass.
const AS_GOOD: f64 = 0.9998;
/// A member is out of the running if its gain is this many standard errors short of a pick's.
const STANDARD_ERRORS: f64 = 3.0;

/// The walks of a sample in which one meets `wins` members on average.
pub(super) fn usual_walks(model: &Model, wins: f64) -> u64 {
    USUAL_WALKS.min(MOST_STEPS / model.steps() as u64).min((MOST_ENTRIES / wins.max(1.0)) as u64).max(1)
}

#[derive(Serialize, Deserialize)]
pub(super) struct Estimate {
    pub picks: Vec<Pick>,
    /// Each member's gain on its own.
    pub alone: Vec<f64>,
    pub walk_worth: f64,
}

impl Estimate {
    /// The picks are those of `favourite`, if they are as good as greedy's.
    pub(super) fn of(
        model: &Model,
        pool: &Pool,
        sample: &Sample,
        budget: RemainingBudget,
        favourite: Option<&Trial>,
    ) -> Result<Self> {
        let mut coverage = Coverage::new(sample, &model.resources)?;
        let mut picks = lazy_greedy(&mut coverage, &pool.members, &sample.alone, budget, Limits::NONE)?;
        if let Some(trial) = favourite {
            let mut members = pool.members.clone();
            let others = members.iter_mut().filter(|member| trial.nodes.binary_search(&member.node).is_err());
            others.for_each(|member| member.cost = f64::INFINITY);
            coverage.clear()?;
            let tried = lazy_greedy(&mut coverage, &members, &sample.alone, budget, Limits::NONE)?;
            let gain = |picks: &[Pick]| picks.iter().map(|pick| pick.gain).sum::<f64>();
            if tried.len() == trial.nodes.len() && gain(&tried) >= AS_GOOD * gain(&picks) {
                picks = tried;
            }
        }
        Ok(Self { picks, alone: sample.alone.clone(), walk_worth: sample.walk_worth })
    }

    /// The most that a member may gain on its own, given the noise. A light one may have had no walk at all.
    pub(super) fn ceiling(&self, member: usize) -> f64 {
        let error = ((self.alone[member].max(0.0) + self.walk_worth) * self.walk_worth).sqrt();
        self.alone[member] + STANDARD_ERRORS * error
    }

    /// The members of `pool` that another sample might pick.
    pub(super) fn contenders(&self, pool: &Pool) -> Vec<Candidate> {
        let lowest = self.picks.last().map_or(0.0, Pick::ratio);
        let contends = |&member: &usize| self.ceiling(member) / pool.members[member].cost >= lowest;
        (0..pool.len()).filter(contends).map(|member| pool.members[member]).collect()
    }
}
