//! A problem tied to a store: nodes in place of labels, and per-node columns in place of files.

use std::ops::Range;

use super::spec::{Objective, Strength};
use crate::error::Result;
use crate::resources::{Cached, Column, Resources};
use crate::site::Draft;
use crate::store::{Node, Store};

pub(crate) struct Instance {
    pub store: Store,
    pub resources: Resources,
    /// Keeps the store mapped, if it fits.
    pub(super) _mapping: Option<Cached>,
    pub target: Option<Node>,
    pub objective: Objective,
    pub steps: usize,
    pub strength: Strength,
    pub leave: Option<f64>,
    /// What multiplies each node's strength.
    pub relevance: Option<Column<f64>>,
    /// Stands for the relevance as it was given, since a model changes that and takes it over.
    pub(super) given_relevance: Option<String>,
    pub related: bool,
    /// Whether relatedness goes by words, which the graph then has.
    pub by_words: bool,
    /// Whether picks get anchors all the same.
    pub needs_anchors: bool,
    pub draft: Option<Draft>,
    /// Ascending and distinct.
    pub like: Vec<Node>,
    /// A set of [`Role`](super::Role) bits for each node.
    pub roles: Column<u8>,
    pub(super) has_candidate_list: bool,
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
    /// The nodes at which a walk can start.
    pub(crate) fn starting_nodes(&self) -> usize {
        self.store.nodes() - usize::from(self.target.is_some())
    }

    /// The chance that a walk starts at each of `nodes`.
    pub(crate) fn start_chances<'a>(
        &'a self,
        nodes: Range<usize>,
        buffer: &'a mut Vec<f64>,
    ) -> Result<&'a [f64]> {
        if let Some(start) = &self.start {
            return start.view(nodes, buffer);
        }
        buffer.clear();
        buffer.resize(nodes.len(), 1.0 / self.effective_nodes);
        if let Some(at) = self.target_in(&nodes) {
            buffer[at] = 0.0;
        }
        Ok(buffer)
    }

    pub(crate) fn costs_of<'a>(&'a self, nodes: Range<usize>, buffer: &'a mut Vec<f64>) -> Result<&'a [f64]> {
        match &self.costs {
            Some(costs) => costs.view(nodes, buffer),
            None => {
                buffer.resize(nodes.len(), 1.0);
                Ok(buffer)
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
