//! One optimization, with or without a checkpoint.

use std::path::{Path, PathBuf};

use super::checkpoint::Checkpoint;
use super::optimization::Optimization;
use crate::error::Result;
use crate::problem::{Budget, Problem};
use crate::resources::{Journal, NoJournal, Resources};
use crate::select::{Solution, Strategy};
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
    with_journal(options.checkpoint.as_deref(), &optimization.identity(), resources, |journal| {
        optimization.run(journal)
    })
}

/// Does `work` with the checkpoint of the job that `identity` describes, if it keeps one.
pub(crate) fn with_journal<T>(
    checkpoint: Option<&Path>,
    identity: &[(&str, String)],
    resources: &Resources,
    work: impl FnOnce(&mut dyn Journal) -> Result<T>,
) -> Result<T> {
    match checkpoint {
        Some(folder) => Checkpoint::open(folder, identity, resources)?.record(work),
        None => work(&mut NoJournal),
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
