//! Suggestions for a label that is not in the graph.
//!
//! A quick count of shared letter pairs makes a shortlist, and edit distance ranks it. A large
//! table is searched only around where the label would be, and at its start.

use std::collections::BTreeSet;

use super::labels::LabelTable;
use crate::error::Result;
use crate::resources::{MIB, Resources};

/// The most that each of the scans reads.
const SCAN_BYTES: usize = 32 * MIB;
/// How far before the label's own place each scan starts. The shorter reach is for long labels.
const REACHES: [u64; 2] = [200_000, 500];
const SHORTLIST: usize = 64;
/// Edit distance takes quadratic time, so it sees only so many characters.
const COMPARED_CHARS: usize = 400;
const LEAST_LIKENESS: f64 = 0.4;
const PAIR_SLOTS: usize = 4096;

pub(super) fn nearest_labels(
    table: &LabelTable,
    resources: &Resources,
    wanted: &str,
    count: usize,
) -> Result<Vec<String>> {
    let (Ok(place) | Err(place)) = table.search(resources, &[wanted])?[0];
    let mut starts = REACHES.map(|reach| u64::from(place.0).saturating_sub(reach)).to_vec();
    starts.insert(0, 0);
    starts.dedup();

    let mut pairs = Pairs::of(wanted);
    let mut shortlist = BTreeSet::<(u32, String)>::new();
    for start in starts {
        let mut read = 0;
        table.scan(resources, start..table.len(), |_, label| {
            let distance = pairs.distance(label);
            if shortlist.len() < SHORTLIST.max(count) {
                shortlist.insert((distance, label.to_owned()));
            } else if shortlist.last().is_some_and(|(worst, _)| distance < *worst)
                && shortlist.insert((distance, label.to_owned()))
            {
                shortlist.pop_last();
            }
            read += label.len() + size_of::<u64>();
            Ok(read < SCAN_BYTES)
        })?;
    }

    let fold = |label: &str| label.chars().take(COMPARED_CHARS).collect::<String>().to_lowercase();
    let wanted = fold(wanted);
    let likeness = |label: &str| {
        let label = fold(label);
        let edits = strsim::normalized_damerau_levenshtein(&wanted, &label);
        // A path without its host, or a surname alone, is many edits away and yet a good guess.
        if wanted.len() > 2 && label.contains(&wanted) { 0.6 + 0.4 * edits } else { edits }
    };
    let mut ranked: Vec<_> = shortlist.into_iter().map(|(_, label)| (likeness(&label), label)).collect();
    ranked.retain(|(likeness, _)| *likeness >= LEAST_LIKENESS);
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(ranked.into_iter().take(count).map(|(_, label)| label).collect())
}

/// The pairs of adjacent bytes in the wanted label, hashed.
struct Pairs {
    /// For a pair that the label has, the last comparison that met it, counting from 1.
    last_met: Vec<u32>,
    distinct: u32,
    comparisons: u32,
}

impl Pairs {
    fn of(wanted: &str) -> Self {
        let mut last_met = vec![0; PAIR_SLOTS];
        slots(wanted).for_each(|slot| last_met[slot] = 1);
        Self { distinct: last_met.iter().sum(), last_met, comparisons: 1 }
    }

    /// A pair that `label` lacks counts for more than one that it adds.
    fn distance(&mut self, label: &str) -> u32 {
        self.comparisons += 1;
        let mut shared = 0;
        for slot in slots(label) {
            let last = &mut self.last_met[slot];
            shared += u32::from(*last != 0 && *last != self.comparisons);
            *last = if *last == 0 { 0 } else { self.comparisons };
        }
        4 * (self.distinct - shared) + (label.len() as u32 + 1 - shared)
    }
}

fn slots(label: &str) -> impl Iterator<Item = usize> {
    label.bytes().chain([0]).scan(0, |previous, byte| {
        let byte = usize::from(byte.to_ascii_lowercase());
        Some((std::mem::replace(previous, byte) * 67 + byte) % PAIR_SLOTS)
    })
}
