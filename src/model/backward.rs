//! The backward pass: what a walk that moves on from a node is still worth to a new link.
//!
//! With `c_t = d_t - d_{t+1}`, `z_T = c_T`, `y_t = P z_{t+1}` and `z_t = c_t + (1 - a)·y_t`, the value
//! `y_t(s)` is the part of the objective that a walk at `s` at time `t` goes on to miss. A link from
//! `s` wins just that.

use std::ops::Range;

use super::Model;
use super::history::{History, narrow};
use super::links::Links;
use crate::engine::{Direction, Piece, Sweeper};
use crate::error::Result;

/// The vectors `y_t`. While nothing absorbs, each is a constant, and none is kept.
pub(super) struct BackwardPass(Option<History>);

impl BackwardPass {
    pub(super) fn new(model: &Model, links: Links<'_>) -> Result<Self> {
        let Model { instance, store, resources, rule, .. } = model;
        if links.absorb_nothing(instance) {
            return Ok(Self(None));
        }
        let stage = resources.stage("measuring what walks miss", Some(model.steps() as u64));
        let mut history = History::new(model)?;
        let add_own_step = |piece: &Piece<'_>, values: &mut [[f64; 1]], time: usize| {
            let own = rule.worth(time.saturating_sub(1)) - rule.worth(time);
            values.iter_mut().for_each(|[value]| *value += own);
            if let Some(at) = instance.target_in(&piece.nodes) {
                values[at] = [0.0];
            }
            Ok(())
        };
        let last = |piece: &Piece<'_>, values: &mut [[f64; 1]]| add_own_step(piece, values, model.steps());
        let mut sweeper = Sweeper::start(store, resources, Direction::Backward, last)?;
        for time in (0..model.steps()).rev() {
            let recorder = history.recorder(time);
            sweeper.step(|piece: &Piece<'_>, values: &mut [[f64; 1]]| {
                rule.end_at_dead_ends(piece, values, [rule.worth(time)]);
                recorder.record(piece, values)?;
                links.each_coin(model, piece, |at, coin| values[at][0] *= coin.misses)?;
                add_own_step(piece, values, time)
            })?;
            stage.advance(1);
        }
        Ok(Self(Some(history)))
    }

    pub(super) fn view<'a>(
        &'a self,
        model: &Model,
        time: usize,
        nodes: &Range<usize>,
        buffer: &'a mut Vec<f32>,
    ) -> Result<&'a [f32]> {
        match &self.0 {
            Some(history) => history.view(time, nodes, buffer),
            None => {
                buffer.clear();
                buffer.resize(nodes.len(), narrow(model.rule.worth(time)));
                Ok(buffer)
            }
        }
    }
}
