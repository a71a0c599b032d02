//! Whole jobs: opening their graph, running them with a checkpoint, and running many.

#[cfg(feature = "cli")]
pub(crate) mod batch;
mod build;
#[cfg(feature = "cli")]
mod captions;
mod checkpoint;
mod comparison;
mod graph;
mod hints;
mod optimization;
mod optimize;
mod plan;
mod points;

#[cfg(feature = "cli")]
pub(crate) use captions::{Basis, Captions};
pub(crate) use comparison::Comparison;
pub(crate) use graph::{Graph, GraphSummary};
pub(crate) use optimization::Optimization;
pub use optimize::{OptimizeOptions, optimize};
pub(crate) use optimize::{Request, with_journal};
pub use plan::plan;
