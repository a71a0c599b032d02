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
use crate::engine::{Direction, Piece, Sweeper};
use crate::error::Result;
use crate::problem::Score;
use crate::resources::{Column, MIB, Resources, on_threads, pieces};
use crate::store::{OutWeights, Section, find_two_step_returns};

/// Covers the rounding of `u` and `y` to single precision, as a share of the bound without returns.
const ROUNDING: f64 = 2.5e-7;
/// The nodes that a thread bounds at a time, and the most memory that this takes.
const BLOCK_NODES: usize = 1 << 15;
const BLOCK_BYTES: usize = 3 * MIB / 2;
/// One thread consumes the bounds in order, and more workers than this would only wait for it.
const MOST_THREADS: usize = 3;
/// The recurrence of this many nodes stays in the processor's cache.
const PIECE_NODES: usize = 1 << 12;

/// The two passes under one set of links.
pub(super) struct Bounds<'a> {
    model: &'a Model,
    pub score: Score,
    visits: History,
    missed: BackwardPass,
    returns: TwoStepReturns<'a>,
    /// The chance of stepping to a node that then absorbs the walk, which may spoil a return.
    spoiled: Option<Column<[f64; 1]>>,
}

/// The bounds of some consecutive nodes.
pub(super) struct Bounded {
    pub nodes: Range<usize>,
    pub bounds: Vec<f64>,
    pub chances: Vec<f64>,
    pub degrees: Vec<u32>,
    /// The sum of their chances of being back after two steps.
    pub returns: f64,
}

/// The recurrence, for one piece of nodes.
#[derive(Default)]
struct Terms {
    chances: Vec<f64>,
    /// `f_1` and `f_2`.
    one_step: Vec<f64>,
    two_step: Vec<f64>,
    /// `u - (1 - a)·v`, one and two steps ago.
    last: Vec<f64>,
    older: Vec<f64>,
    sums: Vec<f64>,
}

impl<'a> Bounds<'a> {
    pub(super) fn new(model: &'a Model, links: Links<'_>) -> Result<Self> {
        let returns = TwoStepReturns::of(model)?;
        let mut visits = History::new(model)?;
        let mut pass = ForwardPass::new(model, "counting visits", [links]);
        for time in 0..model.steps() {
            let recorder = visits.recorder(time);
            pass.advance(|piece, mass| recorder.record(piece, mass))?;
        }
        let [score] = pass.finish()?;
        let missed = BackwardPass::new(model, links)?;
        let can_spoil = !links.absorb_nothing(&model.instance);
        let spoiled = can_spoil.then(|| spoiled(model, links)).transpose()?;
        Ok(Self { model, score, visits, missed, returns, spoiled })
    }

    /// Shows the bounds in node order. They mean nothing for nodes that link already.
    pub(super) fn scan(&self, mut visit: impl FnMut(Bounded) -> Result<()>) -> Result<()> {
        let Model { store, resources, .. } = self.model;
        let threads = resources.threads().min(MOST_THREADS).min(store.nodes().div_ceil(BLOCK_NODES));
        let _lease = resources.lease(threads * BLOCK_BYTES, "the bounds")?;
        let stage = resources.stage("bounding gains", Some(store.nodes() as u64));
        for batch in pieces(0..store.nodes(), threads * BLOCK_NODES) {
            let blocks = on_threads(pieces(batch.clone(), BLOCK_NODES), |block| self.of_block(block))?;
            blocks.into_iter().flatten().try_for_each(&mut visit)?;
            stage.advance(batch.len() as u64);
        }
        Ok(())
    }

    fn of_block(&self, block: Range<usize>) -> Result<Vec<Bounded>> {
        let Model { store, resources, rule, .. } = self.model;
        let out_weights = OutWeights::load(store, resources, &block)?;
        let mut loops = vec![0.0; block.len()];
        store.loop_chances().read(resources, block.start as u64, &mut loops)?;
        let returns = self.returns.read(resources, &block)?;
        let mut terms = Terms::default();
        let mut mass = Vec::new();
        let mut worth = Vec::new();
        let mut relevance = Vec::new();
        let mut spoiled_chances = Vec::new();
        let bound_piece = |nodes: Range<usize>| {
            terms.reset(nodes.len());
            let coins = rule.coins(&nodes, &out_weights, &mut relevance)?;
            terms.chances.iter_mut().enumerate().for_each(|(at, chance)| *chance = coins.at(at).wins);
            widen(&loops[nodes.start - block.start..], &mut terms.one_step);
            let piece = Piece { nodes: nodes.clone(), out_weights: &out_weights };
            rule.end_at_dead_ends(&piece, &mut terms.one_step, 0.0);
            widen(&returns[nodes.start - block.start..], &mut terms.two_step);
            if let Some(spoiled) = &self.spoiled {
                let spoiled = spoiled.view(nodes.clone(), &mut spoiled_chances)?;
                for (chance, [spoiled]) in terms.two_step.iter_mut().zip(spoiled) {
                    *chance = (*chance - spoiled).max(0.0);
                }
            }
            for time in 0..self.model.steps() {
                let worth = self.missed.view(self.model, time, &nodes, &mut worth)?;
                add_step(&mut terms, self.visits.view(time, &nodes, &mut mass)?, worth);
            }
            Ok(Bounded {
                bounds: std::mem::take(&mut terms.sums),
                chances: std::mem::take(&mut terms.chances),
                degrees: out_weights.degrees(&nodes).to_vec(),
                returns: terms.two_step.iter().sum(),
                nodes,
            })
        };
        pieces(block.clone(), PIECE_NODES).map(bound_piece).collect()
    }
}

impl Terms {
    fn reset(&mut self, len: usize) {
        let Self { chances, one_step, two_step, last, older, sums } = self;
        for values in [chances, one_step, two_step, last, older, sums] {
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
    let Terms { chances, one_step, two_step, last, older, sums } = terms;
    // With equal lengths, the loop needs no bounds checks.
    let len = sums.len();
    let chances = &chances[..len];
    let one_step = &one_step[..len];
    let two_step = &two_step[..len];
    let mass = &mass[..len];
    let worth = &worth[..len];
    let previous = &last[..len];
    let removed = &mut older[..len];
    for (at, sum) in sums.iter_mut().enumerate() {
        let mass = f64::from(mass[at]);
        let returned = one_step[at] * previous[at] + two_step[at] * removed[at];
        let first_visits = mass - returned;
        removed[at] = returned + chances[at] * first_visits;
        *sum += chances[at] * (first_visits + ROUNDING * mass) * f64::from(worth[at]);
    }
    std::mem::swap(last, older);
}

fn spoiled(model: &Model, links: Links<'_>) -> Result<Column<[f64; 1]>> {
    let absorbing = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
        if let Some(at) = model.instance.target_in(&piece.nodes) {
            values[at] = [1.0];
        }
        links.each_coin(model, piece, |at, coin| values[at] = [coin.wins])
    };
    let mut sweeper = Sweeper::start(&model.store, &model.resources, Direction::Backward, absorbing)?;
    sweeper.step(|_: &Piece<'_>, _: &mut [[f64; 1]]| Ok(()))?;
    Ok(sweeper.into_vector())
}

/// Each node's chance of being back after two steps.
enum TwoStepReturns<'a> {
    Stored(&'a Section<f32>),
    Computed(&'a Column<f32>),
}

impl<'a> TwoStepReturns<'a> {
    /// If the store does not keep them, they are computed once and kept in the model.
    fn of(model: &'a Model) -> Result<Self> {
        let Model { store, resources, found_returns, .. } = model;
        if let Some(stored) = store.two_step_returns() {
            return Ok(Self::Stored(stored));
        }
        if let Some(computed) = found_returns.get() {
            return Ok(Self::Computed(computed));
        }
        let mut returns = Column::new(resources, store.nodes())?;
        let writer = returns.writer(0..store.nodes(), store.layout().interval_len());
        find_two_step_returns(store, resources, |first, chances| writer.write(first, chances))?;
        drop(writer);
        Ok(Self::Computed(found_returns.get_or_init(|| returns)))
    }

    fn read(&self, resources: &Resources, nodes: &Range<usize>) -> Result<Vec<f32>> {
        let mut chances = vec![0.0; nodes.len()];
        match self {
            Self::Stored(stored) => stored.read(resources, nodes.start as u64, &mut chances)?,
            Self::Computed(computed) => computed.read(nodes.start, &mut chances)?,
        }
        Ok(chances)
    }
}
