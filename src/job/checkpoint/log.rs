//! The steps of a checkpoint: finding, replaying and appending them.
//!
//! The first steps are found by key, so jobs that take turns with one log share their work. Any
//! beyond those are replayed in order, which takes no memory however many there are.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crc32fast::Hasher;

use super::format::{Header, StepHead};
use crate::error::{Error, Result};
use crate::resources::{Buffer, DiskFile, Journal, KIB, LONGEST_PIECE, Lease, Resources, StepKey};

pub(super) const INDEXED_STEPS: usize = 7000;
const INDEX_BYTES: usize = 256 * KIB;
/// The length that precedes each piece.
const PREFIX_BYTES: usize = 4;
/// A killed process loses nothing it wrote; this bounds what a power cut loses.
const SYNC_INTERVAL: Duration = Duration::from_secs(5);

pub(super) struct StepLog {
    resources: Resources,
    file: DiskFile,
    salt: u32,
    /// Where each of the first steps starts.
    index: HashMap<StepKey, u64>,
    /// Where the steps that are neither indexed nor replayed start. New steps go here.
    cursor: u64,
    file_bytes: u64,
    draft: Draft,
    buffer: Buffer<u8>,
    synced: Instant,
    _index_lease: Lease,
}

/// The step being appended.
#[derive(Default)]
struct Draft {
    /// Bytes of its body that are in the file.
    written: u64,
    /// Bytes of its body that are in the buffer.
    buffered: usize,
    checksum: Hasher,
}

impl StepLog {
    pub(super) fn open(file: DiskFile, header: &Header, resources: &Resources) -> Result<Self> {
        let mut log = Self {
            resources: resources.clone(),
            salt: header.salt(),
            index: HashMap::new(),
            cursor: header.bytes.len() as u64,
            file_bytes: file.file().metadata().map_err(Error::io("read", file.path()))?.len(),
            file,
            draft: Draft::default(),
            buffer: Buffer::zeroed(resources, PREFIX_BYTES + LONGEST_PIECE, "the checkpoint")?,
            synced: Instant::now(),
            _index_lease: resources.lease(INDEX_BYTES, "the checkpoint")?,
        };
        while log.index.len() < INDEXED_STEPS
            && let Some(head) = log.head_at(log.cursor)?
        {
            log.pass(head);
        }
        Ok(log)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.index.is_empty()
    }

    pub(super) fn sync(&mut self) -> Result<()> {
        self.file.sync(&self.resources)?;
        self.synced = Instant::now();
        Ok(())
    }

    /// The head at `start`, if it is intact and the file is long enough for its body.
    fn head_at(&self, start: u64) -> Result<Option<StepHead>> {
        let Some(room) = self.file_bytes.checked_sub(body_start(start)) else { return Ok(None) };
        let mut bytes = [0; StepHead::BYTES];
        self.file.read_at(&self.resources, start, &mut bytes)?;
        Ok(StepHead::decode(&bytes, self.salt).filter(|head| head.body_bytes <= room))
    }

    /// Moves the cursor past the step that it is at.
    fn pass(&mut self, head: StepHead) {
        if self.index.len() < INDEXED_STEPS {
            self.index.insert(head.key, self.cursor);
        }
        self.cursor = body_start(self.cursor) + head.body_bytes;
    }

    /// Shows each piece of a body, and tells whether they all were there and match the checksum.
    fn read_body(
        &mut self,
        start: u64,
        head: StepHead,
        show: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<bool> {
        let mut offset = body_start(start);
        let end = offset + head.body_bytes;
        let mut checksum = Hasher::new();
        while offset < end {
            let length = (end - offset).min(self.buffer.len() as u64) as usize;
            self.file.read_at(&self.resources, offset, &mut self.buffer[..length])?;
            let mut rest = &self.buffer[..length];
            while let Some((prefix, after)) = rest.split_first_chunk()
                && let Some((piece, after)) = after.split_at_checked(u32::from_le_bytes(*prefix) as usize)
            {
                show(piece)?;
                rest = after;
            }
            let used = length - rest.len();
            if used == 0 {
                return Ok(false);
            }
            checksum.update(&self.buffer[..used]);
            offset += used as u64;
        }
        Ok(checksum.finalize() == head.body_checksum)
    }

    /// Forgets the step at `start` and all that follow it.
    fn drop_from(&mut self, start: u64) -> Result<()> {
        if start < self.cursor {
            self.index.retain(|_, other| *other < start);
            self.cursor = start;
        }
        if start < self.file_bytes {
            self.file.set_len(&self.resources, start)?;
            self.file_bytes = start;
        }
        Ok(())
    }

    fn flush_draft(&mut self) -> Result<()> {
        let bytes = &self.buffer[..std::mem::take(&mut self.draft.buffered)];
        self.file.write_at(&self.resources, body_start(self.cursor) + self.draft.written, bytes)?;
        self.draft.checksum.update(bytes);
        self.draft.written += bytes.len() as u64;
        Ok(())
    }
}

fn body_start(step_start: u64) -> u64 {
    step_start + StepHead::BYTES as u64
}

impl Journal for StepLog {
    fn replay(&mut self, key: StepKey, piece: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        let start = self.index.get(&key).copied().unwrap_or(self.cursor);
        // The body is read twice, because nothing may be shown of a step that turns out damaged.
        let head = match self.head_at(start)? {
            Some(head) if head.key == key && self.read_body(start, head, &mut |_| Ok(()))? => head,
            _ => return self.drop_from(start).map(|()| false),
        };
        if !self.read_body(start, head, piece)? {
            return Err(Error::damaged(self.file.path(), "it changed while it was read"));
        }
        if start == self.cursor {
            self.pass(head);
        }
        Ok(true)
    }

    fn append(&mut self, piece: &[u8]) -> Result<()> {
        assert!(piece.len() <= LONGEST_PIECE, "a journal piece of {} bytes is too long", piece.len());
        if self.draft.buffered + PREFIX_BYTES + piece.len() > self.buffer.len() {
            self.flush_draft()?;
        }
        for bytes in [&(piece.len() as u32).to_le_bytes(), piece] {
            self.buffer[self.draft.buffered..][..bytes.len()].copy_from_slice(bytes);
            self.draft.buffered += bytes.len();
        }
        Ok(())
    }

    fn commit(&mut self, key: StepKey) -> Result<()> {
        self.flush_draft()?;
        let draft = std::mem::take(&mut self.draft);
        let head = StepHead { key, body_bytes: draft.written, body_checksum: draft.checksum.finalize() };
        self.file.write_at(&self.resources, self.cursor, &head.encode(self.salt))?;
        self.pass(head);
        self.file_bytes = self.file_bytes.max(self.cursor);
        if self.synced.elapsed() >= SYNC_INTERVAL {
            self.sync()?;
        }
        Ok(())
    }
}
