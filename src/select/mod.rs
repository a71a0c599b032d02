//! Picking sources: the lazy greedy, a file for each method, and the baselines; and scoring given nodes.

mod baselines;
mod dp;
mod estimate;
mod evaluation;
mod footprint;
mod greedy;
mod limits;
mod marginal;
mod pagerank;
mod picks;
mod pools;
mod refine;
mod sample_size;
mod search;
mod selection;
mod solution;
mod strategy;

pub use evaluation::{Evaluation, NodeScore, evaluate};
pub(crate) use footprint::{Footprint, Structure, column, footprint_of_evaluation, vectors};
#[cfg(test)]
pub(crate) use limits::SearchLimits;
pub use marginal::marginal_gains;
pub(crate) use picks::{Pick, RemainingBudget, require_room_for_picks};
pub(crate) use selection::{Selection, Selector};
pub use solution::{GainKind, Solution, Source};
pub use strategy::{Method, Sampling, Strategy};
