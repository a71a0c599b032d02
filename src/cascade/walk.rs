//! Random-walk diffusion, on the engine's walk buckets.

use super::batch::Batch;
use super::watch::{Sensors, Visit, Watch};
use crate::engine::{Launches, Mark, Reports, WalkPlan, Walker};
use crate::error::Result;
use crate::resources::{Column, Resources, Stage};

/// Marks the sensors of every set as watched.
pub(super) fn marks(sensors: &Sensors, resources: &Resources) -> Result<Column<u8>> {
    let mut marks = Column::new(resources, sensors.sets_of.len())?;
    sensors.sets_of.scan(|first, sets| {
        let mark = |&sets| if sets == 0 { Mark::NONE } else { Mark::WATCHED };
        marks.write(first, &sets.iter().map(mark).collect::<Vec<_>>())
    })?;
    Ok(marks)
}

pub(super) fn spread(
    batch: &Batch<'_>,
    marks: &Column<u8>,
    watch: &mut Watch<'_>,
    stage: &Stage,
) -> Result<()> {
    let mut launches = Launches::new(batch.resources)?;
    batch.starts.iter().try_for_each(|&start| launches.push(start, 0, 1, 1.0))?;
    let plan = WalkPlan {
        launches: &launches,
        visits: batch.steps + 1,
        marks,
        target: None,
        link_chance: &|_, _| Ok(0.0),
        dead_ends_hold: false,
        reports: Reports::Visits,
        seed: batch.key.0,
    };
    let walker = Walker::new(batch.store, batch.resources, plan)?;
    plan.waves(batch.store).try_for_each(|wave| {
        walker.run(wave, stage, |trail| {
            let cascade = trail.serial as u32;
            trail
                .sightings
                .iter()
                .try_for_each(|seen| watch.visit(Visit { node: seen.node, cascade, step: seen.hop }))
        })
    })
}
