//! Scoring a given set of sources.

use std::fmt;

use super::footprint::Footprint;
use super::refine::estimate_reach;
use super::solution::Source;
use super::strategy::{Guarantee, Sampling, Strategy};
use crate::error::Result;
use crate::model::{Credit, Links, Model, Reach};
use crate::problem::{CostSum, Instance, NodeList, Problem, Role, Score};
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
    model: Model,
    role: u8,
    detail: Detail,
}

enum Detail {
    Shares(Column<Credit>),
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
    strategy.note_unused(resources, false);
    let mut instance = Instance::new(store, problem, resources)?;
    let role = if sources.is_some() { Role::GIVEN } else { Role::ALLOWED };
    if let Some(list) = sources {
        instance.link_from(list, "--sources", role)?;
    }
    let model = Model::new(instance)?;
    note_unfit_sources(&model.instance, problem)?;
    let links = Links::with_roles(role);
    let sampling = strategy.sampling(&model, Guarantee::Totals)?;
    resources
        .require_disk(resources.temp_dir(), Footprint::of_evaluation(&model, sampling).least_scratch_bytes)?;
    let before = model.score(Links::default())?;
    let (after, gain, detail) = match sampling {
        None => {
            let (after, credits) = model.score_with_credits(links)?;
            let gain = model.rule.gain(&before, &after) * model.rule.scale;
            (after, gain, Detail::Shares(credits))
        }
        Some(sampling) => {
            let reach = estimate_reach(&model, links, sampling, strategy.error.is_some(), strategy.seed)?;
            let after = model.mean_reach(&reach)?;
            let (alpha, beta) = problem.objective.weights();
            let gain = alpha * (after.ap - before.ap) + beta * (before.ht - after.ht);
            (after, gain, Detail::Estimates(reach))
        }
    };
    let mut source_count = 0;
    let mut cost = CostSum::default();
    each_source(&model.instance, role, |nodes, costs| {
        source_count += nodes.len() as u64;
        costs.iter().for_each(|&one| cost.add(one));
        Ok(())
    })?;
    Ok(Evaluation {
        before,
        after,
        gain,
        source_count,
        cost: cost.value(),
        sampling,
        stats: stats(),
        model,
        role,
        detail,
    })
}

impl Evaluation {
    /// Shows the sources in the order of their labels. Each one's gain is its exact share of the
    /// whole ([`GainKind::Share`](crate::GainKind::Share)), or NaN if the whole is an estimate.
    pub fn for_each_source(&self, mut visit: impl FnMut(&Source) -> Result<()>) -> Result<()> {
        let model = &self.model;
        let mut source = Source::unknown();
        each_source(&model.instance, self.role, |nodes, costs| {
            let credits = match &self.detail {
                Detail::Shares(all) => all.gather(nodes, |node| node.index())?,
                Detail::Estimates(_) => Vec::new(),
            };
            let mut chances = Vec::new();
            model.each_chance(nodes, |_, _, chance| chances.push(chance))?;
            let relevance = model.rule.relevance_of(nodes)?;
            let mut placer = model.placer()?;
            let mut at = 0;
            model.store.labels_of(&model.resources, nodes, &mut |node, label| {
                label.clone_into(&mut source.node);
                source.cost = costs[at];
                source.chance = chances[at];
                source.relevance = relevance[at];
                if let Some(credit) = credits.get(at) {
                    source.gain = credit.gain * model.rule.scale;
                    source.visits = credit.visits;
                }
                source.set_placement(placer(node)?);
                at += 1;
                visit(&source)
            })
        })
    }

    /// Shows every node's own values, in the order of their labels. Exact ones take another pass
    /// over the graph.
    pub fn for_each_node(&self, mut visit: impl FnMut(NodeScore<'_>) -> Result<()>) -> Result<()> {
        let model = &self.model;
        let exact;
        let reach = match &self.detail {
            Detail::Estimates(reach) => reach,
            Detail::Shares(_) => {
                exact = model.reach(Links::with_roles(self.role), None, model.steps())?;
                &exact
            }
        };
        reach.scan(|first, values| {
            let nodes: Vec<Node> = (first..first + values.len()).map(|node| Node(node as u32)).collect();
            model.store.labels_of(&model.resources, &nodes, &mut |node, label| {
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

/// Relevance says how well candidates fit. Given sources need not be candidates, so tell what they get.
fn note_unfit_sources(instance: &Instance, problem: &Problem) -> Result<()> {
    let outcome = match problem.relevance {
        _ if problem.related => "an unrelated or site-wide node's link takes no walks",
        Some(_) => "one that --relevance does not list has relevance 1",
        None => return Ok(()),
    };
    if let unfit @ 1.. = instance.count_unfit(Role::GIVEN)? {
        instance.resources.note(&format!("--sources: {unfit} would not be candidates; {outcome}"));
    }
    Ok(())
}

/// Shows the nodes with `role` that are not kept, and their costs, some at a time.
fn each_source(
    instance: &Instance,
    role: u8,
    mut visit: impl FnMut(&[Node], &[f64]) -> Result<()>,
) -> Result<()> {
    let mut roles = Vec::new();
    let mut buffer = Vec::new();
    for piece in pieces(0..instance.store.nodes(), PIECE_NODES) {
        Links::default().open_roles(instance, &piece, &mut roles)?;
        let all_costs = instance.costs_of(piece.clone(), &mut buffer)?;
        let chosen = (0..piece.len()).filter(|&at| roles[at] & role != 0);
        let (nodes, costs): (Vec<_>, Vec<_>) =
            chosen.map(|at| (Node((piece.start + at) as u32), all_costs[at])).unzip();
        if !nodes.is_empty() {
            visit(&nodes, &costs)?;
        }
    }
    Ok(())
}
