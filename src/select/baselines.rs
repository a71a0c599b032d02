//! The baselines: candidates in the order of a simple score, for as long as the budget lasts.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::picks::{Pick, Picks};
use super::strategy::Method;
use crate::engine::{Direction, Piece, Sweeper, in_degrees, piece_len, wide};
use crate::error::Result;
use crate::problem::{Budget, Instance, Leaders, Links, Role};
use crate::resources::Column;
use crate::store::Node;

const DAMPING: f64 = 0.85;
/// The rank still missing after this many sweeps is under 0.01% of the whole.
const PAGERANK_SWEEPS: u64 = 60;
/// The most picks made from one scan of the scores.
const SHORTLIST: usize = 1 << 15;

/// `method` is one of the four baselines. The picks' gains are left at 0.
pub(super) fn pick<'a>(
    instance: &'a Instance,
    budget: Budget,
    method: Method,
    seed: u64,
) -> Result<Picks<'a>> {
    let scores = match method {
        Method::Degree => out_degrees(instance)?,
        Method::InDegree => in_degrees(&instance.store, &instance.resources)?,
        Method::Pagerank => pagerank(instance)?,
        _ => random(instance, seed)?,
    };
    let _lease = instance.resources.lease(Leaders::<Pick>::bytes(SHORTLIST), "the shortlist")?;
    let mut picks = Picks::new(instance, budget);
    while picks.can_grow() {
        let (mut best, mut purse) = (Leaders::new(SHORTLIST), picks.purse);
        let (mut roles, mut costs) = (Vec::new(), Vec::new());
        scores.scan(|first, scores| {
            let nodes = first..first + scores.len();
            Links::picked(&picks.nodes).open_roles(instance, &nodes, &mut roles)?;
            for (at, &cost) in instance.costs_of(nodes, &mut costs)?.iter().enumerate() {
                if roles[at] & Role::CANDIDATE != 0 && cost <= purse.left() {
                    best.offer(scores[at], || Pick { node: Node((first + at) as u32), cost, gain: 0.0 });
                }
            }
            Ok(())
        })?;
        let mut more = best.finish().0;
        more.retain(|pick| purse.buy(pick.cost));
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

/// Dropping the rank of dead ends, where PageRank spreads it evenly, changes only the scale.
fn pagerank(instance: &Instance) -> Result<Column<f64>> {
    let Instance { store, resources, .. } = instance;
    let stage = resources.stage("computing PageRank", Some(PAGERANK_SWEEPS));
    let mut scores = Column::new(resources, store.nodes())?;
    let writer = scores.writer(0..store.nodes(), piece_len(store));
    let settle = |is_last: bool| {
        let writer = &writer;
        move |piece: &Piece<'_>, ranks: &mut [[f64; 1]]| {
            ranks.iter_mut().for_each(|[rank]| *rank = 1.0 + DAMPING * *rank);
            if is_last {
                writer.write(piece.nodes.start, ranks.as_flattened())?;
            }
            let degrees = piece.out_weights.degrees(&piece.nodes);
            ranks
                .iter_mut()
                .zip(degrees)
                .for_each(|([rank], &degree)| *rank = if degree == 0 { 0.0 } else { *rank });
            Ok(())
        }
    };
    let mut sweeper = Sweeper::start(store, resources, Direction::Forward, settle(false))?;
    for sweep in 1..=PAGERANK_SWEEPS {
        sweeper.step(settle(sweep == PAGERANK_SWEEPS))?;
        stage.advance(1);
    }
    drop(writer);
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
