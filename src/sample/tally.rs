//! Turns the trails of walks into a sample.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::Sample;
use super::entry::{Entry, FULL};
use super::pool::Pool;
use crate::engine::Trail;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::resources::{Lease, MIB, Share, Spool, StepKey};
use crate::store::Node;

/// The blocks and pieces in which walks are launched and kept.
const WORKING_BYTES: usize = 3 * MIB / 2;

pub(super) struct Tally<'a> {
    pub model: &'a Model,
    pub pool: &'a Pool,
    pub sample: Sample,
    /// The entries of the latest walk, and which members they are for.
    pub walk: Vec<Entry>,
    has_won: Vec<bool>,
    _lease: Lease,
}

impl<'a> Tally<'a> {
    pub(super) fn new(model: &'a Model, pool: &'a Pool, walk_worth: f64) -> Result<Self> {
        let resources = &model.resources;
        let lease = resources.lease(WORKING_BYTES, "the sample of walks")?;
        let entries = Spool::new(resources, resources.share(Share::LONG_LIVED))?;
        let sample = Sample {
            walk_worth,
            alone: vec![0.0; pool.len()],
            luck: vec![0.0; pool.len()],
            entries,
            shared_walks: 0,
        };
        Ok(Self { model, pool, sample, walk: Vec::new(), has_won: vec![false; pool.len()], _lease: lease })
    }

    /// The chance of each marked node's coin, for the walks. Those of members are at hand.
    pub(super) fn link_chance(&self) -> impl Fn(Node, f64) -> Result<f64> + Sync + use<'a> {
        let (model, pool) = (self.model, self.pool);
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

    /// Makes `walk` of each member's first win among `wins`, which ascend by hop. Levels are rounded
    /// up or down at random, alike within a walk, so that the best of any members stays unbiased.
    pub(super) fn enter(&mut self, trail: &Trail, wins: impl Iterator<Item = (u32, Node)>, key: StepKey) {
        let dither: f64 = SplitMix64::seed_from_u64(key.with(&[trail.serial]).0).random();
        self.walk.clear();
        for (hop, node) in wins {
            let level = (self.worth(trail, hop) / self.sample.walk_worth * f64::from(FULL) + dither) as u16;
            if let Some(member) = self.pool.find(node)
                && level > 0
                && !std::mem::replace(&mut self.has_won[member], true)
            {
                self.walk.push(Entry::new(member, level));
            }
        }
        self.walk.iter().for_each(|entry| self.has_won[entry.member()] = false);
    }

    /// Keeps the latest walk if members share it, and returns what was kept.
    pub(super) fn keep_if_shared(&mut self) -> Result<&[Entry]> {
        let [_, .., last] = &mut self.walk[..] else { return Ok(&[]) };
        last.end_walk();
        self.sample.append(&self.walk)?;
        Ok(&self.walk)
    }
}

impl Sample {
    pub(super) fn append(&mut self, entries: &[Entry]) -> Result<()> {
        self.shared_walks += entries.iter().filter(|entry| entry.ends_walk()).count();
        if u32::try_from(self.shared_walks).is_err() {
            return Err(Error::invalid("over 2^32 walks meet several candidates", "ask for fewer --walks"));
        }
        self.entries.extend(entries)
    }
}
