//! `refine`, and `walk`, which is its depth 0: walks of `T - D` steps from every node, joined to
//! `D` exact steps.

use super::estimator::{Estimator, Pool, Walks, walk_marks};
use super::picks::{Pick, Picks};
use super::pilot::{self, Admission, Margins};
use super::stages::Picker;
use super::strategy::Sampling;
use crate::engine::{Origins, WalkPlan, Walker};
use crate::error::Result;
use crate::problem::{Instance, Links, Reach, Survey};
use crate::resources::{Column, Journal, StepKey};

/// These estimates are noisier than the pilot's, so the index covers more than it would admit.
const MARGINS: Margins = Margins { bound: 0.9, estimate: 0.0 };
/// The tallies that wait to be added to the per-node column.
const PENDING_NODES: usize = 4096;

pub(super) struct Refine<'a> {
    pub instance: &'a Instance,
    pub sampling: Sampling,
    /// Stands for the strategy and the budget.
    pub key: StepKey,
}

impl Picker for Refine<'_> {
    fn pick(
        &mut self,
        survey: &Survey,
        picks: &Picks<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Option<Vec<Pick>>> {
        let (instance, key) = (self.instance, self.key.with(&picks.nodes));
        let Admission { ranks, limits, .. } = pilot::admit(instance, survey, picks, MARGINS, key, journal)?;
        let pool = Pool::new(instance, survey, &ranks, self.sampling.depth as usize)?;
        let walks = Walks::beside(self.sampling, &pool, Links::picked(&picks.nodes), key.0);
        let mut estimator = Estimator::from_everywhere(&pool, walks, self.sampling.walks, journal)?;
        let alone = estimator.gains_alone()?;
        Ok(Some(estimator.greedy(&alone, picks.purse, limits)?).filter(|more| !more.is_empty()))
    }
}

/// Estimates each node's probability and hitting time, by the paper's two algorithms.
pub(super) fn estimate_reach(
    instance: &Instance,
    links: Links<'_>,
    sampling: Sampling,
    seed: u64,
) -> Result<Column<Reach>> {
    let (depth, visits) = (sampling.depth as usize, instance.steps as u32 - sampling.depth);
    if sampling.is_exact(instance) {
        return instance.reach(links, None, depth);
    }
    let raw = walk_everywhere(instance, links, sampling.walks, visits, seed)?;
    if depth == 0 { Ok(raw) } else { instance.reach(links, Some(&raw), depth) }
}

fn walk_everywhere(
    instance: &Instance,
    links: Links<'_>,
    walks: u64,
    visits: u32,
    seed: u64,
) -> Result<Column<Reach>> {
    let Instance { store, resources, target, link_weight, .. } = instance;
    // At first each node's arrivals, and the steps that they saved.
    let mut reach = Column::<Reach>::new(resources, store.nodes())?;
    let marks = walk_marks(instance, links, &[])?;
    let plan = WalkPlan {
        origins: Origins::Everywhere,
        walks_per_source: walks,
        visits,
        watch_from: 0,
        marks: &marks,
        target: *target,
        link_weight: *link_weight,
        report_every_arrival: true,
        seed,
    };
    let (walker, stage) =
        (Walker::new(store, resources, plan)?, resources.stage("walking", Some(plan.total(store))));
    let mut pending: Vec<(usize, Reach)> = Vec::new();
    let mut add_pending = |pending: &mut Vec<(usize, Reach)>| {
        let added = reach.edit_sorted(
            pending,
            |tally| tally.0,
            |tally, sums| {
                *sums = [sums[0] + tally.1[0], sums[1] + tally.1[1]];
                Ok(())
            },
        );
        pending.clear();
        added
    };
    for wave in plan.waves(store) {
        walker.run(wave, &stage, |trail| {
            let Some(hop) = trail.absorbed_from else { return Ok(()) };
            pending.push(((trail.serial / walks) as usize, [1.0, f64::from(visits - 1 - hop)]));
            if pending.len() == PENDING_NODES { add_pending(&mut pending) } else { Ok(()) }
        })?;
    }
    add_pending(&mut pending)?;
    reach.edit(|_, values| {
        for value in values {
            *value = [value[0] / walks as f64, f64::from(visits) - value[1] / walks as f64];
        }
        Ok(())
    })?;
    target.iter().try_for_each(|target| reach.write(target.index(), &[[1.0, 0.0]]))?;
    Ok(reach)
}
