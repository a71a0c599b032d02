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
mod neighbourhood;
mod per_node;
mod relatedness;
mod score;
mod site_wide;
mod step;
mod survey;
mod ties;
mod top_k;
mod walks;
mod wording;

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
use wording::Wording;

use std::sync::OnceLock;

use crate::error::Result;
use crate::problem::Instance;
use crate::resources::{Column, Journal, Resources, ScopedJournal};
use crate::store::{Node, Store};
use crate::words::{Placement, Placer};

pub(crate) struct Model {
    pub instance: Instance,
    pub store: Store,
    pub resources: Resources,
    pub rule: StepRule,
    relatedness: Relatedness,
    /// The two-step returns of a store that does not keep them.
    found_returns: OnceLock<Column<f32>>,
}

impl Model {
    /// Works out relatedness if the problem asks for it, which leaves only related candidates.
    pub(crate) fn new(mut instance: Instance) -> Result<Self> {
        let relatedness = Relatedness::apply(&mut instance)?;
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
        ScopedJournal { journal, scope: self.relatedness.key }
    }

    /// For each of `nodes`, which ascend, the shared neighbour that ties it most to the target.
    pub(crate) fn shared_neighbours(&self, nodes: &[Node]) -> Result<Vec<Option<Node>>> {
        match &self.relatedness.neighbourhood {
            Some(neighbourhood) => neighbourhood.shared_neighbours(&self.instance, nodes),
            None => Ok(vec![None; nodes.len()]),
        }
    }

    /// Whether a source must have words in common with the target.
    pub(crate) fn needs_shared_words(&self) -> bool {
        self.instance.by_words
            && self.relatedness.wording.as_ref().is_some_and(|wording| wording.judge.has_text())
    }

    /// A function that says where the link from a source goes. It says nothing unless the job has read the words.
    pub(crate) fn placer(&self) -> Result<impl FnMut(Node) -> Result<Placement>> {
        let wording = self.relatedness.wording.as_ref().zip(self.store.words());
        let start = |(wording, words)| Placer::new(words, &self.resources).map(|placer| (wording, placer));
        let mut placing: Option<(&Wording, Placer<'_>)> = wording.map(start).transpose()?;
        Ok(move |source| match &mut placing {
            Some((wording, placer)) => {
                Ok(placer.place(source, &[(&wording.profile, wording.judge)])?.remove(0))
            }
            None => Ok(Placement::default()),
        })
    }
}
