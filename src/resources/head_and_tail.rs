//! An array whose first values are in memory, and whose others are in a scratch file.

use std::ops::Range;

use bytemuck::Pod;

use super::{Buffer, DiskFile, Resources};
use crate::error::Result;

/// The storage of a column, and of a sorter's runs. It does not know its own length.
pub(super) struct HeadAndTail<T> {
    pub resources: Resources,
    pub head: Buffer<T>,
    /// Made when it is first needed.
    pub tail: Option<DiskFile>,
}

/// Where some consecutive values are.
pub(super) struct Location {
    pub in_head: Range<usize>,
    /// Where the others start in the tail, in bytes.
    pub tail_offset: u64,
}

impl<T: Pod> HeadAndTail<T> {
    pub(super) fn new(resources: &Resources, in_memory: usize, purpose: &'static str) -> Result<Self> {
        let head = Buffer::zeroed(resources, in_memory, purpose)?;
        Ok(Self { resources: resources.clone(), head, tail: None })
    }

    /// An array of `len` zeros, which can be read before they are written.
    pub(super) fn zeroed(
        resources: &Resources,
        len: usize,
        in_memory: usize,
        purpose: &'static str,
    ) -> Result<Self> {
        let mut values = Self::new(resources, in_memory.min(len), purpose)?;
        if in_memory < len {
            let file = values.tail.insert(DiskFile::scratch(resources)?);
            file.set_len(resources, (len - in_memory) as u64 * size_of::<T>() as u64)?;
        }
        Ok(values)
    }

    pub(super) fn locate(&self, start: u64, len: usize) -> Location {
        let head = self.head.len() as u64;
        Location {
            in_head: start.min(head) as usize..(start + len as u64).min(head) as usize,
            tail_offset: start.saturating_sub(head) * size_of::<T>() as u64,
        }
    }

    pub(super) fn read(&self, start: u64, values: &mut [T]) -> Result<()> {
        let Location { in_head, tail_offset } = self.locate(start, values.len());
        let (early, late) = values.split_at_mut(in_head.len());
        early.copy_from_slice(&self.head[in_head]);
        match &self.tail {
            Some(file) => file.read_at(&self.resources, tail_offset, bytemuck::cast_slice_mut(late)),
            None => Ok(()),
        }
    }

    pub(super) fn write(&mut self, start: u64, values: &[T]) -> Result<()> {
        let Location { in_head, tail_offset } = self.locate(start, values.len());
        let (early, late) = values.split_at(in_head.len());
        self.head[in_head].copy_from_slice(early);
        if late.is_empty() {
            return Ok(());
        }
        let file = match &mut self.tail {
            Some(file) => file,
            none => none.insert(DiskFile::scratch(&self.resources)?),
        };
        file.write_at(&self.resources, tail_offset, bytemuck::cast_slice(late))
    }
}
