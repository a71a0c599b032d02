//! Runs the walks of an estimate, and keeps a record of those that meet the pool.

use std::ops::Range;

use super::pool::Pool;
use super::record::Run;
use crate::engine::{Mark, Origins, Trail, WalkPlan, Walker};
use crate::error::{Error, Result};
use crate::problem::{Entry, Instance, Links};
use crate::resources::{Column, Journal, Lease, MIB, NoJournal, Spool, StepKey};
use crate::select::strategy::Sampling;
use crate::store::Node;

/// Walks from candidates are launched in at most this many equal bundles, and one more for each.
const BUNDLES: f64 = 65_536.0;
const LEAST_BUNDLE: f64 = 8.0;
const MOST_WALKS: f64 = (1u64 << 44) as f64;
/// Beside `R` walks from every node, a light candidate gets up to this many times `R`.
const CANDIDATE_BOOST: f64 = 64.0;
const MASS_WINDOW: usize = 1 << 13;

#[derive(Clone, Copy)]
pub(in crate::select) struct Walks<'a> {
    /// The links that are there already.
    pub links: Links<'a>,
    /// The walks from a light candidate.
    pub from_candidates: f64,
    pub seed: u64,
}

impl<'a> Walks<'a> {
    /// The walks from candidates that go with walks from every node.
    pub(in crate::select) fn beside(
        sampling: Sampling,
        pool: &Pool<'_>,
        links: Links<'a>,
        seed: u64,
    ) -> Self {
        Self { links, from_candidates: pool.usual_walks().min(sampling.walks as f64 * CANDIDATE_BOOST), seed }
    }
}

pub(super) struct Tracer<'a> {
    pool: &'a Pool<'a>,
    walks: Walks<'a>,
    records: Spool<u32>,
    _lease: Lease,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(pool: &'a Pool<'a>, walks: Walks<'a>) -> Result<Self> {
        let resources = &pool.instance.resources;
        let lease = resources.lease(MIB, "the records of walks")?;
        Ok(Self {
            pool,
            walks,
            records: Spool::new(resources, (resources.spare() / 12).min(256 * MIB))?,
            _lease: lease,
        })
    }

    pub(super) fn into_records(self) -> Spool<u32> {
        self.records
    }

    pub(super) fn walk_from_candidates(&mut self) -> Result<()> {
        let (pool, instance) = (self.pool, self.pool.instance);
        if pool.depth == 0 || instance.steps == 1 {
            return Ok(());
        }
        let (loads, light) = (pool.loads(), self.walks.from_candidates);
        let total = loads.iter().sum::<f64>() * light;
        if total > MOST_WALKS {
            return Err(Error::invalid("--walks asks for more than 2^44 walks in all", "give fewer"));
        }
        let bundle = (total / BUNDLES).max(LEAST_BUNDLE.min(light)).ceil().max(1.0);
        let bundles = |member: usize| {
            if pool.own[member] > 0.0 { (loads[member] * light / bundle).round().max(1.0) } else { 0.0 }
        };
        let origins: Vec<Node> = (pool.entries.iter().enumerate())
            .flat_map(|(member, entry)| std::iter::repeat_n(entry.node, bundles(member) as usize))
            .collect();
        let marks = walk_marks(instance, self.walks.links, &pool.entries, None)?;
        let plan = self.plan(Origins::Listed(&origins), bundle as u64, 0, &marks);
        let walker = Walker::new(&instance.store, &instance.resources, plan)?;
        let stage = instance.resources.stage("walking from candidates", Some(plan.total(&instance.store)));
        let mut bundle_of = (0..0, None, 0.0);
        for wave in plan.waves(&instance.store) {
            self.record(
                plan.visits,
                &mut NoJournal,
                |visit| walker.run(wave, &stage, visit),
                |serial| {
                    if !bundle_of.0.contains(&serial) {
                        let (source, serials) = source_of(serial, plan.walks_per_source);
                        let member = pool.member(origins[source]);
                        bundle_of = (serials, Some(member), (1.0 / (bundles(member) * bundle)) as f32);
                    }
                    Ok((bundle_of.1, bundle_of.2))
                },
            )?;
        }
        Ok(())
    }

    /// Each wave is a step of the job.
    pub(super) fn walk_from_everywhere(&mut self, per_node: u64, journal: &mut dyn Journal) -> Result<()> {
        let (pool, instance) = (self.pool, self.pool.instance);
        let mass = instance.mass_at(self.walks.links, pool.depth)?;
        let marks = walk_marks(instance, self.walks.links, &pool.entries, Some(&mass))?;
        let plan = self.plan(Origins::Everywhere, per_node, pool.depth, &marks);
        let walker = Walker::new(&instance.store, &instance.resources, plan)?;
        let stage = instance.resources.stage("walking from every node", Some(plan.total(&instance.store)));
        let (mut window, mut values) = (0..0, Vec::new());
        for wave in plan.waves(&instance.store) {
            let key = StepKey::new("wave").with(&[plan.seed, wave.start, wave.end]);
            if journal.replay(key, &mut |piece| self.records.extend(&bytemuck::pod_collect_to_vec(piece)))? {
                stage.advance(wave.end - wave.start);
                continue;
            }
            self.record(
                plan.visits,
                journal,
                |visit| walker.run(wave, &stage, visit),
                |serial| {
                    let node = source_of(serial, per_node).0;
                    if !window.contains(&node) {
                        window = node..mass.len().min(node + MASS_WINDOW);
                        values.resize(window.len(), 0.0);
                        mass.read(node, &mut values)?;
                    }
                    Ok((None, (values[node - window.start] / per_node as f64) as f32))
                },
            )?;
            journal.commit(key)?;
        }
        Ok(())
    }

    fn plan<'p>(
        &self,
        origins: Origins<'p>,
        walks_per_source: u64,
        start_time: usize,
        marks: &'p Column<u8>,
    ) -> WalkPlan<'p> {
        let instance = self.pool.instance;
        // A candidate's own coin at the start is the winning one, so it is not a visit.
        let watch_from = u32::from(matches!(origins, Origins::Listed(_)));
        WalkPlan {
            origins,
            walks_per_source,
            visits: (instance.steps - start_time) as u32,
            watch_from,
            marks,
            target: instance.target,
            link_weight: instance.link_weight,
            report_every_arrival: false,
            seed: StepKey(self.walks.seed).with(&[watch_from]).0,
        }
    }

    /// Keeps the trails that `walk` shows. `describe` tells the origin and weight of a serial.
    fn record(
        &mut self,
        visits: u32,
        journal: &mut dyn Journal,
        walk: impl FnOnce(&mut dyn FnMut(&Trail) -> Result<()>) -> Result<()>,
        mut describe: impl FnMut(u64) -> Result<(Option<usize>, f32)>,
    ) -> Result<()> {
        let mut run = Run::new();
        let mut keep = |run: &mut Run| {
            journal.append(bytemuck::cast_slice(&run.words))?;
            self.records.extend(&run.words).map(|()| run.clear())
        };
        walk(&mut |trail| {
            let (origin, weight) = describe(trail.serial)?;
            let sightings = trail.sightings.iter().map(|&(hop, node)| (hop, self.pool.member(node)));
            run.push(origin, weight, sightings, trail.is_stuck, trail.absorbed_from.unwrap_or(visits));
            if run.is_full() { keep(&mut run) } else { Ok(()) }
        })?;
        keep(&mut run)
    }
}

/// The source of a walk, and the serials of all its walks.
fn source_of(serial: u64, walks_per_source: u64) -> (usize, Range<u64>) {
    let source = serial / walks_per_source;
    (source as usize, source * walks_per_source..(source + 1) * walks_per_source)
}

/// Marks for walks under `links`. `watched` ascends by node. No walk starts at an existing target,
/// or where `mass` is 0.
pub(in crate::select) fn walk_marks(
    instance: &Instance,
    links: Links<'_>,
    watched: &[Entry],
    mass: Option<&Column<f64>>,
) -> Result<Column<u8>> {
    let mut column = Column::new(&instance.resources, instance.store.nodes())?;
    let mut watched = watched.iter().map(|entry| entry.node.index()).peekable();
    column.edit(|first, marks| {
        let nodes = first..first + marks.len();
        links.each(instance, &nodes, |at| marks[at] |= Mark::LINKED)?;
        while let Some(node) = watched.next_if(|node| nodes.contains(node)) {
            marks[node - first] |= Mark::WATCHED;
        }
        instance.target_in(&nodes).into_iter().for_each(|at| marks[at] |= Mark::IDLE);
        Ok(())
    })?;
    let mut spare = Vec::new();
    mass.iter().try_for_each(|mass| {
        mass.scan(|first, mass| {
            column.edit_range(first..first + mass.len(), &mut spare, |marks| {
                marks
                    .iter_mut()
                    .zip(mass)
                    .for_each(|(mark, &mass)| *mark |= if mass > 0.0 { 0 } else { Mark::IDLE });
                Ok(())
            })
        })
    })?;
    Ok(column)
}
