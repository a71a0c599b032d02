//! The pairs that the user lists.

use super::pairs::{PairWriter, Pairs};
use crate::engine::edges_at;
use crate::error::Result;
use crate::model::Model;
use crate::problem::GivenPair;
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Column, Share, Spool};
use crate::store::Node;

const LINKED_ALREADY: u64 = u64::MAX;

/// A row of the list, or an edge of the graph.
struct Mention {
    source: Node,
    /// The target's place among the targets.
    target: usize,
    /// An edge has none.
    relevance: Option<f64>,
}

impl Mention {
    /// Mentions sort by source, and then target.
    fn to_words(&self) -> [u64; 2] {
        let relevance = self.relevance.map_or(LINKED_ALREADY, |relevance| relevance.abs().to_bits());
        [pack(self.source.0, self.target as u32), relevance]
    }
}

/// The sum of the mentions of one source and target.
#[derive(Default)]
struct Listed {
    rows: u64,
    relevance: f64,
    is_linked: bool,
}

impl Listed {
    fn add(&mut self, &[_, relevance]: &[u64; 2]) {
        if relevance == LINKED_ALREADY {
            self.is_linked = true;
        } else {
            self.rows += 1;
            self.relevance = self.relevance.max(f64::from_bits(relevance));
        }
    }
}

/// The number of rows that cannot be chosen, by cause.
#[derive(Default)]
struct Skipped {
    linked: u64,
    astray: u64,
    loops: u64,
    barred: u64,
    repeats: u64,
}

impl Skipped {
    fn note(&self) -> Option<String> {
        let causes = [
            (self.linked, "that are linked already"),
            (self.astray, "that lead to none of the targets"),
            (self.loops, "from a node to itself"),
            (self.barred, "whose source is ruled out"),
            (self.repeats, "that repeat a pair, which keeps its highest relevance"),
        ];
        let counts: Vec<String> = causes
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, cause)| format!("{count} {cause}"))
            .collect();
        (!counts.is_empty()).then(|| format!("--pairs: skipped {}", counts.join("; ")))
    }
}

/// Those of the user's pairs that can be chosen. The others are counted in a note.
pub(super) fn given_pairs(
    model: &Model,
    targets: &[Node],
    clicks: &Column<f64>,
    given: &Spool<GivenPair>,
) -> Result<Pairs> {
    let Model { store, resources, .. } = model;
    let mut writer = PairWriter::new(model, clicks)?;
    let mut mentions = Sorter::new(resources, resources.share(Share::ONE_OF_TWO))?;
    let mut skipped = Skipped::default();
    given.scan(|pairs| {
        for &GivenPair { source, target, relevance } in pairs {
            match targets.binary_search(&target) {
                Err(_) => skipped.astray += 1,
                Ok(_) if source == target => skipped.loops += 1,
                Ok(target) => {
                    mentions.push(Mention { source, target, relevance: Some(relevance) }.to_words())?
                }
            }
        }
        Ok(())
    })?;
    edges_at(store, resources, targets, |edge| {
        let mention = Mention { source: edge.neighbour, target: edge.place, relevance: None };
        if edge.is_inbound { mentions.push(mention.to_words()) } else { Ok(()) }
    })?;
    mentions.fold_runs(Listed::add, |ends, Listed { rows, relevance, is_linked }| {
        let (source, target) = unpack(ends);
        skipped.repeats += rows.saturating_sub(1);
        if is_linked {
            skipped.linked += rows.min(1);
        } else if !writer.push(Node(source), target, None, relevance)? {
            skipped.barred += 1;
        }
        Ok(())
    })?;
    if let Some(note) = skipped.note() {
        resources.note(&note);
    }
    Ok(writer.finish(vec![false; targets.len()]))
}
