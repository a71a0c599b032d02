//! Follows live out-edges. Nodes come in ascending order, so the rows stream by a block at a time,
//! and a hub's row need not fit in memory.

use super::batch::Batch;
use super::blocks::{BLOCK_BYTES, Blocks, WeightBlocks};
use super::coins::Coins;
use crate::error::Result;
use crate::resources::{Lease, Share, StepKey};
use crate::store::{Node, Row};

/// The memory of one cascade at a node: a few probes, with room for their list to grow.
const CASCADE_BYTES: usize = 128;

pub(super) struct OutEdges<'a> {
    key: StepKey,
    offsets: Blocks<'a, u64>,
    targets: Blocks<'a, u32>,
    weights: Option<WeightBlocks<'a>>,
    /// Cascades with their live edges or, if weighted, the bits of their probes, which sort alike.
    tries: Vec<(u64, u32)>,
    most_cascades: usize,
    _lease: Lease,
}

impl<'a> OutEdges<'a> {
    pub(super) fn new(batch: &Batch<'a>) -> Result<Self> {
        let &Batch { store, resources, key, .. } = batch;
        let most_cascades = (resources.share(Share::LONG_LIVED) / CASCADE_BYTES).clamp(4, 1 << 16);
        Ok(Self {
            key,
            offsets: Blocks::new(store.out_offsets(), resources),
            targets: Blocks::new(store.out_targets(), resources),
            weights: WeightBlocks::new(store, resources),
            tries: Vec::new(),
            most_cascades,
            _lease: resources.lease(most_cascades * CASCADE_BYTES + 4 * BLOCK_BYTES, "a shard")?,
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
            match self.weights {
                None => self.tries.extend(coins(cascade).live_edges(row.clone()).map(|edge| (edge, cascade))),
                Some(_) => self.tries.extend(coins(cascade).probes().map(|point| (point.to_bits(), cascade))),
            }
        }
        self.tries.sort_unstable();
        let Some(weights) = &mut self.weights else {
            return self
                .tries
                .iter()
                .try_for_each(|&(edge, cascade)| reach(Node(self.targets.get(edge)?), cascade));
        };
        let (mut edge, row) = (row.start, Row { edges: row, total: weights.total(node)? });
        for &(bits, cascade) in &self.tries {
            let span;
            (edge, span) = weights.edge_at(&row, edge, f64::from_bits(bits))?;
            if coins(cascade).is_live(edge, &span) {
                reach(Node(self.targets.get(edge)?), cascade)?;
            }
        }
        Ok(())
    }
}
