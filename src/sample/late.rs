//! Late walks: the paper's walks from every node, each weighted by the mass at its start.
//!
//! They meet the pool seldom, so a member's gain alone counts the chance of each of its visits in
//! place of the coin. That has the same mean and less noise. The coins decide only what members share.

use super::draw::Draw;
use super::entry::Entry;
use super::first_wins::FirstWins;
use super::tally::Tally;
use crate::engine::{Launches, Reports, Trail, WalkPlan, Walker};
use crate::error::Result;
use crate::model::Model;
use crate::resources::{Column, Journal, LONGEST_PIECE, StepKey};
use crate::store::Node;

/// Launches at `hop` the count and weight of walks that `walks` gives for the mass at each node.
pub(crate) fn launch_everywhere(
    model: &Model,
    mass: &Column<f64>,
    hop: usize,
    walks: impl Fn(Node, f64) -> (u64, f64),
) -> Result<Launches> {
    let mut launches = Launches::new(&model.resources)?;
    mass.scan(|first, mass| {
        (first..).map(|node| Node(node as u32)).zip(mass).try_for_each(|(node, &mass)| {
            let (count, weight) = walks(node, mass);
            launches.push(node, hop as u32, count, weight)
        })
    })?;
    Ok(launches)
}

/// Each wave is a step of the job.
pub(super) fn walk(
    tally: &mut Tally<'_>,
    first_wins: FirstWins,
    marks: &Column<u8>,
    draw: Draw<'_>,
    journal: &mut dyn Journal,
) -> Result<()> {
    let model = tally.model;
    let key = draw.key.with(b"late walks");
    let Some((counts, mass)) = draw.late_walks.zip(first_wins.late_mass) else { return Ok(()) };
    let launches = launch_everywhere(model, &mass, first_wins.depth, |_, mass| {
        let count = if mass > 0.0 { counts.at(mass) } else { 0 };
        (count, mass / count as f64)
    })?;
    drop(mass);
    let link_chance = tally.link_chance();
    let plan =
        WalkPlan { reports: Reports::Visits, ..model.walk_plan(&launches, marks, &link_chance, key.0) };
    let walker = Walker::new(&model.store, &model.resources, plan)?;
    let stage = model.resources.stage("walking from every node", Some(launches.walks()));
    let mut missed = vec![1.0; tally.pool.len()];
    for wave in plan.waves(&model.store) {
        let wave_key = key.with(&[wave.start, wave.end]);
        if replay(tally, wave_key, journal)? {
            stage.advance(wave.end - wave.start);
            continue;
        }
        let mut pending: Vec<Entry> = Vec::new();
        walker.run(wave, &stage, |trail| {
            add_expected_wins(tally, trail, &mut missed);
            let wins = trail.sightings.iter().filter(|seen| seen.wins).map(|seen| (seen.hop, seen.node));
            pending.extend(tally.enter(trail, wins)?);
            if size_of_val(&pending[..]) >= LONGEST_PIECE / 2 {
                journal.append(bytemuck::cast_slice(&std::mem::take(&mut pending)))?;
            }
            Ok(())
        })?;
        if !pending.is_empty() {
            journal.append(bytemuck::cast_slice(&pending))?;
        }
        for figures in [&[][..], &tally.alone, &tally.levels] {
            journal.append(bytemuck::cast_slice(figures))?;
        }
        journal.commit(wave_key)?;
    }
    // No walk adds more than its worth, so this is the most that the squares can come to.
    for (squares, alone) in tally.squares.iter_mut().zip(&tally.alone) {
        *squares = squares.max(alone / tally.walk_worth);
    }
    Ok(())
}

/// A wave's record is its shared walks, an empty piece, and the members' gains and levels as they then stand.
fn replay(tally: &mut Tally<'_>, key: StepKey, journal: &mut dyn Journal) -> Result<bool> {
    let mut figures: Vec<Vec<f64>> = Vec::new();
    let found = journal.replay(key, &mut |piece| {
        if figures.is_empty() && !piece.is_empty() {
            let entries: Vec<Entry> = bytemuck::pod_collect_to_vec(piece);
            return entries
                .split_inclusive(|entry| entry.ends_walk())
                .try_for_each(|walk| tally.shared.add(walk));
        }
        figures.push(bytemuck::pod_collect_to_vec(piece));
        Ok(())
    })?;
    if let Ok([_, alone, levels]) = <[_; 3]>::try_from(figures) {
        tally.alone = alone;
        tally.levels = levels;
    }
    Ok(found)
}

/// `missed` is scratch space, which is all ones before and after.
fn add_expected_wins(tally: &mut Tally<'_>, trail: &Trail, missed: &mut [f64]) {
    let Tally { model, pool, .. } = *tally;
    let visits = || trail.sightings.iter().filter_map(|seen| Some((seen.hop, pool.find(seen.node)?)));
    for (first_hop, member) in visits() {
        let chance = pool.members[member].chance;
        let is_held = pool.members[member].degree == 0 && model.rule.dead_ends_hold();
        let end = if is_held { model.steps() as u32 } else { first_hop + 1 };
        for hop in first_hop..end {
            tally.alone[member] += missed[member] * chance * tally.worth(trail, hop);
            missed[member] *= 1.0 - chance;
        }
        if is_held {
            break;
        }
    }
    for (_, member) in visits() {
        missed[member] = 1.0;
    }
}
