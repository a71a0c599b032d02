//! Simulated cascades against exact values.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::CascadeModel::{Independent, Walk};
use super::{CascadeModel, CascadeOptions, Detection, cascades};
use crate::error::Error;
use crate::problem::NodeList;
use crate::resources::{Cancel, Resources};
use crate::store::{BuildOptions, Store};

const COUNT: u64 = 60_000;

/// Nodes are numbered from 0, and each has an edge.
struct Graph {
    edges: Vec<(usize, usize, f64)>,
    is_weighted: bool,
}

impl Graph {
    fn unweighted(edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self { edges: edges.into_iter().map(|(from, to)| (from, to, 1.0)).collect(), is_weighted: false }
    }

    /// With cycles, self-loops and lopsided weights. The last node is a dead end.
    fn random(seed: u64, nodes: usize, extra_edges: usize, is_weighted: bool) -> Self {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut ends: Vec<_> = (1..nodes).map(|node| (node - 1, node)).collect();
        ends.extend(
            (0..extra_edges)
                .map(|_| (generator.random_range(0..nodes - 1), generator.random_range(0..nodes))),
        );
        ends.sort_unstable();
        ends.dedup();
        let mut weight = || if is_weighted { generator.random_range(0.0..3.0f64).exp() } else { 1.0 };
        Self { edges: ends.into_iter().map(|(from, to)| (from, to, weight())).collect(), is_weighted }
    }

    /// Node 0 and its leaves, linked both ways.
    fn star(leaves: usize) -> Self {
        Self::unweighted((1..=leaves).flat_map(|leaf| [(0, leaf), (leaf, 0)]))
    }

    fn store(&self) -> Store {
        let edges = self.edges.iter().map(|&(from, to, weight)| (from as u64, to as u64, weight));
        let options = BuildOptions::default();
        if self.is_weighted {
            Store::temporary_from_edges(edges, &options, &roomy()).unwrap()
        } else {
            Store::temporary_from_edges(edges.map(|edge| (edge.0, edge.1)), &options, &roomy()).unwrap()
        }
    }

    fn nodes(&self) -> usize {
        self.edges.iter().map(|edge| edge.0.max(edge.1) + 1).max().unwrap()
    }

    fn chances(&self) -> Vec<(usize, usize, f64)> {
        let total = |node| self.edges.iter().filter(|edge| edge.0 == node).map(|edge| edge.2).sum::<f64>();
        self.edges.iter().map(|&(from, to, weight)| (from, to, weight / total(from))).collect()
    }

    /// The chance that a walk is first detected at each step.
    fn walk_delays(&self, sensors: &[usize], steps: usize) -> Vec<f64> {
        let mut mass = vec![1.0 / self.nodes() as f64; self.nodes()];
        let chances = self.chances();
        let step = |_| {
            let detected = sensors.iter().map(|&sensor| std::mem::take(&mut mass[sensor])).sum();
            let before = std::mem::replace(&mut mass, vec![0.0; self.nodes()]);
            chances.iter().for_each(|&(from, to, chance)| mass[to] += before[from] * chance);
            detected
        };
        (0..=steps).map(step).collect()
    }

    /// The same for an independent cascade, by playing out every outcome of the edges' coins.
    fn independent_delays(&self, sensors: &[usize], steps: usize) -> Vec<f64> {
        let nodes = self.nodes();
        let chances = self.chances();
        let mut delays = vec![0.0; steps + 1];
        for outcome in 0..1u32 << chances.len() {
            let wins = |edge: usize| outcome >> edge & 1 == 1;
            let likelihood = |(edge, &(_, _, chance))| if wins(edge) { chance } else { 1.0 - chance };
            let likelihood: f64 = chances.iter().enumerate().map(likelihood).product();
            for start in 0..nodes {
                let mut active_at = vec![None; nodes];
                active_at[start] = Some(0);
                for step in 0..steps {
                    for (edge, &(from, to, _)) in chances.iter().enumerate() {
                        if wins(edge) && active_at[from] == Some(step) {
                            active_at[to].get_or_insert(step + 1);
                        }
                    }
                }
                if let Some(delay) = sensors.iter().filter_map(|&sensor| active_at[sensor]).min() {
                    delays[delay] += likelihood / nodes as f64;
                }
            }
        }
        delays
    }

    /// Checks the cascades against the exact chance of each delay.
    #[track_caller]
    fn assert_delays(&self, model: CascadeModel, sensors: &[usize], exact: &[f64]) {
        let options = options(model, COUNT, exact.len() as u32 - 1);
        let found = &cascades(&self.store(), &[set(sensors)], &options, &roomy()).unwrap()[0];
        for (&count, &chance) in found.by_delay.iter().zip(exact) {
            let mean = COUNT as f64 * chance;
            let miss = (1.0 - chance).abs();
            assert!((count as f64 - mean).abs() <= 4.5 * (mean * miss).sqrt(), "{found:?} against {exact:?}");
        }
        let coverage: f64 = exact.iter().sum();
        let delay =
            exact.iter().enumerate().map(|(step, chance)| step as f64 * chance).sum::<f64>() / coverage;
        assert!((found.coverage - coverage).abs() <= 4.0 * found.coverage_error.unwrap() + 1e-12);
        assert!((found.delay.unwrap() - delay).abs() <= 4.0 * found.delay_error.unwrap() + 1e-12);
    }
}

fn roomy() -> Resources {
    Resources::builder().memory(256 << 20).threads(1).build().unwrap()
}

fn set(nodes: &[usize]) -> NodeList {
    NodeList::Labels(nodes.iter().map(usize::to_string).collect())
}

fn options(model: CascadeModel, count: u64, steps: u32) -> CascadeOptions {
    CascadeOptions { model, count, steps, seed: 7 }
}

#[test]
fn walks_agree_with_their_exact_values() {
    for seed in 0..6 {
        let graph = Graph::random(seed, 40, 70, seed % 2 == 1);
        let sensors = [3, 17, 39 - seed as usize / 3];
        graph.assert_delays(Walk, &sensors, &graph.walk_delays(&sensors, 1 + 2 * seed as usize));
    }
}

#[test]
fn cascades_run_down_a_one_way_path_until_their_steps_are_spent() {
    let path = Graph::unweighted((0..9).map(|node| (node, node + 1)));
    for model in [Walk, Independent] {
        path.assert_delays(model, &[9], &[0.1; 5]);
        path.assert_delays(model, &[2], &[0.1, 0.1, 0.1, 0.0, 0.0]);
    }
}

#[test]
fn independent_cascades_on_a_two_way_path_halve_at_each_inner_node() {
    let path = Graph::unweighted((0..4).flat_map(|node| [(node, node + 1), (node + 1, node)]));
    // The far end has one edge, so it passes the cascade on for certain.
    path.assert_delays(
        Independent,
        &[0],
        &[1.0, 0.5, 0.25, 0.125, 0.125, 0.0, 0.0].map(|chance| chance / 5.0),
    );
}

#[test]
fn the_centre_of_a_star_gets_one_chance_at_each_leaf() {
    // It misses three leaves of eight with chance (7/8)^3, whether it starts or one of the other five does.
    let hit = 1.0 - (7.0f64 / 8.0).powi(3);
    let exact = [3.0, hit, 5.0 * hit, 0.0, 0.0, 0.0].map(|chance| chance / 9.0);
    Graph::star(8).assert_delays(Independent, &[2, 5, 8], &exact);
}

#[test]
fn the_centre_of_a_weighted_star_tries_each_leaf_by_its_weight() {
    for weights in [[1.0, 90.0, 9.0], [70.0, 5.0, 25.0], [49.0, 2.0, 49.0], [50.0, 25.0, 25.0]] {
        let edges = (1..=3).flat_map(|leaf| [(0, leaf, weights[leaf - 1]), (leaf, 0, 1.0)]).collect();
        let star = Graph { edges, is_weighted: true };
        for leaves in [&[1][..], &[2], &[3], &[1, 3]] {
            let hit = 1.0 - leaves.iter().map(|leaf| 1.0 - weights[leaf - 1] / 100.0).product::<f64>();
            let sensors = leaves.len() as f64;
            let exact = [sensors, hit, (3.0 - sensors) * hit, 0.0, 0.0].map(|chance| chance / 4.0);
            star.assert_delays(Independent, leaves, &exact);
        }
    }
}

#[test]
fn independent_cascades_agree_with_every_outcome_played_out() {
    for seed in 0..6 {
        let graph = Graph::random(seed, 6, 8, seed % 2 == 1);
        let sensors = [5, seed as usize % 3];
        graph.assert_delays(Independent, &sensors, &graph.independent_delays(&sensors, 6));
    }
}

#[test]
fn figures_do_not_depend_on_memory_or_threads() {
    for (model, is_weighted) in [(Walk, false), (Walk, true), (Independent, false), (Independent, true)] {
        let mut graph = Graph::random(1, 300, 500, is_weighted);
        // A hub whose row is many times the cramped memory's share.
        graph.edges.extend(Graph::star(299).edges.into_iter().filter(|edge| edge.0 % 2 == 0));
        let store = graph.store();
        let sets = [set(&[1, 50, 299]), set(&(100..250).collect::<Vec<_>>())];
        let options = options(model, 3000, 6);
        let expected = cascades(&store, &sets, &options, &roomy()).unwrap();
        for (spare, threads) in [(0, 1), (20_000, 2), (3 << 20, 2)] {
            let cramped = Resources::builder().threads(threads).cramped(spare).build().unwrap();
            let meter = cramped.meter();
            assert_eq!(cascades(&store, &sets, &options, &cramped).unwrap(), expected);
            assert!(spare > 0 || meter().bytes_written > 0);
        }
        assert_ne!(
            cascades(&store, &sets, &CascadeOptions { seed: 8, ..options }, &roomy()).unwrap(),
            expected
        );
    }
}

#[test]
fn any_number_of_sets_see_the_same_cascades_as_each_would_alone() {
    let store = Graph::random(2, 40, 70, false).store();
    let sets: Vec<_> = (0..35).map(|node| set(&[node, node + 5, node])).collect();
    for model in [Walk, Independent] {
        let run = |sets: &[NodeList]| cascades(&store, sets, &options(model, 500, 5), &roomy()).unwrap();
        let together = run(&sets);
        assert_eq!(together, sets.chunks(1).flat_map(run).collect::<Vec<_>>());
        assert!(together.iter().all(|detection| detection.sensors == 2));
    }
}

#[test]
fn every_batch_is_counted_and_is_new() {
    let store = Graph::star(3).store();
    let sets = [set(&[0]), set(&[1])];
    for model in [Walk, Independent] {
        let run = |count| cascades(&store, &sets, &options(model, count, 1), &roomy()).unwrap();
        let one = run(1 << 19);
        let more = run((1 << 20) + 1);
        assert_eq!(more[0].detected, (1 << 20) + 1);
        assert!(more[1].detected.abs_diff(2 * one[1].detected) > 1);
        assert!((more[1].coverage - 1.0 / 3.0).abs() < 4.0 * more[1].coverage_error.unwrap());
    }
}

#[test]
fn cascades_can_take_the_most_steps() {
    let store = Graph::unweighted((0..1100).map(|node| (node, node + 1))).store();
    let sets = [set(&[1100])];
    let run = |model| cascades(&store, &sets, &options(model, 4000, 1000), &roomy()).unwrap();
    let walks = run(Walk);
    assert_eq!(walks, run(Independent));
    assert!(walks[0].by_delay[1000] > 0 && walks[0].coverage < 0.95);
}

#[test]
fn errors_are_those_of_a_sample_mean() {
    let some = Detection::new(1, vec![1, 0, 1], 4);
    assert_eq!((some.coverage, some.delay, some.delay_error), (0.5, Some(1.0), Some(1.0)));
    assert_eq!(some.coverage_error, Some((1.0f64 / 12.0).sqrt()));
    let none = Detection::new(1, vec![0, 0], 1);
    assert_eq!((none.coverage, none.coverage_error, none.delay, none.delay_error), (0.0, None, None, None));
}

#[test]
fn bad_jobs_are_refused_and_cancelled_ones_stop() {
    let store = Graph::star(3).store();
    for (count, steps) in [(0, 1), (u64::MAX, 1), (1, 0), (1, 1001)] {
        let outcome = cascades(&store, &[set(&[0])], &options(Walk, count, steps), &roomy());
        assert!(matches!(outcome, Err(Error::Invalid { .. })));
    }
    let outcome = cascades(&store, &[set(&[9])], &options(Walk, 1, 1), &roomy());
    assert!(matches!(outcome, Err(Error::UnknownNode { .. })));
    for model in [Walk, Independent] {
        let cancel = Cancel::default();
        let resources = Resources::builder().cancel(cancel.clone()).on_event(move |_| cancel.cancel());
        let outcome =
            cascades(&store, &[set(&[0])], &options(model, 1 << 40, 5), &resources.build().unwrap());
        assert!(matches!(outcome, Err(Error::Cancelled)));
    }
}
