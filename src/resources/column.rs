//! A fixed-length array that lives in memory when it fits, and otherwise in a scratch file.

use std::ops::Range;
use std::sync::Mutex;

use bytemuck::Pod;

use super::threads::lock;
use super::{Buffer, DiskFile, KIB, Resources, Share};
use crate::error::Result;

/// The bytes that a scan of a spilled column holds at a time.
pub(super) const SCAN_BYTES: usize = 128 * KIB;
/// What a cursor reads at a time.
const WINDOW_BYTES: usize = 32 * KIB;

/// One value for each node, walk or the like. It starts as zeros.
pub(crate) struct Column<T> {
    resources: Resources,
    len: usize,
    /// The first values. Most columns have all of them here, or none.
    head: Buffer<T>,
    tail: Option<DiskFile>,
}

impl<T: Pod> Column<T> {
    /// A long-lived column, which stays in memory only if it leaves most of it to others.
    pub(crate) fn new(resources: &Resources, len: usize) -> Result<Self> {
        Self::within(resources, len, resources.share(Share::LONG_LIVED))
    }

    /// A column that stays in memory if it takes at most `allowance` bytes.
    pub(crate) fn within(resources: &Resources, len: usize, allowance: usize) -> Result<Self> {
        Self::partly(resources, len, if len.saturating_mul(size_of::<T>()) <= allowance { len } else { 0 })
    }

    /// A column with up to `in_memory` of its first values in memory.
    pub(crate) fn partly(resources: &Resources, len: usize, in_memory: usize) -> Result<Self> {
        let head = Buffer::zeroed(resources, in_memory.min(len), "a per-node vector")?;
        let tail = (head.len() < len).then(|| DiskFile::scratch(resources)).transpose()?;
        if let Some(file) = &tail {
            file.set_len(resources, offset_of::<T>(len - head.len()))?;
        }
        Ok(Self { resources: resources.clone(), len, head, tail })
    }

    /// A long-lived column that starts with `value` everywhere.
    pub(crate) fn filled(resources: &Resources, len: usize, value: T) -> Result<Self> {
        let mut column = Self::new(resources, len)?;
        let piece = vec![value; len.min(SCAN_BYTES / size_of::<T>())];
        pieces(0..len, piece.len()).try_for_each(|range| column.write(range.start, &piece[..range.len()]))?;
        Ok(column)
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The whole column, if it is in memory.
    pub(crate) fn resident(&self) -> Option<&[T]> {
        self.tail.is_none().then(|| &*self.head)
    }

    pub(crate) fn read(&self, start: usize, values: &mut [T]) -> Result<()> {
        let (in_head, file_offset) = self.locate(start, values.len());
        let (early, late) = values.split_at_mut(in_head.len());
        early.copy_from_slice(&self.head[in_head]);
        match &self.tail {
            Some(file) => file.read_at(&self.resources, file_offset, bytemuck::cast_slice_mut(late)),
            None => Ok(()),
        }
    }

    /// The part of `len` values from `start` that is in memory, and where the others are in the file.
    fn locate(&self, start: usize, len: usize) -> (Range<usize>, u64) {
        assert!(start + len <= self.len, "a column was used past its end");
        let head = self.head.len();
        (start.min(head)..(start + len).min(head), offset_of::<T>(start.saturating_sub(head)))
    }

    pub(crate) fn get(&self, index: usize) -> Result<T> {
        let mut value = [T::zeroed()];
        self.read(index, &mut value)?;
        Ok(value[0])
    }

    /// A range of values, copied into `spare` only if the column is on disk.
    pub(crate) fn view<'a>(&'a self, range: Range<usize>, spare: &'a mut Vec<T>) -> Result<&'a [T]> {
        if let Some(values) = self.head.get(range.clone()) {
            return Ok(values);
        }
        spare.resize(range.len(), T::zeroed());
        self.read(range.start, spare)?;
        Ok(spare)
    }

    pub(crate) fn cursor(&self) -> Cursor<'_, T> {
        Cursor { column: self, first: 0, window: Vec::new() }
    }

    pub(crate) fn write(&mut self, start: usize, values: &[T]) -> Result<()> {
        let (in_head, file_offset) = self.locate(start, values.len());
        let (early, late) = values.split_at(in_head.len());
        self.head[in_head].copy_from_slice(early);
        match &self.tail {
            Some(file) => file.write_at(&self.resources, file_offset, bytemuck::cast_slice(late)),
            None => Ok(()),
        }
    }

    /// Shows the column in order, a piece at a time, with the index of the piece's first value.
    pub(crate) fn scan(&self, mut visit: impl FnMut(usize, &[T]) -> Result<()>) -> Result<()> {
        let mut spare = Vec::new();
        pieces(0..self.len, SCAN_BYTES / size_of::<T>()).try_for_each(|piece| {
            self.resources.check_cancelled()?;
            visit(piece.start, self.view(piece, &mut spare)?)
        })
    }

    /// Like [`scan`](Self::scan), and keeps the changes.
    pub(crate) fn edit(&mut self, mut change: impl FnMut(usize, &mut [T]) -> Result<()>) -> Result<()> {
        let mut spare = Vec::new();
        pieces(0..self.len, SCAN_BYTES / size_of::<T>()).try_for_each(|piece| {
            self.resources.check_cancelled()?;
            self.edit_range(piece.clone(), &mut spare, |values| change(piece.start, values))
        })
    }

    /// Shows the value at the index of each of `entries`, which ascend, reading each piece once.
    pub(crate) fn scan_sorted<E>(
        &self,
        entries: &[E],
        index: impl Fn(&E) -> usize,
        mut visit: impl FnMut(&E, T),
    ) -> Result<()> {
        let mut spare = Vec::new();
        for (range, near) in Self::neighbourhoods(entries, &index) {
            let values = self.view(range.clone(), &mut spare)?;
            near.iter().for_each(|entry| visit(entry, values[index(entry) - range.start]));
        }
        Ok(())
    }

    /// The values at the indices of `entries`, which ascend.
    pub(crate) fn gather<E>(&self, entries: &[E], index: impl Fn(&E) -> usize) -> Result<Vec<T>> {
        let mut values = Vec::with_capacity(entries.len());
        self.scan_sorted(entries, index, |_, value| values.push(value))?;
        Ok(values)
    }

    fn neighbourhoods<'e, E>(
        entries: &'e [E],
        index: &'e impl Fn(&E) -> usize,
    ) -> impl Iterator<Item = (Range<usize>, &'e [E])> {
        let piece = SCAN_BYTES / size_of::<T>();
        let groups = entries.chunk_by(move |a, b| index(a) / piece == index(b) / piece);
        groups.map(|near| (index(&near[0])..index(&near[near.len() - 1]) + 1, near))
    }

    /// Changes the values at the indices of `entries`, which ascend, touching each piece once.
    pub(crate) fn edit_sorted<E>(
        &mut self,
        entries: &[E],
        index: impl Fn(&E) -> usize,
        mut change: impl FnMut(&E, &mut T) -> Result<()>,
    ) -> Result<()> {
        let mut spare = Vec::new();
        Self::neighbourhoods(entries, &index).try_for_each(|(range, near)| {
            self.edit_range(range.clone(), &mut spare, |values| {
                near.iter().try_for_each(|entry| change(entry, &mut values[index(entry) - range.start]))
            })
        })
    }

    /// Changes a range of values, by way of `spare` if the column is on disk.
    pub(crate) fn edit_range(
        &mut self,
        range: Range<usize>,
        spare: &mut Vec<T>,
        change: impl FnOnce(&mut [T]) -> Result<()>,
    ) -> Result<()> {
        if let Some(values) = self.head.get_mut(range.clone()) {
            return change(values);
        }
        self.view(range.clone(), spare)?;
        change(spare)?;
        self.write(range.start, spare)
    }

    /// Lets several threads use `range` at once. Positions count from its start, and no access may
    /// cross a multiple of `cell`, or the end of the values in memory.
    pub(crate) fn writer(&mut self, range: Range<usize>, cell: usize) -> ColumnWriter<'_, T> {
        let (in_head, file_offset) = self.locate(range.start, range.len());
        ColumnWriter {
            resources: &self.resources,
            cell,
            in_memory: in_head.len(),
            cells: self.head[in_head].chunks_mut(cell).map(Mutex::new).collect(),
            tail: self.tail.as_ref(),
            file_offset,
        }
    }
}

/// Reads single values of a [`Column`], quickly if their indices ascend.
pub(crate) struct Cursor<'a, T> {
    column: &'a Column<T>,
    first: usize,
    window: Vec<T>,
}

impl<T: Pod> Cursor<'_, T> {
    #[inline]
    pub(crate) fn get(&mut self, index: usize) -> Result<T> {
        if let Some(all) = self.column.resident() {
            return Ok(all[index]);
        }
        if index.wrapping_sub(self.first) >= self.window.len() {
            self.first = index;
            self.window.resize((self.column.len - index).min(WINDOW_BYTES / size_of::<T>()), T::zeroed());
            self.column.read(index, &mut self.window)?;
        }
        Ok(self.window[index - self.first])
    }
}

/// Shared access to part of a [`Column`].
pub(crate) struct ColumnWriter<'a, T> {
    resources: &'a Resources,
    cell: usize,
    /// The positions below this are in `cells`. The others are in `tail`, from `file_offset` on.
    in_memory: usize,
    cells: Vec<Mutex<&'a mut [T]>>,
    tail: Option<&'a DiskFile>,
    file_offset: u64,
}

impl<T: Pod> ColumnWriter<'_, T> {
    pub(crate) fn write(&self, start: usize, values: &[T]) -> Result<()> {
        if let Some((file, offset)) = self.on_disk(start) {
            return file.write_at(self.resources, offset, bytemuck::cast_slice(values));
        }
        lock(&self.cells[start / self.cell])[start % self.cell..][..values.len()].copy_from_slice(values);
        Ok(())
    }

    pub(crate) fn read(&self, start: usize, values: &mut [T]) -> Result<()> {
        if let Some((file, offset)) = self.on_disk(start) {
            return file.read_at(self.resources, offset, bytemuck::cast_slice_mut(values));
        }
        values.copy_from_slice(&lock(&self.cells[start / self.cell])[start % self.cell..][..values.len()]);
        Ok(())
    }

    fn on_disk(&self, start: usize) -> Option<(&DiskFile, u64)> {
        Some((self.tail?, self.file_offset + offset_of::<T>(start.checked_sub(self.in_memory)?)))
    }
}

fn offset_of<T>(index: usize) -> u64 {
    index as u64 * size_of::<T>() as u64
}

/// Cuts `range` into consecutive pieces of at most `len`.
pub(crate) fn pieces(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let (end, len) = (range.end, len.max(1));
    range.step_by(len).map(move |start| start..end.min(start.saturating_add(len)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_holds_the_same_values_however_much_of_it_is_in_memory() {
        let resources = Resources::builder().build().unwrap();
        for in_memory in [0, 4, 8, 12, 100] {
            let mut column = Column::<u16>::partly(&resources, 12, in_memory).unwrap();
            column.write(1, &[1, 2, 3, 4, 5, 6, 7, 8, 9]).unwrap();
            let writer = column.writer(4..12, 4);
            writer.write(5, &[90, 100]).unwrap();
            let mut pair = [0; 2];
            writer.read(2, &mut pair).unwrap();
            drop(writer);
            assert_eq!(pair, [6, 7]);
            assert_eq!(column.view(0..12, &mut Vec::new()).unwrap(), [0, 1, 2, 3, 4, 5, 6, 7, 8, 90, 100, 0]);
            assert_eq!(column.resident().is_some(), in_memory >= 12);
        }
    }
}
