//! The walks that wait at each part of the graph, in memory while it lasts and then on disk.

use std::sync::{Mutex, OnceLock};

use crate::error::Result;
use crate::resources::{Buffer, DiskFile, Resources, lock};

/// A bucket for each part. Walks come and go in chunks, which take equal slots, so that all
/// buckets share one spill file and reuse each other's space.
pub(super) struct Buckets<'a> {
    resources: &'a Resources,
    chunk_len: usize,
    state: Mutex<State>,
    file: OnceLock<DiskFile>,
}

struct State {
    chunks: Vec<Vec<Chunk>>,
    memory: Buffer<u64>,
    in_memory: Slots,
    on_disk: Slots,
}

#[derive(Clone, Copy)]
struct Chunk {
    slot: u32,
    len: u16,
    on_disk: bool,
}

#[derive(Default)]
struct Slots {
    used: u32,
    freed: Vec<u32>,
}

impl Slots {
    fn take(&mut self, limit: usize) -> Option<u32> {
        self.freed.pop().or_else(|| {
            let slot = ((self.used as usize) < limit).then_some(self.used)?;
            self.used += 1;
            Some(slot)
        })
    }
}

impl<'a> Buckets<'a> {
    pub(super) const MAX_CHUNK_LEN: usize = 1 << 13;
    /// The bookkeeping of one chunk, with room for its lists to grow.
    pub(super) const CHUNK_OVERHEAD: usize = 24;

    pub(super) fn new(
        resources: &'a Resources,
        parts: usize,
        chunk_len: usize,
        bytes: usize,
    ) -> Result<Self> {
        let memory = Buffer::zeroed(resources, bytes / 8 / chunk_len * chunk_len, "the walk buckets")?;
        let state = State {
            chunks: vec![Vec::new(); parts],
            memory,
            in_memory: Slots::default(),
            on_disk: Slots::default(),
        };
        Ok(Self { resources, chunk_len, state: Mutex::new(state), file: OnceLock::new() })
    }

    /// The walks waiting at each part.
    pub(super) fn counts(&self) -> Vec<usize> {
        let state = lock(&self.state);
        state.chunks.iter().map(|chunks| chunks.iter().map(|chunk| usize::from(chunk.len)).sum()).collect()
    }

    pub(super) fn push(&self, part: usize, walks: &[u64]) -> Result<()> {
        let len = walks.len() as u16;
        let mut state = lock(&self.state);
        let slots = state.memory.len() / self.chunk_len;
        if let Some(slot) = state.in_memory.take(slots) {
            state.memory[slot as usize * self.chunk_len..][..walks.len()].copy_from_slice(walks);
            state.chunks[part].push(Chunk { slot, len, on_disk: false });
            return Ok(());
        }
        let file = match self.file.get() {
            Some(file) => file,
            None => {
                let file = DiskFile::scratch(self.resources)?;
                self.file.get_or_init(|| file)
            }
        };
        let slot = state.on_disk.take(usize::MAX).unwrap_or_default();
        drop(state);
        file.write_at(self.resources, self.offset(slot), bytemuck::cast_slice(walks))?;
        lock(&self.state).chunks[part].push(Chunk { slot, len, on_disk: true });
        Ok(())
    }

    /// Moves the newest chunk of `part` into `walks`, and returns its length: 0 if there is none.
    pub(super) fn pop(&self, part: usize, walks: &mut [u64]) -> Result<usize> {
        let mut state = lock(&self.state);
        let Some(chunk) = state.chunks[part].pop() else { return Ok(0) };
        let walks = &mut walks[..usize::from(chunk.len)];
        match self.file.get() {
            Some(file) if chunk.on_disk => {
                drop(state);
                file.read_at(self.resources, self.offset(chunk.slot), bytemuck::cast_slice_mut(walks))?;
                lock(&self.state).on_disk.freed.push(chunk.slot);
            }
            _ => {
                walks.copy_from_slice(&state.memory[chunk.slot as usize * self.chunk_len..][..walks.len()]);
                state.in_memory.freed.push(chunk.slot);
            }
        }
        Ok(walks.len())
    }

    fn offset(&self, slot: u32) -> u64 {
        u64::from(slot) * self.chunk_len as u64 * 8
    }
}
