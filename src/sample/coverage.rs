//! Marginal gains from a sample, by its postings lists: for each member, the shared walks that it
//! would catch. They hold at most one entry for each step walked.

use bytemuck::{Pod, Zeroable};

use super::entry::Entry;
use super::outcome::Sample;
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{Column, Resources, Share, pieces};

const LEVEL_BITS: u32 = u16::BITS;
const WALK_BITS: u32 = u32::BITS;
/// A member with less than this share of its gain left counts as wholly covered.
const ROUNDING: f64 = 1e-9;
/// The postings that are read at a time.
const PIECE_LEN: usize = 1 << 14;

pub(crate) struct Coverage<'a> {
    sample: &'a Sample,
    resources: &'a Resources,
    /// As [`posting`] packs them.
    postings: Column<u64>,
    /// Where each member's postings start, and then their end.
    starts: Vec<usize>,
    walks: Column<Covered>,
    buffer: Vec<u64>,
}

/// A shared walk under the chosen members.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Covered {
    /// The highest level among them.
    level: u16,
    /// How many equal walks it stands for.
    count: u16,
}

impl<'a> Coverage<'a> {
    /// The scratch disk that an entry takes at most: in the sample, twice in a sort, and as a posting.
    pub(crate) const ENTRY_BYTES: u64 = 4 + 3 * 8;

    pub(crate) fn new(sample: &'a Sample, resources: &'a Resources) -> Result<Self> {
        let count = sample.shared.entry_count();
        let stage = resources.stage("indexing walks", Some(2 * count as u64));
        let mut walks = Column::within(resources, sample.shared.len(), resources.share(Share::ONE_OF_TWO))?;
        let mut postings = Column::within(resources, count, resources.share(Share::ONE_OF_TWO))?;
        if postings.resident().is_none() {
            resources.require_disk(resources.temp_dir(), 2 * size_of::<u64>() as u64 * count as u64)?;
        }
        let mut sorter = Sorter::new(resources, resources.share(Share::BULK))?;
        let mut starts = vec![0; sample.alone.len() + 1];
        sample.shared.scan(|some| {
            let uncovered: Vec<Covered> =
                some.counts.iter().map(|&count| Covered { level: 0, count }).collect();
            walks.write(some.numbers.start, &uncovered)?;
            let mut walk = some.numbers.start;
            stage.advance(some.entries.len() as u64);
            some.entries.iter().try_for_each(|entry| {
                let posting = posting(entry, walk);
                starts[entry.member() + 1] += 1;
                walk += usize::from(entry.ends_walk());
                sorter.push(posting)
            })
        })?;
        for member in 1..starts.len() {
            starts[member] += starts[member - 1];
        }
        let mut written = 0;
        sorter.drain(|sorted| {
            postings.write(written, sorted)?;
            written += sorted.len();
            stage.advance(sorted.len() as u64);
            Ok(())
        })?;
        Ok(Self { sample, resources, postings, starts, walks, buffer: Vec::new() })
    }

    /// What `member` adds to the chosen members: its gain alone, less the share of it that they win already.
    pub(crate) fn gain(&mut self, member: usize) -> Result<f64> {
        self.resources.check_cancelled()?;
        let mut overlap = 0;
        for piece in pieces(self.starts[member]..self.starts[member + 1], PIECE_LEN) {
            let postings = self.postings.view(piece, &mut self.buffer)?;
            self.walks.scan_sorted(postings, walk_of, |&posting, walk| {
                overlap += u64::from(walk.level.min(level_of(posting))) * u64::from(walk.count)
            })?;
        }
        let alone = self.sample.alone[member];
        if overlap == 0 {
            return Ok(alone);
        }
        let share_left = 1.0 - overlap as f64 / self.sample.levels[member];
        Ok(if share_left > ROUNDING { alone * share_left } else { 0.0 })
    }

    pub(crate) fn add(&mut self, member: usize) -> Result<()> {
        for piece in pieces(self.starts[member]..self.starts[member + 1], PIECE_LEN) {
            let postings = self.postings.view(piece, &mut self.buffer)?;
            self.walks.edit_sorted(postings, walk_of, |&posting, walk| {
                walk.level = walk.level.max(level_of(posting));
                Ok(())
            })?;
        }
        Ok(())
    }
}

/// From the top: member, walk, level. Sorting thus lists each member's walks in order.
fn posting(entry: &Entry, walk: usize) -> u64 {
    ((entry.member() as u64) << WALK_BITS | walk as u64) << LEVEL_BITS | u64::from(entry.level)
}

fn level_of(posting: u64) -> u16 {
    posting as u16
}

fn walk_of(posting: &u64) -> usize {
    (posting >> LEVEL_BITS) as u32 as usize
}
