//! The walks that two members or more would catch.
//!
//! Most walks from one member meet the same few others, so equal walks are kept once, with a count.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::entry::Entry;
use crate::error::{Error, Result};
use crate::resources::{KIB, Resources, Share, Spool};

/// The recent walks among which a new one is looked for, and their entries.
const RECENT_WALKS: usize = 1 << 13;
const RECENT_ENTRIES: usize = 1 << 15;

pub(crate) struct SharedWalks {
    /// One walk after another.
    entries: Spool<Entry>,
    /// How many equal walks each stands for.
    counts: Spool<u16>,
}

/// Some consecutive shared walks.
pub(crate) struct Walks<'a> {
    pub numbers: Range<usize>,
    pub entries: &'a [Entry],
    pub counts: &'a [u16],
}

impl SharedWalks {
    pub(crate) fn len(&self) -> usize {
        self.counts.len() as usize
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.entries.len() as usize
    }

    /// Shows whole walks, some at a time.
    pub(crate) fn scan(&self, mut visit: impl FnMut(Walks<'_>) -> Result<()>) -> Result<()> {
        let mut first = 0;
        let mut counts = Vec::new();
        let mut unshown = Vec::new();
        self.entries.scan(|more| {
            unshown.extend_from_slice(more);
            let whole = unshown.iter().rposition(|entry: &Entry| entry.ends_walk()).map_or(0, |at| at + 1);
            let entries = &unshown[..whole];
            counts.resize(entries.iter().filter(|entry| entry.ends_walk()).count(), 0);
            self.counts.read(first as u64, &mut counts)?;
            visit(Walks { numbers: first..first + counts.len(), entries, counts: &counts })?;
            first += counts.len();
            unshown.drain(..whole);
            Ok(())
        })
    }
}

/// Makes [`SharedWalks`].
pub(super) struct WalkMerger {
    written: SharedWalks,
    /// The recent walks: their entries, where each starts among those, and their counts.
    entries: Vec<Entry>,
    starts: Vec<u32>,
    counts: Vec<u16>,
    /// By its hash, the latest of the recent walks, counted from 1.
    slots: Vec<u16>,
}

impl WalkMerger {
    /// What it holds beside its spools.
    pub(super) const BYTES: usize = 768 * KIB;

    pub(super) fn new(resources: &Resources) -> Result<Self> {
        let written = SharedWalks {
            entries: Spool::new(resources, resources.share(Share::BATCH))?,
            counts: Spool::new(resources, resources.share(Share::CACHE))?,
        };
        let slots = vec![0; 4 * RECENT_WALKS];
        Ok(Self { written, entries: Vec::new(), starts: Vec::new(), counts: Vec::new(), slots })
    }

    /// The last entry of `walk` is marked as its end.
    pub(super) fn add(&mut self, walk: &[Entry]) -> Result<()> {
        let slot = xxh3_64(bytemuck::cast_slice(walk)) as usize % self.slots.len();
        if let Some(recent) = usize::from(self.slots[slot]).checked_sub(1)
            && self.entries[self.starts[recent] as usize..].starts_with(walk)
            && self.counts[recent] < u16::MAX
        {
            self.counts[recent] += 1;
            return Ok(());
        }
        if self.counts.len() == RECENT_WALKS || self.entries.len() >= RECENT_ENTRIES {
            self.write_recent()?;
        }
        self.starts.push(self.entries.len() as u32);
        self.entries.extend_from_slice(walk);
        self.counts.push(1);
        self.slots[slot] = self.counts.len() as u16;
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<SharedWalks> {
        self.write_recent()?;
        Ok(self.written)
    }

    fn write_recent(&mut self) -> Result<()> {
        // Loops over walks are much faster where each is as long as the last.
        let mut walks: Vec<_> =
            self.entries.split_inclusive(|entry| entry.ends_walk()).zip(&self.counts).collect();
        walks.sort_by_key(|(entries, _)| entries.len());
        for (entries, &count) in walks {
            self.written.entries.extend(entries)?;
            self.written.counts.extend(&[count])?;
        }
        if u32::try_from(self.written.len()).is_err() {
            return Err(Error::invalid("over 2^32 walks meet several candidates", "ask for fewer --walks"));
        }
        self.entries.clear();
        self.starts.clear();
        self.counts.clear();
        self.slots.fill(0);
        Ok(())
    }
}
