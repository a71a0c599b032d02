//! Provisional numbers for labels of any kind.
//!
//! A hash table numbers labels as they come. When it is full, its *epoch* ends: the labels go to a
//! spool, and the table starts again empty. A label thus gets one number in each epoch that sees it.

use byteorder::{ByteOrder, LittleEndian};
use xxhash_rust::xxh3::xxh3_64;

use super::edge_sorter::key_of;
use crate::error::Result;
use crate::resources::{Buffer, KIB, MIB, Resources, Spool};
use crate::store::labels::{is_decimal, number_of};

/// An entry is a `u32` length, a `u32` number whose top bit marks a candidate, and the key.
pub(super) const ENTRY_HEADER: usize = 8;
const CANDIDATE: u32 = 1 << 31;
/// Starts the key of a number, and no UTF-8 text.
const NUMBER_MARK: u8 = 0xff;
const NUMBER_KEY: usize = 1 + size_of::<u64>();
/// A slot holds one more than an entry's offset, and above these bits part of the key's hash.
const OFFSET_BITS: u32 = 36;
const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;
const FIRST_SLOTS: usize = 4096;
const LEAST_BYTES: usize = 4 * KIB;
/// Keeps the numbers within 31 bits.
const MOST_BYTES: u64 = 16 << 30;

#[derive(Debug, Clone, Copy)]
pub(super) enum Label<'a> {
    Number(u64),
    /// Anything but a canonical decimal that fits in 64 bits.
    Text(&'a [u8]),
}

impl<'a> Label<'a> {
    pub(super) fn of(label: &'a str) -> Self {
        number_of(label).map_or(Self::Text(label.as_bytes()), Self::Number)
    }

    fn key<'b>(&'b self, spare: &'b mut [u8; NUMBER_KEY]) -> &'b [u8] {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => {
                spare[0] = NUMBER_MARK;
                LittleEndian::write_u64(&mut spare[1..], *number);
                spare
            }
        }
    }
}

/// A label as it is held in the table and in the spool.
pub(super) struct Entry<'a> {
    key: &'a [u8],
    tag: u32,
}

impl<'a> Entry<'a> {
    /// The entry with which `bytes` start, if they hold all of it.
    pub(super) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (header, rest) = bytes.split_at_checked(ENTRY_HEADER)?;
        let key = rest.get(..LittleEndian::read_u32(header) as usize)?;
        Some(Self { key, tag: LittleEndian::read_u32(&header[4..]) })
    }

    pub(super) fn size(&self) -> usize {
        ENTRY_HEADER + self.key.len()
    }

    pub(super) fn label(&self) -> Label<'a> {
        match self.key {
            [NUMBER_MARK, number @ ..] => Label::Number(LittleEndian::read_u64(number)),
            text => Label::Text(text),
        }
    }

    pub(super) fn is_candidate(&self) -> bool {
        self.tag & CANDIDATE != 0
    }
}

/// All that the dictionary has seen.
pub(super) struct Provisional {
    /// The entries of each epoch in turn, in the order of their numbers.
    pub entries: Spool<u8>,
    /// The words of the edges, between numbers that count from 0 in each epoch.
    pub edges: Spool<u64>,
    pub epochs: Vec<Epoch>,
    pub longest_entry: usize,
    pub all_numbers: bool,
    pub all_decimal: bool,
    pub has_candidates: bool,
}

pub(super) struct Epoch {
    pub labels: u32,
    /// Where its edges end in the spool.
    pub edges_end: u64,
}

pub(super) struct Dictionary {
    resources: Resources,
    /// Only the first `slots_in_use` are, so that a small graph touches few pages.
    slots: Buffer<u64>,
    slots_in_use: usize,
    arena: Buffer<u8>,
    used: usize,
    labels: u32,
    seen: Provisional,
}

impl Dictionary {
    pub(super) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        let bytes = (bytes as u64).clamp(LEAST_BYTES as u64, MOST_BYTES) as usize;
        // Much memory keeps the spools off the disk; little is better spent on long epochs.
        let for_spool = if bytes > 512 * MIB { bytes / 8 } else { (bytes / 32).min(512 * KIB) };
        let for_table = bytes - 2 * for_spool;
        let slots = Buffer::zeroed(resources, for_table / 4 / size_of::<u64>(), "the label table")?;
        Ok(Self {
            resources: resources.clone(),
            slots_in_use: slots.len().min(FIRST_SLOTS),
            slots,
            arena: Buffer::zeroed(resources, for_table / 4 * 3, "the label table")?,
            used: 0,
            labels: 0,
            seen: Provisional {
                entries: Spool::new(resources, for_spool)?,
                edges: Spool::new(resources, for_spool)?,
                epochs: Vec::new(),
                longest_entry: 0,
                all_numbers: true,
                all_decimal: true,
                has_candidates: false,
            },
        })
    }

    pub(super) fn add_edge(&mut self, ends: [Label<'_>; 2], weight: Option<f64>) -> Result<()> {
        let [first, second] = &mut [[0; NUMBER_KEY]; 2];
        let keys = [ends[0].key(first), ends[1].key(second)];
        self.make_room(&keys)?;
        let [source, target] = keys.map(|key| self.intern(key, 0));
        match weight {
            Some(weight) => self.seen.edges.extend(&[key_of(source, target), weight.to_bits()]),
            None => self.seen.edges.extend(&[key_of(source, target)]),
        }
    }

    pub(super) fn add_node(&mut self, label: Label<'_>, is_candidate: bool) -> Result<()> {
        let mut spare = [0; NUMBER_KEY];
        let key = label.key(&mut spare);
        self.make_room(&[key])?;
        self.intern(key, if is_candidate { CANDIDATE } else { 0 });
        self.seen.has_candidates |= is_candidate;
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Provisional> {
        self.end_epoch()?;
        Ok(self.seen)
    }

    /// Sees that the keys fit in the present epoch, even if all are new.
    fn make_room(&mut self, keys: &[&[u8]]) -> Result<()> {
        let bytes: usize = keys.iter().map(|key| ENTRY_HEADER + key.len()).sum();
        let is_crowded = (self.labels as usize + keys.len()) * 3 > self.slots_in_use * 2;
        if is_crowded && self.slots_in_use < self.slots.len() {
            self.grow()?;
        } else if is_crowded {
            self.end_epoch()?;
        }
        if self.used + bytes > self.arena.len() {
            self.end_epoch()?;
            if bytes > self.arena.len() {
                self.arena = Buffer::zeroed(&self.resources, bytes, "the label table")?;
            }
        }
        Ok(())
    }

    /// Returns the key's number, and adds `flag` to its tag.
    fn intern(&mut self, key: &[u8], flag: u32) -> u32 {
        let hash = xxh3_64(key);
        let (slots, arena) = (&mut self.slots[..self.slots_in_use], &mut *self.arena);
        let mut slot = home_of(hash, slots.len());
        while slots[slot] != 0 {
            let offset = (slots[slot] & OFFSET_MASK) as usize - 1;
            if slots[slot] & !OFFSET_MASK == hash << OFFSET_BITS
                && let Some(entry) = Entry::parse(&arena[offset..])
                && entry.key == key
            {
                let tag = entry.tag;
                if flag != 0 {
                    LittleEndian::write_u32(&mut arena[offset + 4..], tag | flag);
                }
                return tag & !CANDIDATE;
            }
            slot = after(slot, slots.len());
        }
        slots[slot] = slot_for(hash, self.used);
        let entry = &mut arena[self.used..][..ENTRY_HEADER + key.len()];
        LittleEndian::write_u32_into(&[key.len() as u32, self.labels | flag], &mut entry[..ENTRY_HEADER]);
        entry[ENTRY_HEADER..].copy_from_slice(key);
        self.used += entry.len();
        self.seen.longest_entry = self.seen.longest_entry.max(entry.len());
        if key.first() != Some(&NUMBER_MARK) {
            self.seen.all_numbers = false;
            self.seen.all_decimal &= is_decimal(key);
        }
        self.labels += 1;
        self.labels - 1
    }

    fn grow(&mut self) -> Result<()> {
        self.slots[..self.slots_in_use].fill(0);
        // The last step is a long one, so that it surely makes room.
        let is_last = self.slots_in_use * 8 > self.slots.len();
        self.slots_in_use = if is_last { self.slots.len() } else { self.slots_in_use * 4 };
        let (slots, mut offset) = (&mut self.slots[..self.slots_in_use], 0);
        while let Some(entry) = Entry::parse(&self.arena[offset..self.used]) {
            self.resources.check_cancelled()?;
            let hash = xxh3_64(entry.key);
            let mut slot = home_of(hash, slots.len());
            while slots[slot] != 0 {
                slot = after(slot, slots.len());
            }
            slots[slot] = slot_for(hash, offset);
            offset += entry.size();
        }
        Ok(())
    }

    fn end_epoch(&mut self) -> Result<()> {
        self.seen.entries.extend(&self.arena[..self.used])?;
        self.seen.epochs.push(Epoch { labels: self.labels, edges_end: self.seen.edges.len() });
        self.slots[..self.slots_in_use].fill(0);
        (self.used, self.labels) = (0, 0);
        Ok(())
    }
}

fn home_of(hash: u64, slots: usize) -> usize {
    ((u128::from(hash) * slots as u128) >> u64::BITS) as usize
}

fn after(slot: usize, slots: usize) -> usize {
    if slot + 1 == slots { 0 } else { slot + 1 }
}

fn slot_for(hash: u64, offset: usize) -> u64 {
    hash << OFFSET_BITS | (offset as u64 + 1)
}
