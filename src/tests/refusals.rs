//! Jobs that make no sense are refused, with a remedy.

use super::plain::Case;
use super::{labels, roomy, solve};
use crate::problem::{Budget, NodeValues, Objective, Problem};
use crate::resources::{Cancel, Resources};
use crate::select::{Method, Strategy};
use crate::{Error, Event};

fn pairs(rows: &[(&str, f64)]) -> Option<NodeValues> {
    Some(NodeValues::Pairs(rows.iter().map(|&(label, value)| (label.into(), value)).collect()))
}

#[test]
fn each_senseless_job_names_its_cause() {
    let resources = roomy();
    let base = Problem::default;
    let store = Case::of_edges([(0, 1), (1, 2), (2, 0)]).store(None, &resources);
    let one = Budget::Count(1);
    let money = Budget::Cost(1.0);
    let jobs = [
        (Problem { target: Some("9".into()), ..base() }, one, "a new node needs no --target"),
        (Problem { exclude: Some(labels(&[9])), ..base() }, one, "\"9\" is not in the graph"),
        (Problem { target: Some("1".into()), keep: Some(labels(&[1])), ..base() }, one, "the target itself"),
        (Problem { costs: pairs(&[("1", 0.0)]), ..base() }, money, "must be positive"),
        (Problem { costs: pairs(&[("1", f64::NAN)]), ..base() }, money, "must be positive"),
        (Problem { costs: pairs(&[("1", 1.0), ("1", 2.0)]), ..base() }, money, "one row for each node"),
        (Problem { costs: pairs(&[("x", 1.0)]), ..base() }, money, "matches no node"),
        (Problem { costs: pairs(&[("1", 1.0)]), ..base() }, one, "give --budget"),
        (Problem { start_weights: pairs(&[("1", 0.0)]), ..base() }, one, "above 0"),
        (Problem { start_weights: pairs(&[("1", -1.0)]), ..base() }, one, "start weight -1"),
        (Problem { steps: 0, ..base() }, one, "--steps is 0"),
        (Problem { steps: 1001, ..base() }, one, "from 1 to 1000"),
        (Problem { steps: 1, objective: Objective::HittingTime, ..base() }, one, "nothing to gain"),
        (Problem { link_weight: 0.0, ..base() }, one, "--link-weight"),
        (Problem { objective: Objective::Mix { alpha: 0.0, beta: 0.0 }, ..base() }, one, "not both 0"),
        (Problem { exclude: Some(labels(&[0, 1, 2])), ..base() }, one, "no candidate"),
        (Problem { target: Some("1".into()), ..base() }, Budget::Count(2), "give -k 1 or less"),
        (base().leave(1.0), one, "--leave is 1"),
        (base().leave(f64::NAN), one, "--leave is NaN"),
        (base().link_share(1.5), one, "--link-share is 1.5"),
        (base().link_share(0.1).link_weight(1.0), one, "give one of them"),
        (base().related(), one, "with --like"),
        (base().like("1"), one, "add --related"),
        (base().related().like("9"), one, "--like \"9\" is not in the graph"),
        (base().related().target("1").like("1"), one, "the target itself"),
        (base().exclude_matching("[a"), one, "--exclude-matching \"[a\""),
        (base().only_matching("x*"), one, "no candidate"),
        (Problem { relevance: pairs(&[("1", -1.0)]), ..base() }, one, "\"1\" has the relevance -1"),
        (Problem { relevance: pairs(&[("1", f64::INFINITY)]), ..base() }, one, "finite"),
        (
            Problem { relevance: pairs(&[("2", 3.0)]), ..base().link_share(0.5) },
            one,
            "\"2\" has the relevance 3",
        ),
        (base(), Budget::Count(0), "at least one"),
        (base(), Budget::Cost(0.5), "buys nothing"),
    ];
    for (problem, budget, words) in jobs {
        let error = solve(&store, &problem, budget, &Strategy::default(), &resources).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(words), "{error} lacks {words:?}");
    }
}

#[test]
fn a_cancelled_job_stops_in_every_stage() {
    let case = Case::random(1, 30);
    let store = case.store(None, &roomy());
    for name in [
        "counting visits",
        "bounding gains",
        "walking from every node",
        "indexing walks",
        "finding first wins",
    ] {
        let cancel = Cancel::default();
        let trigger = cancel.clone();
        let listener = move |event: Event<'_>| {
            if matches!(event, Event::Started { stage, .. } if stage == name) {
                trigger.cancel();
            }
        };
        let resources = Resources::builder().cancel(cancel).on_event(listener).build().unwrap();
        let outcome = solve(&store, &case.problem, Budget::Count(2), &Method::Walk.into(), &resources);
        assert!(matches!(outcome, Err(Error::Cancelled)), "{name}");
    }
}
