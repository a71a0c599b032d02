//! The engine, the bounds and the methods against a plain dense model.

mod advice;
mod budgets;
mod certificates;
mod estimates;
mod invariance;
mod optimum;
mod plain;
mod plans;
mod refusals;
mod scores;
mod search;
mod steps;

use std::sync::{Arc, Mutex};

use proptest::test_runner::{Config, RngSeed};

use crate::error::Result;
use crate::job::Optimization;
use crate::problem::{Budget, NodeList, Problem};
use crate::resources::{Event, NoJournal, Resources};
use crate::select::{Method, SearchLimits, Solution, Strategy};
use crate::store::Store;

const GREEDY_METHODS: [Method; 4] = [Method::Guided, Method::Dp, Method::Walk, Method::Refine];
const ALL_METHODS: [Method; 8] = {
    use Method::*;
    [Guided, Dp, Walk, Refine, Degree, InDegree, Pagerank, Random]
};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

fn roomy() -> Resources {
    Resources::builder().memory(256 << 20).threads(1).build().unwrap()
}

/// Resources, and a function that takes the notes made since it was last called.
fn listening() -> (Resources, impl Fn() -> String) {
    let notes = Arc::new(Mutex::new(String::new()));
    let heard = notes.clone();
    let listener = move |event: Event<'_>| {
        if let Event::Note { text } = event {
            heard.lock().unwrap().push_str(text);
        }
    };
    let resources = Resources::builder().memory(256 << 20).on_event(listener).build().unwrap();
    (resources, move || std::mem::take(&mut *notes.lock().unwrap()))
}

fn labels(nodes: &[usize]) -> NodeList {
    NodeList::Labels(nodes.iter().map(usize::to_string).collect())
}

fn sampled(method: Method, walks: u64) -> Strategy {
    Strategy { walks: Some(walks), ..method.into() }.with_small_samples()
}

fn solve(
    store: &Store,
    problem: &Problem,
    budget: Budget,
    strategy: &Strategy,
    resources: &Resources,
) -> Result<Solution> {
    let strategy = strategy.clone().with_small_samples();
    Optimization::prepare(store, problem, budget, &strategy, resources)?.run(&mut NoJournal)
}

fn with_shortlist(shortlist_len: usize, strategy: impl Into<Strategy>) -> Strategy {
    let strategy = strategy.into().with_small_samples();
    Strategy { limits: SearchLimits { shortlist_len, ..strategy.limits }, ..strategy }
}

fn picked(solution: &Solution) -> Vec<usize> {
    solution.sources.iter().map(|source| source.node.parse().unwrap()).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs() + 1e-13,
        "found {found}, expected {expected}"
    );
}
