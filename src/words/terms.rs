//! A node's terms, which are its words by number, and what each weighs.
//!
//! A term weighs `(1 + ln count) × ln(pages / pages that have it)`. A record holds 1 over the length of
//! that vector as an `f32`, and then a varint for each term: twice its distance from the one before, plus 1
//! if a byte with its count follows.

use std::sync::LazyLock;

use crate::store::{push_varint, take_varint};

static FREQUENCIES: LazyLock<[f64; 256]> =
    LazyLock::new(|| std::array::from_fn(|count| 1.0 + (count.max(1) as f64).ln()));

/// What it counts that a page has a word so many times.
#[inline]
pub(super) fn frequency(count: u32) -> f64 {
    FREQUENCIES[count.min(u8::MAX.into()) as usize]
}

/// What it counts that only `pages` of `all` have a word.
pub(super) fn rarity(pages: u64, all: u64) -> f64 {
    (all as f64 / pages as f64).ln().max(0.0)
}

/// Whether a word is rare enough to tell a reader something. On a small site any word may be.
pub(super) fn is_telling(pages: u32, all: u64) -> bool {
    u64::from(pages) <= (all / 3).max(5)
}

#[derive(Clone, Copy)]
pub(super) struct CountedTerm {
    pub term: u32,
    pub count: u32,
}

#[derive(Default)]
pub(super) struct Terms {
    /// Ascending.
    pub counted: Vec<CountedTerm>,
    /// 1 over the length of their weights.
    pub scale: f64,
}

impl Terms {
    /// `None` if the record is broken.
    #[inline]
    pub(super) fn decode(&mut self, record: &[u8]) -> Option<()> {
        self.counted.clear();
        let Some((scale, mut rest)) = record.split_first_chunk() else {
            return record.is_empty().then_some(());
        };
        self.scale = f32::from_le_bytes(*scale).into();
        let mut term = 0_u32;
        while !rest.is_empty() {
            let step = take_varint(&mut rest)?;
            term = term.wrapping_add((step >> 1) as u32);
            let count = if step & 1 == 0 { 1 } else { *rest.split_off_first()? };
            self.counted.push(CountedTerm { term, count: count.into() });
        }
        Some(())
    }

    pub(super) fn count_of(&self, term: u32) -> Option<u32> {
        let place = self.counted.binary_search_by_key(&term, |counted| counted.term);
        place.ok().map(|place| self.counted[place].count)
    }
}

/// Makes the record of one node's terms.
#[derive(Default)]
pub(super) struct TermEncoder {
    steps: Vec<u8>,
    last_term: u32,
    squares: f64,
}

impl TermEncoder {
    /// Terms must ascend.
    pub(super) fn push(&mut self, CountedTerm { term, count }: CountedTerm, rarity: f64) {
        push_varint(u64::from(term - self.last_term) << 1 | u64::from(count > 1), &mut self.steps);
        if count > 1 {
            self.steps.push(count.min(u8::MAX.into()) as u8);
        }
        self.last_term = term;
        self.squares += (frequency(count) * rarity).powi(2);
    }

    /// Gives the record, and starts the next.
    pub(super) fn finish(&mut self) -> Vec<u8> {
        let Self { steps, squares, .. } = std::mem::take(self);
        if steps.is_empty() {
            return steps;
        }
        let scale = if squares > 0.0 { squares.sqrt().recip() } else { 0.0 };
        [&(scale as f32).to_le_bytes()[..], &steps].concat()
    }
}
