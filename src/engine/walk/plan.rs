//! What a job of walks is, and what it reports.

use std::ops::Range;

use super::launches::{Launch, Launches};
use super::packing::{EventLayout, WalkLayout};
use crate::error::Result;
use crate::resources::Column;
use crate::store::{Node, Store};

/// The values of [`WalkPlan::marks`]. At a marked node, a walk flips a coin at each visit.
pub(crate) struct Mark;

impl Mark {
    pub(crate) const NONE: u8 = 0;
    /// A win takes the walk to the target.
    pub(crate) const LINKED: u8 = 1;
    /// A win is only reported, and the walk goes on.
    pub(crate) const WATCHED: u8 = 2;
}

/// What walks report.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reports {
    /// Each visit to a watched node, and the arrival of a walk that made one.
    Visits,
    /// Every arrival, and each win at a watched node. The first visit to one is the walk's start,
    /// where it flips no coin.
    WinsAndArrivals,
}

/// A job of walks.
#[derive(Clone, Copy)]
pub(crate) struct WalkPlan<'a> {
    pub launches: &'a Launches,
    /// A walk visits nodes at the hops below this; from the last it can still reach the target.
    pub visits: u32,
    /// A [`Mark`] for each node.
    pub marks: &'a Column<u8>,
    /// An existing node that absorbs walks.
    pub target: Option<Node>,
    /// The chance that the coin of a marked node wins, given the node's out-weight.
    pub link_chance: &'a (dyn Fn(Node, f64) -> Result<f64> + Sync),
    /// Whether a walk stays at a dead end, and flips again. Only its first win there is reported.
    pub dead_ends_hold: bool,
    pub reports: Reports,
    pub seed: u64,
}

/// A visit to a watched node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sighting {
    pub hop: u32,
    pub node: Node,
    pub wins: bool,
}

/// What one walk did. Walks with nothing to report have no trail.
#[derive(Debug, Clone, Default)]
pub(crate) struct Trail {
    pub serial: u64,
    pub launch: Launch,
    /// In the order of their hops.
    pub sightings: Vec<Sighting>,
    /// The hop from which it left for the target, so that it took one step more than this.
    pub absorbed_from: Option<u32>,
}

impl WalkPlan<'_> {
    /// The most walks under way at once: few enough for their fields to fit their widths.
    ///
    /// It does not depend on memory or threads, so a checkpoint can count waves. Each scans the
    /// graph once a hop, so they grow with the graph.
    pub(crate) fn wave_len(store: &Store, visits: u32) -> u64 {
        let bits =
            WalkLayout::new(visits).serial_bits().min(EventLayout::new(visits, store.nodes()).serial_bits());
        let brief = (1 << 28) / u64::from(visits.max(8));
        brief.max(store.out_targets().len() / 8).min(1 << bits.min(27))
    }

    /// The serials of all walks, cut into waves.
    pub(crate) fn waves(&self, store: &Store) -> impl Iterator<Item = Range<u64>> + use<> {
        let len = Self::wave_len(store, self.visits);
        let total = self.launches.walks();
        (0..total.div_ceil(len)).map(move |wave| wave * len..total.min((wave + 1) * len))
    }
}
