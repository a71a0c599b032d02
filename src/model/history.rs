//! A vector for each time of a pass.

use std::ops::Range;

use super::Model;
use crate::engine::{Piece, Sweeper, piece_len};
use crate::error::Result;
use crate::resources::{Column, ColumnWriter, MIB};

/// What the scan of the bounds and the shortlist need beside the histories.
const SURVEY_BYTES: usize = 12 * MIB;

/// Values in single precision, which halves the traffic. Bounds made from them allow for that.
pub(crate) struct History {
    values: Column<f32>,
    nodes: usize,
    piece_len: usize,
}

/// Takes the vector of one time.
pub(super) struct Recorder<'a>(ColumnWriter<'a, f32>);

impl History {
    pub(super) fn new(model: &Model) -> Result<Self> {
        let nodes = model.store.nodes();
        let times_in_memory = Self::allowance(model) / size_of::<f32>() / nodes;
        let values = Column::partly(&model.resources, model.steps() * nodes, times_in_memory * nodes)?;
        Ok(Self { values, nodes, piece_len: piece_len(&model.store) })
    }

    pub(crate) fn bytes(model: &Model) -> usize {
        model.steps() * model.store.nodes() * size_of::<f32>()
    }

    /// The most bytes to keep in memory. It leaves room for the sweeps that fill the history, and for the
    /// survey that reads it.
    pub(crate) fn allowance(Model { store, resources, .. }: &Model) -> usize {
        resources.spare().saturating_sub(Sweeper::<1>::footprint(store, resources).max(SURVEY_BYTES) + MIB)
    }

    pub(super) fn recorder(&mut self, time: usize) -> Recorder<'_> {
        Recorder(self.values.writer(time * self.nodes..(time + 1) * self.nodes, self.piece_len))
    }

    pub(super) fn view<'a>(
        &'a self,
        time: usize,
        nodes: &Range<usize>,
        buffer: &'a mut Vec<f32>,
    ) -> Result<&'a [f32]> {
        self.values.view(time * self.nodes + nodes.start..time * self.nodes + nodes.end, buffer)
    }
}

impl Recorder<'_> {
    pub(super) fn record(&self, piece: &Piece<'_>, values: &[[f64; 1]]) -> Result<()> {
        self.0.write(piece.nodes.start, &values.iter().map(|&[value]| narrow(value)).collect::<Vec<_>>())
    }
}

/// What is too small for single precision must not become 0, or a bound would fall short.
#[inline]
pub(super) fn narrow(value: f64) -> f32 {
    if value > 0.0 { (value as f32).max(f32::MIN_POSITIVE) } else { 0.0 }
}
