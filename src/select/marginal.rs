//! The paper's oracle call: the marginal gains of given nodes.

use super::estimator::{Estimator, Pool, Walks};
use super::strategy::{Guarantee, Method, Sampling, Strategy};
use crate::error::Result;
use crate::problem::{Instance, Links, Lookup, NodeList, Problem, Role, Survey};
use crate::resources::{NoJournal, Resources};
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
    let asked = nodes
        .iter()
        .map(|label| lookup.one(label.as_ref(), "check the spelling"))
        .collect::<Result<Vec<_>>>()?;
    let mut open = Vec::new();
    for &node in &asked {
        if Some(node) != instance.target
            && instance.roles.get(node.index())? & (Role::GIVEN | Role::KEPT) == 0
        {
            open.push(node);
        }
    }
    open.sort_unstable();
    open.dedup();

    let (links, sampling) =
        (Links::with_roles(Role::GIVEN), strategy.sampling(&instance, Guarantee::EveryGain)?);
    let is_exact =
        strategy.method == Method::Dp || sampling.is_some_and(|sampling| sampling.is_exact(&instance));
    let mut gains = Vec::with_capacity(open.len());
    if is_exact {
        let given = instance.value(&instance.score(links)?);
        gains.extend(instance.values_with(links, &open)?.iter().map(|value| (value - given).max(0.0)));
    } else {
        for some in open.chunks(Survey::longest(instance.steps)) {
            gains.extend(estimate(&instance, links, some, sampling, strategy)?);
        }
    }
    Ok(asked
        .iter()
        .map(|node| open.binary_search(node).map_or(0.0, |at| gains[at] * instance.scale))
        .collect())
}

fn estimate(
    instance: &Instance,
    links: Links<'_>,
    nodes: &[Node],
    sampling: Option<Sampling>,
    strategy: &Strategy,
) -> Result<Vec<f64>> {
    let depth = sampling.map_or(instance.steps, |sampling| sampling.depth as usize);
    let survey = Survey::of_nodes(instance, links, nodes, depth > 0)?;
    let pool = Pool::new(instance, &survey, &(0..nodes.len() as u32).collect::<Vec<_>>(), depth)?;
    let mut estimator = match sampling {
        Some(sampling) => {
            let walks = Walks::beside(sampling, &pool, links, strategy.seed);
            Estimator::from_everywhere(&pool, walks, sampling.walks, &mut NoJournal)?
        }
        None => {
            let from_candidates = strategy.walks.map_or(pool.usual_walks(), |walks| walks as f64);
            Estimator::from_candidates(&pool, Walks { links, from_candidates, seed: strategy.seed })?
        }
    };
    estimator.gains_alone()
}
