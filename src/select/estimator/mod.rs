//! The estimate of gain that `guided`, `refine` and `walk` share. They differ in the depth `D`.
//!
//! Think of a link as a coin flipped at each visit, and split the absorbed walks by their *last*
//! winning coin. If it falls before time `D`, at `s`, the mass that got there is known exactly:
//!
//! ```text
//! a_s Σ_j ω_j(s) σ_j(s; S)        ω_j(s) = Σ_{τ<D} c_{τ+j+1} u_τ(s)
//! ```
//!
//! and walks from `s` estimate `σ_j`, the chance that no coin wins in the next `j` steps. Later
//! coins are seen by walks of `T - D` steps from every node, each weighted by `u_D` at its source.
//! No weight depends on `S`, so one set of walks serves every candidate and every round. A walk
//! carries its chance of survival in place of flipping coins, which has the same mean and less noise.

mod index;
mod pool;
mod record;
mod tracing;

use index::Index;
pub(super) use pool::Pool;
use record::WalkRecord;
use tracing::Tracer;
pub(super) use tracing::{Walks, walk_marks};

use super::greedy::{Limits, Oracle, lazy_greedy};
use super::picks::{Pick, Purse};
use crate::error::Result;
use crate::resources::Journal;

pub(super) struct Estimator<'a> {
    pool: &'a Pool<'a>,
    index: Index,
    /// The chance that each member's link takes a walk: 0 until it is chosen.
    taken: Vec<f64>,
    /// What is left to win, from each hop on, of a walk that starts at time `D`.
    late_worth: Vec<f32>,
}

impl<'a> Estimator<'a> {
    /// For a pool of full depth.
    pub(super) fn from_candidates(pool: &'a Pool<'a>, walks: Walks<'_>) -> Result<Self> {
        let mut tracer = Tracer::new(pool, walks)?;
        tracer.walk_from_candidates()?;
        Self::new(pool, tracer)
    }

    pub(super) fn from_everywhere(
        pool: &'a Pool<'a>,
        walks: Walks<'_>,
        per_node: u64,
        journal: &mut dyn Journal,
    ) -> Result<Self> {
        let mut tracer = Tracer::new(pool, walks)?;
        tracer.walk_from_everywhere(per_node, journal)?;
        tracer.walk_from_candidates()?;
        Self::new(pool, tracer)
    }

    fn new(pool: &'a Pool<'a>, tracer: Tracer<'_>) -> Result<Self> {
        let instance = pool.instance;
        let late_worth =
            (pool.depth..instance.steps).map(|hop| instance.worth(hop) as f32).chain([0.0]).collect();
        let index = Index::build(&instance.resources, pool.entries.len(), tracer.into_records())?;
        Ok(Self { pool, index, taken: vec![0.0; pool.entries.len()], late_worth })
    }

    /// Each member's gain before any is chosen.
    pub(super) fn gains_alone(&mut self) -> Result<Vec<f64>> {
        (0..self.pool.entries.len()).map(|member| self.gain(member)).collect()
    }

    pub(super) fn greedy(&mut self, alone: &[f64], purse: Purse, limits: Limits) -> Result<Vec<Pick>> {
        let pool = self.pool;
        lazy_greedy(self, &pool.entries, alone, purse, limits)
    }

    /// A member's own term, less what it takes from the chosen members' walks that pass through it.
    fn gain(&mut self, member: usize) -> Result<f64> {
        let Self { pool, index, taken, late_worth } = self;
        pool.instance.resources.check_cancelled()?;
        let (chance, mut gain) = (pool.entries[member].chance, pool.own[member]);
        index.each(member, |walk| {
            let cover = |worth| cover(&walk, worth, taken, member, chance);
            gain += walk.weight()
                * match walk.origin() {
                    None => cover(late_worth).added(),
                    Some(origin) if origin == member => -chance * cover(pool.worth(origin)).with,
                    Some(origin) if taken[origin] > 0.0 => -taken[origin] * cover(pool.worth(origin)).added(),
                    Some(_) => return,
                };
        })?;
        Ok(gain)
    }
}

impl Oracle for Estimator<'_> {
    const BATCH: usize = 1;

    fn gains(&mut self, members: &[usize]) -> Result<Vec<f64>> {
        members.iter().map(|&member| self.gain(member)).collect()
    }

    fn choose(&mut self, member: usize, _: f64) -> Result<()> {
        self.taken[member] = self.pool.entries[member].chance;
        Ok(())
    }
}

/// How much of a walk's worth the links along it win, without one more member and with it.
struct Cover {
    without: f64,
    with: f64,
}

impl Cover {
    fn added(&self) -> f64 {
        self.with - self.without
    }
}

fn cover(walk: &WalkRecord<'_>, worth: &[f32], taken: &[f64], member: usize, chance: f64) -> Cover {
    let (mut cover, mut alive) = (Cover { without: 0.0, with: 0.0 }, [1.0; 2]);
    let lost_anyway = f64::from(worth[walk.limit()]);
    walk.each_visit(|hop, at| {
        let chances = [taken[at], if at == member { chance } else { taken[at] }];
        let (won, worth) =
            ([alive[0] * chances[0], alive[1] * chances[1]], f64::from(worth[hop]) - lost_anyway);
        cover = Cover { without: cover.without + won[0] * worth, with: cover.with + won[1] * worth };
        alive = [alive[0] - won[0], alive[1] - won[1]];
    });
    cover
}
