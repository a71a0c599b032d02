//! The hash table for labels that are 64-bit numbers. A search mostly reads one cache line.

use bytemuck::{Pod, Zeroable};

use super::entries::Label;
use super::overflow::{LEAST_SHARE, Overflow};
use super::probing::{LOOKAHEAD, after, home_of};
use crate::error::Result;
use crate::resources::{Buffer, Resources, prefetch_far};

/// The ids that are hashed together.
const BATCH: usize = 2048;
const BUCKET_IDS: usize = 5;
/// Beyond this share of its places, a table's searches grow long.
const MOST_LOAD: f64 = 0.75;
const FIRST_BUCKETS: usize = 1024;
const GROWTH: usize = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bucket {
    ids: [u64; BUCKET_IDS],
    numbers: [u32; BUCKET_IDS],
    len: u32,
}

impl Bucket {
    /// Compares all ids at once, since no branch could foresee which one matches.
    #[inline]
    fn number_of(&self, id: u64) -> Option<u32> {
        let matches = (0..BUCKET_IDS).fold(0, |matches, at| matches | u32::from(self.ids[at] == id) << at);
        let at = matches.trailing_zeros();
        (at < self.len).then(|| self.numbers[at as usize])
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.len as usize == BUCKET_IDS
    }

    #[inline]
    fn push(&mut self, id: u64, number: u32) {
        self.ids[self.len as usize] = id;
        self.numbers[self.len as usize] = number;
        self.len += 1;
    }

    fn entries(&self) -> impl Iterator<Item = (u64, u32)> {
        self.ids.into_iter().zip(self.numbers).take(self.len as usize)
    }
}

pub(super) struct NumberTable {
    resources: Resources,
    buckets: Buffer<Bucket>,
    /// The sizes that it may still grow to, the next last. A small graph thus touches few pages.
    larger: Vec<usize>,
    seed: u64,
    len: u32,
}

impl NumberTable {
    /// While it grows to its full `bytes`, the old buckets take the overflow's share of the memory.
    pub(super) fn new(resources: &Resources, bytes: usize, seed: u64) -> Result<Self> {
        let mut size = bytes / size_of::<Bucket>();
        let mut larger = Vec::new();
        while size > FIRST_BUCKETS {
            larger.push(size);
            size /= if larger.len() == 1 { LEAST_SHARE - 1 } else { GROWTH };
        }
        let buckets = Buffer::zeroed(resources, size, "the label table")?;
        Ok(Self { resources: resources.clone(), buckets, larger, seed, len: 0 })
    }

    /// Adds a reference for each whole record, and returns the bytes of those.
    pub(super) fn number(
        &mut self,
        records: &[u8],
        overflow: &mut Overflow,
        references: &mut Vec<u32>,
    ) -> Result<usize> {
        let (records, _) = records.as_chunks();
        let mut hashes = [0; BATCH];
        for batch in records.chunks(BATCH) {
            while self.len as usize + batch.len() > self.capacity()
                && let Some(size) = self.larger.pop()
            {
                self.grow(size)?;
            }
            let capacity = self.capacity();
            let buckets = &mut *self.buckets;
            let hashes = &mut hashes[..batch.len()];
            for (hash, &record) in hashes.iter_mut().zip(batch) {
                *hash = hash_of(u64::from_ne_bytes(record), self.seed);
            }
            hashes.iter().take(LOOKAHEAD).for_each(|&hash| fetch(buckets, hash));
            for (index, (record, &hash)) in batch.iter().zip(&*hashes).enumerate() {
                fetch(buckets, hashes.get(index + LOOKAHEAD).copied().unwrap_or(hash));
                let id = u64::from_ne_bytes(*record);
                references.push(match search(buckets, id, hash) {
                    Ok(number) => number,
                    Err(_) if self.len as usize == capacity => overflow.push(hash, record)?,
                    Err(bucket) => {
                        buckets[bucket].push(id, self.len);
                        self.len += 1;
                        self.len - 1
                    }
                });
            }
        }
        Ok(size_of_val(records))
    }

    pub(super) fn each(self, mut visit: impl FnMut(Label<'_>, u32) -> Result<()>) -> Result<()> {
        let mut entries = self.buckets.iter().flat_map(Bucket::entries);
        entries.try_for_each(|(id, number)| visit(Label::Number(id), number))
    }

    fn capacity(&self) -> usize {
        ((self.buckets.len() * BUCKET_IDS) as f64 * MOST_LOAD) as usize
    }

    /// A reader may have taken the memory meanwhile. The table then stays as it is for good.
    fn grow(&mut self, size: usize) -> Result<()> {
        let Ok(mut buckets) = Buffer::zeroed(&self.resources, size, "the label table") else {
            self.larger.clear();
            return Ok(());
        };
        let larger = &mut *buckets;
        for bucket in self.buckets.iter() {
            self.resources.check_cancelled()?;
            for (id, number) in bucket.entries() {
                if let Err(bucket) = search(larger, id, hash_of(id, self.seed)) {
                    larger[bucket].push(id, number);
                }
            }
        }
        self.buckets = buckets;
        Ok(())
    }
}

/// Asks for the bucket where a search starts, and for the next, since that one may be full.
#[inline]
fn fetch(buckets: &[Bucket], hash: u64) {
    let home = home_of(hash, buckets.len());
    prefetch_far(buckets, home);
    prefetch_far(buckets, home + 1);
}

/// The number of `id`, or else the bucket where it belongs.
#[inline]
fn search(buckets: &[Bucket], id: u64, hash: u64) -> Result<u32, usize> {
    let mut at = home_of(hash, buckets.len());
    loop {
        match buckets[at].number_of(id) {
            Some(number) => return Ok(number),
            None if buckets[at].is_full() => at = after(at, buckets.len()),
            None => return Err(at),
        }
    }
}

#[inline]
fn hash_of(id: u64, seed: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64_with_seed(&id.to_le_bytes(), seed)
}
