//! From the hash of a word to its term.

use std::ops::Range;

use crate::error::Result;
use crate::resources::Resources;
use crate::store::Words;

/// A search ends by reading this many terms at once.
const BLOCK_TERMS: u64 = 512;

#[derive(Clone, Copy)]
pub(super) struct KnownTerm {
    pub number: u32,
    /// How many nodes have it.
    pub pages: u32,
}

/// The terms of some words.
pub(super) struct Vocabulary {
    /// Ascending.
    hashes: Vec<u64>,
    /// One that no node has is on 0 pages.
    terms: Vec<KnownTerm>,
}

impl Vocabulary {
    /// One binary search for all the words together, which reads no part of the store twice.
    pub(super) fn look_up(words: &Words, resources: &Resources, mut hashes: Vec<u64>) -> Result<Self> {
        hashes.sort_unstable();
        hashes.dedup();
        let mut terms = vec![KnownTerm { number: 0, pages: 0 }; hashes.len()];
        let mut searches: Vec<(Range<u64>, Range<usize>)> =
            vec![(0..words.term_hashes.len(), 0..hashes.len())];
        while let Some((stored, wanted)) = searches.pop() {
            if wanted.is_empty() {
                continue;
            }
            if stored.end - stored.start > BLOCK_TERMS {
                let middle = stored.start.midpoint(stored.end);
                let pivot = words.term_hashes.get(resources, middle)?;
                let split = wanted.start + hashes[wanted.clone()].partition_point(|&hash| hash < pivot);
                searches.push((middle..stored.end, split..wanted.end));
                searches.push((stored.start..middle, wanted.start..split));
                continue;
            }
            let block = words.term_hashes.map(resources, stored.clone())?;
            let pages = words.term_pages.map(resources, stored.clone())?;
            for place in wanted {
                if let Ok(at) = block.binary_search(&hashes[place]) {
                    terms[place] = KnownTerm { number: (stored.start + at as u64) as u32, pages: pages[at] };
                }
            }
        }
        Ok(Self { hashes, terms })
    }

    pub(super) fn get(&self, hash: u64) -> Option<KnownTerm> {
        let place = self.hashes.binary_search(&hash).ok()?;
        Some(self.terms[place]).filter(|term| term.pages > 0)
    }
}
