//! `refine`, and `walk`, which is its depth 0: walks of `T - D` steps from every node, joined to
//! `D` exact steps.

use super::estimate::Estimate;
use super::limits::SearchLimits;
use super::picks::Picks;
use super::strategy::Sampling;
use crate::engine::Walker;
use crate::error::Result;
use crate::model::{ForwardPass, Links, Model, Reach};
use crate::resources::{Column, Journal, StepKey, memoized};
use crate::sample::{Draw, FirstWins, Pool, Sample, WalkCounts, launch_everywhere};

/// Beside `R` walks from every node, a member of the pool gets up to this many times `R`.
pub(super) const MEMBER_BOOST: u64 = 64;
/// The arrivals that are added to the per-node column at a time.
const PENDING_ARRIVALS: usize = 4096;

/// What one walk that reached the target adds to the estimates of the node where it started.
struct Arrival {
    start: usize,
    probability: f64,
    steps_saved: f64,
}

/// Greedy on the method's own sample of `pool`.
pub(super) fn estimate(
    picks: &Picks<'_>,
    pool: &Pool,
    sampling: Sampling,
    limits: SearchLimits,
    key: StepKey,
    journal: &mut dyn Journal,
) -> Result<Estimate> {
    let key = key.with(b"refined picks").with(&picks.nodes).with(&pool.nodes);
    let sample = sample(picks.model, picks.links(), pool, sampling, limits, key, journal)?;
    memoized(journal, key, || Estimate::of(picks.model, pool, &sample, picks.remaining))
}

pub(super) fn sample(
    model: &Model,
    links: Links<'_>,
    pool: &Pool,
    sampling: Sampling,
    limits: SearchLimits,
    key: StepKey,
    journal: &mut dyn Journal,
) -> Result<Sample> {
    let first_wins = FirstWins::measure(model, links, pool, sampling.depth as usize)?;
    let by_mass = (model.instance.starting_nodes() as u64 * sampling.walks) as f64;
    let boosted =
        limits.most_walks(model, 1.0).min(sampling.walks.saturating_mul(MEMBER_BOOST * pool.len() as u64));
    // No early walk may weigh more than a late one, or an error bound would not hold.
    let early_walks = boosted.max((first_wins.total() * by_mass).ceil() as u64);
    let late_walks = Some(WalkCounts { per_node: sampling.walks, by_mass });
    Sample::draw(model, pool, first_wins, Draw { links, early_walks, late_walks, key }, journal)
}

/// Estimates each node's probability and hitting time, by the paper's two algorithms.
///
/// The totals weigh each node's walks by the mass there at time `D`. So to keep an error bound, a node
/// with more than its share of that mass gets more walks.
pub(super) fn estimate_reach(
    model: &Model,
    links: Links<'_>,
    sampling: Sampling,
    keeps_error_bound: bool,
    seed: u64,
) -> Result<Column<Reach>> {
    let depth = sampling.depth as usize;
    if sampling.is_exact(model) {
        return model.reach(links, None, depth);
    }
    let mass = if keeps_error_bound {
        ForwardPass::new(model, "counting visits", [links]).into_mass_at(depth)?
    } else {
        Column::new(&model.resources, model.store.nodes())?
    };
    let by_mass = model.instance.effective_nodes * sampling.walks as f64;
    let raw =
        walk_everywhere(model, links, mass, WalkCounts { per_node: sampling.walks, by_mass }, depth, seed)?;
    if depth == 0 { Ok(raw) } else { model.reach(links, Some(&raw), depth) }
}

fn walk_everywhere(
    model: &Model,
    links: Links<'_>,
    mass: Column<f64>,
    counts: WalkCounts,
    depth: usize,
    seed: u64,
) -> Result<Column<Reach>> {
    let Model { instance, store, resources, rule, .. } = model;
    let launches = launch_everywhere(model, &mass, depth, |node, mass| {
        let count = if Some(node) == instance.target { 0 } else { counts.at(mass) };
        (count, 1.0 / count as f64)
    })?;
    drop(mass);
    let mut reach = Column::<Reach>::filled(resources, store.nodes(), [0.0, (model.steps() - depth) as f64])?;
    let marks = model.walk_marks(links, &[])?;
    let link_chance = |node, out_weight| Ok(rule.coin_at(node, out_weight)?.wins);
    let plan = model.walk_plan(&launches, &marks, &link_chance, seed);
    let walker = Walker::new(store, resources, plan)?;
    let stage = resources.stage("walking", Some(launches.walks()));
    let mut pending: Vec<Arrival> = Vec::new();
    let mut add_pending = |pending: &mut Vec<Arrival>| {
        let add = |arrival: &Arrival, [probability, time]: &mut Reach| {
            *probability += arrival.probability;
            *time -= arrival.steps_saved;
            Ok(())
        };
        reach.edit_sorted(pending, |arrival| arrival.start, add).map(|()| pending.clear())
    };
    for wave in plan.waves(store) {
        walker.run(wave, &stage, |trail| {
            let Some(hop) = trail.absorbed_from.map(|hop| hop as usize) else { return Ok(()) };
            let probability = trail.launch.weight * rule.presence(hop + 1 - depth);
            let steps_saved = probability * (model.steps() - 1 - hop) as f64;
            pending.push(Arrival { start: trail.launch.node.index(), probability, steps_saved });
            if pending.len() == PENDING_ARRIVALS { add_pending(&mut pending) } else { Ok(()) }
        })?;
    }
    add_pending(&mut pending)?;
    if let Some(target) = instance.target {
        reach.write(target.index(), &[[1.0, 0.0]])?;
    }
    Ok(reach)
}
