//! Picks the nodes that should link to a target so that short random walks find it.

#[cfg(target_endian = "big")]
compile_error!("stores are little-endian and are mapped as they are");

mod engine;
mod error;
mod input;
mod problem;
mod resources;
mod select;
mod store;

pub use error::{Error, Result};
pub use input::{InputFormat, ReadOptions};
pub use resources::{Cancel, Event, Resources, ResourcesBuilder, Stats};
pub use problem::{Budget, NodeList, NodeValues, Objective, Problem, Score};
pub use select::{Evaluation, GainKind, Method, NodeScore, Sampling, Solution, Source, Strategy, evaluate, marginal_gains};
pub use store::{BuildOptions, Edge, Store, StoreInfo};
