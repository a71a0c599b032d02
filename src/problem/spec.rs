//! The problem as the user states it.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// The longest walk, in steps.
pub(crate) const MAX_STEPS: u32 = 1000;

/// What to make findable, by whom, and from where.
///
/// Start from the default, which is the paper's problem with links of weight 1, and set fields.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The label of an existing node to make findable; `None` stands for a new node.
    pub target: Option<String>,
    /// What counts as better.
    pub objective: Objective,
    /// The steps after which a walk gives up, from 1 to 1,000.
    pub steps: u32,
    /// The weight of each new link. An unweighted edge has weight 1.
    pub link_weight: f64,
    /// How often walks start at each node; unlisted nodes get 0. `None` is uniform.
    pub start_weights: Option<NodeValues>,
    /// The only nodes that may be picked.
    pub candidates: Option<NodeList>,
    /// Nodes that may not be picked.
    pub exclude: Option<NodeList>,
    /// Links already decided. They count in the *before* values, and cost nothing.
    pub keep: Option<NodeList>,
    /// The cost of a link from each node; unlisted nodes cost 1.
    pub costs: Option<NodeValues>,
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            target: None,
            objective: Objective::Probability,
            steps: 10,
            link_weight: 1.0,
            start_weights: None,
            candidates: None,
            exclude: None,
            keep: None,
            costs: None,
        }
    }
}

impl Problem {
    /// Checks all that can be checked without the graph.
    pub(crate) fn check(&self) -> Result<()> {
        if !(1..=MAX_STEPS).contains(&self.steps) {
            let remedy = format!("a walk takes from 1 to {MAX_STEPS} steps; 10 is usual");
            return Err(Error::invalid(format!("--steps is {}", self.steps), remedy));
        }
        if !(self.link_weight > 0.0 && self.link_weight.is_finite()) {
            let cause = format!("--link-weight is {}", self.link_weight);
            return Err(Error::invalid(cause, "give a positive number; an ordinary edge weighs 1"));
        }
        let (alpha, beta) = self.objective.weights();
        if !([alpha, beta].iter().all(|weight| (0.0..=1e100).contains(weight)) && alpha + beta > 0.0) {
            let cause = format!("--alpha is {alpha} and --beta is {beta}");
            return Err(Error::invalid(cause, "give numbers from 0 to 1e100, not both 0"));
        }
        if alpha == 0.0 && self.steps == 1 {
            let cause =
                "with --steps 1 every walk takes exactly one step, so hitting time has nothing to gain";
            return Err(Error::invalid(cause, "raise --steps, or use --objective ap"));
        }
        Ok(())
    }
}

/// The quantity to improve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// Raise the share of walks that reach the target (the paper's D-AP).
    Probability,
    /// Lower the mean number of steps that a walk takes (the paper's D-HT).
    HittingTime,
    /// Raise `alpha` × D-AP − `beta` × D-HT.
    Mix {
        /// The weight of the probability, 0 or more.
        alpha: f64,
        /// The weight of the hitting time, 0 or more.
        beta: f64,
    },
}

impl Objective {
    /// The objective as the `(alpha, beta)` of a mix.
    pub(crate) fn weights(self) -> (f64, f64) {
        match self {
            Self::Probability => (1.0, 0.0),
            Self::HittingTime => (0.0, 1.0),
            Self::Mix { alpha, beta } => (alpha, beta),
        }
    }
}

/// A set of nodes, by label.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NodeList {
    /// A file with one label a row, or the CSV or JSON that `findable optimize` wrote.
    File(PathBuf),
    /// The labels themselves.
    Labels(Vec<String>),
}

/// A number for each of some nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NodeValues {
    /// A table with a label and a number in each row.
    File(PathBuf),
    /// One column of a table that has several columns of numbers.
    Column {
        /// The table.
        path: PathBuf,
        /// The column's name, or its number from 1.
        column: String,
    },
    /// The labels and numbers themselves.
    Pairs(Vec<(String, f64)>),
}

/// How many links can be had.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// Exactly this many. It does not go with [`Problem::costs`].
    Count(u64),
    /// As many as this sum of [`Problem::costs`] pays for.
    Cost(f64),
}

impl Budget {
    /// Checks all that can be checked without the graph.
    pub(crate) fn check(self, problem: &Problem) -> Result<()> {
        match self {
            Self::Count(0) => Err(Error::invalid("-k is 0", "ask for at least one link")),
            Self::Count(_) if problem.costs.is_some() => {
                Err(Error::invalid("-k counts links and ignores --costs", "give --budget in place of -k"))
            }
            Self::Cost(cost) if !(cost > 0.0 && cost <= 1e200) => {
                Err(Error::invalid(format!("--budget {cost} buys nothing"), "give a positive, finite number"))
            }
            _ => Ok(()),
        }
    }

    /// The budget as a sum of costs.
    pub(crate) fn amount(self) -> f64 {
        match self {
            Self::Count(count) => count as f64,
            Self::Cost(cost) => cost,
        }
    }
}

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
