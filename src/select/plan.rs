//! What a job will keep in memory, and the scratch disk that it needs for the rest.

use super::strategy::{Guarantee, Method, Sampling, Strategy};
use crate::engine::Sweeper;
use crate::error::Result;
use crate::problem::{History, Instance, LANES, Problem};
use crate::resources::Resources;
use crate::store::Store;

/// The walks under way at once, on all but the largest graphs.
const WAVE: u64 = 1 << 25;

/// The structures that grow with the graph. They take turns, so their sum may exceed the limit.
#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub memory: Vec<PlanLine>,
    /// The most that is on disk at once. The index of walks comes on top: its size depends on how
    /// often walks meet the candidates, which only walking tells.
    pub scratch_bytes: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct PlanLine {
    pub name: &'static str,
    pub bytes: u64,
    pub in_memory: bool,
}

impl Plan {
    pub(super) fn of_optimization(instance: &Instance, method: Method, sampling: Option<Sampling>) -> Self {
        let nodes = instance.store.nodes() as u64;
        let mut bounding =
            vec![vectors::<1>(instance, "vectors of a sweep"), history(instance, "visits at each step")];
        let later = history(instance, "worth at each step");
        let both_fit = 2 * later.bytes <= History::allowance(instance) as u64;
        bounding.push(PlanLine { in_memory: both_fit, ..later });
        let picking = match (method, sampling) {
            (Method::Dp, _) => {
                vec![vectors::<LANES>(instance, "vectors of exact gains"), column(instance, "known gains", 8)]
            }
            (_, Some(sampling)) => {
                vec![buckets(instance, nodes * sampling.walks), column(instance, "weights of walks", 8)]
            }
            (Method::Guided, _) => vec![buckets(instance, (1 << 26) / instance.steps as u64)],
            _ => vec![column(instance, "scores of the baseline", 8)],
        };
        Self::of_phases(vec![bounding, picking])
    }

    fn of_phases(phases: Vec<Vec<PlanLine>>) -> Self {
        let on_disk =
            |lines: &Vec<PlanLine>| lines.iter().filter(|line| !line.in_memory).map(|line| line.bytes).sum();
        Self { scratch_bytes: phases.iter().map(on_disk).max().unwrap_or(0), memory: phases.concat() }
    }

    pub(super) fn of_evaluation(instance: &Instance, sampling: Option<Sampling>) -> Self {
        let per_node = vectors::<2>(instance, "per-node values");
        let Some(sampling) = sampling else {
            let mut scoring =
                vec![vectors::<1>(instance, "vectors of a sweep"), column(instance, "shares of the gain", 8)];
            if instance.target.is_some() || instance.kept > 0 {
                scoring.push(history(instance, "worth at each step"));
            }
            return Self::of_phases(vec![scoring, vec![per_node]]);
        };
        let walking = buckets(instance, instance.store.nodes() as u64 * sampling.walks);
        let refining = (sampling.depth > 0).then_some(per_node);
        Self::of_phases(vec![
            [walking, column(instance, "estimates", 16)].into_iter().chain(refining).collect(),
        ])
    }
}

pub(crate) fn plan_evaluation(
    store: &Store,
    problem: &Problem,
    strategy: &Strategy,
    resources: &Resources,
) -> Result<Plan> {
    strategy.check_scores(problem.steps)?;
    let instance = Instance::new(store, problem, resources)?;
    Ok(Plan::of_evaluation(&instance, strategy.sampling(&instance, Guarantee::Totals)?))
}

fn vectors<const L: usize>(instance: &Instance, name: &'static str) -> PlanLine {
    let Instance { store, resources, .. } = instance;
    let in_memory = Sweeper::<L>::footprint(store, resources) <= resources.spare();
    PlanLine { name, bytes: 2 * (store.nodes() * size_of::<[f64; L]>()) as u64, in_memory }
}

fn history(instance: &Instance, name: &'static str) -> PlanLine {
    let bytes = 4 * instance.store.nodes() as u64 * instance.steps as u64;
    PlanLine { name, bytes, in_memory: bytes <= History::allowance(instance) as u64 }
}

fn column(instance: &Instance, name: &'static str, node_bytes: u64) -> PlanLine {
    let bytes = instance.store.nodes() as u64 * node_bytes;
    PlanLine { name, bytes, in_memory: bytes <= instance.resources.column_allowance() as u64 }
}

fn buckets(instance: &Instance, walks: u64) -> PlanLine {
    let bytes = 8 * walks.min(WAVE.max(instance.store.out_targets().len() / 8));
    PlanLine { name: "walk buckets", bytes, in_memory: bytes <= instance.resources.spare() as u64 / 3 }
}
