//! What a job of walks is, and what it reports.

use std::ops::Range;

use super::packing::{EventLayout, WalkLayout};
use crate::resources::Column;
use crate::store::{Node, Store};

/// The bits of [`WalkPlan::marks`].
pub(crate) struct Mark;

impl Mark {
    /// The node links to the target: a walk flips its coin at each visit.
    pub(crate) const LINKED: u8 = 1;
    /// Visits to the node are reported.
    pub(crate) const WATCHED: u8 = 2;
    /// No walk starts at the node.
    pub(crate) const IDLE: u8 = 4;
}

/// Where walks start. Each entry is a *source*.
#[derive(Clone, Copy)]
pub(crate) enum Origins<'a> {
    /// Every node.
    Everywhere,
    /// These nodes, ascending, perhaps repeated.
    Listed(&'a [Node]),
}

/// A job of walks. Walk `id` of source `s` has the serial `s × walks_per_source + id`.
#[derive(Clone, Copy)]
pub(crate) struct WalkPlan<'a> {
    pub origins: Origins<'a>,
    pub walks_per_source: u64,
    /// A walk visits nodes at hops 0 to `visits - 1`; from the last it can still reach the target.
    pub visits: u32,
    /// Earlier visits to watched nodes are not reported.
    pub watch_from: u32,
    /// A [`Mark`] for each node.
    pub marks: &'a Column<u8>,
    /// An existing node that absorbs walks.
    pub target: Option<Node>,
    pub link_weight: f64,
    /// Whether to report the absorption of walks that met no watched node.
    pub report_every_arrival: bool,
    pub seed: u64,
}

/// What one walk did. Walks with nothing to report have no trail.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Trail {
    pub serial: u64,
    /// The hop and node of each visit to a watched node, in order.
    pub sightings: Vec<(u32, Node)>,
    /// Whether the last sighting is a dead end, where the walk stayed without further reports.
    pub is_stuck: bool,
    /// The hop from which it left for the target, so that it took one step more than this.
    pub absorbed_from: Option<u32>,
}

impl WalkPlan<'_> {
    /// The serials of all walks, cut into waves whose fields fit their widths.
    ///
    /// Waves do not depend on memory or threads, so a checkpoint can count them. Each scans the
    /// graph once a hop, so they grow with the graph.
    pub(crate) fn waves(&self, store: &Store) -> impl Iterator<Item = Range<u64>> + use<> {
        let bits = WalkLayout::new(self.visits)
            .serial_bits()
            .min(EventLayout::new(self.visits, store.nodes()).serial_bits());
        let brief = (1 << 28) / u64::from(self.visits.max(8));
        let len = brief.max(store.out_targets().len() / 8).min(1 << bits.min(27));
        let total = self.total(store);
        (0..total.div_ceil(len)).map(move |wave| wave * len..total.min((wave + 1) * len))
    }

    pub(crate) fn total(&self, store: &Store) -> u64 {
        self.first_serial(store.nodes())
    }

    /// The first serial that starts at `node` or later.
    pub(super) fn first_serial(&self, node: usize) -> u64 {
        let source = match self.origins {
            Origins::Everywhere => node,
            Origins::Listed(nodes) => nodes.partition_point(|listed| listed.index() < node),
        };
        source as u64 * self.walks_per_source
    }

    /// The node at which a source starts its walks.
    pub(crate) fn origin(&self, source: u64) -> usize {
        match self.origins {
            Origins::Everywhere => source as usize,
            Origins::Listed(nodes) => nodes[source as usize].index(),
        }
    }
}
