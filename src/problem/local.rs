//! Tighter bounds for single nodes, from the returns that stay near them.
//!
//! The chance of a first return after `k` steps, counted within a small neighbourhood, is a lower
//! bound `f_k` for every `k`, where the sweeps give only two. In a small component it is exact.

use super::bounds::ROUNDING;
use super::instance::Instance;
use super::links::Links;
use crate::engine::short_row;
use crate::error::Result;
use crate::store::Node;

/// A neighbourhood holds at most this many nodes, and leaves out those with more edges than this.
const NODES: usize = 96;
const DEGREE: usize = 64;

/// The bound of `node`, given its link's `chance` and its `u_t` and `y_t` under `links`.
pub(super) fn local_bound(
    instance: &Instance,
    links: Links<'_>,
    node: Node,
    chance: f64,
    (visits, onward): (&[f32], &[f32]),
) -> Result<f64> {
    let returns = first_returns(&neighbourhood(instance, links, node)?, instance.steps);
    let (mut removed, mut bound) = (Vec::with_capacity(instance.steps), 0.0);
    for (&mass, &worth) in visits.iter().zip(onward) {
        let returned: f64 =
            removed.iter().rev().zip(&returns).map(|(removed, chance)| removed * chance).sum();
        let (mass, first_visits) = (f64::from(mass), f64::from(mass) - returned);
        removed.push(returned + chance * first_visits);
        bound += chance * (first_visits + ROUNDING * mass) * f64::from(worth);
    }
    Ok(bound)
}

/// The edges among the nodes nearest to `centre`, which is number 0. A node that might absorb a
/// walk gets no out-edges, so no return through it counts.
fn neighbourhood(instance: &Instance, links: Links<'_>, centre: Node) -> Result<Vec<(usize, usize, f64)>> {
    let (mut nodes, mut edges, mut from) = (vec![centre], Vec::new(), 0);
    while let Some(&node) = nodes.get(from) {
        let mut absorbs = Some(node) == instance.target;
        links.each(instance, &(node.index()..node.index() + 1), |_| absorbs = true)?;
        let row =
            if absorbs { Vec::new() } else { short_row(&instance.store, &instance.resources, node, DEGREE)? };
        for (neighbour, chance) in row {
            let to = nodes.iter().position(|&known| known == neighbour).unwrap_or(nodes.len());
            if to == nodes.len() && to < NODES {
                nodes.push(neighbour);
            }
            if to < NODES {
                edges.push((from, to, chance));
            }
        }
        from += 1;
    }
    Ok(edges)
}

/// `f_1` to `f_{steps-1}`.
fn first_returns(edges: &[(usize, usize, f64)], steps: usize) -> Vec<f64> {
    let mut mass = [0.0; NODES];
    mass[0] = 1.0;
    let step = |_| {
        let before = std::mem::replace(&mut mass, [0.0; NODES]);
        edges.iter().for_each(|&(from, to, chance)| mass[to] += before[from] * chance);
        std::mem::take(&mut mass[0])
    };
    (1..steps).map(step).collect()
}
