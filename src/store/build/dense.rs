//! The set of small numeric labels, as a bitmap. A label's node is its rank in the set, and ranks
//! keep the labels' order, so the edges can be sorted before the set is complete.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::resources::{Buffer, Resources};

const IDS_A_WORD: u32 = u32::BITS;
/// Ids stay below `u32::MAX`.
const MOST_WORDS: usize = (u32::MAX / IDS_A_WORD) as usize;

/// A bit for each of 32 ids, and how many ids come before them. One cache miss fetches both.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Word {
    bits: u32,
    before: u32,
}

pub(super) struct DenseIds {
    words: Buffer<Word>,
    /// No word from here on has been touched.
    used: usize,
}

impl DenseIds {
    pub(super) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        let words = (bytes / size_of::<Word>()).clamp(16, MOST_WORDS);
        Ok(Self { words: Buffer::zeroed(resources, words, "the set of node ids")?, used: 0 })
    }

    /// Adds all of `ids`, or none if one is too large for the bitmap.
    pub(super) fn insert_all(&mut self, ids: &[u64]) -> bool {
        let last_word = ids.iter().max().map_or(0, |id| id / u64::from(IDS_A_WORD));
        if last_word >= self.words.len() as u64 {
            return false;
        }
        self.used = self.used.max(last_word as usize + 1);
        let words = &mut *self.words;
        for &id in ids {
            words[(id as u32 / IDS_A_WORD) as usize].bits |= 1 << (id as u32 % IDS_A_WORD);
        }
        true
    }

    /// The ids in ascending order.
    pub(super) fn iter(&self) -> impl Iterator<Item = u64> {
        (0u64..).zip(&self.words[..self.used]).flat_map(|(word, &Word { bits, .. })| {
            let rests = std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)));
            rests
                .take_while(|&bits| bits != 0)
                .map(move |bits| word * u64::from(IDS_A_WORD) + u64::from(bits.trailing_zeros()))
        })
    }

    pub(super) fn into_ranks(mut self) -> Ranks {
        let mut count = 0;
        // Empty words are never looked up, and writing to them would make their pages resident.
        for Word { bits, before } in self.words[..self.used].iter_mut().filter(|word| word.bits != 0) {
            *before = count;
            count += bits.count_ones();
        }
        Ranks::Counted(self.words)
    }
}

/// Turns the ids in the keys of the sort into nodes.
pub(super) enum Ranks {
    /// The ids are consecutive, from this one.
    From(u32),
    Counted(Buffer<Word>),
}

#[inline]
pub(super) fn rank(words: &[Word], id: u32) -> u32 {
    let Word { bits, before } = words[(id / IDS_A_WORD) as usize];
    before + (bits & ((1 << (id % IDS_A_WORD)) - 1)).count_ones()
}
