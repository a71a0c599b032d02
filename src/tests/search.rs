//! The search where bounds tie or are loose, and where pools and shortlists overflow.

use proptest::prelude::*;

use super::plain::Case;
use super::{GREEDY_METHODS, assert_close, labels, picked, roomy, sampled, seeded, solve, with_shortlist};
use crate::job::optimize;
use crate::problem::{Budget, NodeValues, Problem};
use crate::select::{Method, Strategy};
use crate::store::Store;

/// Cycles of these lengths, on consecutive nodes.
fn cycles(lengths: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    let mut edges = Vec::new();
    for len in lengths {
        let first = edges.len();
        edges.extend((0..len).map(|at| (first + at, first + (at + 1) % len)));
    }
    edges
}

/// A link then takes nearly every walk, so on a short cycle it gains as many walks as the cycle has nodes.
fn with_strong_links(edges: impl IntoIterator<Item = (usize, usize)>) -> Case {
    let mut case = Case::of_edges(edges);
    case.problem.link_weight = 1e6;
    case
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn a_count_is_filled_whatever_ties_and_overflows(
        lengths in prop::collection::vec(1..7usize, 1..25),
        share_picked in 0.0..1.0,
        shortlist_len in 1..20usize,
        strict_surveys in 0..3usize,
        method in 0..4usize,
        walks in 1..30u64,
    ) {
        let case = with_strong_links(cycles(lengths.clone()));
        let count = 1 + (share_picked * case.nodes() as f64) as usize;
        let mut strategy = with_shortlist(shortlist_len, sampled(GREEDY_METHODS[method], walks));
        strategy.limits.strict_surveys = strict_surveys;
        let solution = case.solve(Budget::Count(count as u64), &strategy);
        let mut picks = picked(&solution);
        assert_close(solution.gain, case.gain(&picks), 1e-9);
        picks.sort_unstable();
        picks.dedup();
        assert_eq!(picks.len(), count);

        let mut longest_first = lengths;
        longest_first.sort_unstable_by(|a, b| b.cmp(a));
        let optimum = longest_first.iter().take(count).sum::<usize>() as f64 / case.nodes() as f64;
        assert!(solution.upper_bound >= optimum * (1.0 - 1e-5));
    }
}

#[test]
fn links_that_do_not_compete_take_two_passes_and_no_walks() {
    let case = Case::of_edges((0..300).map(|leaf| (leaf, 300 + leaf % 30)));
    let solution = case.solve(Budget::Count(5), &Strategy::default());
    assert_eq!(picked(&solution), [300, 301, 302, 303, 304]);
    assert_eq!(
        (solution.stats.sweeps, solution.stats.walk_steps, solution.failure_probability),
        (18, 0, 0.0)
    );
    assert!(solution.certified_share() > 0.999);
    assert_close(solution.sources.iter().map(|source| source.gain).sum(), solution.gain, 1e-9);
}

#[test]
fn links_that_compete_less_get_fewer_walks() {
    let steps_walked = |link_weight| {
        let edges =
            (0..1000).flat_map(|node| (1..6).map(move |step| (node, (node * node * step + step) % 1000)));
        let mut case = Case::of_edges(edges);
        case.problem.link_weight = link_weight;
        let solution = optimize(
            &case.store(None, &roomy()),
            &case.problem,
            Budget::Count(20),
            &Default::default(),
            &roomy(),
        )
        .unwrap();
        assert!(solution.certified_share() > 0.98, "{solution:?}");
        solution.stats.walk_steps
    };
    assert!(4 * steps_walked(0.05) < steps_walked(2.0));
}

#[test]
fn a_pool_of_one_crowd_widens_to_the_nodes_beyond_it() {
    // The first 150 nodes of a path have the highest bounds, and none tie, since a crowd enters at its start
    // and thins out. One link takes that crowd, and a second on the path gains less than one from a star.
    let path = (0..150).map(|node| (node, node + 1));
    let stars = (0..600).map(|leaf| (200 + leaf, 151 + leaf % 2));
    let crowd = (0..3000).map(|visitor| (800 + visitor, 0));
    let mut case =
        with_strong_links(path.chain(stars).chain(crowd).chain((153..200).map(|idle| (idle, idle))));
    case.problem.steps = 200;
    case.problem.leave = Some(0.01);
    let solution = case.solve(Budget::Count(3), &Strategy::default());
    assert!(matches!(picked(&solution)[..], [0, 151, 152] | [0, 152, 151]), "{solution:?}");
    assert_eq!(solution.stats.sweeps, 4 * 199, "a survey, two rounds and the score");
}

#[test]
fn on_a_ring_all_that_tie_are_in_the_pool_or_come_in_later_surveys() {
    let mut case = Case::of_edges(cycles([1500]));
    case.problem.steps = 50;
    case.problem.link_weight = 10.0;
    let optimum = 20.0 * 50.0 * (10.0 / 11.0) / 1500.0;
    for (shortlist_len, most_passes) in [(1500, 3), (200, 40)] {
        let solution =
            case.solve(Budget::Count(20), &with_shortlist(shortlist_len, sampled(Method::Guided, 50)));
        assert!(
            solution.gain > 0.93 * optimum && solution.upper_bound >= optimum * (1.0 - 1e-9),
            "{solution:?}"
        );
        assert!(solution.stats.sweeps <= 50 * most_passes, "{solution:?}");
    }
}

#[test]
fn later_surveys_reach_past_shortlists_of_loose_bounds() {
    // A node of a triangle promises 10 walks and catches 3. The two stars come after them, and catch 6.
    let stars = (0..10).map(|leaf| (302 + leaf, 300 + leaf % 2));
    let case = with_strong_links(cycles([3; 100]).into_iter().chain(stars));
    for method in GREEDY_METHODS {
        let mut picks = picked(&case.solve(Budget::Count(2), &with_shortlist(100, method)));
        picks.sort_unstable();
        assert_eq!(picks, [300, 301], "{method}");
    }
}

#[test]
fn where_loose_bounds_never_end_the_surveys_do_and_keep_their_best_finds() {
    // The three long cycles are in the first three shortlists, and thousands of nodes tie with them.
    let lengths = (0..1000).map(|cycle| if [2, 12, 22].contains(&cycle) { 6 } else { 3 });
    let case = with_strong_links(cycles(lengths));
    for strict_surveys in [2, 6] {
        let mut strategy = with_shortlist(40, Method::Guided);
        strategy.limits.strict_surveys = strict_surveys;
        let solution = case.solve(Budget::Count(5), &strategy);
        assert_close(solution.gain, (3.0 * 6.0 + 2.0 * 3.0) / 3009.0, 1e-4);
        assert!(solution.stats.sweeps <= 20 * (strict_surveys as u64 + 2), "{solution:?}");
    }
}

#[test]
fn more_picks_than_a_shortlist_has_use_for_are_not_wasted_on_it() {
    // A shortlist holds ten triangles, and a second link in one gains nothing.
    let case = with_strong_links(cycles([3; 200]));
    for budget in [Budget::Count(45), Budget::Cost(45.0)] {
        let solution = case.solve(budget, &with_shortlist(30, Method::Guided));
        assert_close(solution.gain, 45.0 / 200.0, 1e-4);
    }
}

#[test]
fn the_search_ends_though_no_walk_meets_a_candidate() {
    let faint = (2..400).map(|leaf| (0, leaf, 1e-12 / leaf as f64));
    let edges =
        faint.chain([(0, 1, 1.0)]).map(|(from, to, weight)| (from.to_string(), to.to_string(), weight));
    let store = Store::temporary_from_edges(edges, &Default::default(), &roomy()).unwrap();
    let problem = Problem::default().start_weights(NodeValues::pairs([("0", 1.0)])).exclude(labels(&[0, 1]));
    let picks =
        |budget| solve(&store, &problem, budget, &sampled(Method::Walk, 1), &roomy()).unwrap().sources;
    assert_eq!(picks(Budget::Cost(3.0)).len(), 0);
    assert_eq!(picks(Budget::Count(3)).len(), 3);
}
