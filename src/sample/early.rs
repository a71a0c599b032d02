//! Early walks: those whose first winning coin is known exactly.
//!
//! The terms of [`FirstWins`] are laid end to end and cut into equal strata, and one walk is drawn
//! from each, independently. It goes on from its member as if the link had missed.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::draw::Draw;
use super::entry::FULL;
use super::first_wins::FirstWins;
use super::tally::{Tally, Win};
use crate::engine::{Launches, Trail, Walker};
use crate::error::Result;
use crate::resources::{Column, StepKey};

pub(super) fn walk(
    tally: &mut Tally<'_>,
    first_wins: &FirstWins,
    marks: &Column<u8>,
    draw: Draw<'_>,
) -> Result<()> {
    let model = tally.model;
    let key = draw.key.with(b"early");
    if first_wins.total() == 0.0 {
        return Ok(());
    }
    let launches = launch(tally, first_wins, draw.early_walks, key.with(b"strata"))?;
    let link_chance = tally.link_chance();
    let plan = model.walk_plan(&launches, marks, &link_chance, key.0);
    let walker = Walker::new(&model.store, &model.resources, plan)?;
    let stage = model.resources.stage("walking from candidates", Some(launches.walks()));
    plan.waves(&model.store).try_for_each(|wave| walker.run(wave, &stage, |trail| add_trail(tally, trail)))
}

/// The walk's own member has been credited with all of it. Later members add theirs.
fn add_trail(tally: &mut Tally<'_>, trail: &Trail) -> Result<()> {
    let first = (trail.launch.hop, trail.launch.node);
    let later = trail.sightings.iter().map(|seen| (seen.hop, seen.node));
    tally.enter(trail, [first].into_iter().chain(later))?;

    let credited = trail.launch.weight * tally.model.rule.worth(trail.launch.hop as usize) / tally.walk_worth;
    tally.levels[tally.wins[0].member] -= credited * f64::from(FULL);
    tally.wins[0].share -= credited;
    let mut largest_square = 0.0_f64;
    for &Win { member, share } in &tally.wins {
        tally.alone[member] += share * tally.walk_worth;
        tally.squares[member] += share * share;
        largest_square = largest_square.max(share * share);
    }
    tally.all_squares += largest_square;
    Ok(())
}

/// Each walk is credited to its member in full, which its trail corrects if it has one.
fn launch(tally: &mut Tally<'_>, first_wins: &FirstWins, walks: u64, key: StepKey) -> Result<Launches> {
    let Tally { model, pool, .. } = *tally;
    let walk_worth = first_wins.total() / walks as f64;
    let level = walk_worth / tally.walk_worth * f64::from(FULL);
    let drawn_below = |position: f64| {
        let stratum = position as u64;
        let offset: f64 = SplitMix64::seed_from_u64(key.with(&[stratum]).0).random();
        walks.min(stratum + u64::from(offset < position.fract()))
    };
    let mut launches = Launches::new(&model.resources)?;
    let mut position = 0.0;
    let mut drawn = 0;
    first_wins.scan(|member, time, term| {
        position += term / walk_worth;
        let count = drawn_below(position) - drawn;
        drawn += count;
        tally.levels[member] += count as f64 * level;
        // From a dead end, a walk meets no one else.
        let moving = if pool.members[member].degree == 0 { 0 } else { count };
        launches.push(pool.nodes[member], time as u32, moving, walk_worth / model.rule.worth(time))
    })?;
    Ok(launches)
}
