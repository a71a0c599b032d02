//! Relevance from the graph for one target: the [closeness](super::closeness) of every node, by sweeps.

use super::closeness::{Passed, closeness, flow, relevance};
use super::languages::Languages;
use super::ties::Ties;
use crate::engine::in_degrees;
use crate::error::{Error, Result};
use crate::problem::{Instance, Role};
use crate::resources::{Column, StepKey};
use crate::store::Node;

pub(super) struct Relatedness {
    ties: Ties,
    /// `x₁ / g`.
    flows: Column<f64>,
    /// Stands for the relevance of all nodes.
    pub key: StepKey,
}

impl Relatedness {
    /// Multiplies the instance's relevance by relatedness, in which the best candidate has 1.
    pub(super) fn apply(instance: &mut Instance) -> Result<Self> {
        let Instance { store, resources, .. } = &*instance;
        let _stage = resources.stage("finding related nodes", None);
        let ties = Ties::new(store, resources, &in_degrees(store, resources)?, instance.target)?;
        let degrees = ties.degrees()?;
        let mut flows = first_step(instance, &ties)?;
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
        drop(degrees);
        if let Some(languages) = Languages::of(store, resources)? {
            languages.clear_foreign(instance, &mut related)?;
        }
        let best = best_candidate(instance, &related)?;

        let mut key = StepKey::new("relatedness");
        instance.multiply_relevance(related, |values| {
            for value in values.iter_mut() {
                *value = relevance(*value, best);
            }
            key = key.with(values);
        })?;
        Ok(Self { ties, flows, key })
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

/// The greatest closeness of a candidate. Keeping a link must not change what it, or any other, is worth.
fn best_candidate(instance: &Instance, closeness: &Column<f64>) -> Result<f64> {
    let mut best = 0.0_f64;
    closeness.scan(|first, values| {
        let roles = instance.roles_before_linking(first..first + values.len())?;
        let of_candidates = values.iter().zip(roles).filter(|(_, role)| role & Role::CANDIDATE != 0);
        best = of_candidates.fold(best, |best, (&value, _)| best.max(value));
        Ok(())
    })?;
    Ok(best)
}

/// `x₁`. It goes along the target's ties and evenly to the nodes that it is like, half each if there are both.
fn first_step(instance: &Instance, ties: &Ties) -> Result<Column<f64>> {
    let Instance { store, resources, like, target, .. } = instance;
    let own_steps = ties.first_steps(target.as_slice(), |_| Ok(()))?;
    let share = match (own_steps.is_empty(), like.is_empty()) {
        (true, true) => {
            return Err(Error::invalid(
                "--related has nothing to go by: the target has no links in or out, apart from those to site-wide pages",
                "name some nodes that it resembles with --like, or give scores with --relevance",
            ));
        }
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
    Ok(step)
}
