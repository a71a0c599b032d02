//! Random walks, out of core.
//!
//! The graph is cut into parts, each with a bucket of the walks that stand in it. A round loads
//! every part with walks, fullest first, and moves them until they leave it or end. Each round
//! moves every walk at least once. Parts stay loaded if there is room, and one with few walks is not
//! loaded at all: they fetch only their rows. Walks report events, which an external sort puts back in the
//! order of the walks, so that nothing depends on how they were scheduled.

mod buckets;
mod launches;
mod packing;
mod parts;
mod plan;
mod random;
mod router;
mod stepper;
mod wave;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use buckets::Buckets;
pub(crate) use launches::{Launch, Launches};
use packing::{EventLayout, Happening, OFFSET_BITS, WalkEvent, WalkLayout};
use parts::{Part, plan_parts, rows_bytes};
use plan::Sighting;
pub(crate) use plan::{Mark, Reports, Trail, WalkPlan};
use random::CounterRng;
use router::Router;
use stepper::Stepper;
use wave::Wave;

use super::pipeline::{self, ITEMS_IN_FLIGHT};
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{KIB, MIB, Resources, Share, Stage};
use crate::store::{Node, Store};

/// Parts of this size stay in the processor's cache while their walks move.
const CACHED_PART_BYTES: usize = 4 * MIB;
/// More parts than this would make chunks too short for the disk, unless memory forces it.
const USUAL_PARTS: u64 = 256;
/// The memory of the chunk that one thread is working on, and of its events.
const STEPPER_BYTES: usize = 256 * KIB;
/// What a loaded part's mappings add by being rounded to whole pages.
const PART_OVERHEAD: usize = 32 * KIB;
const LEAST_CHUNKS: usize = 128;
const WALK_BYTES: usize = size_of::<u64>();

/// Runs the waves of one plan.
pub(crate) struct Walker<'a> {
    store: &'a Store,
    resources: &'a Resources,
    plan: WalkPlan<'a>,
    part_bytes: usize,
    parts: Vec<Part>,
    router: Router,
}

/// Some of a round's work at one part.
struct Task {
    part: usize,
    /// The walks to start there.
    launch: Range<u64>,
    /// All that are at the part in this round.
    walks: u64,
}

impl<'a> Walker<'a> {
    /// Plans for the memory that is spare now, which must stay so until the last wave.
    pub(crate) fn new(store: &'a Store, resources: &'a Resources, plan: WalkPlan<'a>) -> Result<Self> {
        let room = resources.share(Share::WORKERS) / (resources.threads() * ITEMS_IN_FLIGHT);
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
        let resources = self.resources;
        let plan = self.plan;
        let threads = resources.threads();
        let part_bytes = self.part_bytes.min(rows_bytes(self.store) as usize);
        let loaded = threads * (ITEMS_IN_FLIGHT * part_bytes + STEPPER_BYTES);
        let lease = resources.lease(loaded + self.parts.len() * 128, "a shard")?;
        let open_chunks = threads * self.parts.len();
        let chunk_len =
            (resources.share(Share::OPEN_CHUNKS) / WALK_BYTES / open_chunks).clamp(4, Buckets::MAX_CHUNK_LEN);
        let most_chunks = (resources.share(Share::CHUNK_LISTS) / Buckets::CHUNK_OVERHEAD).max(LEAST_CHUNKS);
        let count = ((serials.end - serials.start) as usize).min(most_chunks.saturating_mul(chunk_len));
        let serials = serials.start..serials.start + count as u64;
        let chunks = count / chunk_len + 2 * open_chunks;
        let lists = resources.lease(chunks * Buckets::CHUNK_OVERHEAD, "the list of walk buckets")?;
        let room = resources.share(Share::LAST).saturating_sub(open_chunks * chunk_len * WALK_BYTES);
        let bucket_bytes = (chunks * chunk_len * WALK_BYTES).min(Share::ONE_OF_TWO.of(room));
        let (kept_parts, kept_bytes) =
            self.parts_within(Share::KEPT_PARTS.of(room.saturating_sub(2 * bucket_bytes)));
        let kept_lease = resources.lease(kept_bytes, "a shard")?;
        let event_bytes = room - bucket_bytes - kept_bytes;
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
            random: CounterRng::new(plan.seed, serials.start),
            walks: WalkLayout::new(plan.visits),
            events: EventLayout::new(plan.visits, self.store.nodes()),
            buckets: Buckets::new(resources, self.parts.len(), chunk_len, bucket_bytes)?,
            sorter: Mutex::new(Sorter::new(resources, event_bytes.min(ample_for_events))?),
            kept: (0..kept_parts).map(|_| Mutex::default()).collect(),
        };
        self.walk(&wave, &serials, chunk_len, stage)?;
        let Wave { sorter, events, buckets, kept, .. } = wave;
        drop((kept, kept_lease, lease, lists, buckets));
        let sorter = sorter.into_inner().unwrap_or_else(PoisonError::into_inner);
        trails(sorter, events, plan.launches, serials.start, visit)?;
        Ok(serials.end)
    }

    /// How many of the first parts fit in `room`, and the bytes that they take.
    fn parts_within(&self, room: usize) -> (usize, usize) {
        let mut taken = 0;
        for (count, part) in self.parts.iter().enumerate() {
            let bytes = if part.is_hub { 0 } else { part.bytes(self.store) as usize } + PART_OVERHEAD;
            if taken + bytes > room {
                return (count, taken);
            }
            taken += bytes;
        }
        (self.parts.len(), taken)
    }

    fn walk(&self, wave: &Wave<'_>, serials: &Range<u64>, chunk_len: usize, stage: &Stage) -> Result<()> {
        let resources = self.resources;
        let count = serials.end - serials.start;
        let mut steppers =
            (0..resources.threads()).map(|_| Stepper::new(wave, chunk_len)).collect::<Result<Vec<_>>>()?;
        let share = count.div_ceil(4 * resources.threads() as u64).max(chunk_len as u64);
        let mut tasks = self.first_round(serials, share)?;
        let mut shown = 0;
        while !tasks.is_empty() {
            pipeline::run(
                resources,
                &mut steppers,
                tasks.len(),
                count * u64::from(self.plan.visits) * 8,
                |task, emit| emit((&tasks[task], wave.load(tasks[task].part, tasks[task].walks)?)),
                |stepper, (task, loaded)| stepper.work(task.part, loaded.as_deref(), task.launch.clone()),
            )?;
            steppers.iter_mut().try_for_each(Stepper::flush)?;
            tasks = fullest_first(&wave.buckets.counts(), share as usize);
            let done =
                if tasks.is_empty() { count } else { count.min(shown + count / u64::from(self.plan.visits)) };
            stage.advance(done - shown);
            shown = done;
        }
        Ok(())
    }

    /// The first round, in tasks of at most `share` walks.
    fn first_round(&self, serials: &Range<u64>, share: u64) -> Result<Vec<Task>> {
        let mut tasks = Vec::new();
        let mut start = serials.start;
        for (index, part) in self.parts.iter().enumerate() {
            let end = self.plan.launches.first_serial(part.nodes.end)?.clamp(start, serials.end);
            let task =
                |first: u64| Task { part: index, launch: first..end.min(first + share), walks: end - start };
            tasks.extend((start..end).step_by(share as usize).map(task));
            start = end;
        }
        Ok(tasks)
    }
}

/// A later round. A bucket of more than `share` walks goes to several threads at once.
fn fullest_first(counts: &[usize], share: usize) -> Vec<Task> {
    let mut parts: Vec<usize> = (0..counts.len()).collect();
    parts.sort_by_key(|&part| Reverse(counts[part]));
    let task = |part: usize| Task { part, launch: 0..0, walks: counts[part] as u64 };
    parts.into_iter().flat_map(|part| (0..counts[part].div_ceil(share)).map(move |_| task(part))).collect()
}

/// Joins the sorted events of each walk.
fn trails(
    sorter: Sorter<u64>,
    layout: EventLayout,
    launches: &Launches,
    first_serial: u64,
    mut visit: impl FnMut(&Trail) -> Result<()>,
) -> Result<()> {
    let mut launches = launches.finder();
    let mut trail = Trail::default();
    let mut is_open = false;
    sorter.drain(|events| {
        for &event in events {
            let WalkEvent { serial, hop, what } = layout.unpack(event);
            let serial = first_serial + serial;
            if !is_open || trail.serial != serial {
                if is_open {
                    visit(&trail)?;
                }
                is_open = true;
                trail.serial = serial;
                trail.launch = launches.seek(serial)?;
                trail.sightings.clear();
                trail.absorbed_from = None;
            }
            match what {
                Happening::Sighted { node, wins } => {
                    trail.sightings.push(Sighting { hop, node: Node(node), wins })
                }
                Happening::Absorbed => trail.absorbed_from = Some(hop),
            }
        }
        Ok(())
    })?;
    if is_open { visit(&trail) } else { Ok(()) }
}
