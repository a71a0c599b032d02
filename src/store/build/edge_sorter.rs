//! The sort of the edges. An edge is a key, `source << 32 | target`, followed in a weighted graph
//! by the bits of its weight, which sort as positive weights do.

use crate::error::Result;
use crate::resources::Resources;
use crate::resources::sort::Sorter;

pub(super) fn key_of(source: u32, target: u32) -> u64 {
    u64::from(source) << 32 | u64::from(target)
}

pub(super) fn ends_of(key: u64) -> [u32; 2] {
    [(key >> 32) as u32, key as u32]
}

pub(super) fn words_per_edge(weighted: bool) -> usize {
    1 + usize::from(weighted)
}

pub(super) enum EdgeSorter {
    Plain(Sorter<u64>),
    Weighted(Sorter<[u64; 2]>),
}

impl EdgeSorter {
    pub(super) fn new(resources: &Resources, bytes: usize, weighted: bool) -> Result<Self> {
        Ok(if weighted {
            Self::Weighted(Sorter::new(resources, bytes)?)
        } else {
            Self::Plain(Sorter::new(resources, bytes)?)
        })
    }

    pub(super) fn is_weighted(&self) -> bool {
        matches!(self, Self::Weighted(_))
    }

    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Plain(sorter) => sorter.len(),
            Self::Weighted(sorter) => sorter.len(),
        }
    }

    /// Takes the words of whole edges.
    pub(super) fn extend(&mut self, words: &[u64]) -> Result<()> {
        match self {
            Self::Plain(sorter) => sorter.extend(words),
            Self::Weighted(sorter) => sorter.extend(words.as_chunks().0),
        }
    }

    /// Shows the words of the edges in order.
    pub(super) fn drain(self, mut visit: impl FnMut(&[u64]) -> Result<()>) -> Result<()> {
        match self {
            Self::Plain(sorter) => sorter.drain(visit),
            Self::Weighted(sorter) => sorter.drain(|edges| visit(edges.as_flattened())),
        }
    }
}
