//! Streams shards through memory: the pipeline, sweeps of vectors, and walks in buckets.

mod neighbours;
mod pipeline;
mod returns;
mod rows;
mod slabs;
mod sweep;
mod walk;

pub(crate) use neighbours::{in_degrees, in_neighbours};
pub(crate) use returns::two_step_returns;
pub(crate) use rows::{OutWeights, link_chance, pass_chance, short_row, wide};
pub(crate) use sweep::{Direction, Piece, Sweeper, piece_len};
pub(crate) use walk::{Mark, Origins, Trail, WalkPlan, Walker};
