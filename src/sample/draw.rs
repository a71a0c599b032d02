//! Which walks a sample is to draw.

use crate::model::Links;
use crate::resources::StepKey;

/// Keeps rounding from giving one more walk to a node of just the mean mass.
const ROUNDING: f64 = 1e-9;

/// The walks to draw.
#[derive(Clone, Copy)]
pub(crate) struct Draw<'a> {
    /// The links that are there already.
    pub links: Links<'a>,
    pub early_walks: u64,
    /// Needed if the depth is less than the steps.
    pub late_walks: Option<WalkCounts>,
    /// Seeds the walks, and names their steps in a journal.
    pub key: StepKey,
}

/// How many walks start at a node.
#[derive(Clone, Copy)]
pub(crate) struct WalkCounts {
    pub per_node: u64,
    /// A node gets its share of this many, if that is more. A hub may hold hundreds of times the mean
    /// mass, and a few walks of such weight would drown the rest.
    pub by_mass: f64,
}

impl WalkCounts {
    pub(crate) fn at(self, mass: f64) -> u64 {
        self.per_node.max((mass * self.by_mass * (1.0 - ROUNDING)).ceil() as u64)
    }

    /// No walk stands for more mass than this.
    pub(super) fn heaviest(self) -> f64 {
        (1.0 + 2.0 * ROUNDING) / self.by_mass
    }
}
