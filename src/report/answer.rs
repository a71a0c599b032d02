//! One view of what `optimize` and `evaluate` found, for every format to draw on.

use super::nouns::Nouns;
use crate::error::Result;
use crate::job::{Captions, GraphSummary, Request};
use crate::problem::{Budget, CostSum, Objective, Problem, Score};
use crate::resources::{Resources, Stats};
use crate::select::{Evaluation, GainKind, Sampling, Solution, Source, Strategy};
use crate::store::Store;

/// A set of sources, its score, and the question that it answers.
pub(crate) struct Answer<'a> {
    pub(super) graph: &'a GraphSummary,
    pub(super) problem: &'a Problem,
    pub(super) strategy: &'a Strategy,
    pub(super) origin: Origin<'a>,
    pub(super) before: &'a Score,
    pub(super) after: &'a Score,
    pub(super) gain: f64,
    pub(super) source_count: u64,
    pub(super) cost: f64,
    pub(super) sampling: Option<Sampling>,
    pub stats: Stats,
}

/// Where the sources come from.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Picked(&'a Solution, Budget),
    Given(&'a Evaluation),
}

impl<'a> Answer<'a> {
    pub(crate) fn picked(graph: &'a GraphSummary, request: &'a Request, solution: &'a Solution) -> Self {
        Self {
            graph,
            problem: &request.problem,
            strategy: &request.strategy,
            origin: Origin::Picked(solution, request.budget),
            before: &solution.before,
            after: &solution.after,
            gain: solution.gain,
            source_count: solution.sources.len() as u64,
            cost: CostSum::of(solution.sources.iter().map(|source| source.cost)),
            sampling: solution.sampling,
            stats: solution.stats,
        }
    }

    pub(crate) fn given(
        graph: &'a GraphSummary,
        problem: &'a Problem,
        strategy: &'a Strategy,
        evaluation: &'a Evaluation,
    ) -> Self {
        Self {
            graph,
            problem,
            strategy,
            origin: Origin::Given(evaluation),
            before: &evaluation.before,
            after: &evaluation.after,
            gain: evaluation.gain,
            source_count: evaluation.source_count,
            cost: evaluation.cost,
            sampling: evaluation.sampling,
            stats: evaluation.stats,
        }
    }

    pub(super) fn solution(&self) -> Option<&'a Solution> {
        match self.origin {
            Origin::Picked(solution, _) => Some(solution),
            Origin::Given(_) => None,
        }
    }

    pub(super) fn target(&self) -> Option<&'a str> {
        self.problem.target.as_deref()
    }

    /// The label of the target, or else of the first pick.
    pub(super) fn typical_label(&self) -> &'a str {
        let first_pick = self.solution().and_then(|solution| solution.sources.first());
        self.target().or(first_pick.map(|source| source.node.as_str())).unwrap_or_default()
    }

    pub(super) fn nouns(&self) -> Nouns {
        Nouns::for_label(self.typical_label())
    }

    /// Reads the titles that the answer's report shows.
    pub(crate) fn captions(&self, store: &Store, resources: &Resources) -> Result<Captions> {
        let has_words = store.words().is_some();
        let sources = if has_words { self.leading_sources(Captions::MOST_SOURCES)? } else { Vec::new() };
        Captions::read(store, self.problem, &sources, resources)
    }

    pub(super) fn has_related_picks(&self) -> bool {
        self.problem.related && self.solution().is_some()
    }

    pub(super) fn sampling_caveat(&self) -> Option<&'static str> {
        let is_sampled = self.solution()?.failure_probability > 0.0;
        is_sampled.then_some(
            "The bound rests on sampling; the chance that it is too low is under one in a billion.",
        )
    }

    pub(super) fn has_relevance(&self) -> bool {
        self.problem.related || self.problem.relevance.is_some()
    }

    /// Whether `after` and `gain` are exact, as they always are for picks.
    pub(super) fn is_exact(&self) -> bool {
        self.solution().is_some() || self.sampling.is_none()
    }

    pub(super) fn source_gains(&self) -> GainKind {
        self.solution().map_or(GainKind::Share, |solution| solution.source_gains)
    }

    pub(super) fn for_each_source(&self, visit: impl FnMut(&Source) -> Result<()>) -> Result<()> {
        match self.origin {
            Origin::Picked(solution, _) => solution.sources.iter().try_for_each(visit),
            Origin::Given(evaluation) => evaluation.for_each_source(visit),
        }
    }

    /// The sources that matter most, best first: the earliest picks, or the largest shares.
    pub(super) fn leading_sources(&self, most: usize) -> Result<Vec<Source>> {
        if let Some(solution) = self.solution() {
            return Ok(solution.sources.iter().take(most).cloned().collect());
        }
        let mut leading: Vec<Source> = Vec::new();
        self.for_each_source(|source| {
            if leading.len() < most || leading.last().is_some_and(|last| source.gain > last.gain) {
                let place =
                    leading.partition_point(|other| other.gain >= source.gain || source.gain.is_nan());
                leading.insert(place, source.clone());
                leading.truncate(most);
            }
            Ok(())
        })?;
        Ok(leading)
    }
}

/// The name that a unit variant has in JSON.
pub(super) fn name_of(variant: impl serde::Serialize) -> String {
    serde_json::json!(variant).as_str().unwrap_or_default().into()
}

/// The objective as `--objective` names it.
pub(super) fn objective_name(problem: &Problem) -> &'static str {
    match problem.objective {
        Objective::Probability => "ap",
        Objective::HittingTime => "ht",
        Objective::Mix { .. } => "mix",
    }
}
