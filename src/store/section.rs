//! A section: an array of the store, read a window at a time.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use super::paged::PagedFile;
use super::window::{BufferPool, Window};
use crate::error::{Error, Result};
use crate::resources::{KIB, Resources};

/// Reading a shorter range costs less than mapping it.
const LEAST_MAPPED: usize = 32 * KIB;

/// A range of nodes, as the items of a per-node section.
pub(crate) fn wide(range: &Range<usize>) -> Range<u64> {
    range.start as u64..range.end as u64
}

pub(crate) struct Section<T> {
    data: Arc<PagedFile>,
    item: PhantomData<T>,
}

impl<T: Pod> Section<T> {
    pub(super) fn new(data: Arc<PagedFile>) -> Self {
        Self { data, item: PhantomData }
    }

    pub(super) fn data(&self) -> &PagedFile {
        &self.data
    }

    pub(crate) fn len(&self) -> u64 {
        self.data.bytes() / size_of::<T>() as u64
    }

    /// Brings a range of items into memory, for which the caller holds a lease.
    pub(crate) fn map(&self, resources: &Resources, items: Range<u64>) -> Result<Window<T>> {
        self.load(resources, items, None)
    }

    /// Like [`map`](Self::map), into one of `buffers` unless the whole section is mapped already.
    pub(super) fn load(
        &self,
        resources: &Resources,
        items: Range<u64>,
        buffers: Option<&BufferPool>,
    ) -> Result<Window<T>> {
        let offset = self.offset_of(resources, &items)?;
        let count = (items.end - items.start) as usize;
        let len = count * size_of::<T>();
        if let Some(whole) = self.data.kept_mapping(resources, offset, len)? {
            return Ok(Window::mapped(whole, offset as usize..offset as usize + len));
        }
        if len < LEAST_MAPPED {
            let mut values = vec![T::zeroed(); count];
            self.data.read(resources, offset, bytemuck::cast_slice_mut(&mut values))?;
            return Ok(Window::copied(values));
        }
        match buffers.and_then(|buffers| buffers.lend(len)) {
            Some(mut loan) => {
                self.data.read(resources, offset, loan.bytes_mut()).map(|()| Window::lent(loan))
            }
            None => Ok(Window::mapped(Arc::new(self.data.map(resources, offset, len)?), 0..len)),
        }
    }

    /// Fills `values` with the items from `start` on.
    pub(crate) fn read(&self, resources: &Resources, start: u64, values: &mut [T]) -> Result<()> {
        let offset = self.offset_of(resources, &(start..start.saturating_add(values.len() as u64)))?;
        self.data.read(resources, offset, bytemuck::cast_slice_mut(values))
    }

    pub(crate) fn get(&self, resources: &Resources, index: u64) -> Result<T> {
        let mut value = [T::zeroed()];
        self.read(resources, index, &mut value)?;
        Ok(value[0])
    }

    pub(super) fn damaged(&self, detail: impl Into<String>) -> Error {
        Error::damaged(self.data.file().path(), detail)
    }

    /// Checks that the items exist, and returns where they start in the file.
    fn offset_of(&self, resources: &Resources, items: &Range<u64>) -> Result<u64> {
        resources.check_cancelled()?;
        if items.start > items.end || items.end > self.len() {
            return Err(self.damaged(format!("items {items:?} are wanted of it, and it has {}", self.len())));
        }
        Ok(items.start * size_of::<T>() as u64)
    }
}
