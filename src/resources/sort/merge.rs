//! Merging many runs without a heap.
//!
//! Each step looks a little way into every run, takes the least value seen at the far end as a
//! limit, gathers all values up to it, and radix-sorts them in the cache. The cost per value does
//! not grow with the number of runs.

use std::ops::Range;

use super::radix::{self, SortKey};
use super::runs::Runs;
use crate::error::Result;
use crate::resources::KIB;

const BATCH_BYTES: usize = 256 * KIB;
/// With fewer values a run than this, a batch costs more to gather than to sort.
const LEAST_REACH: usize = 64;
const LEAST_READ_BYTES: usize = 4 * KIB;
const LONGEST_READ_BYTES: usize = 2048 * KIB;

/// The most runs that a merge with this much for its blocks and its scratch should take.
pub(super) fn most_runs<T>(blocks: usize, scratch: usize) -> usize {
    (blocks * size_of::<T>() / LEAST_READ_BYTES).min(scratch / LEAST_REACH).max(4)
}

pub(super) struct Merge<'a, T> {
    readers: Vec<RunReader<'a, T>>,
    /// As long as the longest batch.
    scratch: &'a mut [T],
}

struct RunReader<'a, T> {
    block: &'a mut [T],
    held: Range<usize>,
    unread: Range<u64>,
}

impl<'a, T: SortKey> Merge<'a, T> {
    pub(super) fn new(runs: Vec<Range<u64>>, blocks: &'a mut [T], scratch: &'a mut [T]) -> Self {
        let batch = (BATCH_BYTES / size_of::<T>()).max(2 * LEAST_REACH * runs.len()).min(scratch.len());
        let blocks = blocks.chunks_mut((blocks.len() / runs.len()).min(LONGEST_READ_BYTES / size_of::<T>()));
        let readers =
            blocks.zip(runs).map(|(block, unread)| RunReader { block, held: 0..0, unread }).collect();
        Self { readers, scratch: &mut scratch[..batch] }
    }

    /// Puts the next values in `out`, which is no shorter than the scratch. Returns how many: 0 at the end.
    pub(super) fn fill(&mut self, runs: &Runs<T>, out: &mut [T]) -> Result<usize> {
        let mut filled = 0;
        while !self.readers.is_empty() && out.len() - filled >= self.scratch.len() {
            filled += self.next_batch(runs, &mut out[filled..])?;
        }
        Ok(filled)
    }

    fn next_batch(&mut self, runs: &Runs<T>, out: &mut [T]) -> Result<usize> {
        let reach = (self.scratch.len() / self.readers.len()).min(self.readers[0].block.len());
        self.readers.iter_mut().try_for_each(|reader| reader.load(runs, reach))?;
        let limit =
            self.readers.iter().filter_map(|reader| reader.ahead(reach).get(reach - 1)).min().copied();
        let mut len = 0;
        for reader in &mut self.readers {
            let ahead = reader.ahead(reach);
            let taken = limit.map_or(ahead.len(), |limit| ahead.partition_point(|value| *value <= limit));
            out[len..][..taken].copy_from_slice(&ahead[..taken]);
            reader.held.start += taken;
            len += taken;
        }
        self.readers.retain(|reader| !reader.held.is_empty() || !reader.unread.is_empty());
        radix::sort(&mut out[..len], self.scratch);
        Ok(len)
    }
}

impl<T: SortKey> RunReader<'_, T> {
    /// Makes sure that the block holds `reach` values, or all that the run has left.
    fn load(&mut self, runs: &Runs<T>, reach: usize) -> Result<()> {
        let kept = self.held.len();
        if kept < reach && !self.unread.is_empty() {
            self.block.copy_within(self.held.clone(), 0);
            let more = (self.unread.end - self.unread.start).min((self.block.len() - kept) as u64);
            self.held = 0..kept + more as usize;
            runs.read(self.unread.start, &mut self.block[kept..self.held.end])?;
            self.unread.start += more;
        }
        Ok(())
    }

    fn ahead(&self, reach: usize) -> &[T] {
        &self.block[self.held.start..][..reach.min(self.held.len())]
    }
}
