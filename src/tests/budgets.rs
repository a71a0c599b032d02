//! Budgets are spent, and not overspent.

use super::plain::Case;
use super::{GREEDY_METHODS, listening, picked, sampled, solve};
use crate::Error;
use crate::problem::{Budget, NodeValues};
use crate::resources::Resources;
use crate::select::{Method, Strategy};

#[test]
fn one_dear_node_replaces_a_cheap_greedy_set() {
    let edges = (1..20).map(|leaf| (leaf, 0)).chain([(20, 21)]);
    let case = Case::of_edges(edges).with_costs(|node| if node == 21 { 0.1 } else { 10.0 });
    for method in GREEDY_METHODS {
        assert_eq!(picked(&case.solve(Budget::Cost(10.0), &method.into())), [0]);
    }
}

#[test]
fn what_a_dear_node_leaves_is_spent_by_the_same_rule() {
    // Three stars hold 60, 36 and 4 of the 100 nodes. The smallest is the best for its cost.
    let centre = |leaf: usize| usize::from(leaf >= 62) + usize::from(leaf >= 97);
    let costs = |node: usize| [6.8, 3.2, 0.2].get(node).copied().unwrap_or(50.0);
    let mut case = Case::of_edges((3..100).map(|leaf| (leaf, centre(leaf)))).with_costs(costs);
    case.problem.link_weight = 1e9;
    for method in GREEDY_METHODS {
        let solution = case.solve(Budget::Cost(10.0), &method.into());
        assert_eq!(picked(&solution), [0, 1], "{method}");
        assert!((solution.gain - 0.96).abs() < 1e-6 && solution.upper_bound >= solution.gain);
    }
}

#[test]
fn a_count_is_filled_even_with_useless_links_but_money_is_not_wasted() {
    let mut case = Case::of_edges([(0, 1), (2, 3), (4, 5)]);
    case.problem.start_weights = Some(NodeValues::pairs([("4", 1.0)]));
    for method in GREEDY_METHODS {
        assert_eq!(picked(&case.solve(Budget::Count(4), &sampled(method, 4000))), [5, 4, 0, 1]);
        assert_eq!(picked(&case.solve(Budget::Cost(4.0), &sampled(method, 4000))), [5, 4]);
    }
}

#[test]
fn many_small_costs_add_up_to_the_budget() {
    let mut case = Case::of_edges((0..10_500).map(|node| (node, node))).with_costs(|_| 0.1);
    case.problem.steps = 1;
    for method in [Method::Guided, Method::Degree] {
        assert_eq!(case.solve(Budget::Cost(1000.0), &method.into()).sources.len(), 10_000, "{method}");
    }
}

#[test]
fn more_picks_than_fit_are_refused_before_any_is_made() {
    let resources = Resources::builder().memory(32 << 20).build().unwrap();
    let case = Case::of_edges((0..210_000).map(|node| (node, node)));
    let one_dear = NodeValues::pairs([("0", 1e6)]);
    let store = case.store(None, &resources);
    for (problem, most_sweeps) in [(case.problem.clone(), 0), (case.problem.clone().costs(one_dear), 9)] {
        let meter = resources.meter();
        let error =
            solve(&store, &problem, Budget::Cost(200_000.0), &Strategy::default(), &resources).unwrap_err();
        assert!(matches!(error, Error::OutOfMemory { purpose: "the list of picks", .. }), "{error}");
        assert!(meter().sweeps <= most_sweeps);
    }
}

#[test]
fn settings_that_a_method_ignores_get_a_note() {
    let case = Case::of_edges([(0, 1), (1, 0)]);
    let (resources, notes) = listening();
    let deep = |method: Method| Strategy { depth: Some(1), ..method.into() };
    for (strategy, note) in [
        (sampled(Method::Dp, 5), "--walks has no effect on --method dp"),
        (deep(Method::Walk), "--depth has no effect on --method walk"),
        (sampled(Method::Guided, 5), ""),
        (deep(Method::Refine), ""),
    ] {
        let store = case.store(None, &resources);
        notes();
        solve(&store, &case.problem, Budget::Count(1), &strategy, &resources).unwrap();
        assert_eq!(notes(), note);
    }
}
