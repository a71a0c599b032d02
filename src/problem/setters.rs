//! Stating a problem in one expression.

use std::path::PathBuf;

use super::spec::{NodeList, NodeValues, Objective, Problem, RelatedBy};

/// Each setter sets the field of its name.
///
/// ```
/// use findable::{NodeList, Problem};
///
/// let problem = Problem::new().target("/gifts").leave(0.3).related().exclude(NodeList::labels(["/basket"]));
/// assert_eq!(problem.leave, Some(0.3));
/// ```
impl Problem {
    /// The paper's problem, for a new node.
    pub fn new() -> Self {
        Self::default()
    }

    /// The existing node to make findable.
    #[must_use]
    pub fn target(self, label: impl Into<String>) -> Self {
        Self { target: Some(label.into()), ..self }
    }

    /// What counts as better.
    #[must_use]
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// The steps after which a walk gives up.
    #[must_use]
    pub fn steps(self, steps: u32) -> Self {
        Self { steps, ..self }
    }

    /// The weight of each new link. It then holds with [`related`](Self::related()) too, even if it is 1.
    #[must_use]
    pub fn link_weight(self, link_weight: f64) -> Self {
        Self { link_weight, link_weight_is_given: true, ..self }
    }

    /// The share of its source's clicks that a new link takes.
    #[must_use]
    pub fn link_share(self, share: f64) -> Self {
        Self { link_share: Some(share), ..self }
    }

    /// The chance of leaving before each step.
    #[must_use]
    pub fn leave(self, chance: f64) -> Self {
        Self { leave: Some(chance), ..self }
    }

    /// What multiplies each source's link weight or share.
    #[must_use]
    pub fn relevance(self, scores: NodeValues) -> Self {
        Self { relevance: Some(scores), ..self }
    }

    /// Works out relevance from the graph and its words.
    #[must_use]
    pub fn related(self) -> Self {
        Self { related: true, ..self }
    }

    /// What [`related`](Self::related) goes by.
    #[must_use]
    pub fn related_by(self, related_by: RelatedBy) -> Self {
        Self { related_by, ..self }
    }

    /// The file that has the draft of a new target.
    #[must_use]
    pub fn about(self, draft: impl Into<PathBuf>) -> Self {
        Self { about: Some(draft.into()), ..self }
    }

    /// Adds a node that the target resembles.
    #[must_use]
    pub fn like(mut self, label: impl Into<String>) -> Self {
        self.like.push(label.into());
        self
    }

    /// How often walks start at each node.
    #[must_use]
    pub fn start_weights(self, weights: NodeValues) -> Self {
        Self { start_weights: Some(weights), ..self }
    }

    /// The only nodes that may be picked.
    #[must_use]
    pub fn candidates(self, nodes: NodeList) -> Self {
        Self { candidates: Some(nodes), ..self }
    }

    /// Nodes that may not be picked.
    #[must_use]
    pub fn exclude(self, nodes: NodeList) -> Self {
        Self { exclude: Some(nodes), ..self }
    }

    /// Adds a pattern of labels that may not be picked.
    #[must_use]
    pub fn exclude_matching(mut self, glob: impl Into<String>) -> Self {
        self.exclude_matching.push(glob.into());
        self
    }

    /// Adds a pattern of the only labels that may be picked.
    #[must_use]
    pub fn only_matching(mut self, glob: impl Into<String>) -> Self {
        self.only_matching.push(glob.into());
        self
    }

    /// Links already decided.
    #[must_use]
    pub fn keep(self, nodes: NodeList) -> Self {
        Self { keep: Some(nodes), ..self }
    }

    /// The cost of a link from each node.
    #[must_use]
    pub fn costs(self, costs: NodeValues) -> Self {
        Self { costs: Some(costs), ..self }
    }
}

impl NodeList {
    /// The list of these labels.
    pub fn labels(labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Labels(labels.into_iter().map(Into::into).collect())
    }
}

impl NodeValues {
    /// The table of these labels and numbers.
    pub fn pairs(pairs: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
        Self::Pairs(pairs.into_iter().map(|(label, value)| (label.into(), value)).collect())
    }
}
