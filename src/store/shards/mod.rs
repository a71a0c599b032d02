//! Reading the shards of a store, in any format, a piece at a time.

mod out_edges;
mod out_weights;
mod returns;
mod slabs;

pub(crate) use out_edges::OutEdges;
pub(crate) use out_weights::OutWeights;
pub(crate) use returns::find_two_step_returns;
pub(crate) use slabs::{Run, Slab, Slabs, split};
