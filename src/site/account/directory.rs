//! The entries of a site, and an index from their names. Neither need fit in memory.
//!
//! Names are kept as hashes of 128 bits, in order. Those spread evenly, so their first bits say
//! where to look, and finding an entry takes two reads at most.

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::entry::{Entry, State};
use crate::error::Result;
use crate::resources::records::Records;
use crate::resources::sort::Sorter;
use crate::resources::{Buffer, Column, Resources};

/// About how many names share their first bits, if memory allows.
const BUCKET_NAMES: usize = 8;
/// A search ends by reading this many names at once.
const BLOCK_NAMES: usize = 64;
const POSITION_BITS: u32 = 48;

/// A name of an entry.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::site) struct Key([u64; 2]);

impl Key {
    fn bucket(self, bits: u32) -> usize {
        (self.0[0] >> (u64::BITS - bits)) as usize
    }

    fn mark(self) -> u64 {
        1 << (self.0[1] % 64)
    }
}

/// The names that share their first bits.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bucket {
    start: u64,
    /// The marks of its names, which spare the read for most that it lacks.
    marks: u64,
}

/// The same text is another name in each of these.
#[derive(Clone, Copy)]
pub(in crate::site) enum Namespace {
    /// An address in its normal form, or a file's path.
    Address,
    /// A host that has a crawled page.
    Host,
    /// A page's path as it is served, without `.html` or `index.html`.
    Served,
    /// The same, in lower case.
    Loose,
    /// A note's name, below one of the folders that it lies in.
    Name,
    Alias,
}

impl Namespace {
    pub(in crate::site) fn key(self, text: &str) -> Key {
        Key(bytemuck::cast(xxh3_128_with_seed(text.as_bytes(), self as u64)))
    }
}

/// Of the entries that share a key, the one with the lowest rank has it, and then the first.
#[derive(Clone, Copy)]
pub(in crate::site) struct Name {
    pub key: Key,
    pub rank: u16,
}

/// A name, and where its entry is.
#[derive(Clone, Copy)]
struct Slot {
    name: Name,
    position: u64,
}

type PackedSlot = [u64; 3];

impl Slot {
    fn pack(self) -> PackedSlot {
        let Key([high, low]) = self.name.key;
        [high, low, u64::from(self.name.rank) << POSITION_BITS | self.position]
    }

    fn unpack([high, low, rest]: PackedSlot) -> Self {
        let name = Name { key: Key([high, low]), rank: (rest >> POSITION_BITS) as u16 };
        Self { name, position: rest % (1 << POSITION_BITS) }
    }
}

pub(super) struct DirectoryWriter {
    entries: Records,
    slots: Sorter<PackedSlot>,
}

impl DirectoryWriter {
    pub(super) fn new(resources: &Resources, entry_bytes: usize, sort_bytes: usize) -> Result<Self> {
        Ok(Self {
            entries: Records::new(resources, entry_bytes)?,
            slots: Sorter::new(resources, sort_bytes)?,
        })
    }

    pub(super) fn push(&mut self, entry: &Entry, names: &[Name]) -> Result<()> {
        let position = self.entries.end();
        names.iter().try_for_each(|&name| self.slots.push(Slot { name, position }.pack()))?;
        self.entries.push(entry)
    }

    /// The index takes up to `bytes`.
    pub(super) fn finish(self, resources: &Resources, bytes: usize) -> Result<Directory> {
        let most = self.slots.len() as usize;
        let bits = (most / BUCKET_NAMES).min(bytes / 4 / size_of::<Bucket>()).max(2).ilog2();
        let mut buckets = Buffer::<Bucket>::zeroed(resources, (1 << bits) + 1, "the index of pages")?;
        let mut slots = Column::within(resources, most, bytes.saturating_sub(size_of_val(&*buckets)))?;
        let mut written = 0;
        self.slots.drain(|sorted| {
            for key in sorted.iter().map(|&slot| Slot::unpack(slot).name.key) {
                buckets[key.bucket(bits)].marks |= key.mark();
                buckets[key.bucket(bits) + 1].start += 1;
            }
            slots.write(written, sorted)?;
            written += sorted.len();
            Ok(())
        })?;
        (1..buckets.len()).for_each(|bucket| buckets[bucket].start += buckets[bucket - 1].start);
        Ok(Directory { entries: self.entries, slots, buckets, bits })
    }
}

pub(in crate::site) struct Directory {
    entries: Records,
    slots: Column<PackedSlot>,
    /// One more than there are, for where the last ends.
    buckets: Buffer<Bucket>,
    bits: u32,
}

impl Directory {
    pub(in crate::site) fn find(&self, key: Key) -> Result<Option<Entry>> {
        self.slot(key)?.map(|slot| self.revisited(self.entries.get(slot.position)?)).transpose()
    }

    /// The rank with which an entry has this name, if any has it.
    pub(in crate::site) fn rank(&self, key: Key) -> Result<Option<u16>> {
        Ok(self.slot(key)?.map(|slot| slot.name.rank))
    }

    /// The entries, in the order in which they were written.
    pub(super) fn entries(&self) -> impl Iterator<Item = Result<Entry>> {
        let mut scan = self.entries.scan(0..self.entries.end());
        std::iter::from_fn(move || scan.next().transpose()).map(|entry| self.revisited(entry?))
    }

    /// Makes a page of a revisit whose original is known.
    fn revisited(&self, entry: Entry) -> Result<Entry> {
        let State::Revisit(originals) = &entry.state else { return Ok(entry) };
        for original in originals {
            if let Some(slot) = self.slot(Namespace::Address.key(original))?
                && let State::Original(head) = self.entries.get::<Entry>(slot.position)?.state
            {
                return Ok(Entry { state: State::Page(head), ..entry });
            }
        }
        Ok(entry)
    }

    fn slot(&self, key: Key) -> Result<Option<Slot>> {
        let bucket = key.bucket(self.bits);
        if self.buckets[bucket].marks & key.mark() == 0 {
            return Ok(None);
        }
        let mut range = self.buckets[bucket].start as usize..self.buckets[bucket + 1].start as usize;
        while range.len() > BLOCK_NAMES {
            let middle = range.start.midpoint(range.end);
            if Slot::unpack(self.slots.get(middle)?).name.key < key {
                range.start = middle + 1;
            } else {
                range.end = middle + 1;
            }
        }
        let mut buffer = Vec::new();
        let mut slots = self.slots.view(range, &mut buffer)?.iter().map(|&slot| Slot::unpack(slot));
        Ok(slots.find(|slot| slot.name.key == key))
    }
}
