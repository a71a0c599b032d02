//! An append-only sequence that overflows from memory into a scratch file.

use bytemuck::Pod;

use super::column::SCAN_BYTES;
use super::{Buffer, DiskFile, Resources};
use crate::error::Result;

/// Values written once, in order, and read back by position.
pub(crate) struct Spool<T> {
    resources: Resources,
    /// Holds the first `spilled` values.
    file: Option<DiskFile>,
    spilled: u64,
    tail: Buffer<T>,
    held: usize,
}

impl<T: Pod> Spool<T> {
    /// A spool that holds up to `bytes` in memory.
    pub(crate) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        let tail = Buffer::zeroed(resources, (bytes / size_of::<T>()).max(16), "a write buffer")?;
        Ok(Self { resources: resources.clone(), file: None, spilled: 0, tail, held: 0 })
    }

    pub(crate) fn len(&self) -> u64 {
        self.spilled + self.held as u64
    }

    /// Forgets all values. Their room is used again.
    pub(crate) fn clear(&mut self) {
        self.spilled = 0;
        self.held = 0;
    }

    #[inline]
    pub(crate) fn extend(&mut self, mut values: &[T]) -> Result<()> {
        while !values.is_empty() {
            if self.held == self.tail.len() {
                self.spill()?;
            }
            let (now, later) = values.split_at(values.len().min(self.tail.len() - self.held));
            self.tail[self.held..][..now.len()].copy_from_slice(now);
            self.held += now.len();
            values = later;
        }
        Ok(())
    }

    /// Fills `values` from position `start`; they must all have been written.
    pub(crate) fn read(&self, start: u64, values: &mut [T]) -> Result<()> {
        let on_disk = self.spilled.saturating_sub(start).min(values.len() as u64) as usize;
        let (early, late) = values.split_at_mut(on_disk);
        if let Some(file) = &self.file {
            file.read_at(&self.resources, start * size_of::<T>() as u64, bytemuck::cast_slice_mut(early))?;
        }
        let first = start.saturating_sub(self.spilled) as usize;
        late.copy_from_slice(&self.tail[first..self.held][..late.len()]);
        Ok(())
    }

    /// Shows all values in order, a piece at a time.
    pub(crate) fn scan(&self, mut visit: impl FnMut(&[T]) -> Result<()>) -> Result<()> {
        let piece_len = SCAN_BYTES / size_of::<T>();
        let mut piece = Vec::new();
        for start in (0..self.spilled).step_by(piece_len) {
            piece.resize((self.spilled - start).min(piece_len as u64) as usize, T::zeroed());
            self.read(start, &mut piece)?;
            visit(&piece)?;
        }
        self.tail[..self.held].chunks(piece_len).try_for_each(|piece| {
            self.resources.check_cancelled()?;
            visit(piece)
        })
    }

    fn spill(&mut self) -> Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(DiskFile::scratch(&self.resources)?),
        };
        let bytes = bytemuck::cast_slice(&self.tail[..self.held]);
        file.write_at(&self.resources, self.spilled * size_of::<T>() as u64, bytes)?;
        self.spilled += std::mem::take(&mut self.held) as u64;
        Ok(())
    }
}
