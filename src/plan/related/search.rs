//! What the steps of a search for related sources share.

use crate::error::Result;
use crate::model::{Model, Ties};
use crate::plan::limits::Limits;
use crate::resources::sort::Sorter;
use crate::resources::{Column, Share};
use crate::store::Node;

/// What a search holds for each target is within the lease of the planner's lists.
pub(super) struct Search<'a> {
    pub model: &'a Model,
    pub targets: &'a [Node],
    pub clicks: &'a Column<f64>,
    pub per_source: usize,
    pub limits: &'a Limits,
    /// Whether to keep the pairs that are linked already, which a search by words must know.
    pub keeps_linked: bool,
    pub ties: Ties,
    pub degrees: Column<f64>,
}

impl Search<'_> {
    /// Up to three are in use at once.
    pub(super) fn sorter<const WORDS: usize>(&self) -> Result<Sorter<[u64; WORDS]>> {
        Sorter::new(&self.model.resources, self.model.resources.share(Share::ONE_OF_TWO))
    }
}
