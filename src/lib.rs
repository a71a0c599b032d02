//! Picks the nodes that should link to a target so that short random walks find it.

#[cfg(target_endian = "big")]
compile_error!("stores are little-endian and are mapped as they are");

mod error;
mod input;
mod resources;
mod store;

pub use error::{Error, Result};
pub use input::{InputFormat, ReadOptions};
pub use resources::{Cancel, Event, Resources, ResourcesBuilder, Stats};
