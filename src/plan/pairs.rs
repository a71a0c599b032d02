//! The links that a plan may choose from, in the order of their sources. There may be too many for memory.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::model::{Model, without_noise};
use crate::problem::Role;
use crate::resources::{Column, Cursor, Journal, LONGEST_PIECE, Resources, Share, Spool, StepKey};
use crate::store::Node;

#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Pair {
    pub source: Node,
    /// The target's place among the targets.
    pub target: u32,
    neighbour: Node,
    has_neighbour: u32,
    /// The source's expected chances to click, in one walk.
    pub clicks: f64,
    /// The relevance if that was given, and otherwise the closeness.
    pub score: f64,
}

impl Pair {
    /// Whether it only says that the source links to the target already.
    pub(super) fn is_linked(&self) -> bool {
        self.score == 0.0
    }

    /// The neighbour of both that ties them most.
    pub(super) fn shared_neighbour(&self) -> Option<Node> {
        (self.has_neighbour != 0).then_some(self.neighbour)
    }
}

pub(super) struct Pairs {
    pub all: Spool<Pair>,
    /// For each target, whether a limit cut the search for its sources.
    pub is_cut: Vec<bool>,
}

impl Pairs {
    /// The pairs as a step of a job. Its record holds a byte for each target, and then the pairs.
    pub(super) fn memoized(
        journal: &mut dyn Journal,
        key: StepKey,
        target_count: usize,
        resources: &Resources,
        compute: impl FnOnce() -> Result<Self>,
    ) -> Result<Self> {
        let mut replayed = Self { all: new_spool(resources)?, is_cut: Vec::new() };
        let is_on_record = journal.replay(key, &mut |piece| {
            if replayed.is_cut.len() < target_count {
                replayed.is_cut.extend(piece.iter().map(|&flag| flag != 0));
                return Ok(());
            }
            replayed.all.extend(&bytemuck::pod_collect_to_vec(piece))
        })?;
        if is_on_record {
            return Ok(replayed);
        }
        drop(replayed);
        let pairs = compute()?;
        pairs
            .is_cut
            .chunks(LONGEST_PIECE)
            .try_for_each(|piece| journal.append(bytemuck::cast_slice(piece)))?;
        pairs.all.scan(|piece| journal.append(bytemuck::cast_slice(piece)))?;
        journal.commit(key)?;
        Ok(pairs)
    }
}

/// Gathers the pairs whose sources are candidates. They must come in order.
pub(super) struct PairWriter<'a> {
    pairs: Spool<Pair>,
    roles: Cursor<'a, u8>,
    clicks: Cursor<'a, f64>,
}

impl<'a> PairWriter<'a> {
    pub(super) fn new(model: &'a Model, clicks: &'a Column<f64>) -> Result<Self> {
        Ok(Self {
            pairs: new_spool(&model.resources)?,
            roles: model.instance.roles.cursor(),
            clicks: clicks.cursor(),
        })
    }

    /// Returns whether the source is a candidate.
    pub(super) fn push(
        &mut self,
        source: Node,
        target: u32,
        neighbour: Option<Node>,
        score: f64,
    ) -> Result<bool> {
        let is_candidate = self.roles.get(source.index())? & Role::CANDIDATE != 0;
        if is_candidate && score > 0.0 {
            self.pairs.extend(&[Pair {
                source,
                target,
                neighbour: neighbour.unwrap_or(Node(0)),
                has_neighbour: neighbour.is_some().into(),
                clicks: without_noise(self.clicks.get(source.index())?),
                score,
            }])?;
        }
        Ok(is_candidate)
    }

    /// Adds a pair that [is linked](Pair::is_linked).
    pub(super) fn push_linked(&mut self, source: Node, target: u32) -> Result<()> {
        self.pairs.extend(&[Pair { source, target, ..Pair::zeroed() }])
    }

    pub(super) fn finish(self, is_cut: Vec<bool>) -> Pairs {
        Pairs { all: self.pairs, is_cut }
    }
}

fn new_spool(resources: &Resources) -> Result<Spool<Pair>> {
    Spool::new(resources, resources.share(Share::LONG_LIVED))
}
