//! The choice of method, and how much it samples.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::limits::SearchLimits;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::resources::Resources;
use crate::sample::MOST_WALKS;

const DEFAULT_WALKS: u64 = 100;
const DEFAULT_DEPTH: u32 = 2;

/// A way to pick sources, or to score them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Greedy on exact first arrivals at the candidates, with walks only to measure how they overlap.
    /// When scoring a given set, it is the same as `Dp`.
    Guided,
    /// Exact, by dynamic programming.
    Dp,
    /// Estimated from walks that start at every node.
    Walk,
    /// Estimated from shorter walks, refined by exact steps.
    Refine,
    /// The baseline that picks the highest out-degrees.
    Degree,
    /// The baseline that picks the highest in-degrees.
    InDegree,
    /// The baseline that picks the highest PageRanks.
    Pagerank,
    /// The baseline that picks at random.
    Random,
}

/// The method's name on the command line.
impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// A method with its settings.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Strategy {
    /// The method; `Guided` by default.
    pub method: Method,
    /// Walks from each node, for `Walk` and `Refine` (100), or for each node of the pool on average, for
    /// `Guided`.
    pub walks: Option<u64>,
    /// The exact steps of `Refine` (2).
    pub depth: Option<u32>,
    /// Sets `walks` by the paper's Hoeffding bounds, so that an estimate is off by this much
    /// (times the steps, for hitting time) with at most `failure_probability`.
    pub error: Option<f64>,
    /// The chance of missing `error` (0.01).
    pub failure_probability: Option<f64>,
    /// The seed of all randomness.
    pub seed: u64,
    pub(crate) limits: SearchLimits,
}

impl Default for Strategy {
    fn default() -> Self {
        Self::from(Method::Guided)
    }
}

impl From<Method> for Strategy {
    fn from(method: Method) -> Self {
        Self {
            method,
            walks: None,
            depth: None,
            error: None,
            failure_probability: None,
            seed: 1,
            limits: SearchLimits::default(),
        }
    }
}

/// What an error bound is to cover.
#[derive(Clone, Copy)]
pub(super) enum Guarantee {
    /// The totals of one set: the paper's first bound.
    Totals,
    /// The marginal gains of all nodes at once: the paper's second bound.
    EveryGain,
}

/// The settings of the two methods that walk from every node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sampling {
    /// Walks from each node.
    pub walks: u64,
    /// Steps taken exactly.
    pub depth: u32,
}

impl Sampling {
    /// Refining all the way leaves nothing to estimate.
    pub(super) fn is_exact(self, model: &Model) -> bool {
        self.depth as usize == model.steps()
    }
}

impl Strategy {
    /// Refuses settings that are out of range, or that the method would ignore.
    pub(crate) fn check(&self, steps: u32) -> Result<()> {
        let samples = matches!(self.method, Method::Walk | Method::Refine);
        let refuse = |cause: &str, remedy: &str| Err(Error::invalid(cause, remedy));
        if self.walks.is_some_and(|walks| walks == 0 || walks > MOST_WALKS) {
            return refuse("--walks is out of range", "give a number from 1 to 2^44; 100 is usual");
        }
        if self.walks.is_some() && self.error.is_some() {
            return refuse("--walks and --error both set the number of walks", "give one of them");
        }
        if self.error.is_some() && !samples {
            return refuse("--error has no effect on this method", "add --method walk or --method refine");
        }
        if self.failure_probability.is_some() && self.error.is_none() {
            return refuse("--failure-probability is the chance of missing --error", "add --error");
        }
        if [self.error, self.failure_probability].iter().flatten().any(|&share| !(share > 0.0 && share < 1.0))
        {
            return refuse(
                "--error or --failure-probability is out of range",
                "give numbers between 0 and 1",
            );
        }
        if self.method == Method::Refine && self.depth.is_some_and(|depth| depth > steps) {
            return refuse("--depth is more than --steps", "a depth equal to the steps is already exact");
        }
        Ok(())
    }

    /// Notes the settings that the method ignores, but that have always been accepted.
    pub(crate) fn note_unused(&self, resources: &Resources, guided_walks: bool) {
        let walks = matches!(self.method, Method::Walk | Method::Refine)
            || (self.method == Method::Guided && guided_walks);
        for (flag, is_unused) in [
            ("--walks", self.walks.is_some() && !walks),
            ("--depth", self.depth.is_some() && self.method != Method::Refine),
        ] {
            if is_unused {
                resources.note(&format!("{flag} has no effect on --method {}", self.method));
            }
        }
    }

    /// Like [`check`](Self::check), for scoring given nodes.
    pub(crate) fn check_scores(&self, steps: u32) -> Result<()> {
        if !matches!(self.method, Method::Guided | Method::Dp | Method::Walk | Method::Refine) {
            let cause = format!("--method {} picks nodes but cannot score them", self.method);
            return Err(Error::invalid(cause, "use dp, walk or refine"));
        }
        self.check(steps)
    }

    /// The walks and depth of `Walk` and `Refine`; `None` for the other methods. The paper's bounds
    /// are for uniform starts, and hold for others with the effective number of nodes.
    pub(super) fn sampling(&self, model: &Model, guarantee: Guarantee) -> Result<Option<Sampling>> {
        let steps = model.steps() as u32;
        let nodes = model.store.nodes();
        let effective_nodes = model.instance.effective_nodes;
        let depth = match self.method {
            Method::Walk => 0,
            Method::Refine => self.depth.unwrap_or(DEFAULT_DEPTH).min(steps),
            _ => return Ok(None),
        };
        let by_bound = self.error.map(|error| {
            let failure = self.failure_probability.unwrap_or(0.01);
            let spread = effective_nodes * error * error;
            match guarantee {
                Guarantee::Totals => (2.0 / failure).ln() / (2.0 * spread),
                Guarantee::EveryGain => 2.0 * (4.0 * nodes as f64 / failure).ln() / spread,
            }
        });
        let walks = by_bound.map(|walks| walks.ceil() as u64).or(self.walks).unwrap_or(DEFAULT_WALKS).max(1);
        if walks.saturating_mul(nodes as u64) > MOST_WALKS {
            let cause = format!("{walks} walks from each of {nodes} nodes is past the limit of 2^44 in all");
            return Err(Error::invalid(
                cause,
                "ask for fewer --walks or a larger --error, or use --method dp",
            ));
        }
        Ok(Some(Sampling { walks, depth }))
    }
}

#[cfg(test)]
impl Strategy {
    /// The tests draw thousands of samples.
    pub(crate) fn with_small_samples(self) -> Self {
        Self { limits: SearchLimits { walks: 1 << 15, ..self.limits }, ..self }
    }
}
