//! Random walks, out of core.
//!
//! The graph is cut into parts, each with a bucket of the walks that stand in it. A round loads
//! every part with walks, fullest first, and moves them until they leave it or end. Each round
//! moves every walk at least once. Walks report events, which an external sort puts back in the
//! order of the walks, so that nothing depends on how they were scheduled.

mod buckets;
mod dice;
mod packing;
mod plan;
mod router;
mod stepper;
mod wave;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use buckets::Buckets;
use dice::Dice;
use packing::{EventLayout, Happening, OFFSET_BITS, WalkLayout};
pub(crate) use plan::{Mark, Origins, Trail, WalkPlan};
use router::Router;
use stepper::Stepper;
use wave::Wave;

use super::pipeline::{self, ITEMS_IN_FLIGHT};
use super::rows::{Part, plan_parts, rows_bytes};
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{KIB, MIB, Resources, Stage};
use crate::store::{Node, Store};

/// Parts of this size stay in the processor's cache while their walks move.
const CACHED_PART_BYTES: usize = 4 * MIB;
/// More parts than this would make chunks too short for the disk, unless memory forces it.
const USUAL_PARTS: u64 = 256;
/// One thread's chunk in hand and its events.
const STEPPER_BYTES: usize = 256 * KIB;
const LEAST_CHUNKS: usize = 128;

/// Runs the waves of one plan.
pub(crate) struct Walker<'a> {
    store: &'a Store,
    resources: &'a Resources,
    plan: WalkPlan<'a>,
    part_bytes: usize,
    parts: Vec<Part>,
    router: Router,
}

/// Part of a round: a part to load, and the walks to start there.
type Task = (usize, Range<u64>);

impl<'a> Walker<'a> {
    /// Plans for the memory that is spare now, which must stay so until the last wave.
    pub(crate) fn new(store: &'a Store, resources: &'a Resources, plan: WalkPlan<'a>) -> Result<Self> {
        let room = resources.spare() / 2 / (resources.threads() * ITEMS_IN_FLIGHT);
        let usual = CACHED_PART_BYTES.max((rows_bytes(store) / USUAL_PARTS) as usize);
        // A node takes 8 bytes or more, so offsets in a part fit their field.
        let part_bytes = room.min(usual).clamp(64, 8 << OFFSET_BITS);
        let parts = plan_parts(store, resources, part_bytes)?;
        Ok(Self { store, resources, plan, part_bytes, router: Router::new(&parts), parts })
    }

    /// Walks one of the plan's waves and shows its trails by ascending serial. `stage` advances by
    /// one for each walk.
    pub(crate) fn run(
        &self,
        mut wave: Range<u64>,
        stage: &Stage,
        mut visit: impl FnMut(&Trail) -> Result<()>,
    ) -> Result<()> {
        while !wave.is_empty() {
            wave.start = self.run_some(wave.clone(), stage, &mut visit)?;
        }
        Ok(())
    }

    /// Walks as many of `serials` as there is memory to keep track of, and returns the next.
    fn run_some(
        &self,
        serials: Range<u64>,
        stage: &Stage,
        visit: impl FnMut(&Trail) -> Result<()>,
    ) -> Result<u64> {
        let (resources, plan, threads) = (self.resources, self.plan, self.resources.threads());
        let part_bytes = self.part_bytes.min(rows_bytes(self.store) as usize);
        let loaded = threads * (ITEMS_IN_FLIGHT * part_bytes + STEPPER_BYTES);
        let lease = resources.lease(loaded + self.parts.len() * 128, "a shard")?;
        let open_chunks = threads * self.parts.len();
        let chunk_len = (resources.spare() / 3 / 8 / open_chunks).clamp(4, Buckets::MAX_CHUNK_LEN);
        let most_chunks = (resources.spare() / 4 / Buckets::CHUNK_OVERHEAD).max(LEAST_CHUNKS);
        let count = ((serials.end - serials.start) as usize).min(most_chunks.saturating_mul(chunk_len));
        let serials = serials.start..serials.start + count as u64;
        let chunks = count / chunk_len + 2 * open_chunks;
        let lists = resources.lease(chunks * Buckets::CHUNK_OVERHEAD, "the list of walk buckets")?;
        let spare = (resources.spare() / 16 * 15).saturating_sub(open_chunks * chunk_len * 8);
        let bucket_bytes = (chunks * chunk_len * 8).min(spare / 2);
        // A sorter needs several times the size of its values to hold them all without spilling.
        let ample_for_events = count.saturating_mul(plan.visits as usize + 1).saturating_mul(64);
        let wave = Wave {
            store: self.store,
            resources,
            plan,
            parts: &self.parts,
            part_bytes: self.part_bytes,
            router: &self.router,
            first_serial: serials.start,
            dice: Dice::new(plan.seed, serials.start),
            walks: WalkLayout::new(plan.visits),
            events: EventLayout::new(plan.visits, self.store.nodes()),
            buckets: Buckets::new(resources, self.parts.len(), chunk_len, bucket_bytes)?,
            sorter: Mutex::new(Sorter::new(resources, (spare - bucket_bytes).min(ample_for_events))?),
        };
        self.walk(&wave, &serials, chunk_len, stage)?;
        let Wave { sorter, events, buckets, .. } = wave;
        drop((lease, lists, buckets));
        trails(sorter.into_inner().unwrap_or_else(PoisonError::into_inner), events, serials.start, visit)?;
        Ok(serials.end)
    }

    fn walk(&self, wave: &Wave<'_>, serials: &Range<u64>, chunk_len: usize, stage: &Stage) -> Result<()> {
        let (resources, count) = (self.resources, serials.end - serials.start);
        let mut steppers =
            (0..resources.threads()).map(|_| Stepper::new(wave, chunk_len)).collect::<Result<Vec<_>>>()?;
        let share = count.div_ceil(4 * resources.threads() as u64).max(chunk_len as u64);
        let (mut tasks, mut shown) = (self.launches(serials, share), 0);
        while !tasks.is_empty() {
            pipeline::run(
                resources,
                &mut steppers,
                tasks.len(),
                count * u64::from(self.plan.visits) * 8,
                |task, emit| emit((wave.load(tasks[task].0)?, tasks[task].1.clone())),
                |stepper, (part, launch)| stepper.work(&part, launch),
            )?;
            steppers.iter_mut().try_for_each(Stepper::flush)?;
            tasks = fullest_first(&wave.buckets.counts(), share as usize);
            let done =
                if tasks.is_empty() { count } else { count.min(shown + count / u64::from(self.plan.visits)) };
            stage.advance(done - std::mem::replace(&mut shown, done));
        }
        Ok(())
    }

    /// The first round, in tasks of at most `share` walks.
    fn launches(&self, serials: &Range<u64>, share: u64) -> Vec<Task> {
        let within = |node| self.plan.first_serial(node).clamp(serials.start, serials.end);
        let tasks = self.parts.iter().enumerate().flat_map(|(index, part)| {
            let end = within(part.nodes.end);
            (within(part.nodes.start)..end)
                .step_by(share as usize)
                .map(move |first| (index, first..end.min(first + share)))
        });
        tasks.collect()
    }
}

/// A later round. A bucket of more than `share` walks goes to several threads at once.
fn fullest_first(counts: &[usize], share: usize) -> Vec<Task> {
    let mut parts: Vec<usize> = (0..counts.len()).collect();
    parts.sort_by_key(|&part| Reverse(counts[part]));
    parts
        .into_iter()
        .flat_map(|part| std::iter::repeat_n((part, 0..0), counts[part].div_ceil(share)))
        .collect()
}

/// Joins the sorted events of each walk.
fn trails(
    sorter: Sorter<u64>,
    layout: EventLayout,
    first_serial: u64,
    mut visit: impl FnMut(&Trail) -> Result<()>,
) -> Result<()> {
    let mut open: Option<Trail> = None;
    sorter.drain(|events| {
        for &event in events {
            let (serial, hop, what) = layout.unpack(event);
            let serial = first_serial + serial;
            let trail = open.get_or_insert_with(|| Trail { serial, ..Trail::default() });
            if trail.serial != serial {
                visit(trail)?;
                trail.sightings.clear();
                (trail.serial, trail.is_stuck, trail.absorbed_from) = (serial, false, None);
            }
            match what {
                Happening::Sighted { node, is_dead_end } => {
                    trail.sightings.push((hop, Node(node)));
                    trail.is_stuck = is_dead_end;
                }
                Happening::Absorbed => trail.absorbed_from = Some(hop),
            }
        }
        Ok(())
    })?;
    open.map_or(Ok(()), |trail| visit(&trail))
}
