//! Sections that are read in ascending order, with one block of each in memory.

use std::ops::Range;

use bytemuck::Pod;

use crate::error::Result;
use crate::resources::{KIB, Resources, Share};
use crate::store::{NarrowWindow, Node, OutRow, RowWeights, Section, Store, Weights};

pub(super) const BLOCK_BYTES: usize = 32 * KIB;

/// A block's worth of items from `first`, among `len`. Tests make blocks short.
fn block_from(first: u64, len: u64, item_bytes: usize, resources: &Resources) -> Range<u64> {
    let most = resources.share(Share::CACHE).clamp(16, BLOCK_BYTES) / item_bytes;
    first..first + len.saturating_sub(first).clamp(1, most as u64)
}

pub(super) struct Blocks<'a, T> {
    section: &'a Section<T>,
    resources: &'a Resources,
    held: Range<u64>,
    values: Vec<T>,
}

impl<'a, T: Pod> Blocks<'a, T> {
    pub(super) fn new(section: &'a Section<T>, resources: &'a Resources) -> Self {
        Self { section, resources, held: 0..0, values: Vec::new() }
    }

    pub(super) fn get(&mut self, index: u64) -> Result<T> {
        if !self.held.contains(&index) {
            self.held = block_from(index, self.section.len(), size_of::<T>(), self.resources);
            self.values.resize((self.held.end - index) as usize, T::zeroed());
            self.section.read(self.resources, index, &mut self.values)?;
        }
        Ok(self.values[(index - self.held.start) as usize])
    }
}

/// A block of the totals, and one of the rows' weights.
pub(super) struct WeightBlocks<'a> {
    store: &'a Store,
    weights: &'a Weights,
    resources: &'a Resources,
    totals: Option<(Range<u64>, NarrowWindow)>,
    rows: Option<(Range<u64>, RowWeights)>,
}

impl<'a> WeightBlocks<'a> {
    /// `None` if the graph has no weights.
    pub(super) fn new(store: &'a Store, resources: &'a Resources) -> Option<Self> {
        store.weights().map(|weights| Self { store, weights, resources, totals: None, rows: None })
    }

    pub(super) fn total(&mut self, node: Node) -> Result<f64> {
        let node = u64::from(node.0);
        let section = &self.weights.totals;
        let (held, totals) = match &mut self.totals {
            Some(block) if block.0.contains(&node) => block,
            stale => {
                let nodes = block_from(node, self.store.nodes() as u64, section.item_bytes(), self.resources);
                stale.insert((nodes.clone(), section.map(self.resources, nodes)?))
            }
        };
        Ok(totals.get((node - held.start) as usize))
    }

    /// The edge of `row` whose span holds `point`, and that span. It must be `least` or a later one.
    pub(super) fn edge_at(&mut self, row: &OutRow, mut least: u64, point: f64) -> Result<(u64, Range<f64>)> {
        loop {
            let (held, weights) = match &mut self.rows {
                Some(block) if block.0.contains(&least) => block,
                stale => {
                    let len = self.store.out_targets().len();
                    let edges = block_from(least, len, self.weights.row_bytes(), self.resources);
                    stale.insert((edges.clone(), self.weights.rows(self.resources, edges)?))
                }
            };
            least = weights.choose(row, point);
            if least < held.end {
                return Ok((least, weights.span(row, least)));
            }
        }
    }
}
