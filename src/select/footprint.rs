//! What a job will keep in memory, and the scratch disk that it needs for the rest.

use super::refine::MEMBER_BOOST;
use super::selection::Selector;
use super::strategy::{Guarantee, Method, Sampling, Strategy};
use crate::engine::{Launch, Sweeper, WalkPlan};
use crate::error::Result;
use crate::model::{Credit, History, LANES, Model, Reach};
use crate::problem::{Instance, Problem};
use crate::resources::{Resources, Share};
use crate::sample::Coverage;
use crate::store::Store;

/// An event on disk: in a sorted run, and again in a merged one.
const EVENT_BYTES: u64 = 16;

/// The structures that grow with the graph. They take turns, so their sum may exceed the limit.
#[derive(Debug, Clone)]
pub(crate) struct Footprint {
    pub memory: Vec<Structure>,
    /// What is sure to be on disk at once.
    pub least_scratch_bytes: u64,
    /// What is on disk at once if every step of every walk meets a candidate. Only walking tells how many do.
    pub scratch_bytes: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct Structure {
    pub name: &'static str,
    pub bytes: u64,
    pub in_memory: bool,
    /// Whether `bytes` is only the most that it can take.
    pub is_at_most: bool,
}

impl Structure {
    pub(crate) fn within(model: &Model, share: Share, name: &'static str, bytes: u64) -> Self {
        Self { name, bytes, in_memory: bytes <= model.resources.share(share) as u64, is_at_most: false }
    }

    pub(crate) fn at_most(self) -> Self {
        Self { is_at_most: true, ..self }
    }
}

impl Footprint {
    pub(crate) fn of_selection(selector: &Selector) -> Self {
        let model = &selector.model;
        let mut surveying =
            vec![vectors::<1>(model, "vectors of a sweep"), history(model, "visits at each step", 1)];
        let missed = history(model, "worth at each step", 2);
        let absorbs_at_first = model.instance.target.is_some() || model.instance.kept > 0;
        surveying.push(if absorbs_at_first { missed } else { missed.at_most() });

        let members = model.instance.candidates.min(selector.strategy.limits.shortlist_len as u64);
        let usual = selector.strategy.limits.most_walks(model, 1.0);
        let (scoring, walks) = match (selector.method(), selector.sampling) {
            (Method::Dp, _) => (vec![exact_gains(model), column::<f64>(model, "known gains")], usual),
            (_, Some(sampling)) => {
                // Hubs at most double the walks from every node.
                let everywhere = 2 * model.store.nodes() as u64 * sampling.walks;
                let boosted = usual.min(sampling.walks.saturating_mul(MEMBER_BOOST * members));
                let starts = vec![column::<f64>(model, "weights of walks"), launches(model)];
                (starts, usual.max(everywhere + boosted))
            }
            (Method::Guided, _) => {
                let walks = selector.strategy.walks.map_or(usual, |walks| walks.saturating_mul(members));
                (vec![column::<f64>(model, "known gains").at_most()], walks)
            }
            _ => {
                return Self::of_phases(vec![
                    surveying,
                    vec![column::<f64>(model, "scores of the baseline")],
                ]);
            }
        };
        let entries = walks.saturating_mul(members.min(model.steps() as u64));
        let terms = members * (model.steps() * size_of::<f64>()) as u64;
        let sampling = [
            Structure::within(model, Share::LONG_LIVED, "first wins", terms),
            buckets(model, walks),
            events(model, walks, model.steps() as u64 + 1),
            Structure::within(
                model,
                Share::LONG_LIVED,
                "index of walks",
                entries.saturating_mul(Coverage::ENTRY_BYTES),
            ),
        ];
        Self::of_phases(vec![
            surveying,
            scoring.into_iter().chain(sampling.map(Structure::at_most)).collect(),
        ])
    }

    pub(super) fn of_evaluation(model: &Model, sampling: Option<Sampling>) -> Self {
        let per_node = vectors::<2>(model, "per-node values");
        let Some(sampling) = sampling else {
            let mut scoring = vec![
                vectors::<1>(model, "vectors of a sweep"),
                column::<Credit>(model, "shares of the gain"),
            ];
            if model.instance.target.is_some() || model.instance.kept > 0 {
                scoring.push(history(model, "worth at each step", 1));
            }
            return Self::of_phases(vec![scoring, vec![per_node]]);
        };
        let walks = model.store.nodes() as u64 * sampling.walks;
        let walking = [
            launches(model),
            buckets(model, walks),
            events(model, walks, 1),
            column::<Reach>(model, "estimates"),
        ];
        Self::of_phases(vec![walking.into_iter().chain((sampling.depth > 0).then_some(per_node)).collect()])
    }

    pub(crate) fn of_phases(phases: Vec<Vec<Structure>>) -> Self {
        let on_disk = |counts: fn(&Structure) -> bool| {
            let of_phase = |phase: &Vec<Structure>| {
                let spilled = phase.iter().filter(|structure| !structure.in_memory && counts(structure));
                spilled.fold(0, |sum: u64, structure| sum.saturating_add(structure.bytes))
            };
            phases.iter().map(of_phase).max().unwrap_or(0)
        };
        Self {
            least_scratch_bytes: on_disk(|structure| !structure.is_at_most),
            scratch_bytes: on_disk(|_| true),
            memory: phases.concat(),
        }
    }
}

pub(crate) fn footprint_of_evaluation(
    store: &Store,
    problem: &Problem,
    strategy: &Strategy,
    resources: &Resources,
) -> Result<Footprint> {
    strategy.check_scores(problem.steps)?;
    let model = Model::new(Instance::new(store, problem, resources)?)?;
    Ok(Footprint::of_evaluation(&model, strategy.sampling(&model, Guarantee::Totals)?))
}

pub(crate) fn vectors<const L: usize>(
    Model { store, resources, .. }: &Model,
    name: &'static str,
) -> Structure {
    let bytes = 2 * (store.nodes() * size_of::<[f64; L]>()) as u64;
    Structure { name, bytes, in_memory: Sweeper::<L>::is_resident(store, resources), is_at_most: false }
}

fn exact_gains(model: &Model) -> Structure {
    let name = "vectors of exact gains";
    match model.lanes() {
        1 => vectors::<1>(model, name),
        2 => vectors::<2>(model, name),
        _ => vectors::<LANES>(model, name),
    }
}

/// `alive` counts the histories that are in use once this one is.
fn history(model: &Model, name: &'static str, alive: usize) -> Structure {
    let bytes = History::bytes(model);
    Structure {
        name,
        bytes: bytes as u64,
        in_memory: alive * bytes <= History::allowance(model),
        is_at_most: false,
    }
}

pub(crate) fn column<T>(model: &Model, name: &'static str) -> Structure {
    Structure::within(model, Share::LONG_LIVED, name, (model.store.nodes() * size_of::<T>()) as u64)
}

fn launches(model: &Model) -> Structure {
    Structure::within(
        model,
        Share::BATCH,
        "starts of walks",
        (model.store.nodes() * size_of::<Launch>()) as u64,
    )
}

fn under_way(model: &Model, walks: u64) -> u64 {
    walks.min(WalkPlan::wave_len(&model.store, model.steps() as u32))
}

fn buckets(model: &Model, walks: u64) -> Structure {
    Structure::within(
        model,
        Share::OPEN_CHUNKS,
        "walk buckets",
        size_of::<u64>() as u64 * under_way(model, walks),
    )
}

fn events(model: &Model, walks: u64, per_walk: u64) -> Structure {
    let bytes = EVENT_BYTES * under_way(model, walks) * per_walk;
    Structure::within(model, Share::OPEN_CHUNKS, "events of walks", bytes).at_most()
}
