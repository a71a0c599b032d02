//! The answer to an optimization.

use serde::{Deserialize, Serialize};

use super::strategy::Sampling;
use crate::problem::Score;
use crate::resources::Stats;

/// A node that links to the target.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Source {
    /// Its label, as written in the input.
    pub node: String,
    /// The cost of its link.
    pub cost: f64,
    /// What its link adds to the objective; [`GainKind`] says in which sense.
    pub gain: f64,
}

/// What the gain of each [`Source`] means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GainKind {
    /// The method's estimate of what the link adds to those before it.
    Estimate,
    /// Exactly what the link adds to those before it.
    Exact,
    /// The exact part of the whole set's gain that arrives through the link.
    Share,
}

/// The picks, what they achieve, and how far from the best that can be.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The picks, in the order picked.
    pub sources: Vec<Source>,
    /// What each pick's own gain means.
    pub source_gains: GainKind,
    /// The exact score without the picks.
    pub before: Score,
    /// The exact score with them.
    pub after: Score,
    /// The exact improvement of the objective.
    pub gain: f64,
    /// No set within the budget gains more.
    pub upper_bound: f64,
    /// The number of nodes that could have been picked.
    pub candidates: u64,
    /// The walks and depth used, for the methods `Walk` and `Refine`.
    pub sampling: Option<Sampling>,
    /// The work done.
    pub stats: Stats,
}

impl Solution {
    /// The picks gain at least this share of what the best set within the budget gains.
    pub fn certified_share(&self) -> f64 {
        if self.upper_bound > 0.0 { (self.gain / self.upper_bound).min(1.0) } else { 1.0 }
    }
}
