//! Scoring a given set of sources.

use std::fmt;

use super::plan::Plan;
use super::refine::estimate_reach;
use super::solution::Source;
use super::strategy::{Guarantee, Sampling, Strategy};
use crate::error::Result;
use crate::problem::{Instance, Links, NodeList, Problem, Reach, Role, Score};
use crate::resources::{Column, Resources, Stats, pieces};
use crate::store::{Node, Store};

const PIECE_NODES: usize = 1 << 13;

/// What a given set of links achieves.
///
/// It holds on to the store and to some of the memory limit, so that it can list any number of
/// sources and nodes on demand.
#[non_exhaustive]
pub struct Evaluation {
    /// The exact score without the links.
    pub before: Score,
    /// The score with them.
    pub after: Score,
    /// The improvement of the objective.
    pub gain: f64,
    /// The number of links, apart from the kept ones.
    pub source_count: u64,
    /// The sum of their costs.
    pub cost: f64,
    /// The walks and depth used, if `after` and `gain` come from `Walk` or `Refine`.
    pub sampling: Option<Sampling>,
    /// The work done.
    pub stats: Stats,
    instance: Instance,
    role: u8,
    detail: Detail,
}

enum Detail {
    Shares(Column<f64>),
    Estimates(Column<Reach>),
}

/// How findable the target is from one node.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct NodeScore<'a> {
    /// The node's label.
    pub node: &'a str,
    /// The chance that a walk from it reaches the target.
    pub probability: f64,
    /// The mean steps of a walk from it.
    pub hitting_time: f64,
}

/// Scores the links from `sources`, or, if that is `None`, from every node that the problem allows.
///
/// The methods `Dp` and `Guided` give exact values; `Walk` and `Refine` estimate them.
pub fn evaluate(
    store: &Store,
    problem: &Problem,
    sources: Option<&NodeList>,
    strategy: &Strategy,
    resources: &Resources,
) -> Result<Evaluation> {
    let stats = resources.meter();
    strategy.check_scores(problem.steps)?;
    let mut instance = Instance::new(store, problem, resources)?;
    let role = if sources.is_some() { Role::GIVEN } else { Role::ALLOWED };
    sources.iter().try_for_each(|list| instance.link_from(list, "--sources", role))?;
    let (links, sampling) = (Links::with_roles(role), strategy.sampling(&instance, Guarantee::Totals)?);
    resources.require_disk(resources.temp_dir(), Plan::of_evaluation(&instance, sampling).scratch_bytes)?;
    let before = instance.score(Links::default())?;
    let (after, gain, detail) = match sampling {
        None => {
            let (after, shares) = instance.score_with_shares(links)?;
            let gain = instance.gain(&before, &after);
            (after, gain, Detail::Shares(shares))
        }
        Some(sampling) => {
            let reach = estimate_reach(&instance, links, sampling, strategy.seed)?;
            let (after, (alpha, beta)) = (instance.mean_reach(&reach)?, problem.objective.weights());
            let gain = alpha * (after.ap - before.ap) + beta * (before.ht - after.ht);
            (after, gain, Detail::Estimates(reach))
        }
    };
    let (mut source_count, mut cost) = (0, 0.0);
    each_source(&instance, role, |nodes, costs| {
        source_count += nodes.len() as u64;
        cost += costs.iter().sum::<f64>();
        Ok(())
    })?;
    Ok(Evaluation {
        before,
        after,
        gain,
        source_count,
        cost,
        sampling,
        stats: stats(),
        instance,
        role,
        detail,
    })
}

impl Evaluation {
    /// Shows the sources in the order of their labels. Each one's gain is its exact share of the
    /// whole ([`GainKind::Share`](crate::GainKind::Share)), or NaN if the whole is an estimate.
    pub fn for_each_source(&self, mut visit: impl FnMut(&Source) -> Result<()>) -> Result<()> {
        let Instance { store, resources, .. } = &self.instance;
        let mut source = Source { node: String::new(), cost: 0.0, gain: f64::NAN };
        each_source(&self.instance, self.role, |nodes, costs| {
            let mut gains = Vec::new();
            if let Detail::Shares(shares) = &self.detail {
                shares.scan_sorted(nodes, |node| node.index(), |_, share| gains.push(share))?;
            }
            let mut at = 0;
            store.labels_of(resources, nodes, &mut |_, label| {
                label.clone_into(&mut source.node);
                (source.cost, source.gain) = (costs[at], gains.get(at).copied().unwrap_or(f64::NAN));
                at += 1;
                visit(&source)
            })
        })
    }

    /// Shows every node's own values, in the order of their labels. Exact ones take another pass
    /// over the graph.
    pub fn for_each_node(&self, mut visit: impl FnMut(NodeScore<'_>) -> Result<()>) -> Result<()> {
        let instance = &self.instance;
        let exact;
        let reach = match &self.detail {
            Detail::Estimates(reach) => reach,
            Detail::Shares(_) => {
                exact = instance.reach(Links::with_roles(self.role), None, instance.steps)?;
                &exact
            }
        };
        reach.scan(|first, values| {
            let nodes: Vec<Node> = (first..first + values.len()).map(|node| Node(node as u32)).collect();
            instance.store.labels_of(&instance.resources, &nodes, &mut |node, label| {
                let [probability, hitting_time] = values[node.index() - first];
                visit(NodeScore { node: label, probability: probability.min(1.0), hitting_time })
            })
        })
    }
}

impl fmt::Debug for Evaluation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Evaluation")
            .field("before", &self.before)
            .field("after", &self.after)
            .field("gain", &self.gain)
            .field("source_count", &self.source_count)
            .finish_non_exhaustive()
    }
}

/// Shows the nodes with `role` that are not kept, and their costs, some at a time.
fn each_source(
    instance: &Instance,
    role: u8,
    mut visit: impl FnMut(&[Node], &[f64]) -> Result<()>,
) -> Result<()> {
    let (mut roles, mut spare) = (Vec::new(), Vec::new());
    for piece in pieces(0..instance.store.nodes(), PIECE_NODES) {
        Links::default().open_roles(instance, &piece, &mut roles)?;
        let all_costs = instance.costs_of(piece.clone(), &mut spare)?;
        let chosen = (0..piece.len()).filter(|&at| roles[at] & role != 0);
        let (nodes, costs): (Vec<_>, Vec<_>) =
            chosen.map(|at| (Node((piece.start + at) as u32), all_costs[at])).unzip();
        if !nodes.is_empty() {
            visit(&nodes, &costs)?;
        }
    }
    Ok(())
}
