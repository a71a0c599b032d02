//! Buffered writing and reading of the files of a build.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use crate::error::Result;
use crate::resources::{Buffer, DiskFile, KIB, Resources, Share, Spool};
use crate::store::kind::Kind;

/// A section that is being written, perhaps by several threads.
#[derive(Clone)]
pub(super) struct Output {
    pub resources: Resources,
    pub kind: Kind,
    pub file: Arc<DiskFile>,
    /// Whether it will be synced.
    pub is_durable: bool,
}

impl Output {
    /// A scratch file from which the section of this kind will be made.
    pub(super) fn scratch(resources: &Resources, kind: Kind) -> Result<Self> {
        let file = Arc::new(DiskFile::scratch(resources)?);
        Ok(Self { resources: resources.clone(), kind, file, is_durable: false })
    }

    /// Writes `values` from item `start` on.
    pub(super) fn write<T: Pod>(&self, start: u64, values: &[T]) -> Result<()> {
        let offset = start * size_of::<T>() as u64;
        self.file.write_at(&self.resources, offset, bytemuck::cast_slice(values))?;
        if self.is_durable && size_of_val(values) >= 64 * KIB {
            start_write_back(&self.file, offset, size_of_val(values));
        }
        Ok(())
    }
}

/// Lets the disk work while the build goes on, which leaves little for the final sync to wait for.
#[cfg(target_os = "linux")]
fn start_write_back(file: &DiskFile, offset: u64, len: usize) {
    let descriptor = std::os::fd::AsRawFd::as_raw_fd(file.file());
    // SAFETY: the call takes no pointer, and the descriptor is open. The sync reports any failure.
    unsafe { libc::sync_file_range(descriptor, offset as _, len as _, libc::SYNC_FILE_RANGE_WRITE) };
}

#[cfg(not(target_os = "linux"))]
fn start_write_back(_: &DiskFile, _: u64, _: usize) {}

/// How many items a stream buffers, of the handful that a step of the build has open.
pub(super) fn stream_len(resources: &Resources) -> usize {
    1 << resources.share(Share::STREAM).clamp(64, 128 * KIB).ilog2()
}

/// Shows a range of a spool, an even number of items at a time.
pub(super) fn replay<T: Pod>(
    resources: &Resources,
    spool: &Spool<T>,
    range: Range<u64>,
    mut visit: impl FnMut(&mut [T]) -> Result<()>,
) -> Result<()> {
    let block_len = 64 * KIB / size_of::<T>();
    let mut block = Vec::new();
    range.clone().step_by(block_len).try_for_each(|start| {
        resources.check_cancelled()?;
        block.resize((range.end - start).min(block_len as u64) as usize, T::zeroed());
        spool.read(start, &mut block)?;
        visit(&mut block)
    })
}

/// Appends to one place in a section.
pub(super) struct Appender<T> {
    output: Output,
    buffer: Buffer<T>,
    held: usize,
    /// Where the buffer's first item belongs.
    start: u64,
}

impl<T: Pod> Appender<T> {
    pub(super) fn new(output: Output, start: u64, len: usize) -> Result<Self> {
        Ok(Self { buffer: Buffer::zeroed(&output.resources, len, "a write buffer")?, output, held: 0, start })
    }

    /// Where the next item will go.
    pub(super) fn position(&self) -> u64 {
        self.start + self.held as u64
    }

    #[inline]
    pub(super) fn push(&mut self, value: T) -> Result<()> {
        self.buffer[self.held] = value;
        self.held += 1;
        if self.held == self.buffer.len() { self.flush() } else { Ok(()) }
    }

    pub(super) fn extend(&mut self, mut values: &[T]) -> Result<()> {
        while !values.is_empty() {
            let (now, later) = values.split_at(values.len().min(self.buffer.len() - self.held));
            self.buffer[self.held..][..now.len()].copy_from_slice(now);
            self.held += now.len();
            if self.held == self.buffer.len() {
                self.flush()?;
            }
            values = later;
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Output> {
        self.flush()?;
        Ok(self.output)
    }

    #[cold]
    fn flush(&mut self) -> Result<()> {
        self.output.write(self.start, &self.buffer[..self.held])?;
        self.start += std::mem::take(&mut self.held) as u64;
        Ok(())
    }
}

/// Appends to many places in one section. Writes end on multiples of a lane's length in the file.
pub(super) struct Lanes<'a, T> {
    output: &'a Output,
    buffers: Buffer<T>,
    bits: u32,
    starts: Vec<u64>,
    positions: Vec<u64>,
}

impl<'a, T: Pod> Lanes<'a, T> {
    /// Lanes that begin at `starts`, and buffer `1 << bits` items each.
    pub(super) fn new(output: &'a Output, starts: Vec<u64>, bits: u32) -> Result<Self> {
        let buffers = Buffer::zeroed(&output.resources, starts.len() << bits, "a write buffer")?;
        Ok(Self { output, buffers, bits, positions: starts.clone(), starts })
    }

    /// Where the next item of each lane will go.
    pub(super) fn positions(&self) -> &[u64] {
        &self.positions
    }

    #[inline]
    pub(super) fn push(&mut self, lane: usize, value: T) -> Result<()> {
        let last = (1 << self.bits) - 1;
        let index = self.positions[lane] as usize & last;
        self.buffers[lane << self.bits | index] = value;
        self.positions[lane] += 1;
        if index == last { self.flush(lane) } else { Ok(()) }
    }

    pub(super) fn finish(mut self) -> Result<()> {
        (0..self.starts.len()).try_for_each(|lane| self.flush(lane))
    }

    #[cold]
    fn flush(&mut self, lane: usize) -> Result<()> {
        let start = std::mem::replace(&mut self.starts[lane], self.positions[lane]);
        let first = lane << self.bits | start as usize & ((1 << self.bits) - 1);
        self.output.write(start, &self.buffers[first..][..(self.positions[lane] - start) as usize])
    }
}

/// Reads back a range of what was written, in order.
pub(super) struct Scan<'a, T> {
    source: &'a Output,
    buffer: Buffer<T>,
    held: Range<usize>,
    unread: Range<u64>,
}

impl<'a, T: Pod> Scan<'a, T> {
    pub(super) fn new(source: &'a Output, items: Range<u64>, len: usize) -> Result<Self> {
        let buffer = Buffer::zeroed(&source.resources, len, "a read buffer")?;
        Ok(Self { source, buffer, held: 0..0, unread: items })
    }

    /// The next items: at least one, which there must be, and at most `most`.
    #[inline]
    pub(super) fn take(&mut self, most: usize) -> Result<&[T]> {
        if self.held.is_empty() {
            self.refill()?;
        }
        let start = self.held.start;
        self.held.start += most.min(self.held.len());
        Ok(&self.buffer[start..self.held.start])
    }

    #[inline]
    pub(super) fn next(&mut self) -> Result<T> {
        Ok(self.take(1)?[0])
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        let len = (self.unread.end - self.unread.start).min(self.buffer.len() as u64);
        assert!(len > 0, "a scan went past its end");
        self.held = 0..len as usize;
        let bytes = bytemuck::cast_slice_mut(&mut self.buffer[self.held.clone()]);
        self.source.file.read_at(&self.source.resources, self.unread.start * size_of::<T>() as u64, bytes)?;
        self.unread.start += len;
        Ok(())
    }
}
