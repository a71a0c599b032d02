//! One optimization, with or without a checkpoint.

use std::path::{Path, PathBuf};

use super::checkpoint::Checkpoint;
use crate::error::Result;
use crate::problem::{Budget, Problem};
use crate::resources::{NoJournal, Resources};
use crate::select::{Optimization, Solution, Strategy};
use crate::store::Store;

/// How [`optimize`] goes about its work.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct OptimizeOptions {
    /// The method and its settings.
    pub strategy: Strategy,
    /// A folder in which to record progress. The same call then resumes after a crash or a
    /// cancellation, and gives the same picks as an unbroken run.
    pub checkpoint: Option<PathBuf>,
}

/// Picks the nodes that should link to the target, scores them exactly, and bounds what any other
/// choice within the budget could gain.
///
/// # Errors
///
/// A job that makes no sense, such as one with an unknown target or a budget that buys nothing, is
/// refused before any work is done. So is a checkpoint that another job left.
pub fn optimize(
    store: &Store,
    problem: &Problem,
    budget: Budget,
    options: &OptimizeOptions,
    resources: &Resources,
) -> Result<Solution> {
    let optimization = Optimization::prepare(store, problem, budget, &options.strategy, resources)?;
    run(&optimization, options.checkpoint.as_deref(), resources)
}

/// Runs a prepared job, from its checkpoint if it has one.
pub(crate) fn run(
    optimization: &Optimization,
    checkpoint: Option<&Path>,
    resources: &Resources,
) -> Result<Solution> {
    match checkpoint {
        Some(folder) => {
            Checkpoint::open(folder, &optimization.identity(), resources)?.record(|log| optimization.run(log))
        }
        None => optimization.run(&mut NoJournal),
    }
}

/// All that is asked of a graph in one optimization.
#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub problem: Problem,
    pub budget: Budget,
    pub strategy: Strategy,
}

impl Request {
    pub(crate) fn prepare(&self, store: &Store, resources: &Resources) -> Result<Optimization> {
        Optimization::prepare(store, &self.problem, self.budget, &self.strategy, resources)
    }
}
