//! An upper bound on every node's gain, from one forward and one backward pass.
//!
//! `gain(s | S) = a_s Σ_t u'_t(s) y_t(s)`, where `u'` is the forward mass once `s` links too. The
//! mass `u` without that link is larger only by walks that return to `s`. With `f_k` a lower bound
//! on the chance of a first return after `k` steps,
//!
//! ```text
//! v_t = u_t - Σ_{k=1,2} f_k (u_{t-k} - (1 - a_s) v_{t-k})
//! ```
//!
//! lies between the two.

use std::ops::Range;

use multiversion::multiversion;

use super::Model;
use super::backward::BackwardPass;
use super::forward::ForwardPass;
use super::history::History;
use super::links::Links;
use crate::engine::{Direction, OutWeights, Piece, Sweeper, two_step_returns, wide};
use crate::error::Result;
use crate::problem::Score;
use crate::resources::{Column, MIB, pieces};

/// Covers the rounding of `u` and `y` to single precision, as a share of the bound without returns.
const ROUNDING: f64 = 2.5e-7;
const MAPPED_NODES: usize = 1 << 16;
const PIECE_NODES: usize = 1 << 12;

/// The two passes under one set of links.
pub(super) struct Bounds<'a> {
    model: &'a Model,
    pub score: Score,
    visits: History,
    missed: BackwardPass,
    returns: Option<&'a Column<f32>>,
    /// The chance of stepping to a node that then absorbs the walk, which may spoil a return.
    spoiled: Option<Column<[f64; 1]>>,
}

/// The bounds of some consecutive nodes.
pub(super) struct Bounded<'a> {
    pub nodes: Range<usize>,
    pub bounds: &'a [f64],
    pub chances: &'a [f64],
    pub degrees: &'a [u32],
}

/// The recurrence, for one piece of nodes.
#[derive(Default)]
struct Terms {
    chances: Vec<f64>,
    /// `f_1` and `f_2`.
    returns: [Vec<f64>; 2],
    /// `u - (1 - a)·v`, one and two steps ago.
    removed: [Vec<f64>; 2],
    sums: Vec<f64>,
}

impl<'a> Bounds<'a> {
    pub(super) fn new(model: &'a Model, links: Links<'_>, two_step: bool) -> Result<Self> {
        let returns = two_step.then(|| model.two_step_returns()).transpose()?;
        let mut visits = History::new(model)?;
        let mut pass = ForwardPass::new(model, "counting visits", [links]);
        for time in 0..model.steps() {
            let recorder = visits.recorder(time);
            pass.advance(|piece, mass| recorder.record(piece, mass))?;
        }
        let [score] = pass.finish()?;
        let missed = BackwardPass::new(model, links)?;
        let can_spoil = two_step && !links.absorb_nothing(&model.instance);
        let spoiled = can_spoil.then(|| spoiled(model, links)).transpose()?;
        Ok(Self { model, score, visits, missed, returns, spoiled })
    }

    /// Shows the bounds in node order. They mean nothing for nodes that link already.
    pub(super) fn scan(&self, mut visit: impl FnMut(Bounded<'_>) -> Result<()>) -> Result<()> {
        let Model { store, resources, rule, .. } = self.model;
        let _lease = resources.lease(3 * MIB / 2, "the bounds")?;
        let stage = resources.stage("bounding gains", Some(store.nodes() as u64));
        let mut terms = Terms::default();
        let (mut mass, mut worth, mut relevance, mut spare) = Default::default();
        for mapped in pieces(0..store.nodes(), MAPPED_NODES) {
            let out_weights = OutWeights::load(store, resources, &mapped)?;
            let loops = store.loop_chances().map(resources, wide(&mapped))?;
            for nodes in pieces(mapped.clone(), PIECE_NODES) {
                terms.reset(nodes.len());
                let coins = rule.coins(&nodes, &out_weights, &mut relevance)?;
                terms.chances.iter_mut().enumerate().for_each(|(at, chance)| *chance = coins.at(at).wins);
                widen(&loops[nodes.start - mapped.start..], &mut terms.returns[0]);
                let piece = Piece { nodes: nodes.clone(), out_weights: &out_weights };
                rule.end_at_dead_ends(&piece, &mut terms.returns[0], 0.0);
                if let Some(returns) = self.returns {
                    widen(returns.view(nodes.clone(), &mut mass)?, &mut terms.returns[1]);
                }
                if let Some(spoiled) = &self.spoiled {
                    let pairs = terms.returns[1].iter_mut().zip(spoiled.view(nodes.clone(), &mut spare)?);
                    pairs.for_each(|(chance, [spoiled])| *chance = (*chance - spoiled).max(0.0));
                }
                for time in 0..self.model.steps() {
                    let worth = self.missed.view(self.model, time, &nodes, &mut worth)?;
                    add_step(&mut terms, self.visits.view(time, &nodes, &mut mass)?, worth);
                }
                let degrees = out_weights.degrees(&nodes);
                visit(Bounded { nodes, bounds: &terms.sums, chances: &terms.chances, degrees })?;
            }
            stage.advance(mapped.len() as u64);
        }
        Ok(())
    }
}

impl Terms {
    fn reset(&mut self, len: usize) {
        for values in
            self.returns.iter_mut().chain(&mut self.removed).chain([&mut self.chances, &mut self.sums])
        {
            values.clear();
            values.resize(len, 0.0);
        }
    }
}

fn widen(singles: &[f32], doubles: &mut [f64]) {
    doubles.iter_mut().zip(singles).for_each(|(double, &single)| *double = f64::from(single));
}

#[multiversion(targets("x86_64+avx2+bmi2"))]
fn add_step(terms: &mut Terms, mass: &[f32], worth: &[f32]) {
    let Terms { chances, returns: [one_step, two_step], removed: [last, older], sums } = terms;
    let len = sums.len();
    let (chances, one_step, two_step) = (&chances[..len], &one_step[..len], &two_step[..len]);
    let (mass, worth, previous, removed) = (&mass[..len], &worth[..len], &last[..len], &mut older[..len]);
    for (at, sum) in sums.iter_mut().enumerate() {
        let (mass, returned) =
            (f64::from(mass[at]), one_step[at] * previous[at] + two_step[at] * removed[at]);
        let first_visits = mass - returned;
        removed[at] = returned + chances[at] * first_visits;
        *sum += chances[at] * (first_visits + ROUNDING * mass) * f64::from(worth[at]);
    }
    std::mem::swap(last, older);
}

fn spoiled(model: &Model, links: Links<'_>) -> Result<Column<[f64; 1]>> {
    let absorbing = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
        model.instance.target_in(&piece.nodes).into_iter().for_each(|at| values[at] = [1.0]);
        links.each_coin(model, piece, |at, coin| values[at] = [coin.wins])
    };
    let mut sweeper = Sweeper::start(&model.store, &model.resources, Direction::Backward, absorbing)?;
    sweeper.step(|_: &Piece<'_>, _: &mut [[f64; 1]]| Ok(()))?;
    Ok(sweeper.into_vector())
}

impl Model {
    fn two_step_returns(&self) -> Result<&Column<f32>> {
        if let Some(returns) = self.two_step_returns.get() {
            return Ok(returns);
        }
        let returns = two_step_returns(&self.store, &self.resources)?;
        Ok(self.two_step_returns.get_or_init(|| returns))
    }
}
