//! The model straight from its recurrences, on a dense matrix, and random cases for it.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{labels, roomy};
use crate::problem::{Budget, NodeValues, Objective, Problem};
use crate::resources::Resources;
use crate::select::{Solution, Strategy};
use crate::store::{BuildOptions, Store};

/// A graph on nodes `0..n`, and a problem on it.
pub(super) struct Case {
    pub edges: Vec<(usize, usize, f64)>,
    pub weighted: bool,
    pub problem: Problem,
    pub target: Option<usize>,
    pub keep: Vec<usize>,
    pub exclude: Vec<usize>,
    pub start: Vec<f64>,
    pub costs: Vec<f64>,
    /// `None` for a node that the table does not list.
    pub relevance: Vec<Option<f64>>,
}

fn table(values: &[f64]) -> NodeValues {
    NodeValues::Pairs(values.iter().enumerate().map(|(node, &value)| (node.to_string(), value)).collect())
}

impl Case {
    pub(super) fn of_edges(edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let edges: Vec<_> = edges.into_iter().map(|(from, to)| (from, to, 1.0)).collect();
        let ones = vec![1.0; edges.iter().map(|edge| edge.0.max(edge.1) + 1).max().unwrap()];
        Self {
            edges,
            weighted: false,
            problem: Problem::default(),
            target: None,
            keep: Vec::new(),
            exclude: Vec::new(),
            relevance: vec![Some(1.0); ones.len()],
            start: ones.clone(),
            costs: ones,
        }
    }

    /// Has dead ends, self-loops, mutual edges and a hub, and each option some of the time.
    pub(super) fn random(seed: u64, nodes: usize) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut pairs = std::collections::BTreeSet::new();
        for node in 0..nodes {
            pairs.insert((rng.random_range(0..nodes) & !1, node));
            let other = rng.random_range(0..nodes);
            match rng.random_range(0..6) {
                0 => pairs.extend([(node, other), (other, node)]),
                1 => pairs.extend([(node, node)]),
                2 | 3 => pairs.extend([(node, other), (0, node)]),
                _ => {}
            }
        }
        let mut case = Self::of_edges(pairs);
        case.weighted = rng.random_bool(0.5);
        if case.weighted {
            case.edges.iter_mut().for_each(|edge| edge.2 = rng.random_range(0.1..4.0));
        }
        case.problem.steps = rng.random_range(2..8);
        case.problem.link_weight = [0.3, 1.0, 10.0][rng.random_range(0..3)];
        let mix = Objective::Mix { alpha: 3.0, beta: 0.5 };
        case.problem.objective =
            [Objective::Probability, Objective::HittingTime, mix][rng.random_range(0..3)];
        let mut special: Vec<usize> = (0..nodes).collect();
        special.shuffle(rng);
        if rng.random_bool(0.5) {
            case.target = Some(special[0]);
            case.problem.target = Some(special[0].to_string());
        }
        if rng.random_bool(0.4) {
            case.keep = vec![special[1]];
            case.problem.keep = Some(labels(&case.keep));
            case.exclude = vec![special[2]];
            case.problem.exclude = Some(labels(&case.exclude));
        }
        if rng.random_bool(0.4) {
            case.start = (0..nodes).map(|_| f64::from(rng.random_range(0..4))).collect();
            case.start[special[3]] = 2.5;
            case.problem.start_weights = Some(table(&case.start));
        }
        case.problem.leave = [None, None, Some(0.0), Some(0.3)][rng.random_range(0..4)];
        if rng.random_bool(0.4) {
            case.problem.link_weight = 1.0;
            case.problem.link_share = Some([0.1, 0.5][rng.random_range(0..2)]);
        }
        if rng.random_bool(0.4) {
            case.relevance.fill_with(|| Some(rng.random_range(0.05..2.0)));
            case.relevance[special[rng.random_range(1..5)]] = None;
            let listed = (0..nodes).filter_map(|node| Some((node.to_string(), case.relevance[node]?)));
            case.problem.relevance = Some(NodeValues::pairs(listed));
        }
        case
    }

    pub(super) fn solve(&self, budget: Budget, strategy: &Strategy) -> Solution {
        super::solve(&self.store(None, &roomy()), &self.problem, budget, strategy, &roomy()).unwrap()
    }

    pub(super) fn with_costs(mut self, cost: impl Fn(usize) -> f64) -> Self {
        self.costs = (0..self.nodes()).map(cost).collect();
        self.problem.costs = Some(table(&self.costs));
        self
    }

    pub(super) fn nodes(&self) -> usize {
        self.start.len()
    }

    pub(super) fn store(&self, interval_nodes: Option<u32>, resources: &Resources) -> Store {
        let options = BuildOptions { interval_nodes, ..BuildOptions::default() };
        let edges = self.edges.iter().map(|&(from, to, weight)| (from as u64, to as u64, weight));
        let built = if self.weighted {
            Store::temporary_from_edges(edges, &options, resources)
        } else {
            Store::temporary_from_edges(edges.map(|edge| (edge.0, edge.1)), &options, resources)
        };
        built.unwrap()
    }

    pub(super) fn candidates(&self) -> Vec<usize> {
        let links_already =
            |node| self.edges.iter().any(|edge| edge.0 == node && Some(edge.1) == self.target);
        let is_barred =
            |node| Some(node) == self.target || links_already(node) || self.relevance[node].is_none();
        (0..self.nodes())
            .filter(|node| !is_barred(*node) && !self.keep.contains(node) && !self.exclude.contains(node))
            .collect()
    }

    /// The chance that the link from `source` takes a walk.
    pub(super) fn chance(&self, source: usize) -> f64 {
        let relevance = self.relevance[source].unwrap_or(1.0);
        let out: f64 = self.edges.iter().filter(|edge| edge.0 == source).map(|edge| edge.2).sum();
        let link = self.problem.link_weight * relevance;
        self.problem
            .link_share
            .map_or(link / (link + if out > 0.0 { out } else { 1.0 }), |share| share * relevance)
    }

    /// The transition matrix. Node `n` is the new target, and node `n + 1` holds the walks that have left.
    fn matrix(&self, sources: &[usize]) -> Vec<Vec<f64>> {
        let n = self.nodes();
        let leave = self.problem.leave;
        let target = self.target.unwrap_or(n);
        let gone = n + 1;
        let mut rows = vec![vec![0.0; n + 2]; n + 2];
        self.edges.iter().for_each(|&(from, to, weight)| rows[from][to] = weight);
        for (node, row) in rows.iter_mut().enumerate() {
            if row.iter().all(|&weight| weight == 0.0) {
                row[if leave.is_some() { gone } else { node }] = 1.0;
            }
            let is_linked = sources.contains(&node) || self.keep.contains(&node);
            let total = row.iter().sum::<f64>();
            let taken = if is_linked { self.chance(node) } else { 0.0 };
            row.iter_mut().for_each(|weight| *weight *= (1.0 - taken) / total);
            row[target] += taken;
            row.iter_mut().for_each(|chance| *chance *= 1.0 - leave.unwrap_or(0.0));
            row[gone] += leave.unwrap_or(0.0);
        }
        rows
    }

    /// Each node's probability and hitting time.
    pub(super) fn reach(&self, sources: &[usize]) -> Vec<[f64; 2]> {
        let rows = self.matrix(sources);
        let target = self.target.unwrap_or(self.nodes());
        let mut reach = vec![[0.0; 2]; rows.len()];
        reach[target] = [1.0, 0.0];
        for _ in 0..self.problem.steps {
            let mean = |row: &[f64], lane: usize| {
                row.iter().zip(&reach).map(|(chance, value)| chance * value[lane]).sum::<f64>()
            };
            reach = rows.iter().map(|row| [mean(row, 0), 1.0 + mean(row, 1)]).collect();
            reach[target] = [1.0, 0.0];
        }
        reach[..self.nodes()].to_vec()
    }

    /// The visits that one walk pays to each node.
    pub(super) fn visits(&self, sources: &[usize]) -> Vec<f64> {
        let rows = self.matrix(sources);
        let mut mass = self.start.clone();
        let mut visits = vec![0.0; self.nodes()];
        if let Some(target) = self.target {
            mass[target] = 0.0;
        }
        let total: f64 = mass.iter().sum();
        for _ in 0..self.problem.steps {
            visits.iter_mut().zip(&mass).for_each(|(visits, mass)| *visits += mass / total);
            let into = |node: usize| mass.iter().zip(&rows).map(|(mass, row)| mass * row[node]).sum();
            mass = (0..self.nodes())
                .map(|node| if Some(node) == self.target { 0.0 } else { into(node) })
                .collect();
        }
        visits
    }

    /// D-AP and D-HT.
    pub(super) fn score(&self, sources: &[usize]) -> [f64; 2] {
        let reach = self.reach(sources);
        let starts = (0..self.nodes()).filter(|&node| Some(node) != self.target);
        let total: f64 = starts.clone().map(|node| self.start[node]).sum();
        [0, 1]
            .map(|lane| starts.clone().map(|node| self.start[node] * reach[node][lane]).sum::<f64>() / total)
    }

    pub(super) fn gain(&self, sources: &[usize]) -> f64 {
        let (alpha, beta) = self.problem.objective.weights();
        let before = self.score(&[]);
        let after = self.score(sources);
        alpha * (after[0] - before[0]) + beta * (before[1] - after[1])
    }

    pub(super) fn marginal(&self, node: usize, over: &[usize]) -> f64 {
        self.gain(&[over, &[node]].concat()) - self.gain(over)
    }

    /// The best gain within `budget`, by trying every set.
    pub(super) fn optimum(&self, budget: f64) -> f64 {
        let candidates = self.candidates();
        let set = |bits: u32| {
            (0..candidates.len())
                .filter(|at| bits >> at & 1 == 1)
                .map(|at| candidates[at])
                .collect::<Vec<_>>()
        };
        let is_affordable =
            |set: &Vec<usize>| set.iter().map(|&node| self.costs[node]).sum::<f64>() <= budget;
        (0..1 << candidates.len())
            .map(set)
            .filter(is_affordable)
            .map(|set| self.gain(&set))
            .fold(0.0, f64::max)
    }
}
