//! How nodes are numbered, and cut into intervals and groups.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

/// An interval's slice of a per-node vector then still fits the cache.
pub(super) const MOST_INTERVAL_BITS: u32 = 17;
const LEAST_DEFAULT_INTERVAL_BITS: u32 = 12;

/// A node's number: its place in the order of the labels.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable, Serialize, Deserialize,
)]
#[repr(transparent)]
pub(crate) struct Node(pub u32);

impl Node {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Shards hold the edges of one *interval* of nodes. An in-neighbour shard is further cut by
/// *group* of sources, so that an edge fits in 32 bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    pub nodes: usize,
    pub interval_bits: u32,
    pub group_bits: u32,
}

impl Layout {
    /// By default there are about 16 intervals, within bounds on their length.
    pub(super) fn new(nodes: usize, interval_bits: Option<u32>) -> Self {
        let sixteenth = nodes.div_ceil(16).next_power_of_two().ilog2();
        let interval_bits =
            interval_bits.unwrap_or(sixteenth.clamp(LEAST_DEFAULT_INTERVAL_BITS, MOST_INTERVAL_BITS));
        Self { nodes, interval_bits, group_bits: (interval_bits + 4).min(32 - MOST_INTERVAL_BITS) }
    }

    pub(crate) fn intervals(self) -> usize {
        self.nodes.div_ceil(self.interval_len())
    }

    pub(crate) fn groups(self) -> usize {
        self.nodes.div_ceil(self.group_len())
    }

    pub(crate) fn interval(self, index: usize) -> Range<usize> {
        index << self.interval_bits..self.nodes.min((index + 1) << self.interval_bits)
    }

    pub(crate) fn interval_len(self) -> usize {
        1 << self.interval_bits
    }

    pub(crate) fn group_len(self) -> usize {
        1 << self.group_bits
    }
}
