//! The sensors, and the tally of what they see.

use super::detection::Detection;
use crate::error::Result;
use crate::problem::{Lookup, NodeList};
use crate::resources::{Buffer, Column, Lease, Resources, Share};
use crate::store::{Node, Store};

/// A bit for each set of sensors.
type Sets = u32;
pub(super) const SETS_AT_ONCE: usize = Sets::BITS as usize;

/// The sets that each node belongs to.
pub(super) struct Sensors {
    pub sets_of: Column<Sets>,
    sizes: Vec<u64>,
}

impl Sensors {
    /// Reads from 1 to [`SETS_AT_ONCE`] sets.
    pub(super) fn read(store: &Store, sets: &[NodeList], resources: &Resources) -> Result<Self> {
        let mut sets_of = Column::<Sets>::new(resources, store.nodes())?;
        let mut sizes = vec![0; sets.len()];
        for (set, list) in sets.iter().enumerate() {
            Lookup { store, resources, option: "--sources" }.list(list, |found| {
                let join = |_: &_, sets: &mut Sets| {
                    sizes[set] += u64::from(*sets >> set & 1 == 0);
                    *sets |= 1 << set;
                    Ok(())
                };
                sets_of.edit_sorted(found, |found| found.node.index(), join)
            })?;
        }
        Ok(Self { sets_of, sizes })
    }
}

/// A cascade is at a node.
pub(super) struct Visit {
    pub node: Node,
    pub cascade: u32,
    pub step: u32,
}

/// A visit that met a sensor of `sets`.
struct Sighting {
    step: u32,
    cascade: u32,
    sets: Sets,
}

/// Counts each set's first sight of each cascade. Visits wait and are looked up together, since the
/// sensors may be on disk.
pub(super) struct Watch<'a> {
    sensors: &'a Sensors,
    /// The sets that have detected each cascade of the batch.
    seen_by: Buffer<Sets>,
    waiting: Vec<Visit>,
    /// Those of the waiting visits.
    sightings: Vec<Sighting>,
    by_delay: Vec<Vec<u64>>,
    _lease: Lease,
}

impl<'a> Watch<'a> {
    pub(super) fn new(
        sensors: &'a Sensors,
        cascades: usize,
        steps: u32,
        resources: &Resources,
    ) -> Result<Self> {
        let visit_bytes = size_of::<Visit>() + size_of::<Sighting>();
        let capacity = (resources.share(Share::BATCH) / visit_bytes).clamp(16, 1 << 18);
        Ok(Self {
            sensors,
            _lease: resources.lease(capacity * visit_bytes, "the visits of cascades")?,
            seen_by: Buffer::zeroed(resources, cascades, "the state of cascades")?,
            waiting: Vec::with_capacity(capacity),
            sightings: Vec::with_capacity(capacity),
            by_delay: vec![vec![0; steps as usize + 1]; sensors.sizes.len()],
        })
    }

    /// The visits of any one cascade must come in the order of their steps.
    pub(super) fn visit(&mut self, visit: Visit) -> Result<()> {
        self.waiting.push(visit);
        if self.waiting.len() == self.waiting.capacity() { self.catch_up() } else { Ok(()) }
    }

    /// Whether every set is known to have detected the cascade, so that it need spread no further.
    pub(super) fn is_settled(&self, cascade: u32) -> bool {
        self.seen_by[cascade as usize].count_ones() as usize == self.by_delay.len()
    }

    pub(super) fn end_batch(&mut self) -> Result<()> {
        self.catch_up()?;
        self.seen_by.fill(0);
        Ok(())
    }

    pub(super) fn into_detections(self, count: u64) -> Vec<Detection> {
        let sets = self.sensors.sizes.iter().zip(self.by_delay);
        sets.map(|(&size, by_delay)| Detection::new(size, by_delay, count)).collect()
    }

    fn catch_up(&mut self) -> Result<()> {
        self.waiting.sort_unstable_by_key(|visit| visit.node);
        self.sensors.sets_of.scan_sorted(
            &self.waiting,
            |visit| visit.node.index(),
            |&Visit { step, cascade, .. }, sets| {
                if sets != 0 {
                    self.sightings.push(Sighting { step, cascade, sets });
                }
            },
        )?;
        self.waiting.clear();
        self.sightings.sort_unstable_by_key(|sighting| sighting.step);
        for Sighting { step, cascade, sets } in self.sightings.drain(..) {
            let seen_by = &mut self.seen_by[cascade as usize];
            let mut new = sets & !*seen_by;
            *seen_by |= sets;
            while new != 0 {
                self.by_delay[new.trailing_zeros() as usize][step as usize] += 1;
                new &= new - 1;
            }
        }
        Ok(())
    }
}
