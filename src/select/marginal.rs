//! The paper's oracle call: the marginal gains of given nodes.

use super::refine;
use super::strategy::{Guarantee, Method, Sampling, Strategy};
use crate::error::Result;
use crate::model::{Candidate, Links, Model};
use crate::problem::{Instance, Lookup, NodeList, Problem, Role};
use crate::resources::{NoJournal, Resources, StepKey};
use crate::sample::{Draw, FirstWins, Pool, Sample};
use crate::store::{Node, Store};

/// What a link from each of `nodes`, on its own, would add to the links from `over`.
///
/// The method `Dp` is exact. `Walk`, `Refine` and `Guided` give unbiased estimates, from walks that
/// all the nodes share. A node that is in `over`, is kept or is the target gains 0.
pub fn marginal_gains(
    store: &Store,
    problem: &Problem,
    nodes: &[impl AsRef<str>],
    over: &NodeList,
    strategy: &Strategy,
    resources: &Resources,
) -> Result<Vec<f64>> {
    strategy.check_scores(problem.steps)?;
    let mut instance = Instance::new(store, problem, resources)?;
    instance.link_from(over, "the given set", Role::GIVEN)?;
    let lookup = Lookup { store, resources, option: "the node" };
    let asked = nodes.iter().map(|label| lookup.one(label.as_ref(), "check the spelling"));
    let asked = asked.collect::<Result<Vec<_>>>()?;
    let mut open = Vec::new();
    for &node in &asked {
        let links_already = instance.roles.get(node.index())? & (Role::GIVEN | Role::KEPT) != 0;
        if Some(node) != instance.target && !links_already {
            open.push(node);
        }
    }
    open.sort_unstable();
    open.dedup();

    let model = Model::new(instance)?;
    let links = Links::with_roles(Role::GIVEN);
    let sampling = strategy.sampling(&model, Guarantee::EveryGain)?;
    let mut gains = Vec::with_capacity(open.len());
    if strategy.method == Method::Dp || sampling.is_some_and(|sampling| sampling.is_exact(&model)) {
        let given = model.rule.value(&model.score(links)?);
        let values = model.values_with(links, &open, &mut NoJournal)?;
        gains.extend(values.iter().map(|value| (value - given).max(0.0)));
    } else {
        for some in open.chunks(Pool::MOST_MEMBERS) {
            gains.extend(estimate(&model, links, some, sampling, strategy)?);
        }
    }
    let gain = |node| open.binary_search(node).map_or(0.0, |at| gains[at].max(0.0) * model.rule.scale);
    Ok(asked.iter().map(gain).collect())
}

fn estimate(
    model: &Model,
    links: Links<'_>,
    nodes: &[Node],
    sampling: Option<Sampling>,
    strategy: &Strategy,
) -> Result<Vec<f64>> {
    let mut members = Vec::with_capacity(nodes.len());
    model.each_chance(nodes, |node, degree, chance| {
        members.push(Candidate { node, degree, cost: 1.0, chance, bound: f64::INFINITY });
    })?;
    let pool = Pool::new(&model.resources, members)?;
    let key = StepKey(strategy.seed);
    let limits = strategy.limits;
    if let Some(sampling) = sampling {
        return Ok(refine::sample(model, links, &pool, sampling, limits, key, &mut NoJournal)?.alone);
    }
    let first_wins = FirstWins::measure(model, links, &pool, model.steps())?;
    let early_walks =
        strategy.walks.map_or(limits.most_walks(model, 1.0), |walks| walks.saturating_mul(pool.len() as u64));
    let draw = Draw { links, early_walks, late_walks: None, key };
    Ok(Sample::draw(model, &pool, first_wins, draw, &mut NoJournal)?.alone)
}
