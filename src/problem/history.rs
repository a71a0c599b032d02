//! A vector for each step of a pass.

use std::ops::Range;

use super::instance::Instance;
use crate::engine::{Piece, Sweeper, piece_len};
use crate::error::Result;
use crate::resources::{Column, ColumnWriter, MIB};

/// Values in single precision, which halves the traffic. Bounds made from them allow for that.
pub(crate) struct History {
    values: Column<f32>,
    stride: usize,
    cell: usize,
}

pub(super) struct Recorder<'a> {
    writer: ColumnWriter<'a, f32>,
    stride: usize,
}

impl History {
    pub(super) fn new(instance: &Instance, steps: usize) -> Result<Self> {
        let Instance { store, resources, .. } = instance;
        let cell = piece_len(store);
        let stride = store.nodes().next_multiple_of(cell);
        let allowance = Self::allowance(instance);
        Ok(Self { values: Column::within(resources, steps * stride, allowance)?, stride, cell })
    }

    /// The most that is kept in memory. The sweeps that fill it come first, and the shortlist.
    pub(crate) fn allowance(Instance { store, resources, .. }: &Instance) -> usize {
        resources.spare().saturating_sub(Sweeper::<1>::footprint(store, resources).max(12 * MIB) + MIB)
    }

    pub(super) fn recorder(&mut self) -> Recorder<'_> {
        Recorder { stride: self.stride, writer: self.values.writer(0..self.values.len(), self.cell) }
    }

    pub(super) fn view<'a>(
        &'a self,
        step: usize,
        nodes: &Range<usize>,
        spare: &'a mut Vec<f32>,
    ) -> Result<&'a [f32]> {
        self.values.view(step * self.stride + nodes.start..step * self.stride + nodes.end, spare)
    }

    /// Shows the value of each of `entries`, which ascend by node.
    pub(super) fn gather<E>(
        &self,
        step: usize,
        entries: &[E],
        node: impl Fn(&E) -> usize,
        visit: impl FnMut(&E, f32),
    ) -> Result<()> {
        self.values.scan_sorted(entries, |entry| step * self.stride + node(entry), visit)
    }
}

impl Recorder<'_> {
    pub(super) fn record(&self, step: usize, piece: &Piece<'_>, values: &[[f64; 1]]) -> Result<()> {
        // What is too small for single precision must not become 0, or a bound would fall short.
        let narrow =
            |&[value]: &[f64; 1]| if value > 0.0 { (value as f32).max(f32::MIN_POSITIVE) } else { 0.0 };
        self.writer
            .write(step * self.stride + piece.nodes.start, &values.iter().map(narrow).collect::<Vec<_>>())
    }
}
