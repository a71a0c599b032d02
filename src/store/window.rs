//! A range of a section in memory, and the buffers that scans read such ranges into.

use std::ops::{Deref, Range};
use std::ptr::NonNull;
use std::sync::Arc;

use bytemuck::{Pod, cast_slice};
use crossbeam::queue::ArrayQueue;
use memmap2::Mmap;

use crate::error::Result;
use crate::resources::{Buffer, Resources};

/// A range of a [`Section`](super::Section), in memory until it is dropped.
pub(crate) struct Window<T> {
    /// Within the owner's memory. Inner loops index windows, and cannot afford to ask the owner each time.
    items: NonNull<[T]>,
    _owner: Owner<T>,
}

enum Owner<T> {
    Mapping { _pages: Arc<Mmap> },
    Loan { _loan: Loan },
    Copy { _values: Vec<T> },
}

// SAFETY: a window is a shared view of plain data that it keeps alive, as an `Arc<[T]>` is.
unsafe impl<T: Send + Sync> Send for Window<T> {}
unsafe impl<T: Send + Sync> Sync for Window<T> {}

impl<T: Pod> Window<T> {
    /// Some bytes of a mapping, which may be the whole section's.
    pub(super) fn mapped(pages: Arc<Mmap>, bytes: Range<usize>) -> Self {
        Self { items: NonNull::from(cast_slice(&pages[bytes])), _owner: Owner::Mapping { _pages: pages } }
    }

    pub(super) fn lent(mut loan: Loan) -> Self {
        Self { items: NonNull::from(cast_slice(loan.bytes_mut())), _owner: Owner::Loan { _loan: loan } }
    }

    pub(super) fn copied(values: Vec<T>) -> Self {
        Self { items: NonNull::from(&values[..]), _owner: Owner::Copy { _values: values } }
    }
}

impl<T> Deref for Window<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the items lie in a mapping or on the heap, so they do not move with the owner. It keeps
        // them alive, and nothing can reach it to change them.
        unsafe { self.items.as_ref() }
    }
}

/// Buffers that are filled again and again. Mapping each range afresh would cost more, since every
/// unmapping interrupts all the other threads.
pub(crate) struct BufferPool {
    free: Arc<ArrayQueue<Buffer<u8>>>,
    buffer_len: usize,
}

impl BufferPool {
    pub(crate) fn new(resources: &Resources, count: usize, buffer_len: usize) -> Result<Self> {
        let free = ArrayQueue::new(count);
        for _ in 0..count {
            drop(free.push(Buffer::zeroed(resources, buffer_len, "a shard")?));
        }
        Ok(Self { free: Arc::new(free), buffer_len })
    }

    /// A buffer of `len` bytes, if one that long is free.
    pub(super) fn lend(&self, len: usize) -> Option<Loan> {
        let buffer = (len <= self.buffer_len).then(|| self.free.pop())??;
        Some(Loan { buffer: Some(buffer), len, home: self.free.clone() })
    }
}

/// A buffer that returns to its pool when it is dropped.
pub(super) struct Loan {
    /// `None` only while the loan is dropped.
    buffer: Option<Buffer<u8>>,
    len: usize,
    home: Arc<ArrayQueue<Buffer<u8>>>,
}

impl Loan {
    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        self.buffer.as_mut().map_or(&mut [], |buffer| &mut buffer[..self.len])
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        if let Some(buffer) = self.buffer.take() {
            drop(self.home.push(buffer));
        }
    }
}
