//! A fixed-length array that lives in memory when it fits, and otherwise in a scratch file.

use std::ops::Range;
use std::sync::Mutex;

use bytemuck::Pod;

use super::head_and_tail::{HeadAndTail, Location};
use super::threads::lock;
use super::{DiskFile, KIB, Resources, Share};
use crate::error::Result;

/// The bytes that a scan of a spilled column holds at a time.
pub(super) const SCAN_BYTES: usize = 128 * KIB;
/// What a cursor reads at a time.
const WINDOW_BYTES: usize = 32 * KIB;

/// One value for each node, walk or the like. It starts as zeros.
pub(crate) struct Column<T> {
    len: usize,
    /// Most columns are wholly in memory, or wholly on disk.
    values: HeadAndTail<T>,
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
        Ok(Self { len, values: HeadAndTail::zeroed(resources, len, in_memory, "a per-node vector")? })
    }

    /// A long-lived column that starts with `value` everywhere.
    pub(crate) fn filled(resources: &Resources, len: usize, value: T) -> Result<Self> {
        let mut column = Self::new(resources, len)?;
        let piece = vec![value; len.min(SCAN_BYTES / size_of::<T>())];
        for range in pieces(0..len, piece.len()) {
            column.write(range.start, &piece[..range.len()])?;
        }
        Ok(column)
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The whole column, if it is in memory.
    pub(crate) fn resident(&self) -> Option<&[T]> {
        self.values.tail.is_none().then(|| &*self.values.head)
    }

    pub(crate) fn read(&self, start: usize, values: &mut [T]) -> Result<()> {
        self.assert_within(start + values.len());
        self.values.read(start as u64, values)
    }

    fn assert_within(&self, end: usize) {
        assert!(end <= self.len, "a column was used past its end");
    }

    pub(crate) fn get(&self, index: usize) -> Result<T> {
        let mut value = [T::zeroed()];
        self.read(index, &mut value)?;
        Ok(value[0])
    }

    /// A range of values, copied into `buffer` only if the column is on disk.
    pub(crate) fn view<'a>(&'a self, range: Range<usize>, buffer: &'a mut Vec<T>) -> Result<&'a [T]> {
        if let Some(values) = self.values.head.get(range.clone()) {
            return Ok(values);
        }
        buffer.resize(range.len(), T::zeroed());
        self.read(range.start, buffer)?;
        Ok(buffer)
    }

    pub(crate) fn cursor(&self) -> Cursor<'_, T> {
        Cursor { column: self, first: 0, window: Vec::new() }
    }

    pub(crate) fn write(&mut self, start: usize, values: &[T]) -> Result<()> {
        self.assert_within(start + values.len());
        self.values.write(start as u64, values)
    }

    /// Shows the column in order, a piece at a time, with the index of the piece's first value.
    pub(crate) fn scan(&self, mut visit: impl FnMut(usize, &[T]) -> Result<()>) -> Result<()> {
        let mut buffer = Vec::new();
        pieces(0..self.len, SCAN_BYTES / size_of::<T>()).try_for_each(|piece| {
            self.values.resources.check_cancelled()?;
            visit(piece.start, self.view(piece, &mut buffer)?)
        })
    }

    /// Like [`scan`](Self::scan), and keeps the changes.
    pub(crate) fn edit(&mut self, mut change: impl FnMut(usize, &mut [T]) -> Result<()>) -> Result<()> {
        let mut buffer = Vec::new();
        pieces(0..self.len, SCAN_BYTES / size_of::<T>()).try_for_each(|piece| {
            self.values.resources.check_cancelled()?;
            self.edit_range(piece.clone(), &mut buffer, |values| change(piece.start, values))
        })
    }

    /// Shows the value at the index of each of `entries`, which ascend, reading each piece once.
    pub(crate) fn scan_sorted<E>(
        &self,
        entries: &[E],
        index: impl Fn(&E) -> usize,
        mut visit: impl FnMut(&E, T),
    ) -> Result<()> {
        let mut buffer = Vec::new();
        for (range, near) in Self::neighbourhoods(entries, &index) {
            let values = self.view(range.clone(), &mut buffer)?;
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
        let mut buffer = Vec::new();
        Self::neighbourhoods(entries, &index).try_for_each(|(range, near)| {
            self.edit_range(range.clone(), &mut buffer, |values| {
                near.iter().try_for_each(|entry| change(entry, &mut values[index(entry) - range.start]))
            })
        })
    }

    /// Changes a range of values, by way of `buffer` if the column is on disk.
    pub(crate) fn edit_range(
        &mut self,
        range: Range<usize>,
        buffer: &mut Vec<T>,
        change: impl FnOnce(&mut [T]) -> Result<()>,
    ) -> Result<()> {
        if let Some(values) = self.values.head.get_mut(range.clone()) {
            return change(values);
        }
        self.view(range.clone(), buffer)?;
        change(buffer)?;
        self.write(range.start, buffer)
    }

    /// Lets several threads use `range` at once. Positions count from its start, and no access may
    /// cross a multiple of `cell`, or the end of the values in memory.
    pub(crate) fn writer(&mut self, range: Range<usize>, cell: usize) -> ColumnWriter<'_, T> {
        self.assert_within(range.start + range.len());
        let Location { in_head, tail_offset } = self.values.locate(range.start as u64, range.len());
        let HeadAndTail { resources, head, tail } = &mut self.values;
        ColumnWriter {
            resources,
            cell,
            in_memory: in_head.len(),
            cells: head[in_head].chunks_mut(cell).map(Mutex::new).collect(),
            tail: tail.as_ref(),
            tail_offset,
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
    /// The positions below this are in `cells`. The others are in `tail`, from `tail_offset` on.
    in_memory: usize,
    cells: Vec<Mutex<&'a mut [T]>>,
    tail: Option<&'a DiskFile>,
    tail_offset: u64,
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
        let in_tail = start.checked_sub(self.in_memory)?;
        Some((self.tail?, self.tail_offset + in_tail as u64 * size_of::<T>() as u64))
    }
}

/// Cuts `range` into consecutive pieces of at most `len`.
pub(crate) fn pieces(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    let len = len.max(1);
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
