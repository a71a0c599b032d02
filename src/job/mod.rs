//! Whole jobs: opening their graph, running them with a checkpoint, and running many.

pub(crate) mod batch;
mod checkpoint;
mod graph;
mod optimize;

pub(crate) use graph::{Graph, GraphSummary};
pub use optimize::{OptimizeOptions, optimize};
pub(crate) use optimize::{Request, run};
