//! Sorted runs, laid end to end: the first in memory, the rest in a scratch file.

use std::collections::VecDeque;
use std::ops::Range;

use bytemuck::Pod;

use crate::error::Result;
use crate::resources::{Buffer, DiskFile, Resources};

pub(super) struct Runs<T> {
    resources: Resources,
    head: Buffer<T>,
    rest: Option<DiskFile>,
    len: u64,
    run_start: u64,
    /// The runs that are complete and not yet merged.
    pub waiting: VecDeque<Range<u64>>,
}

impl<T: Pod> Runs<T> {
    pub(super) fn new(resources: &Resources, in_memory: usize) -> Result<Self> {
        let head = Buffer::zeroed(resources, in_memory, "a sort")?;
        Ok(Self {
            resources: resources.clone(),
            head,
            rest: None,
            len: 0,
            run_start: 0,
            waiting: VecDeque::new(),
        })
    }

    pub(super) fn append(&mut self, values: &[T]) -> Result<()> {
        let (in_head, file_offset) = self.locate(self.len, values.len());
        let (early, late) = values.split_at(in_head.len());
        self.head[in_head].copy_from_slice(early);
        if !late.is_empty() {
            let file = match &mut self.rest {
                Some(file) => file,
                none => none.insert(DiskFile::scratch(&self.resources)?),
            };
            file.write_at(&self.resources, file_offset, bytemuck::cast_slice(late))?;
        }
        self.len += values.len() as u64;
        Ok(())
    }

    /// Makes one run of all that was appended since the last.
    pub(super) fn end_run(&mut self) {
        self.waiting.push_back(self.run_start..self.len);
        self.run_start = self.len;
    }

    pub(super) fn read(&self, start: u64, values: &mut [T]) -> Result<()> {
        self.resources.check_cancelled()?;
        let (in_head, file_offset) = self.locate(start, values.len());
        let (early, late) = values.split_at_mut(in_head.len());
        early.copy_from_slice(&self.head[in_head]);
        match &self.rest {
            Some(file) => file.read_at(&self.resources, file_offset, bytemuck::cast_slice_mut(late)),
            None => Ok(()),
        }
    }

    /// The part of `len` values from `start` that is in memory, and where the others are in the file.
    fn locate(&self, start: u64, len: usize) -> (Range<usize>, u64) {
        let head = self.head.len() as u64;
        let in_head = start.min(head) as usize..(start + len as u64).min(head) as usize;
        (in_head, start.saturating_sub(head) * size_of::<T>() as u64)
    }
}
