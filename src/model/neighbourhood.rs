//! The [closeness](super::closeness) of every node to one target, by sweeps.

use super::closeness::{Passed, closeness, flow};
use super::ties::Ties;
use crate::engine::in_degrees;
use crate::error::Result;
use crate::problem::Instance;
use crate::resources::Column;
use crate::store::Node;

/// The first step of a walk along ties from the target.
pub(super) struct Neighbourhood {
    pub ties: Ties,
    /// Whether the target has no ties, and is like no node.
    pub is_empty: bool,
    /// `x₁ / g`.
    flows: Column<f64>,
}

impl Neighbourhood {
    /// Also gives the closeness of all nodes.
    pub(super) fn find(instance: &Instance) -> Result<(Self, Column<f64>)> {
        let Instance { store, resources, .. } = instance;
        let ties = Ties::new(store, resources, &in_degrees(store, resources)?, instance.target)?;
        let Some(mut flows) = first_step(instance, &ties)? else {
            let empty = Self { ties, is_empty: true, flows: Column::new(resources, store.nodes())? };
            return Ok((empty, Column::new(resources, store.nodes())?));
        };
        let degrees = ties.degrees()?;
        let mut degree_buffer = Vec::new();
        flows.edit(|first, values| {
            let degrees = degrees.view(first..first + values.len(), &mut degree_buffer)?;
            for (value, &degree) in values.iter_mut().zip(degrees) {
                *value = flow(*value, degree);
            }
            Ok(())
        })?;

        let mut related = ties.times(Some(&flows))?;
        let mut flow_buffer = Vec::new();
        let mut flag_buffer = Vec::new();
        related.edit(|first, values| {
            let nodes = first..first + values.len();
            let degrees = degrees.view(nodes.clone(), &mut degree_buffer)?;
            let flows = flows.view(nodes.clone(), &mut flow_buffer)?;
            let site_wide = ties.site_wide.view(nodes, &mut flag_buffer)?;
            for (at, value) in values.iter_mut().enumerate() {
                let one_step = flows[at] * degrees[at];
                *value = if site_wide[at] == 0 { closeness(one_step, *value, degrees[at]) } else { 0.0 };
            }
            Ok(())
        })?;
        Ok((Self { ties, is_empty: false, flows }, related))
    }

    /// For each of `nodes`, which ascend, the node that passes it the most in the second step.
    pub(super) fn shared_neighbours(&self, instance: &Instance, nodes: &[Node]) -> Result<Vec<Option<Node>>> {
        let _lease = instance.resources.lease(nodes.len() * size_of::<Passed>(), "the list of picks")?;
        let mut most = vec![Passed::default(); nodes.len()];
        let mut flows = self.flows.cursor();
        self.ties.each(nodes, |tie, _| {
            let amount = flows.get(tie.neighbour.index())? * tie.weight;
            most[tie.place as usize].keep_greater(Passed { neighbour: Some(tie.neighbour), amount });
            Ok(())
        })?;
        Ok(most.into_iter().map(|passed| passed.neighbour).collect())
    }
}

/// `x₁`. It goes along the target's ties and evenly to the nodes that it is like, half each if there are both.
fn first_step(instance: &Instance, ties: &Ties) -> Result<Option<Column<f64>>> {
    let Instance { store, resources, like, target, .. } = instance;
    let own_steps = ties.first_steps(target.as_slice(), |_| Ok(()))?;
    let share = match (own_steps.is_empty(), like.is_empty()) {
        (true, true) => return Ok(None),
        (false, false) => 0.5,
        _ => 1.0,
    };
    let mut step = Column::<f64>::new(resources, store.nodes())?;
    own_steps.scan(|tie, chance| step.write(tie.neighbour.index(), &[share * chance]))?;
    let add_share = |_: &Node, sum: &mut f64| {
        *sum += share / like.len() as f64;
        Ok(())
    };
    step.edit_sorted(like, |node| node.index(), add_share)?;
    Ok(Some(step))
}
