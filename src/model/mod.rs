//! The walk as mathematics: the rule of a step, exact passes, bounds on gains, and relatedness.
//!
//! A [`Model`] is an [`Instance`] with its [`StepRule`]. Passes take a set of [`Links`]. Gains here
//! are in units of the most that one walk can be worth; [`StepRule::scale`] turns them into the user's.

mod backward;
mod bounds;
mod closeness;
mod exact_sum;
mod forward;
mod history;
mod knapsack;
mod known_gains;
mod languages;
mod links;
mod per_node;
mod relatedness;
mod score;
mod site_wide;
mod step;
mod survey;
mod ties;
mod top_k;
mod walks;

pub(crate) use closeness::{Passed, closeness, flow, relevance, without_noise};
pub(crate) use forward::ForwardPass;
pub(crate) use history::History;
pub(crate) use knapsack::{Item, knapsack};
pub(crate) use known_gains::KnownGains;
pub(crate) use languages::Languages;
pub(crate) use links::Links;
pub(crate) use per_node::Reach;
use relatedness::Relatedness;
pub(crate) use score::{Credit, LANES, Scored};
pub(crate) use site_wide::count_site_wide;
pub(crate) use step::StepRule;
pub(crate) use survey::{Candidate, Survey, SurveyScope};
pub(crate) use ties::Ties;
pub(crate) use top_k::TopK;

use std::sync::OnceLock;

use crate::error::Result;
use crate::problem::Instance;
use crate::resources::{Column, Journal, Resources, ScopedJournal};
use crate::store::{Node, Store};

pub(crate) struct Model {
    pub instance: Instance,
    pub store: Store,
    pub resources: Resources,
    pub rule: StepRule,
    relatedness: Option<Relatedness>,
    /// The two-step returns of a store that does not keep them.
    found_returns: OnceLock<Column<f32>>,
}

impl Model {
    /// Works out relatedness if the problem asks for it, which leaves only related candidates.
    pub(crate) fn new(mut instance: Instance) -> Result<Self> {
        let relatedness = instance.related.then(|| Relatedness::apply(&mut instance)).transpose()?;
        Ok(Self {
            store: instance.store.clone(),
            resources: instance.resources.clone(),
            rule: StepRule::new(&mut instance),
            instance,
            relatedness,
            found_returns: OnceLock::new(),
        })
    }

    pub(crate) fn steps(&self) -> usize {
        self.instance.steps
    }

    /// Relatedness is worked out on every run, and a step on record holds only for the same relatedness.
    pub(crate) fn scope<'a>(&self, journal: &'a mut dyn Journal) -> ScopedJournal<'a> {
        ScopedJournal { journal, scope: self.relatedness.as_ref().map(|relatedness| relatedness.key) }
    }

    /// For each of `nodes`, which ascend, the shared neighbour that ties it most to the target.
    pub(crate) fn shared_neighbours(&self, nodes: &[Node]) -> Result<Vec<Option<Node>>> {
        match &self.relatedness {
            Some(relatedness) => relatedness.shared_neighbours(&self.instance, nodes),
            None => Ok(vec![None; nodes.len()]),
        }
    }
}
