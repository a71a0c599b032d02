//! The measures of an answer.

use serde::{Deserialize, Serialize};

/// How findable the target is.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// The share of walks that reach the target (D-AP).
    pub ap: f64,
    /// The mean steps of a walk, counting the full length for one that never arrives (D-HT).
    pub ht: f64,
    /// The share of walks that arrive at step 1, 2 and so on. Empty if the score is an estimate.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub arrivals: Vec<f64>,
}

impl Score {
    pub(crate) fn from_arrivals(arrivals: Vec<f64>) -> Self {
        let steps = arrivals.len() as f64;
        let saved: f64 =
            arrivals.iter().enumerate().map(|(hop, arrived)| arrived * (steps - 1.0 - hop as f64)).sum();
        Self { ap: arrivals.iter().sum::<f64>().min(1.0), ht: steps - saved, arrivals }
    }
}
