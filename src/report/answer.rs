//! One view of what `optimize` and `evaluate` found, for every format to draw on.

use crate::error::Result;
use crate::job::{GraphSummary, Request};
use crate::problem::{Budget, CostSum, Objective, Problem, Score};
use crate::resources::Stats;
use crate::select::{Evaluation, GainKind, Sampling, Solution, Source, Strategy};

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
