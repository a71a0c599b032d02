//! What a walk that moves on from a node is still worth to a new link, by a backward pass.
//!
//! With `z_T = c_T`, `y_t = P z_{t+1}` and `z_t = c_t + (1 - a)·y_t`, the value `y_t(s)` is the part
//! of the objective that a walk at `s` at time `t` goes on to miss. A link from `s` wins just that.

use std::ops::Range;

use super::history::History;
use super::instance::Instance;
use super::links::Links;
use crate::engine::{Direction, Piece, Sweeper, pass_chance};
use crate::error::Result;

/// The vectors `y_t`. While nothing absorbs, each is a constant, and none is kept.
pub(super) struct Onward(Option<History>);

impl Onward {
    pub(super) fn new(instance: &Instance, links: Links<'_>) -> Result<Self> {
        if links.absorb_nothing(instance) {
            return Ok(Self(None));
        }
        let Instance { store, resources, steps, alpha, beta, link_weight, .. } = instance;
        let stage = resources.stage("measuring what walks miss", Some(*steps as u64));
        let mut history = History::new(instance, *steps)?;
        let recorder = history.recorder();
        let add_own_step = |piece: &Piece<'_>, values: &mut [[f64; 1]], weight: f64| {
            values.iter_mut().for_each(|[value]| *value += weight);
            instance.target_in(&piece.nodes).into_iter().for_each(|at| values[at] = [0.0]);
            Ok(())
        };
        let mut sweeper = Sweeper::start(
            store,
            resources,
            Direction::Backward,
            |piece: &Piece<'_>, values: &mut [[f64; 1]]| add_own_step(piece, values, *alpha),
        )?;
        for step in (0..*steps).rev() {
            sweeper.step(|piece: &Piece<'_>, values: &mut [[f64; 1]]| {
                recorder.record(step, piece, values)?;
                links.each(instance, &piece.nodes, |at| {
                    values[at][0] *= pass_chance(*link_weight, piece.out_weights.of(piece.nodes.start + at));
                })?;
                add_own_step(piece, values, *beta)
            })?;
            stage.advance(1);
        }
        drop(recorder);
        Ok(Self(Some(history)))
    }

    pub(super) fn view<'a>(
        &'a self,
        instance: &Instance,
        step: usize,
        nodes: &Range<usize>,
        spare: &'a mut Vec<f32>,
    ) -> Result<&'a [f32]> {
        match &self.0 {
            Some(history) => history.view(step, nodes, spare),
            None => {
                spare.clear();
                spare.resize(nodes.len(), instance.worth(step) as f32);
                Ok(spare)
            }
        }
    }

    /// Shows the value of each of `entries`, which ascend by node.
    pub(super) fn gather<E>(
        &self,
        instance: &Instance,
        step: usize,
        entries: &[E],
        node: impl Fn(&E) -> usize,
        mut visit: impl FnMut(&E, f32),
    ) -> Result<()> {
        match &self.0 {
            Some(history) => return history.gather(step, entries, node, visit),
            None => entries.iter().for_each(|entry| visit(entry, instance.worth(step) as f32)),
        }
        Ok(())
    }
}
