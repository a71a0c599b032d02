//! Sorting as a way to bring together the records about one pair of numbers.

use super::Sorter;
use crate::error::Result;

/// Two numbers as one word that sorts by the first and then the second.
pub(crate) fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << u32::BITS | u64::from(low)
}

pub(crate) fn unpack(word: u64) -> (u32, u32) {
    ((word >> u32::BITS) as u32, word as u32)
}

impl<const WORDS: usize> Sorter<[u64; WORDS]> {
    /// Drains the records, folding each run with one first word into a state, which `finish` then gets.
    pub(crate) fn fold_runs<S: Default>(
        self,
        mut add: impl FnMut(&mut S, &[u64; WORDS]),
        mut finish: impl FnMut(u64, S) -> Result<()>,
    ) -> Result<()> {
        let mut open: Option<(u64, S)> = None;
        self.drain(|records| {
            for record in records {
                if let Some((key, state)) = open.take_if(|open| open.0 != record[0]) {
                    finish(key, state)?;
                }
                add(&mut open.get_or_insert_with(|| (record[0], S::default())).1, record);
            }
            Ok(())
        })?;
        open.map_or(Ok(()), |(key, state)| finish(key, state))
    }
}
