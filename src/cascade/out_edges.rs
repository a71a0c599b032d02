//! Follows live out-edges. Nodes come in ascending order, so the rows stream by a block at a time,
//! and a hub's row need not fit in memory.

use std::ops::Range;

use bytemuck::Pod;

use super::batch::Batch;
use super::coins::Coins;
use crate::error::Result;
use crate::resources::{KIB, Lease, Resources, StepKey};
use crate::store::{Node, Section};

/// The memory of one cascade at a node: a few probes, with room for their list to grow.
const CASCADE_BYTES: usize = 128;
const BLOCK_BYTES: usize = 32 * KIB;

pub(super) struct OutEdges<'a> {
    key: StepKey,
    offsets: Blocks<'a, u64>,
    targets: Blocks<'a, u32>,
    /// The running sums of the transition probabilities in each row, if the graph is weighted.
    sums: Option<Blocks<'a, f64>>,
    /// Cascades with their live edges or, if weighted, the bits of their probes, which sort alike.
    tries: Vec<(u64, u32)>,
    most_cascades: usize,
    _lease: Lease,
}

impl<'a> OutEdges<'a> {
    pub(super) fn new(batch: &Batch<'a>) -> Result<Self> {
        let &Batch { store, resources, key, .. } = batch;
        let most_cascades = (resources.spare() / 8 / CASCADE_BYTES).clamp(4, 1 << 16);
        Ok(Self {
            key,
            offsets: Blocks::new(store.out_offsets(), resources),
            targets: Blocks::new(store.out_targets(), resources),
            sums: store.weights().map(|weights| Blocks::new(&weights.out_cumulative, resources)),
            tries: Vec::new(),
            most_cascades,
            _lease: resources.lease(most_cascades * CASCADE_BYTES + 3 * BLOCK_BYTES, "a shard")?,
        })
    }

    /// The most cascades that [`follow`](Self::follow) takes at once.
    pub(super) fn most_cascades(&self) -> usize {
        self.most_cascades
    }

    /// Shows where each of `cascades` spreads from `node`, perhaps more than once.
    pub(super) fn follow(
        &mut self,
        node: Node,
        cascades: impl Iterator<Item = u32>,
        mut reach: impl FnMut(Node, u32) -> Result<()>,
    ) -> Result<()> {
        let row = self.offsets.get(node.0.into())?..self.offsets.get(u64::from(node.0) + 1)?;
        if row.is_empty() {
            return Ok(());
        }
        let coins = |cascade| Coins::new(self.key, cascade, node);
        self.tries.clear();
        for cascade in cascades {
            match self.sums {
                None => self.tries.extend(coins(cascade).live_edges(row.clone()).map(|edge| (edge, cascade))),
                Some(_) => self.tries.extend(coins(cascade).probes().map(|point| (point.to_bits(), cascade))),
            }
        }
        self.tries.sort_unstable();
        let Some(sums) = &mut self.sums else {
            return self
                .tries
                .iter()
                .try_for_each(|&(edge, cascade)| reach(Node(self.targets.get(edge)?), cascade));
        };
        let (mut edge, mut span) = (row.start, 0.0..sums.get(row.start)?);
        for &(bits, cascade) in &self.tries {
            let point = f64::from_bits(bits);
            while span.end <= point && edge + 1 < row.end {
                let later = sums.leading(edge + 1..row.end)?;
                let skipped = later.partition_point(|&sum| sum <= point).min(later.len() - 1);
                span = skipped.checked_sub(1).map_or(span.end, |before| later[before])..later[skipped];
                edge += 1 + skipped as u64;
            }
            if coins(cascade).is_live(edge, &span) {
                reach(Node(self.targets.get(edge)?), cascade)?;
            }
        }
        Ok(())
    }
}

/// A section with one block in memory.
struct Blocks<'a, T> {
    section: &'a Section<T>,
    resources: &'a Resources,
    block_len: u64,
    first: u64,
    values: Vec<T>,
}

impl<'a, T: Pod> Blocks<'a, T> {
    fn new(section: &'a Section<T>, resources: &'a Resources) -> Self {
        let block_len = ((resources.spare() / 64).clamp(16, BLOCK_BYTES) / size_of::<T>()) as u64;
        Self { section, resources, block_len, first: 0, values: Vec::new() }
    }

    fn get(&mut self, index: u64) -> Result<T> {
        Ok(self.leading(index..index + 1)?[0])
    }

    /// The first of `items`, and as many more as are in its block.
    fn leading(&mut self, items: Range<u64>) -> Result<&[T]> {
        if !(self.first..self.first + self.values.len() as u64).contains(&items.start) {
            let len = self.section.len().saturating_sub(items.start).clamp(1, self.block_len);
            self.first = items.start;
            self.values.resize(len as usize, T::zeroed());
            self.section.read(self.resources, self.first, &mut self.values)?;
        }
        let end = (items.end - self.first).min(self.values.len() as u64);
        Ok(&self.values[(items.start - self.first) as usize..end as usize])
    }
}
