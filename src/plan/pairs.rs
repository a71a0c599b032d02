//! The links that a plan may choose from, in the order of their sources. There may be too many for memory.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use crate::engine::edges_at;
use crate::error::Result;
use crate::model::Model;
use crate::problem::{GivenPair, Role};
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Column, Cursor, Journal, Resources, Share, Spool, StepKey};
use crate::store::Node;

/// The second word of a [`Claim`] whose source links to its target already. It sorts last.
pub(super) const LINKED_ALREADY: u64 = u64::MAX;
pub(super) const NO_NEIGHBOUR: Node = Node(u32::MAX);

/// Something known of a pair, as a record to sort: the source and the target's place, and then what.
pub(super) type Claim = [u64; 2];

#[derive(Debug, Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(super) struct Pair {
    pub source: Node,
    /// The target's place among the targets.
    pub target: u32,
    /// The neighbour of both that ties them most, or [`NO_NEIGHBOUR`].
    pub neighbour: Node,
    /// The source's expected chances to click, in one walk.
    pub clicks: f32,
    /// Relatedness is not scaled yet.
    pub relevance: f64,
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
    pub(super) fn push(&mut self, ends: u64, neighbour: Node, relevance: f64) -> Result<bool> {
        let (source, target) = unpack(ends);
        let is_candidate = self.roles.get(source as usize)? & Role::CANDIDATE != 0;
        if is_candidate && relevance > 0.0 {
            let clicks = self.clicks.get(source as usize)? as f32;
            self.pairs.extend(&[Pair { source: Node(source), target, neighbour, clicks, relevance }])?;
        }
        Ok(is_candidate)
    }

    pub(super) fn finish(self) -> Spool<Pair> {
        self.pairs
    }
}

fn new_spool(resources: &Resources) -> Result<Spool<Pair>> {
    Spool::new(resources, resources.share(Share::LONG_LIVED))
}

/// The pairs as a step of a job.
pub(super) fn memoized_pairs(
    resources: &Resources,
    key: StepKey,
    journal: &mut dyn Journal,
    compute: impl FnOnce() -> Result<Spool<Pair>>,
) -> Result<Spool<Pair>> {
    let mut replayed = new_spool(resources)?;
    if journal.replay(key, &mut |piece| replayed.extend(&bytemuck::pod_collect_to_vec(piece)))? {
        return Ok(replayed);
    }
    drop(replayed);
    let pairs = compute()?;
    pairs.scan(|piece| journal.append(bytemuck::cast_slice(piece)))?;
    journal.commit(key)?;
    Ok(pairs)
}

#[derive(Default)]
struct Listed {
    rows: u64,
    relevance: f64,
    is_linked: bool,
}

/// Those of the user's pairs that can be chosen. The others are counted in a note.
pub(super) fn from_given(
    model: &Model,
    targets: &[Node],
    given: &Spool<GivenPair>,
    clicks: &Column<f64>,
) -> Result<Spool<Pair>> {
    let Model { store, resources, .. } = model;
    let mut writer = PairWriter::new(model, clicks)?;
    let mut claims = Sorter::<Claim>::new(resources, resources.share(Share::ONE_OF_TWO))?;
    let (mut astray, mut loops, mut linked, mut barred, mut repeats) = (0, 0, 0, 0, 0);
    given.scan(|pairs| {
        for pair in pairs {
            match targets.binary_search(&pair.target) {
                Err(_) => astray += 1,
                Ok(_) if pair.source == pair.target => loops += 1,
                Ok(place) => {
                    claims.push([pack(pair.source.0, place as u32), pair.relevance.abs().to_bits()])?
                }
            }
        }
        Ok(())
    })?;
    edges_at(store, resources, targets, |edge| match edge.is_inbound {
        true => claims.push([pack(edge.neighbour.0, edge.place as u32), LINKED_ALREADY]),
        false => Ok(()),
    })?;
    let add = |listed: &mut Listed, claim: &Claim| match claim[1] {
        LINKED_ALREADY => listed.is_linked = true,
        bits => *listed = Listed { rows: listed.rows + 1, relevance: f64::from_bits(bits), is_linked: false },
    };
    claims.fold_runs(add, |ends, Listed { rows, relevance, is_linked }| {
        repeats += rows.saturating_sub(1);
        if is_linked {
            linked += rows.min(1);
        } else if !writer.push(ends, NO_NEIGHBOUR, relevance)? {
            barred += 1;
        }
        Ok(())
    })?;
    let skipped = [
        (linked, "that are linked already"),
        (astray, "that lead to none of the targets"),
        (loops, "from a node to itself"),
        (barred, "whose source is ruled out"),
        (repeats, "that repeat a pair, which keeps its highest relevance"),
    ];
    let counts: Vec<String> =
        skipped.iter().filter(|kind| kind.0 > 0).map(|(count, kind)| format!("{count} {kind}")).collect();
    if !counts.is_empty() {
        resources.note(&format!("--pairs: skipped {}", counts.join("; ")));
    }
    Ok(writer.finish())
}
