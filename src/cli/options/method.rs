//! The method, and how much it samples.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::count;
use crate::error::Result;
use crate::select::{Method, Strategy};

const METHODS: [&str; 8] = ["guided", "dp", "walk", "refine", "degree", "in-degree", "pagerank", "random"];

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub(in crate::cli) struct MethodArgs {
    /// guided is fast and all but exact; dp is exact greedy; walk and refine are the paper's
    /// estimators; the rest are baselines
    #[arg(long, default_value = "guided", value_parser = one_of(&METHODS))]
    method: Method,

    #[command(flatten)]
    sampling: SamplingArgs,
}

impl MethodArgs {
    pub(in crate::cli) fn strategy(&self, steps: u32) -> Result<Strategy> {
        self.sampling.strategy(self.method, steps)
    }
}

/// Reads one of these methods, by the name that it has in JSON.
pub(in crate::cli) fn one_of(names: &'static [&'static str]) -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub(in crate::cli) struct SamplingArgs {
    /// Walks from each node [default: 100 for walk and refine]
    #[arg(long, value_name = "R", value_parser = count)]
    walks: Option<u64>,

    /// The steps that refine takes exactly [default: 2]
    #[arg(long, value_name = "D")]
    depth: Option<u32>,

    /// Set the walks so that estimates are off by at most this, by the paper's bounds
    #[arg(long, value_name = "DELTA")]
    error: Option<f64>,

    /// The chance that an estimate misses --error [default: 0.01]
    #[arg(long, value_name = "EPS")]
    failure_probability: Option<f64>,

    /// The seed of all randomness
    #[arg(long, value_name = "N", default_value_t = Strategy::default().seed)]
    seed: u64,
}

impl SamplingArgs {
    pub(in crate::cli) fn strategy(&self, method: Method, steps: u32) -> Result<Strategy> {
        let Self { walks, depth, error, failure_probability, seed } = *self;
        let strategy = Strategy { walks, depth, error, failure_probability, seed, ..method.into() };
        strategy.check(steps)?;
        Ok(strategy)
    }
}
