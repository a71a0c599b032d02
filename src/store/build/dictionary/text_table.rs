//! The hash table for labels of any kind. Its slots point into an arena, where each label is its
//! `u32` number and then its record.

use byteorder::{ByteOrder, NativeEndian};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::entries::Label;
use super::overflow::Overflow;
use super::probing::{LOOKAHEAD, TEXT_HEADER, after, home_of};
use crate::error::Result;
use crate::resources::{Buffer, Resources, prefetch_far};

/// The labels that are hashed together. Their slots stay in the cache until they are needed.
const BATCH: usize = 512;
/// A slot holds one more than a label's offset, and above these bits part of its hash.
const OFFSET_BITS: u32 = 36;
const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;
const NUMBER_BYTES: usize = size_of::<u32>();
const FIRST_SLOTS: usize = 4096;
/// The slots take one part in this many, which suits labels of about 30 bytes.
const SLOTS_SHARE: usize = 4;

pub(super) struct TextTable {
    resources: Resources,
    /// Only the first `slots_in_use` are used, so that a small graph touches few pages.
    slots: Buffer<u64>,
    slots_in_use: usize,
    arena: Buffer<u8>,
    used: usize,
    seed: u64,
    len: u32,
}

impl TextTable {
    pub(super) fn new(resources: &Resources, bytes: usize, seed: u64) -> Result<Self> {
        let slots = Buffer::zeroed(resources, bytes / SLOTS_SHARE / size_of::<u64>(), "the label table")?;
        Ok(Self {
            resources: resources.clone(),
            slots_in_use: slots.len().min(FIRST_SLOTS),
            slots,
            arena: Buffer::zeroed(resources, bytes - bytes / SLOTS_SHARE, "the label table")?,
            used: 0,
            seed,
            len: 0,
        })
    }

    /// Adds a reference for each whole record, and returns the bytes of those.
    pub(super) fn number(
        &mut self,
        records: &[u8],
        overflow: &mut Overflow,
        references: &mut Vec<u32>,
    ) -> Result<usize> {
        let mut taken = 0;
        let mut batch = Vec::with_capacity(BATCH);
        loop {
            while batch.len() < BATCH
                && let Some(record) = first_record(&records[taken..])
            {
                let hash = self.hash_of(record);
                prefetch_far(&self.slots, home_of(hash, self.slots_in_use));
                batch.push((record, hash));
                taken += record.len();
            }
            if batch.is_empty() {
                return Ok(taken);
            }
            batch.iter().take(LOOKAHEAD).for_each(|&label| self.fetch(label));
            for (index, &(record, hash)) in batch.iter().enumerate() {
                if let Some(&later) = batch.get(index + LOOKAHEAD) {
                    self.fetch(later);
                }
                references.push(match self.intern(record, hash)? {
                    Some(number) => number,
                    None => overflow.push(hash, record)?,
                });
            }
            batch.clear();
        }
    }

    pub(super) fn each(self, mut visit: impl FnMut(Label<'_>, u32) -> Result<()>) -> Result<()> {
        let mut labels = records_in(&self.arena[..self.used]).zip(0..);
        labels.try_for_each(|((_, record), number)| visit(Label::Text(&record[TEXT_HEADER..]), number))
    }

    #[inline]
    fn hash_of(&self, record: &[u8]) -> u64 {
        xxh3_64_with_seed(&record[TEXT_HEADER..], self.seed)
    }

    /// Asks for the part of the arena that likely holds a label.
    #[inline]
    fn fetch(&self, (record, hash): (&[u8], u64)) {
        let home = home_of(hash, self.slots_in_use);
        let near_home = &self.slots[home..self.slots_in_use.min(home + 4)];
        let likely = |&slot: &u64| if may_hold(slot, hash) { slot & OFFSET_MASK } else { 0 };
        let start = near_home.iter().map(likely).max().unwrap_or(0) as usize;
        prefetch_far(&self.arena, start);
        prefetch_far(&self.arena, start + record.len());
    }

    /// The label's number, unless it is new and there is no room for it.
    #[inline]
    fn intern(&mut self, record: &[u8], hash: u64) -> Result<Option<u32>> {
        let slots = &self.slots[..self.slots_in_use];
        let arena = &*self.arena;
        let mut at = home_of(hash, slots.len());
        while slots[at] != 0 {
            if may_hold(slots[at], hash) {
                let held = &arena[(slots[at] & OFFSET_MASK) as usize - 1..];
                if held[NUMBER_BYTES..].starts_with(record) {
                    return Ok(Some(NativeEndian::read_u32(held)));
                }
            }
            at = after(at, slots.len());
        }
        let end = self.used + NUMBER_BYTES + record.len();
        if self.is_crowded() || (end > self.arena.len() && self.len > 0) {
            return Ok(None);
        }
        if end > self.arena.len() {
            // A table takes at least one label, or its partitions would never end.
            self.arena = Buffer::zeroed(&self.resources, end, "the label table")?;
        }
        self.slots[at] = slot_for(hash, self.used);
        NativeEndian::write_u32(&mut self.arena[self.used..], self.len);
        self.arena[self.used + NUMBER_BYTES..end].copy_from_slice(record);
        self.used = end;
        self.len += 1;
        if self.is_crowded() && self.slots_in_use < self.slots.len() {
            self.grow()?;
        }
        Ok(Some(self.len - 1))
    }

    fn is_crowded(&self) -> bool {
        self.len as usize * 3 >= self.slots_in_use * 2
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        self.slots[..self.slots_in_use].fill(0);
        // The last step is a long one, so that it is worth its cost.
        let is_last = self.slots_in_use * 8 > self.slots.len();
        self.slots_in_use = if is_last { self.slots.len() } else { self.slots_in_use * 4 };
        for (offset, record) in records_in(&self.arena[..self.used]) {
            self.resources.check_cancelled()?;
            let hash = self.hash_of(record);
            let mut at = home_of(hash, self.slots_in_use);
            while self.slots[at] != 0 {
                at = after(at, self.slots_in_use);
            }
            self.slots[at] = slot_for(hash, offset);
        }
        Ok(())
    }
}

/// The record with which `bytes` start, if they hold all of it.
#[inline]
fn first_record(bytes: &[u8]) -> Option<&[u8]> {
    bytes.get(..TEXT_HEADER + u32::from_ne_bytes(*bytes.first_chunk()?) as usize)
}

/// The offset and record of each label in an arena.
fn records_in(arena: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let offset = next;
        let record = first_record(arena.get(next + NUMBER_BYTES..)?)?;
        next += NUMBER_BYTES + record.len();
        Some((offset, record))
    })
}

fn slot_for(hash: u64, offset: usize) -> u64 {
    hash << OFFSET_BITS | (offset as u64 + 1)
}

fn may_hold(slot: u64, hash: u64) -> bool {
    slot & !OFFSET_MASK == hash << OFFSET_BITS
}
