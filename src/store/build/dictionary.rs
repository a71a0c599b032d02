//! Provisional numbers for labels of any kind.
//!
//! A hash table numbers labels as they come. When it is full, its *epoch* ends: the labels go to a
//! spool, and the table starts again empty. A label thus gets one number in each epoch that sees it.

use std::hint::black_box;
use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::edge_sorter::key_of;
use super::entry::{Entry, Label};
use crate::error::Result;
use crate::resources::{Buffer, KIB, MIB, Resources, Spool};
use crate::store::labels::is_decimal;

/// A slot holds one more than an entry's offset, and above these bits part of the key's hash.
const OFFSET_BITS: u32 = 36;
const OFFSET_MASK: u64 = (1 << OFFSET_BITS) - 1;
/// Edges wait until there are this many, so that their cache misses overlap.
const QUEUE_EDGES: usize = 64;
const QUEUE_BYTES: usize = 32 * KIB;
const FIRST_SLOTS: usize = 4096;
const LEAST_BYTES: usize = 4 * KIB;
/// Keeps the numbers within 31 bits.
const MOST_BYTES: u64 = 16 << 30;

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
    queue: Vec<([Key; 2], Option<f64>)>,
    queued_keys: Vec<u8>,
    seen: Provisional,
}

/// A key among the queued ones.
struct Key {
    bytes: Range<usize>,
    hash: u64,
}

impl Key {
    fn of(label: Label<'_>, keys: &mut Vec<u8>) -> Self {
        let start = keys.len();
        label.append_key(keys);
        Self { bytes: start..keys.len(), hash: xxh3_64(&keys[start..]) }
    }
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
            queue: Vec::new(),
            queued_keys: Vec::new(),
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
        self.queue.push((ends.map(|label| Key::of(label, &mut self.queued_keys)), weight));
        if self.queue.len() == QUEUE_EDGES || self.queued_keys.len() > QUEUE_BYTES {
            self.empty_queue()?;
        }
        Ok(())
    }

    pub(super) fn add_node(&mut self, label: Label<'_>, is_candidate: bool) -> Result<()> {
        let key = [Key::of(label, &mut self.queued_keys)];
        self.make_room(&key)?;
        self.intern(&key[0], is_candidate);
        self.queued_keys.truncate(key[0].bytes.start);
        self.seen.has_candidates |= is_candidate;
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Provisional> {
        self.empty_queue()?;
        self.spool_epoch()?;
        Ok(self.seen)
    }

    fn empty_queue(&mut self) -> Result<()> {
        self.warm_cache();
        let mut queue = std::mem::take(&mut self.queue);
        for (keys, weight) in queue.drain(..) {
            self.make_room(&keys)?;
            let [source, target] = keys.map(|key| self.intern(&key, false));
            match weight {
                Some(weight) => self.seen.edges.extend(&[key_of(source, target), weight.to_bits()])?,
                None => self.seen.edges.extend(&[key_of(source, target)])?,
            }
        }
        self.queue = queue;
        self.queued_keys.clear();
        Ok(())
    }

    /// Reads the slots and then the entries of the queued keys, in loops that wait for no read.
    fn warm_cache(&self) {
        let (slots, arena) = (&self.slots[..self.slots_in_use], &*self.arena);
        let keys = || self.queue.iter().flat_map(|(keys, _)| keys);
        let near_home = |key: &Key| {
            let home = home_of(key.hash, slots.len());
            &slots[home..slots.len().min(home + 4)]
        };
        black_box(keys().map(near_home).fold(0, |all, near| all ^ near[0] ^ near[near.len() - 1]));
        black_box(keys().fold(0, |all, key| {
            let likely = |slot: u64| if may_hold(slot, key.hash) { slot & OFFSET_MASK } else { 0 };
            let start = near_home(key).iter().fold(0, |start, &slot| start.max(likely(slot))) as usize;
            all ^ arena[start] ^ arena.get(start + key.bytes.len()).unwrap_or(&0)
        }));
    }

    /// Sees that the keys fit in the present epoch, even if all are new.
    fn make_room(&mut self, keys: &[Key]) -> Result<()> {
        let bytes: usize = keys.iter().map(|key| Entry::size_with(key.bytes.len())).sum();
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

    /// Returns the key's number.
    fn intern(&mut self, key: &Key, is_candidate: bool) -> u32 {
        let (hash, key) = (key.hash, &self.queued_keys[key.bytes.clone()]);
        let (slots, arena) = (&mut self.slots[..self.slots_in_use], &mut *self.arena);
        let mut slot = home_of(hash, slots.len());
        while slots[slot] != 0 {
            let offset = (slots[slot] & OFFSET_MASK) as usize - 1;
            if may_hold(slots[slot], hash)
                && let Some(entry) = Entry::parse(&arena[offset..])
                && entry.key == key
            {
                let number = entry.number;
                if is_candidate {
                    Entry { key, number, is_candidate }.write(&mut arena[offset..]);
                }
                return number;
            }
            slot = after(slot, slots.len());
        }
        slots[slot] = slot_for(hash, self.used);
        let entry = Entry { key, number: self.labels, is_candidate };
        entry.write(&mut arena[self.used..]);
        self.used += entry.size();
        self.seen.longest_entry = self.seen.longest_entry.max(entry.size());
        if let Label::Text(text) = entry.label() {
            self.seen.all_numbers = false;
            self.seen.all_decimal &= is_decimal(text);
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

    fn spool_epoch(&mut self) -> Result<()> {
        self.seen.entries.extend(&self.arena[..self.used])?;
        self.seen.epochs.push(Epoch { labels: self.labels, edges_end: self.seen.edges.len() });
        Ok(())
    }

    fn end_epoch(&mut self) -> Result<()> {
        self.spool_epoch()?;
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

fn may_hold(slot: u64, hash: u64) -> bool {
    slot & !OFFSET_MASK == hash << OFFSET_BITS
}
