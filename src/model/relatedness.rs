//! Relevance from the graph: how closely each node is tied to the target.
//!
//! `A` holds the weights, without the edges into site-wide nodes, and `B = A + Aᵀ` has the row sums
//! `g`. A walk on `B` from the target stands at `x₁` after one step and at `x₂` after two.
//! [`relevance`] turns those into one figure.

use super::site_wide::site_wide_flags;
use crate::engine::{Direction, Piece, Sweeper, Tie, each_tie, in_degrees, piece_len};
use crate::error::{Error, Result};
use crate::problem::{Instance, Role};
use crate::resources::Column;
use crate::store::Node;

/// What the first step counts beside the second. It falls on so few nodes that at full weight any
/// neighbour would outrank a node that shares all the target's neighbours.
const FIRST_STEP_WEIGHT: f64 = 0.2;

/// Up to a factor, the relevance of a node with these `x₁`, `x₂` and `g`. Dividing by `g` takes out
/// what a node owes to being busy, since its traffic is counted on its own. The powers, 3 and 5/4,
/// are those that found hidden links best on three graphs; `docs/advice.md` has the trial.
pub(crate) fn relevance(one_step: f64, two_steps: f64, degree: f64) -> f64 {
    let closeness = FIRST_STEP_WEIGHT * one_step + two_steps;
    if degree > 0.0 { closeness / degree * closeness * closeness / degree.sqrt().sqrt() } else { 0.0 }
}

pub(super) struct Relatedness {
    site_wide: Column<u8>,
    /// `x₁ / g`: what each node passes along each unit of weight in the second step.
    flow: Column<f64>,
}

impl Relatedness {
    /// Multiplies the instance's relevance by relatedness, in which the best candidate has 1.
    pub(super) fn apply(instance: &mut Instance) -> Result<Self> {
        let (store, resources) = (instance.store.clone(), instance.resources.clone());
        let _stage = resources.stage("finding related nodes", None);
        let mut site_wide = site_wide_flags(&store, &resources, &in_degrees(&store, &resources)?)?;
        instance.target.iter().try_for_each(|target| site_wide.write(target.index(), &[0]))?;
        let degrees = times_symmetric(instance, &site_wide, None)?;
        let mut flow = first_step(instance, &site_wide, &degrees)?;
        let (mut spare, mut spare_flow, mut spare_flags, mut spare_roles) = Default::default();
        flow.edit(|first, flow| {
            let degrees = degrees.view(first..first + flow.len(), &mut spare)?;
            for (flow, &degree) in flow.iter_mut().zip(degrees) {
                *flow = if degree > 0.0 { *flow / degree } else { 0.0 };
            }
            Ok(())
        })?;

        let (mut related, mut best) = (times_symmetric(instance, &site_wide, Some(&flow))?, 0.0_f64);
        related.edit(|first, values| {
            let nodes = first..first + values.len();
            let degrees = degrees.view(nodes.clone(), &mut spare)?;
            let flow = flow.view(nodes.clone(), &mut spare_flow)?;
            let site_wide = site_wide.view(nodes.clone(), &mut spare_flags)?;
            let roles = instance.roles.view(nodes, &mut spare_roles)?;
            for (at, value) in values.iter_mut().enumerate() {
                let one_step = flow[at] * degrees[at];
                *value = if site_wide[at] == 0 { relevance(one_step, *value, degrees[at]) } else { 0.0 };
                best = if roles[at] & Role::CANDIDATE == 0 { best } else { best.max(*value) };
            }
            Ok(())
        })?;
        drop(degrees);
        related.edit(|_, values| {
            // Kept and given links are no candidates, and may be closer than any.
            values
                .iter_mut()
                .filter(|value| **value > 0.0)
                .for_each(|value| *value = (*value / best).min(1.0));
            Ok(())
        })?;
        instance.multiply_relevance(related)?;
        Ok(Self { site_wide, flow })
    }

    /// For each of `nodes`, which ascend, the node that passes it the most in the second step.
    pub(super) fn shared_neighbours(&self, instance: &Instance, nodes: &[Node]) -> Result<Vec<Option<Node>>> {
        let Instance { store, resources, .. } = instance;
        let _lease = resources.lease(nodes.len() * size_of::<(f64, Option<Node>)>(), "the list of picks")?;
        let mut best = vec![(0.0, None); nodes.len()];
        let (mut flow, mut site_wide) = (self.flow.cursor(), self.site_wide.cursor());
        each_tie(store, resources, nodes, |Tie { neighbour, place, outbound, inbound }| {
            let weight = inbound + if site_wide.get(neighbour.index())? == 0 { outbound } else { 0.0 };
            let passed = flow.get(neighbour.index())? * weight;
            if passed > best[place].0 {
                best[place] = (passed, Some(neighbour));
            }
            Ok(())
        })?;
        Ok(best.into_iter().map(|best| best.1).collect())
    }
}

/// `x₁`. It goes along the target's edges and evenly to the nodes that it is like, half each if there are both.
fn first_step(instance: &Instance, site_wide: &Column<u8>, degrees: &Column<f64>) -> Result<Column<f64>> {
    let Instance { store, resources, like, .. } = instance;
    let mut step = Column::<f64>::new(resources, store.nodes())?;
    let mut parts = u32::from(!like.is_empty());
    if let Some(target) = instance.target {
        let (degree, mut has_edges, mut site_wide) =
            (degrees.get(target.index())?, false, site_wide.cursor());
        each_tie(store, resources, &[target], |Tie { neighbour, outbound, inbound, .. }| {
            let weight = inbound + if site_wide.get(neighbour.index())? == 0 { outbound } else { 0.0 };
            has_edges |= weight > 0.0;
            if weight > 0.0 {
                step.write(neighbour.index(), &[weight / degree / f64::from(parts + 1)])
            } else {
                Ok(())
            }
        })?;
        parts += u32::from(has_edges);
    }
    if parts == 0 {
        return Err(Error::invalid(
            "--related has nothing to go by: the target has no links in or out, apart from those to site-wide pages",
            "name some nodes that it resembles with --like, or give scores with --relevance",
        ));
    }
    let add_share = |_: &Node, sum: &mut f64| {
        *sum += 1.0 / like.len() as f64 / f64::from(parts);
        Ok(())
    };
    step.edit_sorted(like, |node| node.index(), add_share)?;
    Ok(step)
}

/// `B` times a vector, or times all ones: a sweep in each direction.
pub(crate) fn times_symmetric(
    instance: &Instance,
    site_wide: &Column<u8>,
    vector: Option<&Column<f64>>,
) -> Result<Column<f64>> {
    let Instance { store, resources, .. } = instance;
    let load = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
        values.fill([1.0]);
        vector.iter().try_for_each(|vector| vector.read(piece.nodes.start, values.as_flattened_mut()))
    };
    // Sweeps take chances, not weights; and a dead end's loop is no edge.
    let weigh = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
        for ((node, [value]), &degree) in
            piece.nodes.clone().zip(values).zip(piece.out_weights.degrees(&piece.nodes))
        {
            *value = if degree == 0 { 0.0 } else { *value * piece.out_weights.of(node) };
        }
    };
    let drop_site_wide = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
        let mut spare = Vec::new();
        for (value, &flag) in values.iter_mut().zip(site_wide.view(piece.nodes.clone(), &mut spare)?) {
            *value = if flag == 0 { *value } else { [0.0] };
        }
        Ok(())
    };
    let mut product = Column::<f64>::new(resources, store.nodes())?;
    let writer = product.writer(0..store.nodes(), piece_len(store));

    let sources =
        |piece: &Piece<'_>, values: &mut [[f64; 1]]| load(piece, values).map(|()| weigh(piece, values));
    Sweeper::start(store, resources, Direction::Forward, sources)?.step(
        |piece: &Piece<'_>, sums: &mut [[f64; 1]]| {
            drop_site_wide(piece, sums)?;
            writer.write(piece.nodes.start, sums.as_flattened())
        },
    )?;

    let targets = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
        load(piece, values).and_then(|()| drop_site_wide(piece, values))
    };
    Sweeper::start(store, resources, Direction::Backward, targets)?.step(
        |piece: &Piece<'_>, sums: &mut [[f64; 1]]| {
            weigh(piece, sums);
            let mut total = vec![0.0; sums.len()];
            writer.read(piece.nodes.start, &mut total)?;
            total.iter_mut().zip(sums).for_each(|(total, [sum])| *total += *sum);
            writer.write(piece.nodes.start, &total)
        },
    )?;
    drop(writer);
    Ok(product)
}
