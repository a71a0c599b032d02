//! Runs the walks of an estimate, and keeps a record of those that meet the pool.

use super::pool::Pool;
use super::record::Run;
use crate::engine::{Mark, Origins, Trail, WalkPlan, Walker};
use crate::error::{Error, Result};
use crate::problem::{Entry, Instance, Links};
use crate::resources::{Column, Journal, Lease, MIB, NoJournal, Spool, Stage, StepKey};
use crate::select::strategy::Sampling;
use crate::store::Node;

/// Walks from candidates are launched in at most this many equal bundles, and one more for each.
const BUNDLES: f64 = 65_536.0;
const LEAST_BUNDLE: f64 = 8.0;
const MOST_WALKS: f64 = (1u64 << 44) as f64;
/// Beside `R` walks from every node, a light candidate gets up to this many times `R`.
const CANDIDATE_BOOST: f64 = 64.0;
/// Walks from hubs are launched in bundles of at least this many, and this many bundles at a time.
const LEAST_HUB_BUNDLE: u64 = 32;
const HUB_BUNDLES_AT_ONCE: usize = 1 << 17;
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
        let lease = resources.lease(3 * MIB / 2, "the records of walks")?;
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
        let marks = walk_marks(instance, self.walks.links, &pool.entries)?;
        // A candidate's own coin at the start is the winning one, so it is not a visit.
        let plan =
            WalkPlan { watch_from: 1, ..self.plan(Origins::Listed(&origins), bundle as u64, 0, &marks, 0) };
        let walker = Walker::new(&instance.store, &instance.resources, plan)?;
        let stage = instance.resources.stage("walking from candidates", Some(plan.total(&instance.store)));
        let weights: Vec<f32> =
            (0..loads.len()).map(|member| (1.0 / (bundles(member) * bundle)) as f32).collect();
        let describe = |serial| {
            let member = pool.member(origins[(serial / plan.walks_per_source) as usize]);
            Ok((Some(member), weights[member]))
        };
        plan.waves(&instance.store).try_for_each(|wave| {
            self.record(plan.visits, &mut NoJournal, |visit| walker.run(wave, &stage, visit), describe)
        })
    }

    /// Starts `per_node` walks at each node that holds mass at time `D`. A hub may hold hundreds
    /// of times the mean, and a few walks of such weight would drown the rest, so it gets more.
    pub(super) fn walk_from_everywhere(&mut self, per_node: u64, journal: &mut dyn Journal) -> Result<()> {
        let (pool, instance, links) = (self.pool, self.pool.instance, self.walks.links);
        let (mass, nodes) = (instance.mass_at(links, pool.depth)?, instance.store.nodes());
        let bundle = per_node.max(LEAST_HUB_BUNDLE);
        let hub_bundles = |mass: f64| {
            Some((mass * (nodes as u64 * per_node) as f64 / bundle as f64).round() as usize)
                .filter(|&count| count > 1)
        };
        let (mut total, is_light) = (0, |mass: f64| mass > 0.0 && hub_bundles(mass).is_none());
        mass.scan(|_, mass| {
            total += mass.iter().filter_map(|&mass| hub_bundles(mass)).sum::<usize>() as u64 * bundle;
            Ok(())
        })?;
        let stage =
            instance.resources.stage("walking from every node", Some(total + nodes as u64 * per_node));
        let weight =
            |mass: f64| mass / hub_bundles(mass).map_or(per_node, |count| count as u64 * bundle) as f64;

        let mut marks = walk_marks(instance, links, &pool.entries)?;
        let (mut origins, mut batch) = (Vec::new(), 0);
        let mut launch = |origins: &mut Vec<Node>| {
            batch += 1;
            let plan = self.plan(Origins::Listed(origins), bundle, pool.depth, &marks, batch);
            self.walk_weighted(plan, &mass, weight, &stage, journal).map(|()| origins.clear())
        };
        mass.scan(|first, mass| {
            let bundles =
                |(node, &mass)| std::iter::repeat_n(Node(node as u32), hub_bundles(mass).unwrap_or(0));
            (first..).zip(mass).flat_map(bundles).try_for_each(|node| {
                origins.push(node);
                if origins.len() == HUB_BUNDLES_AT_ONCE { launch(&mut origins) } else { Ok(()) }
            })
        })?;
        launch(&mut origins)?;

        let mut spare = Vec::new();
        mass.scan(|first, mass| {
            marks.edit_range(first..first + mass.len(), &mut spare, |marks| {
                marks
                    .iter_mut()
                    .zip(mass)
                    .filter(|(_, mass)| !is_light(**mass))
                    .for_each(|(mark, _)| *mark |= Mark::IDLE);
                Ok(())
            })
        })?;
        let plan = self.plan(Origins::Everywhere, per_node, pool.depth, &marks, u64::MAX);
        self.walk_weighted(plan, &mass, weight, &stage, journal)
    }

    /// Runs walks whose `weight` follows from the mass at their origin. Each wave is a step of the job.
    fn walk_weighted(
        &mut self,
        plan: WalkPlan<'_>,
        mass: &Column<f64>,
        weight: impl Fn(f64) -> f64,
        stage: &Stage,
        journal: &mut dyn Journal,
    ) -> Result<()> {
        let Instance { store, resources, .. } = self.pool.instance;
        let walker = Walker::new(store, resources, plan)?;
        let (mut window, mut values) = (0..0, Vec::new());
        for wave in plan.waves(store) {
            let key = StepKey::new("wave").with(&[plan.seed, wave.start, wave.end]);
            if journal.replay(key, &mut |piece| self.records.extend(&bytemuck::pod_collect_to_vec(piece)))? {
                stage.advance(wave.end - wave.start);
                continue;
            }
            let describe = |serial| {
                let node = plan.origin(serial / plan.walks_per_source);
                if !window.contains(&node) {
                    window = node..mass.len().min(node + MASS_WINDOW);
                    values.resize(window.len(), 0.0);
                    mass.read(node, &mut values)?;
                }
                Ok((None, weight(values[node - window.start]) as f32))
            };
            self.record(plan.visits, journal, |visit| walker.run(wave, stage, visit), describe)?;
            journal.commit(key)?;
        }
        Ok(())
    }

    /// Plans with different `streams` draw independently.
    fn plan<'p>(
        &self,
        origins: Origins<'p>,
        walks_per_source: u64,
        start_time: usize,
        marks: &'p Column<u8>,
        stream: u64,
    ) -> WalkPlan<'p> {
        let instance = self.pool.instance;
        WalkPlan {
            origins,
            walks_per_source,
            visits: (instance.steps - start_time) as u32,
            watch_from: 0,
            marks,
            target: instance.target,
            link_weight: instance.link_weight,
            report_every_arrival: false,
            seed: StepKey(self.walks.seed).with(&[stream]).0,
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

/// Marks for walks under `links`. `watched` ascends by node. No walk starts at an existing target.
pub(in crate::select) fn walk_marks(
    instance: &Instance,
    links: Links<'_>,
    watched: &[Entry],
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
    Ok(column)
}
