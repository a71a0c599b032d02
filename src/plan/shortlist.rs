//! The sources that one target keeps from a scan of the words, and the record of such a pair.

use xxhash_rust::xxh3::xxh3_64;

use super::pairs::Pair;
use crate::model::TopK;
use crate::resources::sort::{pack, unpack};
use crate::store::Node;
use crate::words::{Evidence, Judge};

/// Ranks differ by up to this share by chance. Otherwise a thousand copies of one product would all keep
/// the same few sources, which could not serve them all.
const JITTER: f64 = 1e-4;

/// A finding in a sorted run, and again in a merged one.
pub(super) const FINDING_BYTES: u64 = 2 * size_of::<[u64; 4]>() as u64;

/// The sources that are most alike, and those whose links would be worth the most.
pub(super) struct Shortlist {
    alike: TopK<(Node, Evidence)>,
    worthy: TopK<(Node, Evidence)>,
    /// Of the sources that the links tie to the target, which are all kept elsewhere.
    pub best_closeness: f64,
}

/// What a source must beat to enter a shortlist. Most fail, and these lie closer together than the lists.
#[derive(Clone, Copy, Default)]
pub(super) struct Bar {
    promise: f64,
    worth: f64,
}

impl Bar {
    #[inline]
    pub(super) fn may_admit(self, promise: f64, clicks: f64) -> bool {
        let rank = promise * (1.0 + JITTER);
        rank > self.promise || rank * clicks > self.worth
    }
}

impl Shortlist {
    pub(super) fn new(len: usize) -> Self {
        Self { alike: TopK::new(len), worthy: TopK::new(len), best_closeness: 0.0 }
    }

    pub(super) fn bytes(len: usize) -> usize {
        2 * TopK::<(Node, Evidence)>::bytes(len) + size_of::<Self>() + size_of::<Bar>()
    }

    pub(super) fn see_tie(&mut self, tie: &Finding) {
        self.best_closeness = self.best_closeness.max(tie.closeness);
    }

    #[inline]
    pub(super) fn offer(
        &mut self,
        source: Node,
        target: usize,
        promise: f64,
        clicks: f64,
        evidence: impl Fn() -> Evidence,
    ) {
        let chance = xxh3_64(&pack(source.0, target as u32).to_le_bytes()) as f64 / u64::MAX as f64;
        let rank = promise * (1.0 + JITTER * chance);
        self.alike.offer(rank, || (source, evidence()));
        self.worthy.offer(rank * clicks, || (source, evidence()));
    }

    pub(super) fn bar(&self) -> Bar {
        Bar { promise: self.alike.cutoff().unwrap_or(0.0), worth: self.worthy.cutoff().unwrap_or(0.0) }
    }

    /// The sources that have enough in common, each once, and whether any other might have.
    pub(super) fn finish(self, judge: &Judge) -> (Vec<(Node, Evidence)>, bool) {
        let (mut sources, left_out) = self.alike.finish();
        sources.extend(self.worthy.finish().0);
        sources.retain(|&(_, evidence)| judge.merit(evidence) > 0.0);
        sources.sort_unstable_by_key(|&(source, _)| source);
        sources.dedup();
        (sources, left_out.is_some())
    }
}

/// What the words and the links say of a pair. Findings sort by source, by target and by closeness.
pub(super) struct Finding {
    pub source: Node,
    /// The target's place among the targets.
    pub target: u32,
    pub closeness: f64,
    pub neighbour: Option<Node>,
    pub evidence: Evidence,
}

impl Finding {
    pub(super) fn of_tie(pair: Pair, evidence: Evidence) -> Self {
        let neighbour = pair.shared_neighbour();
        Self { source: pair.source, target: pair.target, closeness: pair.score, neighbour, evidence }
    }

    pub(super) fn by_words(source: Node, target: usize, evidence: Evidence) -> Self {
        Self { source, target: target as u32, closeness: 0.0, neighbour: None, evidence }
    }

    pub(super) fn to_words(&self) -> [u64; 4] {
        let neighbour = self.neighbour.map_or(u64::MAX, |node| node.0.into());
        [pack(self.source.0, self.target), self.closeness.to_bits(), neighbour, bytemuck::cast(self.evidence)]
    }

    pub(super) fn from_words(&[ends, closeness, neighbour, evidence]: &[u64; 4]) -> Self {
        let (source, target) = unpack(ends);
        Self {
            source: Node(source),
            target,
            closeness: f64::from_bits(closeness),
            neighbour: u32::try_from(neighbour).ok().map(Node),
            evidence: bytemuck::cast(evidence),
        }
    }
}
