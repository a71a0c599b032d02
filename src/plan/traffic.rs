//! Every node's visits, with any number of new links in place.
//!
//! By Horner's rule, `x ← u₀ + (1 - ℓ)·xP` adds up the mass of all times in the swept vector itself.
//! A new link takes its chance of its source's mass, and the old links divide the rest.

use std::ops::Range;
use std::sync::Mutex;

use bytemuck::{Pod, Zeroable};

use crate::engine::{Direction, Piece, Sweeper, piece_len};
use crate::error::Result;
use crate::model::Model;
use crate::resources::{Column, lock};
use crate::store::Node;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct NewLink {
    pub source: Node,
    pub target: Node,
    pub chance: f64,
}

/// The expected arrivals by a link at each node, in one walk. `links` ascend by source. `clicks` gets
/// each node's expected chances to click.
pub(super) fn visits(
    model: &Model,
    links: &[NewLink],
    clicks: Option<&mut Column<f64>>,
) -> Result<Column<f64>> {
    let Model { instance, store, resources, rule, .. } = model;
    let stage = resources.stage("counting visits", Some(model.steps() as u64));
    let _lease =
        resources.lease(links.len() * (size_of::<u32>() + 2 * size_of::<f64>()), "the list of links")?;
    let mut by_target: Vec<u32> = (0..links.len() as u32).collect();
    by_target.sort_by_key(|&link| links[link as usize].target);
    let mut visits = Column::new(resources, store.nodes())?;
    let visits_writer = visits.writer(0..store.nodes(), piece_len(store));
    let clicks_writer = clicks.map(|clicks| clicks.writer(0..store.nodes(), piece_len(store)));

    // The mass on each new link: what the last sweep put there, and what this one does.
    let mut carried = vec![0.0; links.len()];
    let mut sweeper: Option<Sweeper<'_, 1>> = None;
    for time in 0..=model.steps() {
        let taken = Mutex::new(vec![0.0; links.len()]);
        let settle = |piece: &Piece<'_>, mass: &mut [[f64; 1]]| {
            let first = piece.nodes.start;
            let mass = mass.as_flattened_mut();
            for &link in &by_target[within(&by_target, &piece.nodes, |&link| links[link as usize].target)] {
                mass[links[link as usize].target.index() - first] += carried[link as usize];
            }
            if time == model.steps() {
                return visits_writer.write(first, mass);
            }
            let mut buffer = Vec::new();
            for (mass, start) in
                mass.iter_mut().zip(instance.start_chances(piece.nodes.clone(), &mut buffer)?)
            {
                *mass = (*mass + start) * rule.stays();
            }
            if let Some(clicks) = clicks_writer.as_ref().filter(|_| time + 1 == model.steps()) {
                clicks.write(first, mass)?;
            }
            let leaving = within(links, &piece.nodes, |link| link.source);
            divert(&links[leaving.clone()], first, mass, &mut lock(&taken)[leaving]);
            rule.end_at_dead_ends(piece, mass, 0.0);
            Ok(())
        };
        match &mut sweeper {
            Some(sweeper) => sweeper.step(settle).map(|()| stage.advance(1))?,
            None => sweeper = Some(Sweeper::start(store, resources, Direction::Forward, settle)?),
        }
        carried = std::mem::take(&mut lock(&taken));
    }
    drop(visits_writer);
    Ok(visits)
}

/// Moves each link's share of `mass`, which starts at node `first`, into `taken`.
fn divert(links: &[NewLink], first: usize, mass: &mut [f64], taken: &mut [f64]) {
    for (link, taken) in links.iter().zip(taken) {
        *taken = link.chance * mass[link.source.index() - first];
    }
    for own in links.chunk_by(|a, b| a.source == b.source) {
        mass[own[0].source.index() - first] *= 1.0 - own.iter().map(|link| link.chance).sum::<f64>();
    }
}

/// The places of the `items` whose node is among `nodes`. They ascend by it.
fn within<T>(items: &[T], nodes: &Range<usize>, node: impl Fn(&T) -> Node) -> Range<usize> {
    let before = |end: usize| items.partition_point(|item| node(item).index() < end);
    before(nodes.start)..before(nodes.end)
}
