//! The engine, the bounds and the methods against a plain dense model.

mod estimates;
mod exact;
mod invariance;
mod plain;
mod refusals;
mod steps;

use proptest::test_runner::{Config, RngSeed};

use super::{Method, Optimization, Solution, Strategy};
use crate::error::Result;
use crate::problem::{Budget, NodeList, Problem};
use crate::resources::{NoJournal, Resources};
use crate::store::Store;

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2017), failure_persistence: None, ..Config::default() }
}

fn roomy() -> Resources {
    Resources::builder().memory(256 << 20).threads(1).build().unwrap()
}

fn labels(nodes: &[usize]) -> NodeList {
    NodeList::Labels(nodes.iter().map(usize::to_string).collect())
}

fn sampled(method: Method, walks: u64) -> Strategy {
    Strategy { walks: Some(walks), ..method.into() }
}

fn solve(
    store: &Store,
    problem: &Problem,
    budget: Budget,
    strategy: &Strategy,
    resources: &Resources,
) -> Result<Solution> {
    Optimization::prepare(store, problem, budget, strategy, resources)?.run(&mut NoJournal)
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
