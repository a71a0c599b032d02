//! Streams shards through memory: the pipeline, sweeps of vectors, and walks in buckets.

mod neighbours;
mod pipeline;
mod sweep;
mod walk;

pub(crate) use neighbours::{each_tie, edges_at, in_degrees, in_neighbours};
pub(crate) use sweep::{Direction, Piece, Sweeper, piece_len};
pub(crate) use walk::{Launch, Launches, Mark, Reports, Trail, WalkPlan, Walker};
