//! Why a source is worth a link, and what the model assumes, in plain words.

use super::answer::Answer;
use super::grounds::Grounds;
use super::nouns::Nouns;
use super::text::{counted, percent, significant};
use crate::job::Basis;
use crate::plan::AuditOptions;
use crate::problem::{Objective, Strength};
use crate::select::Source;

pub(super) const NO_FORECAST: &str =
    "Real people do not move at random, so use the figures to compare choices, not as a forecast.";

/// "its traffic is 12% of visits; relevance 0.4; tied to the target through /tea". Labels
/// in it are as the user wrote them.
pub(super) fn reason(answer: &Answer, source: &Source) -> String {
    let mut clauses = Vec::new();
    if !source.visits.is_nan() {
        clauses.push(format!("its traffic is {} of {}s", percent(source.visits), answer.nouns().walk));
    }
    if answer.has_relevance() {
        clauses.push(format!("relevance {}", significant(source.relevance, 2)));
    }
    clauses.extend(Grounds::of_pick(source).clauses(answer.has_related_picks()));
    clauses.join("; ")
}

/// What makes a source related to a target.
pub(super) fn relatedness(basis: Basis, Nouns { node, .. }: Nouns) -> String {
    let rule = match basis {
        Basis::Links => format!("if it shares neighbours with the target. Site-wide {node}s do not count"),
        Basis::Addresses => {
            "if it shares neighbours with the target, or words of its address and anchors".into()
        }
        Basis::Text => "if its words are like the target's, and more so if it mentions the target. \
                        Shared neighbours can count too"
            .into(),
    };
    format!("A {node} is relevant {rule}. The best match has a relevance of 1, and the others less.")
}

fn start(is_weighted: bool, Nouns { node, walk, .. }: Nouns) -> String {
    match is_weighted {
        true => format!("A {walk} starts at a {node} drawn by the start weights given."),
        false => format!("A {walk} is as likely to start at one {node} as at any other."),
    }
}

fn leaving(leave: f64, Nouns { walk, step, .. }: Nouns) -> Option<String> {
    (leave > 0.0).then(|| format!("Before each {step}, {}% of {walk}s leave.", significant(100.0 * leave, 6)))
}

/// How the walks of an audit or a plan go.
pub(super) fn assumptions_of_walks(options: &AuditOptions, nouns: Nouns) -> Vec<String> {
    let links = counted(options.steps.into(), "link");
    let mut assumptions = vec![
        start(options.start_weights.is_some(), nouns),
        format!("It follows up to {links} at random, and ends on a {} that has none.", nouns.node),
    ];
    assumptions.extend(leaving(options.leave, nouns));
    assumptions
}

pub(super) fn assumptions_of_answer(answer: &Answer, basis: Basis) -> Vec<String> {
    let problem = answer.problem;
    let nouns = answer.nouns();
    let Nouns { node, step, .. } = nouns;
    let choice =
        if answer.graph.weighted { "in proportion to their weights" } else { "each as likely as the next" };
    let at_dead_end = if problem.leave.is_some() { "ends" } else { "stays put" };
    let mut assumptions = vec![
        start(problem.start_weights.is_some(), nouns),
        format!("It follows links at random, {choice}, and {at_dead_end} on a {node} that has none."),
        format!("It ends at the target, or after {}.", counted(problem.steps.into(), step)),
    ];
    assumptions.extend(leaving(problem.leave.unwrap_or(0.0), nouns));
    assumptions.push(strength(answer));
    if problem.related {
        assumptions.push(relatedness(basis, nouns));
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
        assumptions.push(format!(
            "The objective is {} × the share that arrive − {} × the mean {step}s.",
            significant(alpha, 9),
            significant(beta, 9)
        ));
    }
    assumptions.extend(answer.sampling_caveat().map(String::from));
    assumptions.push(NO_FORECAST.into());
    assumptions
}

/// How often a new link is followed.
fn strength(answer: &Answer) -> String {
    let Nouns { node, step, .. } = answer.nouns();
    let scaled =
        if answer.has_relevance() { format!(", times the {node}'s relevance") } else { String::new() };
    match answer.problem.strength() {
        Strength::Share(share) => {
            format!("A new link takes {}% of its {node}'s {step}s{scaled}.", significant(100.0 * share, 6))
        }
        Strength::Weight(weight) if answer.graph.weighted || answer.has_relevance() => {
            format!("A new link has weight {}{scaled}.", significant(weight, 6))
        }
        Strength::Weight(1.0) => format!("A new link is followed as often as any other on its {node}."),
        Strength::Weight(weight) => {
            let times = significant(weight, 6);
            format!("A new link is followed {times} times as often as any other on its {node}.")
        }
    }
}
