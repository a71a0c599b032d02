//! Deals the records that a table has no room for to partitions, which share one scratch file.
//!
//! A partition is a chain of chunks, each ending in the position of the next. Nothing in memory
//! grows with its length.

use std::sync::Arc;

use crate::error::Result;
use crate::resources::{Buffer, DiskFile, KIB, Resources};

/// Marks a reference that names a partition.
pub(super) const IN_PARTITION: u32 = 1 << 31;
/// The buffers take at least one part in this many of a table's memory.
pub(super) const LEAST_SHARE: usize = 9;
/// One level then serves a hundred times the labels that memory holds.
const MOST_PARTITIONS: usize = 128;
const FEWEST_PARTITIONS: usize = 3;
/// Shorter writes cost more than another level of partitions does.
const GOOD_CHUNK_BYTES: usize = 16 * KIB;
const LEAST_CHUNK_BYTES: usize = 64;
const MOST_CHUNK_BYTES: usize = 128 * KIB;
const LINK_BYTES: usize = size_of::<u64>();

pub(super) struct Overflow {
    resources: Resources,
    partitions: usize,
    chunk_bytes: usize,
    /// Made for the first record.
    chains: Option<Chains>,
}

struct Chains {
    file: DiskFile,
    /// The last chunk of each partition.
    chunks: Buffer<u8>,
    tails: Vec<Tail>,
    file_end: u64,
}

#[derive(Default)]
struct Tail {
    /// Where the chunk belongs in the file, and how much of it is filled.
    position: u64,
    held: usize,
    records: u64,
    bytes: u64,
}

/// The records of one partition, in the order in which they came.
pub(super) struct Partition {
    file: Arc<DiskFile>,
    chunk_bytes: usize,
    position: u64,
    pub records: u64,
    pub unread: u64,
}

impl Overflow {
    /// How much of a table's memory goes to the buffers.
    pub(super) fn share_of(bytes: usize) -> usize {
        (bytes / 3).min(MOST_PARTITIONS * GOOD_CHUNK_BYTES).max(bytes.div_ceil(LEAST_SHARE))
    }

    /// For a table of `bytes` that is given any number of labels.
    pub(super) fn of_input(resources: &Resources, bytes: usize) -> Self {
        Self::new(resources, bytes, MOST_PARTITIONS)
    }

    /// For a table of `bytes` that is given `partition`.
    pub(super) fn of_partition(resources: &Resources, bytes: usize, partition: &Partition) -> Self {
        /// A label takes about this many times its record in a table.
        const INFLATION: u64 = 3;
        let tables = partition.unread * INFLATION / (bytes as u64 + 1);
        Self::new(resources, bytes, tables.min(MOST_PARTITIONS as u64) as usize)
    }

    fn new(resources: &Resources, bytes: usize, wanted: usize) -> Self {
        let share = Self::share_of(bytes);
        let partitions = wanted.min(share / GOOD_CHUNK_BYTES).max(FEWEST_PARTITIONS);
        let chunk_bytes = 1 << (share / partitions).clamp(LEAST_CHUNK_BYTES, MOST_CHUNK_BYTES).ilog2();
        Self { resources: resources.clone(), partitions, chunk_bytes, chains: None }
    }

    /// Returns the record's reference.
    #[inline(always)]
    pub(super) fn push(&mut self, hash: u64, record: &[u8]) -> Result<u32> {
        let index = ((u64::from(hash as u32) * self.partitions as u64) >> u32::BITS) as usize;
        let chains = match &mut self.chains {
            Some(chains) => chains,
            none => none.insert(Chains::new(&self.resources, self.partitions, self.chunk_bytes)?),
        };
        let tail = &mut chains.tails[index];
        tail.records += 1;
        tail.bytes += record.len() as u64;
        if tail.held + record.len() <= self.chunk_bytes - LINK_BYTES {
            chains.chunks[index * self.chunk_bytes + tail.held..][..record.len()].copy_from_slice(record);
            tail.held += record.len();
        } else {
            chains.push_across_chunks(&self.resources, index, record)?;
        }
        Ok(IN_PARTITION | index as u32)
    }

    /// No partitions if nothing overflowed.
    pub(super) fn finish(self) -> Result<Vec<Partition>> {
        let Some(Chains { file, chunks, tails, .. }) = self.chains else { return Ok(Vec::new()) };
        for (tail, chunk) in tails.iter().zip(chunks.chunks(self.chunk_bytes)) {
            file.write_at(&self.resources, tail.position, &chunk[..tail.held])?;
        }
        let file = Arc::new(file);
        let chunk_bytes = self.chunk_bytes;
        let partition = |(index, tail): (usize, &Tail)| Partition {
            file: file.clone(),
            chunk_bytes,
            position: (index * chunk_bytes) as u64,
            records: tail.records,
            unread: tail.bytes,
        };
        Ok(tails.iter().enumerate().map(partition).collect())
    }
}

impl Chains {
    #[cold]
    fn new(resources: &Resources, partitions: usize, chunk_bytes: usize) -> Result<Self> {
        let tail = |index| Tail { position: (index * chunk_bytes) as u64, ..Tail::default() };
        Ok(Self {
            file: DiskFile::scratch(resources)?,
            chunks: Buffer::zeroed(resources, partitions * chunk_bytes, "the label table")?,
            tails: (0..partitions).map(tail).collect(),
            file_end: (partitions * chunk_bytes) as u64,
        })
    }

    #[cold]
    fn push_across_chunks(&mut self, resources: &Resources, index: usize, mut record: &[u8]) -> Result<()> {
        let chunk_bytes = self.chunks.len() / self.tails.len();
        let tail = &mut self.tails[index];
        let chunk = &mut self.chunks[index * chunk_bytes..][..chunk_bytes];
        let room = chunk_bytes - LINK_BYTES;
        while tail.held + record.len() > room {
            let (now, later) = record.split_at(room - tail.held);
            chunk[tail.held..room].copy_from_slice(now);
            chunk[room..].copy_from_slice(&self.file_end.to_ne_bytes());
            self.file.write_at(resources, tail.position, chunk)?;
            tail.position = self.file_end;
            tail.held = 0;
            record = later;
            self.file_end += chunk_bytes as u64;
        }
        chunk[..record.len()].copy_from_slice(record);
        tail.held = record.len();
        Ok(())
    }
}

impl Partition {
    /// Appends the next chunk, which may end in the middle of a record.
    pub(super) fn read_chunk(&mut self, resources: &Resources, records: &mut Vec<u8>) -> Result<()> {
        let start = records.len();
        let room = self.chunk_bytes - LINK_BYTES;
        let is_last = self.unread <= room as u64;
        records.resize(start + if is_last { self.unread as usize } else { self.chunk_bytes }, 0);
        self.file.read_at(resources, self.position, &mut records[start..])?;
        if !is_last {
            self.position = bytemuck::pod_read_unaligned(&records[start + room..]);
            records.truncate(start + room);
        }
        self.unread -= (records.len() - start) as u64;
        Ok(())
    }
}
