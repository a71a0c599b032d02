//! Why a source is worth a link, and what the model assumes, in plain words.

use super::answer::Answer;
use super::text::significant;
use super::words::Words;
use crate::problem::{Objective, Strength};
use crate::select::Source;

/// "seen 120 times in 1,000 visits; relevance 0.4; tied to the target through /tea". Labels
/// in it are as the user wrote them.
pub(super) fn reason(answer: &Answer, words: &Words, source: &Source) -> String {
    let mut clauses = Vec::new();
    if !source.visits.is_nan() {
        clauses.push(format!(
            "seen {} times in 1,000 {}s",
            significant(1000.0 * source.visits, 3),
            words.walk
        ));
    }
    if answer.has_relevance() {
        clauses.push(format!("relevance {}", significant(source.relevance, 2)));
    }
    match &source.shared_neighbour {
        Some(neighbour) => clauses.push(format!("tied to the target through {neighbour}")),
        None if answer.problem.related && answer.solution().is_some() => {
            clauses.push("tied to the target directly".into())
        }
        None => {}
    }
    clauses.join("; ")
}

pub(super) fn assumptions(answer: &Answer, words: &Words) -> Vec<String> {
    let (problem, Words { node, walk, step, .. }) = (answer.problem, words);
    let start = match problem.start_weights {
        Some(_) => format!("A {walk} starts at a {node} drawn by the start weights given."),
        None => format!("A {walk} is as likely to start at one {node} as at any other."),
    };
    let choice =
        if answer.graph.weighted { "in proportion to their weights" } else { "each as likely as the next" };
    let at_dead_end = if problem.leave.is_some() { "ends" } else { "stays put" };
    let mut assumptions = vec![
        start,
        format!("It follows links at random, {choice}, and {at_dead_end} on a {node} that has none."),
    ];
    if let Some(leave) = problem.leave.filter(|&leave| leave > 0.0) {
        assumptions.push(format!("Before each {step}, {}% of {walk}s leave.", significant(100.0 * leave, 6)));
    }
    assumptions.push(format!("It ends at the target, or after {}.", words.steps()));
    let scaled =
        if answer.has_relevance() { format!(", times the {node}'s relevance") } else { String::new() };
    assumptions.push(match problem.strength() {
        Strength::Share(share) => {
            format!("A new link takes {}% of its {node}'s {step}s{scaled}.", significant(100.0 * share, 6))
        }
        Strength::Weight(weight) if answer.graph.weighted || answer.has_relevance() => {
            format!("A new link has weight {}{scaled}.", significant(weight, 6))
        }
        Strength::Weight(1.0) => format!("A new link is followed as often as any other on its {node}."),
        Strength::Weight(weight) => {
            format!(
                "A new link is followed {} times as often as any other on its {node}.",
                significant(weight, 6)
            )
        }
    });
    if problem.related {
        assumptions.push(format!(
            "A {node} is relevant if it shares neighbours with the target; the closest has 1. Site-wide {node}s do not count."
        ));
    }
    if problem.relevance.is_some() {
        assumptions
            .push(format!("Relevance follows the scores given, and {node}s without one are not considered."));
    }
    if !(problem.exclude_matching.is_empty() && problem.only_matching.is_empty()) {
        assumptions.push(format!("Only the {node}s that the patterns allow are considered."));
    }
    if problem.keep.is_some() {
        assumptions.push("The links already decided count in the figures before and after.".into());
    }
    if let Objective::Mix { alpha, beta } = problem.objective {
        let (alpha, beta) = (significant(alpha, 9), significant(beta, 9));
        assumptions
            .push(format!("The objective is {alpha} × the share that arrive − {beta} × the mean {step}s."));
    }
    assumptions.extend(words.sampling_caveat().map(String::from));
    assumptions.push(
        "Real people do not move at random, so use the figures to compare choices, not as a forecast.".into(),
    );
    assumptions
}
