//! Sorted runs, laid end to end: the first in memory, the rest in a scratch file.

use std::collections::VecDeque;
use std::ops::Range;

use bytemuck::Pod;

use crate::error::Result;
use crate::resources::Resources;
use crate::resources::head_and_tail::HeadAndTail;

pub(super) struct Runs<T> {
    values: HeadAndTail<T>,
    len: u64,
    run_start: u64,
    /// The runs that are complete and not yet merged.
    pub waiting: VecDeque<Range<u64>>,
}

impl<T: Pod> Runs<T> {
    pub(super) fn new(resources: &Resources, in_memory: usize) -> Result<Self> {
        let values = HeadAndTail::new(resources, in_memory, "a sort")?;
        Ok(Self { values, len: 0, run_start: 0, waiting: VecDeque::new() })
    }

    pub(super) fn append(&mut self, values: &[T]) -> Result<()> {
        self.values.write(self.len, values)?;
        self.len += values.len() as u64;
        Ok(())
    }

    /// Makes one run of all that was appended since the last.
    pub(super) fn end_run(&mut self) {
        self.waiting.push_back(self.run_start..self.len);
        self.run_start = self.len;
    }

    pub(super) fn read(&self, start: u64, values: &mut [T]) -> Result<()> {
        self.values.resources.check_cancelled()?;
        self.values.read(start, values)
    }
}
