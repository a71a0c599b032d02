//! Random-walk diffusion, on the engine's walk buckets.

use super::batch::Batch;
use super::watch::{Sensors, Visit, Watch};
use crate::engine::{Mark, Origins, WalkPlan, Walker};
use crate::error::Result;
use crate::resources::{Column, Resources, Stage};

/// Marks the sensors of every set as watched.
pub(super) fn marks(sensors: &Sensors, resources: &Resources) -> Result<Column<u8>> {
    let mut marks = Column::new(resources, sensors.sets_of.len())?;
    sensors.sets_of.scan(|first, sets| {
        let mark = |&sets| if sets == 0 { 0 } else { Mark::WATCHED };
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
    let plan = WalkPlan {
        origins: Origins::Listed(batch.starts),
        walks_per_source: 1,
        visits: batch.steps + 1,
        watch_from: 0,
        marks,
        target: None,
        link_weight: 1.0,
        report_every_arrival: false,
        seed: batch.key.0,
    };
    let walker = Walker::new(batch.store, batch.resources, plan)?;
    plan.waves(batch.store).try_for_each(|wave| {
        walker.run(wave, stage, |trail| {
            let cascade = trail.serial as u32;
            trail.sightings.iter().try_for_each(|&(step, node)| watch.visit(Visit { node, cascade, step }))
        })
    })
}
