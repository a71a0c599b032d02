//! What a model of diffusion is given.

use crate::resources::{Resources, StepKey};
use crate::store::{Node, Store};

/// Some cascades, numbered by their place in `starts`.
pub(super) struct Batch<'a> {
    pub store: &'a Store,
    pub resources: &'a Resources,
    /// Ascending.
    pub starts: &'a [Node],
    pub steps: u32,
    /// The seed of their randomness.
    pub key: StepKey,
}
