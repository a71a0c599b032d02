//! A problem tied to a store: labels resolved, and files read into per-node columns.

use std::ops::Range;

use super::lookup::Lookup;
use super::spec::{Objective, Problem, Strength};
use super::tables;
use crate::error::{Error, Result};
use crate::resources::{Column, Resources};
use crate::store::{Node, Store};

pub(crate) struct Instance {
    pub store: Store,
    pub resources: Resources,
    pub target: Option<Node>,
    pub objective: Objective,
    pub steps: usize,
    pub strength: Strength,
    pub leave: Option<f64>,
    /// What multiplies each node's strength.
    pub relevance: Option<Column<f64>>,
    pub related: bool,
    /// Ascending and distinct.
    pub like: Vec<Node>,
    /// A set of [`Role`](super::Role) bits for each node.
    pub roles: Column<u8>,
    pub kept: u64,
    pub candidates: u64,
    /// The least and the greatest cost of a candidate.
    pub cheapest: f64,
    pub dearest: f64,
    /// The number of equal start weights that would give the same variance.
    pub effective_nodes: f64,
    pub(super) start: Option<Column<f64>>,
    pub costs: Option<Column<f64>>,
}

impl Instance {
    pub(crate) fn new(store: &Store, problem: &Problem, resources: &Resources) -> Result<Self> {
        problem.check()?;
        // A batch checks its settings before it fills in their targets, so this cannot be checked sooner.
        if problem.related && problem.target.is_none() && problem.like.is_empty() {
            return Err(Error::invalid(
                "--related has nothing to go by, since the target is new",
                "name some nodes that it resembles with --like, or an existing node with --target",
            ));
        }
        let lookup = |option| Lookup { store, resources, option };
        let remedy = "check the spelling; a new node needs no --target";
        let target =
            problem.target.as_ref().map(|label| lookup("--target").one(label, remedy)).transpose()?;
        let like = problem.like.iter().map(|label| lookup("--like").one(label, "check the spelling"));
        let mut like = like.collect::<Result<Vec<_>>>()?;
        like.sort_unstable();
        like.dedup();
        if target.is_some_and(|target| like.contains(&target)) {
            return Err(Error::invalid(
                "--like names the target itself",
                "name other nodes that it resembles",
            ));
        }
        let mut instance = Self {
            store: store.clone(),
            resources: resources.clone(),
            target,
            objective: problem.objective,
            steps: problem.steps as usize,
            strength: problem.strength(),
            leave: problem.leave,
            relevance: None,
            related: problem.related,
            like,
            roles: Column::new(resources, store.nodes())?,
            kept: 0,
            candidates: 0,
            cheapest: 1.0,
            dearest: 1.0,
            effective_nodes: 0.0,
            start: None,
            costs: None,
        };
        instance.effective_nodes = instance.starting_nodes() as f64;
        if instance.effective_nodes == 0.0 {
            return Err(Error::invalid("the target is the only node, so no walk can start", "drop --target"));
        }
        if let Some(table) = &problem.start_weights {
            let (start, effective_nodes) = tables::start_chances(&lookup("--start-weights"), table, target)?;
            (instance.start, instance.effective_nodes) = (Some(start), effective_nodes);
        }
        instance.costs =
            problem.costs.as_ref().map(|table| tables::costs(&lookup("--costs"), table)).transpose()?;
        if let Some(table) = &problem.relevance {
            instance.relevance = Some(tables::relevance(
                &lookup("--relevance"),
                table,
                instance.strength,
                &mut instance.roles,
            )?);
        }
        instance.assign_roles(problem)?;
        Ok(instance)
    }

    /// The nodes at which a walk can start.
    pub(crate) fn starting_nodes(&self) -> usize {
        self.store.nodes() - usize::from(self.target.is_some())
    }

    /// The chance that a walk starts at each of `nodes`.
    pub(crate) fn start_chances<'a>(
        &'a self,
        nodes: Range<usize>,
        spare: &'a mut Vec<f64>,
    ) -> Result<&'a [f64]> {
        if let Some(start) = &self.start {
            return start.view(nodes, spare);
        }
        spare.clear();
        spare.resize(nodes.len(), 1.0 / self.effective_nodes);
        if let Some(at) = self.target_in(&nodes) {
            spare[at] = 0.0;
        }
        Ok(spare)
    }

    pub(crate) fn costs_of<'a>(&'a self, nodes: Range<usize>, spare: &'a mut Vec<f64>) -> Result<&'a [f64]> {
        match &self.costs {
            Some(costs) => costs.view(nodes, spare),
            None => {
                spare.resize(nodes.len(), 1.0);
                Ok(spare)
            }
        }
    }

    /// The offset of an existing target among `nodes`.
    pub(crate) fn target_in(&self, nodes: &Range<usize>) -> Option<usize> {
        self.target
            .map(Node::index)
            .filter(|target| nodes.contains(target))
            .map(|target| target - nodes.start)
    }
}
