//! What greedy finds on one sample.

use serde::{Deserialize, Serialize};

use super::greedy::{Stop, lazy_greedy};
use super::picks::{Pick, RemainingBudget};
use crate::error::Result;
use crate::model::Model;
use crate::sample::{Coverage, Pool, Sample};
use crate::store::Node;

/// A member's true gain is taken to lie within this many standard errors of its estimate.
const STANDARD_ERRORS: f64 = 3.0;

#[derive(Serialize, Deserialize)]
pub(super) struct Estimate {
    pub picks: Vec<Pick>,
    /// Each member's gain on its own, and the standard error of that.
    alone: Vec<f64>,
    errors: Vec<f64>,
}

impl Estimate {
    pub(super) fn of(model: &Model, pool: &Pool, sample: &Sample, budget: RemainingBudget) -> Result<Self> {
        let mut coverage = Coverage::new(sample, &model.resources)?;
        let picks = lazy_greedy(&mut coverage, &pool.members, &sample.alone, budget, Stop::NEVER)?;
        let errors = (0..pool.len()).map(|member| sample.standard_error(member)).collect();
        Ok(Self { picks, alone: sample.alone.clone(), errors })
    }

    /// The gain of all the picks together.
    pub(super) fn gain(&self) -> f64 {
        self.picks.iter().map(|pick| pick.gain).sum()
    }

    /// The picks' places in `pool`, ascending.
    pub(super) fn picked_members(&self, pool: &Pool) -> Vec<usize> {
        let mut members: Vec<usize> = self.picks.iter().filter_map(|pick| pool.find(pick.node)).collect();
        members.sort_unstable();
        members
    }

    /// The least that a member may gain on its own.
    pub(super) fn at_least(&self, member: usize) -> f64 {
        self.alone[member] - STANDARD_ERRORS * self.errors[member]
    }

    /// The members that were not picked, each with the most that it may gain.
    pub(super) fn losers(&self, pool: &Pool) -> Vec<(Node, f64)> {
        let picked = self.picked_members(pool);
        let at_most = |member: usize| self.alone[member].max(0.0) + STANDARD_ERRORS * self.errors[member];
        let losers = (0..pool.len()).filter(|member| picked.binary_search(member).is_err());
        losers.map(|member| (pool.nodes[member], at_most(member))).collect()
    }
}
