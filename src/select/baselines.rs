//! The baselines: candidates in the order of a simple score, for as long as the budget lasts.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::pagerank::pagerank;
use super::picks::{Pick, Picks};
use super::strategy::Method;
use crate::engine::in_degrees;
use crate::error::Result;
use crate::model::{Model, TopK};
use crate::problem::{Budget, Instance, Role};
use crate::resources::Column;
use crate::store::{Node, wide};

/// The most picks made from one scan of the scores.
const SHORTLIST: usize = 1 << 15;

/// `method` is one of the four baselines. The picks' gains are left at 0.
pub(super) fn pick<'a>(model: &'a Model, budget: Budget, method: Method, seed: u64) -> Result<Picks<'a>> {
    let instance = &model.instance;
    let scores = match method {
        Method::Degree => out_degrees(instance)?,
        Method::InDegree => in_degrees(&instance.store, &instance.resources)?,
        Method::Pagerank => pagerank(&model.store, &model.resources)?,
        _ => random(instance, seed)?,
    };
    let _lease = instance.resources.lease(TopK::<Pick>::bytes(SHORTLIST), "the shortlist")?;
    let mut picks = Picks::new(model, budget, &[])?;
    while picks.can_grow() {
        let mut best = TopK::new(SHORTLIST);
        let mut remaining = picks.remaining;
        let mut roles = Vec::new();
        let mut costs = Vec::new();
        scores.scan(|first, scores| {
            let nodes = first..first + scores.len();
            picks.links().open_roles(instance, &nodes, &mut roles)?;
            for (at, &cost) in instance.costs_of(nodes, &mut costs)?.iter().enumerate() {
                if roles[at] & Role::CANDIDATE != 0 && cost <= remaining.left() {
                    best.offer(scores[at], || Pick { node: Node((first + at) as u32), cost, gain: 0.0 });
                }
            }
            Ok(())
        })?;
        let mut more = best.finish().0;
        more.retain(|pick| remaining.buy(pick.cost));
        if more.is_empty() {
            break;
        }
        picks.extend(&more)?;
    }
    Ok(picks.closed())
}

fn out_degrees(instance: &Instance) -> Result<Column<f64>> {
    let mut scores = Column::new(&instance.resources, instance.store.nodes())?;
    scores.edit(|first, scores| {
        let degrees =
            instance.store.degrees().map(&instance.resources, wide(&(first..first + scores.len())))?;
        scores.iter_mut().zip(degrees.iter()).for_each(|(score, &degree)| *score = f64::from(degree));
        Ok(())
    })?;
    Ok(scores)
}

fn random(instance: &Instance, seed: u64) -> Result<Column<f64>> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut scores = Column::new(&instance.resources, instance.store.nodes())?;
    scores.edit(|_, scores| {
        scores.fill_with(|| generator.random());
        Ok(())
    })?;
    Ok(scores)
}
