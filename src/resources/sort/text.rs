//! The external sort of byte strings. In memory and in runs alike, each follows its `u32` length.

use std::collections::VecDeque;
use std::hint::black_box;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use byteorder::{ByteOrder, LittleEndian};

use crate::error::Result;
use crate::resources::{Buffer, KIB, MIB, Resources, Spool};

const HEADER: usize = size_of::<u32>();
const CACHE_LINE: usize = 64;
const LEAST_BYTES: usize = 2 * KIB;
/// Keeps the sort of one run short enough for cancellation.
const MOST_BYTES: usize = 64 * MIB;
const LEAST_READ_BYTES: usize = 16 * KIB;
const LONGEST_READ_BYTES: usize = MIB;
/// How many bytes of a record the key of a handle holds. Its last byte tells how many are real.
const KEY_BYTES: usize = 7;

/// Stands for a record while it is sorted.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Handle {
    key: u64,
    /// Where the record starts in the arena.
    start: u64,
}

/// Sorts any number of byte strings in a fixed amount of memory.
pub(crate) struct TextSorter {
    resources: Resources,
    /// Records fill it from the front, and their handles from the back.
    arena: Buffer<Handle>,
    used: usize,
    records: usize,
    longest: usize,
    spool: Spool<u8>,
    runs: VecDeque<Range<u64>>,
}

impl TextSorter {
    /// A sorter that holds at most `bytes`, or what two records take if that is more.
    pub(crate) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        let bytes = bytes.clamp(LEAST_BYTES, MOST_BYTES);
        let for_spool = (bytes / 8).min(512 * KIB);
        Ok(Self {
            resources: resources.clone(),
            arena: Buffer::zeroed(resources, (bytes - for_spool) / size_of::<Handle>(), "a sort")?,
            used: 0,
            records: 0,
            longest: 0,
            spool: Spool::new(resources, for_spool)?,
            runs: VecDeque::new(),
        })
    }

    pub(crate) fn push(&mut self, record: &[u8]) -> Result<()> {
        let size = HEADER + record.len();
        self.longest = self.longest.max(size);
        if !self.has_room(size) {
            self.spill()?;
        }
        if !self.has_room(size) {
            let start = self.spool.len();
            append(&mut self.spool, record)?;
            self.runs.push_back(start..self.spool.len());
            return Ok(());
        }
        self.records += 1;
        let (text, handles) = split(&mut self.arena, self.records);
        handles[0] = Handle { key: 0, start: self.used as u64 };
        LittleEndian::write_u32(&mut text[self.used..], record.len() as u32);
        text[self.used + HEADER..][..record.len()].copy_from_slice(record);
        self.used += size;
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<SortedText> {
        if self.runs.is_empty() {
            let (text, handles) = split(&mut self.arena, self.records);
            sort_handles(text, handles);
            return Ok(SortedText(Source::Memory { arena: self.arena, left: self.records }));
        }
        self.spill()?;
        let Self { resources, arena, longest, mut spool, mut runs, .. } = self;
        let bytes = size_of_val(&*arena).max(2 * longest);
        drop(arena);
        let fan_in = (bytes / longest.max(LEAST_READ_BYTES)).max(2);
        let start_merge = |runs: Vec<Range<u64>>, spool: &Spool<u8>| {
            let block_len = (bytes / runs.len()).min(LONGEST_READ_BYTES.max(longest));
            Merge::new(Buffer::zeroed(&resources, block_len * runs.len(), "a sort")?, runs, spool)
        };
        while runs.len() > fan_in {
            let count = fan_in.min(runs.len() - fan_in + 1);
            let mut merge = start_merge(runs.drain(..count).collect(), &spool)?;
            let start = spool.len();
            while let Some(record) = merge.next(&spool)? {
                append(&mut spool, record)?;
            }
            runs.push_back(start..spool.len());
        }
        Ok(SortedText(Source::Runs { merge: start_merge(runs.into(), &spool)?, spool }))
    }

    fn has_room(&self, size: usize) -> bool {
        self.used + size + (self.records + 1) * size_of::<Handle>() <= size_of_val(&*self.arena)
    }

    fn spill(&mut self) -> Result<()> {
        let (text, handles) = split(&mut self.arena, self.records);
        sort_handles(text, handles);
        let start = self.spool.len();
        for batch in handles.chunks(64) {
            // Touching the records first lets their cache misses overlap.
            let touch = |start: usize| text[start] ^ text.get(start + CACHE_LINE).unwrap_or(&0);
            black_box(batch.iter().fold(0, |all, handle| all ^ touch(handle.start as usize)));
            batch
                .iter()
                .try_for_each(|handle| append(&mut self.spool, record_at(text, handle.start as usize)))?;
        }
        if self.records > 0 {
            self.runs.push_back(start..self.spool.len());
        }
        self.used = 0;
        self.records = 0;
        Ok(())
    }
}

fn split(arena: &mut [Handle], records: usize) -> (&mut [u8], &mut [Handle]) {
    let (text, handles) = arena.split_at_mut(arena.len() - records);
    (bytemuck::cast_slice_mut(text), handles)
}

fn record_at(text: &[u8], start: usize) -> &[u8] {
    &text[start + HEADER..][..LittleEndian::read_u32(&text[start..]) as usize]
}

fn append(spool: &mut Spool<u8>, record: &[u8]) -> Result<()> {
    spool.extend(&(record.len() as u32).to_le_bytes())?;
    spool.extend(record)
}

/// Sorts by a few bytes at a time, held in the handles, so that comparing rarely touches the text.
fn sort_handles(text: &[u8], handles: &mut [Handle]) {
    /// Bounds the recursion; beyond it, whole records are compared.
    const DEEPEST: usize = 40 * KEY_BYTES;

    fn sort_from(depth: usize, text: &[u8], handles: &mut [Handle]) {
        let rest = |handle: &Handle| &record_at(text, handle.start as usize)[depth..];
        if handles.len() <= 4 || depth >= DEEPEST {
            return handles.sort_unstable_by(|a, b| rest(a).cmp(rest(b)));
        }
        handles.iter_mut().for_each(|handle| handle.key = key_of(rest(handle)));
        handles.sort_unstable_by_key(|handle| handle.key);
        for tied in handles.chunk_by_mut(|a, b| a.key == b.key) {
            if tied.len() > 1 && tied[0].key as u8 as usize > KEY_BYTES {
                sort_from(depth + KEY_BYTES, text, tied);
            }
        }
    }
    sort_from(0, text, handles);
}

fn key_of(bytes: &[u8]) -> u64 {
    let word = bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; 8];
        padded[..bytes.len()].copy_from_slice(bytes);
        padded
    });
    u64::from_be_bytes(word) & !0xff | bytes.len().min(KEY_BYTES + 1) as u64
}

/// The records of a [`TextSorter`], in byte order, repeats included.
pub(crate) struct SortedText(Source);

enum Source {
    Memory { arena: Buffer<Handle>, left: usize },
    Runs { merge: Merge, spool: Spool<u8> },
}

impl SortedText {
    pub(crate) fn next(&mut self) -> Result<Option<&[u8]>> {
        match &mut self.0 {
            Source::Memory { left: 0, .. } => Ok(None),
            Source::Memory { arena, left } => {
                let (text, handles) = split(arena, *left);
                *left -= 1;
                Ok(Some(record_at(text, handles[0].start as usize)))
            }
            Source::Runs { merge, spool } => merge.next(spool),
        }
    }
}

struct Merge {
    blocks: Buffer<u8>,
    /// A binary heap, with the least record first.
    heap: Vec<RecordReader>,
    started: bool,
}

/// A place in one run. Its ranges of `usize` are within the merge's blocks.
struct RecordReader {
    block: Range<usize>,
    record: Range<usize>,
    held_end: usize,
    unread: Range<u64>,
}

impl Merge {
    fn new(mut blocks: Buffer<u8>, runs: Vec<Range<u64>>, spool: &Spool<u8>) -> Result<Self> {
        let block_len = blocks.len() / runs.len();
        let mut heap = Vec::new();
        for (start, unread) in (0..).step_by(block_len).zip(runs) {
            let mut reader =
                RecordReader { block: start..start + block_len, record: 0..0, held_end: 0, unread };
            reader.advance(&mut blocks, spool)?;
            heap.push(reader);
        }
        heap.sort_by(|a, b| blocks[a.record.clone()].cmp(&blocks[b.record.clone()]));
        Ok(Self { blocks, heap, started: false })
    }

    fn next(&mut self, spool: &Spool<u8>) -> Result<Option<&[u8]>> {
        if std::mem::replace(&mut self.started, true) && !self.heap.is_empty() {
            if !self.heap[0].advance(&mut self.blocks, spool)? {
                self.heap.swap_remove(0);
            }
            self.sift_down();
        }
        Ok(self.heap.first().map(|least| &self.blocks[least.record.clone()]))
    }

    fn sift_down(&mut self) {
        let blocks: &[u8] = &self.blocks;
        let heap = &mut self.heap;
        let precedes =
            |a: &RecordReader, b: &RecordReader| blocks[a.record.clone()] < blocks[b.record.clone()];
        let mut parent = 0;
        while 2 * parent + 1 < heap.len() {
            let left = 2 * parent + 1;
            let child = left + usize::from(left + 1 < heap.len() && precedes(&heap[left + 1], &heap[left]));
            if !precedes(&heap[child], &heap[parent]) {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
    }
}

impl RecordReader {
    /// Moves to the next record, if the run has one.
    fn advance(&mut self, blocks: &mut [u8], spool: &Spool<u8>) -> Result<bool> {
        let mut held = self.record.end..self.held_end;
        if held.len() < HEADER || held.len() - HEADER < LittleEndian::read_u32(&blocks[held.start..]) as usize
        {
            if self.unread.is_empty() {
                return Ok(false);
            }
            let kept_end = self.block.start + held.len();
            blocks.copy_within(held, self.block.start);
            let more = (self.unread.end - self.unread.start).min((self.block.end - kept_end) as u64);
            self.held_end = kept_end + more as usize;
            spool.read(self.unread.start, &mut blocks[kept_end..self.held_end])?;
            self.unread.start += more;
            held = self.block.start..self.held_end;
        }
        let start = held.start + HEADER;
        self.record = start..start + record_at(blocks, held.start).len();
        Ok(true)
    }
}
