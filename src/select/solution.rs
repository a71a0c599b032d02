//! The answer to an optimization.

use serde::{Deserialize, Deserializer, Serialize};

use super::strategy::Sampling;
use crate::problem::Score;
use crate::resources::Stats;
use crate::site::text::Spot;
use crate::words::Placement;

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
    /// The share that its link takes of the walks that do not leave there.
    #[serde(default = "unknown", deserialize_with = "number_or_unknown")]
    pub chance: f64,
    /// How busy it is: the visits that one walk pays it on average, with all the links in place.
    /// NaN where the score is an estimate.
    #[serde(default = "unknown", deserialize_with = "number_or_unknown")]
    pub visits: f64,
    /// What multiplies the strength of its link: 1 unless the problem has relevance or is `related`.
    #[serde(default = "one")]
    pub relevance: f64,
    /// For a pick of a `related` problem, the neighbour of both that ties it most to the target.
    /// A pick that only the target itself is tied to has none.
    #[serde(default)]
    pub shared_neighbour: Option<String>,
    /// The words to link, as the source spells them, if it mentions the target.
    #[serde(default)]
    pub anchor: Option<String>,
    /// The source's sentence around the anchor, or else its closest sentence, in at most 400 characters.
    #[serde(default)]
    pub excerpt: Option<String>,
    /// The few words that tie it most to the target.
    #[serde(default)]
    pub shared_words: Vec<String>,
    /// Where the anchor is.
    #[serde(skip)]
    pub(crate) spot: Option<Spot>,
}

impl Source {
    pub(crate) fn set_placement(&mut self, placement: Placement) {
        self.anchor = placement.anchor;
        self.excerpt = placement.excerpt;
        self.shared_words = placement.shared_words;
        self.spot = placement.spot;
    }

    /// A source of which nothing is known yet.
    pub(crate) fn unknown() -> Self {
        Self {
            node: String::new(),
            cost: 1.0,
            gain: unknown(),
            chance: unknown(),
            visits: unknown(),
            relevance: one(),
            shared_neighbour: None,
            anchor: None,
            excerpt: None,
            shared_words: Vec::new(),
            spot: None,
        }
    }
}

/// Results that were saved by version 0.1 lack some fields.
fn unknown() -> f64 {
    f64::NAN
}

fn one() -> f64 {
    1.0
}

fn number_or_unknown<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or_else(unknown))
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
    /// The chance that `upper_bound` is too low: 10⁻⁹ if it rests on sampling, and otherwise 0.
    #[serde(default)]
    pub failure_probability: f64,
    /// The number of nodes that could have been picked.
    pub candidates: u64,
    /// The walks and depth used, for the methods `Walk` and `Refine`.
    pub sampling: Option<Sampling>,
    /// The work done.
    pub stats: Stats,
    /// The bounds at the smaller budgets that a report plots.
    #[serde(default)]
    pub(crate) bounds_by_budget: Vec<f64>,
}

impl Solution {
    /// The picks gain at least this share of what the best set within the budget gains.
    pub fn certified_share(&self) -> f64 {
        if self.upper_bound > 0.0 { (self.gain / self.upper_bound).min(1.0) } else { 1.0 }
    }
}
