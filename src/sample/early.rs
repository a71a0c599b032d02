//! Early walks: those whose first winning coin is known exactly.
//!
//! The terms of [`FirstWins`] are laid end to end and cut into equal strata, and one walk is drawn
//! from each, independently. It goes on from its member as if the link had missed.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::Draw;
use super::entry::FULL;
use super::first_wins::FirstWins;
use super::tally::Tally;
use crate::engine::{Launches, Walker};
use crate::error::Result;
use crate::resources::{Column, StepKey};

pub(super) fn walk(
    tally: &mut Tally<'_>,
    first_wins: &FirstWins,
    marks: &Column<u8>,
    draw: Draw<'_>,
) -> Result<()> {
    let (model, pool, key) = (tally.model, tally.pool, draw.key.with(b"early"));
    if first_wins.total() == 0.0 {
        return Ok(());
    }
    let launches = launch(tally, first_wins, draw.early_walks, key.with(b"strata"))?;
    let link_chance = tally.link_chance();
    let plan = model.walk_plan(&launches, marks, &link_chance, key.0);
    let walker = Walker::new(&model.store, &model.resources, plan)?;
    let stage = model.resources.stage("walking from candidates", Some(launches.walks()));
    let level_worth = tally.sample.walk_worth / f64::from(FULL);
    plan.waves(&model.store).try_for_each(|wave| {
        walker.run(wave, &stage, |trail| {
            let first = (trail.launch.hop, trail.launch.node);
            let later = trail.sightings.iter().map(|seen| (seen.hop, seen.node));
            tally.enter(trail, [first].into_iter().chain(later), key);
            if let Some(origin) = pool.find(trail.launch.node) {
                tally.sample.alone[origin] -=
                    trail.launch.weight * model.rule.worth(trail.launch.hop as usize);
            }
            for entry in &tally.walk {
                tally.sample.alone[entry.member()] += f64::from(entry.level) * level_worth;
            }
            tally.keep_if_shared().map(drop)
        })
    })
}

/// Each walk is credited to its member in full, which its trail corrects if it has one.
fn launch(tally: &mut Tally<'_>, first_wins: &FirstWins, walks: u64, key: StepKey) -> Result<Launches> {
    let (model, pool) = (tally.model, tally.pool);
    let walk_worth = first_wins.total() / walks as f64;
    let drawn_below = |position: f64| {
        let stratum = position as u64;
        let offset: f64 = SplitMix64::seed_from_u64(key.with(&[stratum]).0).random();
        walks.min(stratum + u64::from(offset < position.fract()))
    };
    let (mut launches, mut position, mut drawn) = (Launches::new(&model.resources)?, 0.0, 0);
    first_wins.scan(|member, time, term| {
        position += term / walk_worth;
        let count = drawn_below(position) - drawn;
        drawn += count;
        tally.sample.alone[member] += count as f64 * walk_worth;
        // From a dead end, a walk meets no one else.
        let moving = if pool.members[member].degree == 0 { 0 } else { count };
        launches.push(pool.nodes[member], time as u32, moving, walk_worth / model.rule.worth(time))
    })?;
    Ok(launches)
}
