//! The public call: draws the starts, and runs a model on them a batch at a time.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::Serialize;

use super::batch::Batch;
use super::detection::Detection;
use super::watch::{SETS_AT_ONCE, Sensors, Watch};
use super::{independent, walk};
use crate::error::{Error, Result};
use crate::problem::{NodeList, Problem};
use crate::resources::{Buffer, Resources, StepKey};
use crate::store::{Node, Store};

/// Randomness follows a cascade's place in its batch, so this must not depend on memory.
const BATCH_LEN: u64 = 1 << 19;
/// This many cascades would already take days.
const MAX_COUNT: u64 = 1 << 40;

/// How a cascade spreads from its start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CascadeModel {
    /// It moves along one out-edge at each step, as a random walk.
    Walk,
    /// Each newly active node gets one chance on each out-edge, with the edge's transition probability.
    Independent,
}

/// Which cascades to simulate.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CascadeOptions {
    /// How they spread; `Walk` by default.
    pub model: CascadeModel,
    /// How many there are (100,000), from 1 to 2^40.
    pub count: u64,
    /// The steps after which each stops (10), from 1 to 1,000.
    pub steps: u32,
    /// The seed of all randomness.
    pub seed: u64,
}

impl Default for CascadeOptions {
    fn default() -> Self {
        Self { model: CascadeModel::Walk, count: 100_000, steps: Problem::default().steps, seed: 1 }
    }
}

impl CascadeOptions {
    /// Checks all that can be checked without the graph.
    pub(crate) fn check(&self) -> Result<()> {
        if !(1..=MAX_COUNT).contains(&self.count) {
            let cause = format!("--count is {}", self.count);
            return Err(Error::invalid(cause, "give a number from 1 to 2^40; 100000 is usual"));
        }
        Problem { steps: self.steps, ..Problem::default() }.check()
    }
}

/// Simulates cascades from uniformly random nodes, and tells what each of `sets` detects of them.
///
/// A cascade is detected when it first reaches a sensor; one that starts on a sensor has delay 0. The
/// cascades depend only on the graph and `options`: not on the sets, the threads or the memory.
///
/// ```
/// use findable::{BuildOptions, CascadeOptions, NodeList, Resources, Store, cascades};
///
/// let resources = Resources::builder().build()?;
/// let folder = tempfile::tempdir()?;
/// let store = Store::build_from_edges([("a", "b"), ("b", "c")], &folder, &BuildOptions::default(), &resources)?;
/// let sets = ["a", "c"].map(|label| NodeList::Labels(vec![label.into()]));
///
/// let seen = cascades(&store, &sets, &CascadeOptions::default(), &resources)?;
/// assert_eq!(seen[0].delay, Some(0.0)); // Nothing leads to a.
/// assert_eq!(seen[1].coverage, 1.0); // Everything leads to c.
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn cascades(
    store: &Store,
    sets: &[NodeList],
    options: &CascadeOptions,
    resources: &Resources,
) -> Result<Vec<Detection>> {
    options.check()?;
    let mut detections = Vec::with_capacity(sets.len());
    for sets in sets.chunks(SETS_AT_ONCE) {
        detections.extend(simulate(store, &Sensors::read(store, sets, resources)?, options, resources)?);
    }
    Ok(detections)
}

fn simulate(
    store: &Store,
    sensors: &Sensors,
    options: &CascadeOptions,
    resources: &Resources,
) -> Result<Vec<Detection>> {
    let &CascadeOptions { model, count, steps, seed } = options;
    let longest = count.min(BATCH_LEN) as usize;
    let mut starts = Buffer::<Node>::zeroed(resources, longest, "the starts of cascades")?;
    let mut watch = Watch::new(sensors, longest, steps, resources)?;
    let marks = (model == CascadeModel::Walk).then(|| walk::marks(sensors, resources)).transpose()?;
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(StepKey::new("starts").with(&[seed]).0);
    let stage = resources.stage("simulating cascades", Some(count));
    for first in (0..count).step_by(longest) {
        let starts = &mut starts[..(count - first).min(BATCH_LEN) as usize];
        starts.fill_with(|| Node(generator.random_range(0..store.nodes() as u32)));
        starts.sort_unstable();
        let batch =
            Batch { store, resources, starts, steps, key: StepKey::new("spread").with(&[seed, first]) };
        match &marks {
            Some(marks) => walk::spread(&batch, marks, &mut watch, &stage)?,
            None => independent::spread(&batch, &mut watch, &stage)?,
        }
        watch.end_batch()?;
    }
    Ok(watch.into_detections(count))
}
