//! Streams shards through memory: the pipeline, sweeps of vectors, and walks in buckets.

mod neighbours;
mod out_weights;
mod pipeline;
mod returns;
mod rows;
mod slabs;
mod sweep;
mod walk;

pub(crate) use neighbours::{each_tie, edges_at, in_degrees, in_neighbours};
pub(crate) use out_weights::OutWeights;
pub(crate) use pipeline::lock;
pub(crate) use returns::two_step_returns;
pub(crate) use rows::wide;
pub(crate) use sweep::{Direction, Piece, Sweeper, piece_len};
pub(crate) use walk::{Launch, Launches, Mark, Reports, Trail, WalkPlan, Walker};
