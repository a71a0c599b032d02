//! Turns the trails of walks into a sample.

use super::entry::{Entry, FULL};
use super::first_wins::FirstWins;
use super::outcome::Sample;
use super::pool::Pool;
use super::shared::WalkMerger;
use crate::engine::Trail;
use crate::error::Result;
use crate::model::Model;
use crate::resources::{Lease, MIB};
use crate::store::Node;

/// The blocks and pieces in which walks are launched and kept.
const WORKING_BYTES: usize = 3 * MIB / 2 + WalkMerger::BYTES;
/// Keeps a whole level from being rounded down to the one below.
const ROUNDING: f64 = 1e-6;

/// The fields of a [`Sample`], while it is drawn.
pub(super) struct Tally<'a> {
    pub model: &'a Model,
    pub pool: &'a Pool,
    pub walk_worth: f64,
    pub alone: Vec<f64>,
    pub levels: Vec<f64>,
    pub squares: Vec<f64>,
    pub all_squares: f64,
    pub shared: WalkMerger,
    /// Each member's first win on the latest walk, and the entries made of those.
    pub wins: Vec<Win>,
    entries: Vec<Entry>,
    has_won: Vec<bool>,
    _lease: Lease,
}

#[derive(Clone, Copy)]
pub(super) struct Win {
    pub member: usize,
    /// What the member's link adds by it, as a share of the most that one walk is worth.
    pub share: f64,
}

impl<'a> Tally<'a> {
    /// Each member starts with its first wins.
    pub(super) fn new(model: &'a Model, pool: &'a Pool, first: &FirstWins, walk_worth: f64) -> Result<Self> {
        Ok(Self {
            _lease: model.resources.lease(WORKING_BYTES, "the sample of walks")?,
            model,
            pool,
            walk_worth,
            alone: first.by_member().to_vec(),
            levels: vec![0.0; pool.len()],
            squares: vec![0.0; pool.len()],
            all_squares: 0.0,
            shared: WalkMerger::new(&model.resources)?,
            wins: Vec::new(),
            entries: Vec::new(),
            has_won: vec![false; pool.len()],
        })
    }

    /// The chance of each marked node's coin, for the walks. Those of members are at hand.
    pub(super) fn link_chance(&self) -> impl Fn(Node, f64) -> Result<f64> + Sync + use<'a> {
        let Self { model, pool, .. } = *self;
        move |node, out_weight| match pool.find(node) {
            Some(member) => Ok(pool.members[member].chance),
            None => Ok(model.rule.coin_at(node, out_weight)?.wins),
        }
    }

    /// What a link adds if it takes the walk at `hop`.
    pub(super) fn worth(&self, trail: &Trail, hop: u32) -> f64 {
        let worth = |hop: u32| self.model.rule.worth(hop as usize);
        trail.launch.weight * (worth(hop) - trail.absorbed_from.map_or(0.0, worth))
    }

    /// Takes each member's first among `coins`, which are the hops and nodes at which the trail's coins won.
    /// Returns the walk's entries if members share it.
    pub(super) fn enter(
        &mut self,
        trail: &Trail,
        coins: impl Iterator<Item = (u32, Node)>,
    ) -> Result<&[Entry]> {
        self.wins.clear();
        for (hop, node) in coins {
            if let Some(member) = self.pool.find(node)
                && !std::mem::replace(&mut self.has_won[member], true)
            {
                self.wins.push(Win { member, share: self.worth(trail, hop) / self.walk_worth });
            }
        }
        self.entries.clear();
        for &Win { member, share } in &self.wins {
            self.has_won[member] = false;
            // Levels only measure overlap, so rounding them down cannot make a bound too low.
            let level = (share * f64::from(FULL) + ROUNDING) as u16;
            if level > 0 {
                self.levels[member] += f64::from(level);
                self.entries.push(Entry::new(member, level));
            }
        }
        let [_, .., last] = &mut self.entries[..] else { return Ok(&[]) };
        last.end_walk();
        self.shared.add(&self.entries)?;
        Ok(&self.entries)
    }

    pub(super) fn finish(self) -> Result<Sample> {
        let Self { walk_worth, alone, levels, squares, all_squares, .. } = self;
        Ok(Sample { walk_worth, alone, levels, squares, all_squares, shared: self.shared.finish()? })
    }
}
