//! Picking sources: the lazy greedy, its oracles, and the baselines; and scoring a given set.

mod baselines;
mod comparison;
mod dp;
mod estimator;
mod evaluation;
mod greedy;
mod guided;
mod marginal;
mod optimization;
mod picks;
mod pilot;
mod plan;
mod refine;
mod solution;
mod stages;
mod strategy;
#[cfg(test)]
mod tests;

pub(crate) use comparison::Comparison;
pub use evaluation::{Evaluation, NodeScore, evaluate};
pub use marginal::marginal_gains;
pub(crate) use optimization::Optimization;
pub(crate) use plan::{Plan, PlanLine, plan_evaluation};
pub use solution::{GainKind, Solution, Source};
pub use strategy::{Method, Sampling, Strategy};
