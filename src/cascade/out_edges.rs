//! Follows live out-edges. Nodes come in ascending order, so the rows stream by a block at a time,
//! and a hub's row need not fit in memory.

use super::batch::Batch;
use super::blocks::{BLOCK_BYTES, Blocks, WeightBlocks};
use super::coins::Coins;
use crate::error::Result;
use crate::resources::{Lease, Share, StepKey};
use crate::store::{Node, OutRow};

/// The memory of one cascade at a node: a few probes, with room for their list to grow.
const CASCADE_BYTES: usize = 128;

/// One cascade's try at leaving a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Attempt {
    /// A live edge or, if the graph is weighted, the bits of a probe. Both sort in the order of the row.
    place: u64,
    cascade: u32,
}

pub(super) struct OutEdges<'a> {
    key: StepKey,
    offsets: Blocks<'a, u64>,
    targets: Blocks<'a, u32>,
    weights: Option<WeightBlocks<'a>>,
    attempts: Vec<Attempt>,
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
            attempts: Vec::new(),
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
        self.attempts.clear();
        for cascade in cascades {
            let attempt = |place| Attempt { place, cascade };
            match self.weights {
                None => self.attempts.extend(coins(cascade).live_edges(row.clone()).map(attempt)),
                Some(_) => self.attempts.extend(coins(cascade).probes().map(f64::to_bits).map(attempt)),
            }
        }
        self.attempts.sort_unstable();
        let Some(weights) = &mut self.weights else {
            for &Attempt { place, cascade } in &self.attempts {
                reach(Node(self.targets.get(place)?), cascade)?;
            }
            return Ok(());
        };
        let mut edge = row.start;
        let row = OutRow { edges: row, total: weights.total(node)? };
        for &Attempt { place, cascade } in &self.attempts {
            let span;
            (edge, span) = weights.edge_at(&row, edge, f64::from_bits(place))?;
            if coins(cascade).is_live(edge, &span) {
                reach(Node(self.targets.get(edge)?), cascade)?;
            }
        }
        Ok(())
    }
}
