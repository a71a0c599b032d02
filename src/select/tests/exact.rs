//! Exact values, bounds and certificates.

use proptest::prelude::*;

use super::plain::Case;
use super::{assert_close, labels, picked, roomy, sampled, seeded, solve};
use crate::problem::{Budget, Instance, Links, NodeList, Question, Returns, Survey};
use crate::resources::{NoJournal, Resources};
use crate::select::{Method, Optimization, evaluate, marginal_gains};
use crate::store::Node;

const ALL_METHODS: [Method; 8] = {
    use Method::*;
    [Guided, Dp, Walk, Refine, Degree, InDegree, Pagerank, Random]
};

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn totals_and_per_node_values_match_the_plain_model(seed: u64, nodes in 5..40usize, cramped: bool) {
        let case = Case::random(seed, nodes);
        let resources = if cramped { Resources::builder().cramped(0).build().unwrap() } else { roomy() };
        let store = case.store(cramped.then_some(1), &resources);
        let sources: Vec<usize> = case.candidates().into_iter().step_by(3).collect();
        let found = evaluate(&store, &case.problem, Some(&labels(&sources)), &Method::Dp.into(), &resources).unwrap();
        for (score, expected) in [(&found.before, case.score(&[])), (&found.after, case.score(&sources))] {
            assert_close(score.ap, expected[0], 1e-12);
            assert_close(score.ht, expected[1], 1e-12);
        }
        assert_close(found.gain, case.gain(&sources), 1e-10);

        let (mut listed, mut shares, mut reach) = (Vec::new(), 0.0, Vec::new());
        found.for_each_source(|source| {
            listed.push(source.node.parse::<usize>().unwrap());
            shares += source.gain;
            Ok(())
        }).unwrap();
        assert_eq!(listed, sources);
        assert_close(shares, found.gain, 1e-6);
        found.for_each_node(|node| {
            reach.extend([node.probability, node.hitting_time]);
            Ok(())
        }).unwrap();
        assert_eq!(reach.len(), 2 * nodes);
        reach.iter().zip(case.reach(&sources).concat()).for_each(|(&found, expected)| assert_close(found, expected, 1e-12));
    }

    #[test]
    fn marginal_gains_are_exact_monotone_and_submodular(seed: u64, nodes in 6..16usize) {
        let (case, resources) = (Case::random(seed, nodes), roomy());
        let (store, candidates) = (case.store(None, &resources), case.candidates());
        let names: Vec<String> = candidates.iter().map(usize::to_string).collect();
        let mut earlier = vec![f64::INFINITY; candidates.len()];
        for over in (0..candidates.len().min(4)).map(|count| &candidates[..count]) {
            let gains = marginal_gains(&store, &case.problem, &names, &labels(over), &Method::Dp.into(), &resources).unwrap();
            for ((&node, &gain), earlier) in candidates.iter().zip(&gains).zip(&earlier) {
                assert_close(gain, case.marginal(node, over), 1e-10);
                assert!(case.marginal(node, over) >= -1e-13 && gain <= earlier + 1e-13);
            }
            earlier = gains;
        }
    }

    #[test]
    fn no_bound_is_under_the_true_gain(seed: u64, nodes in 6..24usize, count in 0..3usize, returns in 0..3usize) {
        let (case, resources) = (Case::random(seed, nodes), roomy());
        let over: Vec<usize> = case.candidates().into_iter().take(count).collect();
        let bounds = bounds(&case, &over, [Returns::OneStep, Returns::TwoSteps, Returns::Nearby][returns], &resources);
        assert_eq!(bounds.len(), case.candidates().len() - over.len());
        for (node, bound) in bounds {
            assert!(bound >= case.marginal(node, &over) - 1e-13);
        }
    }

    #[test]
    fn no_certificate_is_under_the_optimum(seed: u64, nodes in 6..11usize, method in 0..8usize, costs: bool) {
        let (mut case, resources) = (Case::random(seed, nodes), roomy());
        prop_assume!(case.candidates().len() >= 3);
        if costs {
            case = case.with_costs(|node| 0.5 + (node % 4) as f64 * 0.75);
        }
        let budget = if costs { Budget::Cost(3.0) } else { Budget::Count(3) };
        let strategy = sampled(ALL_METHODS[method], 50);
        let solution = solve(&case.store(None, &resources), &case.problem, budget, &strategy, &resources).unwrap();
        let picks = picked(&solution);
        assert!(costs || picks.len() == 3);
        assert!(picks.iter().all(|pick| case.candidates().contains(pick)));
        assert!(picks.iter().map(|&pick| case.costs[pick]).sum::<f64>() <= 3.0);
        assert_close(solution.gain, case.gain(&picks), 1e-10);
        assert!(solution.upper_bound >= case.optimum(3.0) - 1e-13);
    }

    #[test]
    fn each_pick_of_dp_is_the_best_one(seed: u64, nodes in 10..30usize) {
        let (case, resources) = (Case::random(seed, nodes), roomy());
        prop_assume!(case.candidates().len() >= 5);
        let store = case.store(None, &resources);
        let solution = solve(&store, &case.problem, Budget::Count(5), &Method::Dp.into(), &resources).unwrap();
        let picks = picked(&solution);
        for (round, source) in solution.sources.iter().enumerate() {
            let best = case.candidates().iter().map(|&node| case.marginal(node, &picks[..round])).fold(0.0, f64::max);
            assert_close(source.gain, case.marginal(picks[round], &picks[..round]), 1e-9);
            assert_close(source.gain, best, 1e-5);
        }
    }
}

fn bounds(case: &Case, over: &[usize], returns: Returns, resources: &Resources) -> Vec<(usize, f64)> {
    let instance = Instance::new(&case.store(Some(4), resources), &case.problem, resources).unwrap();
    let picks: Vec<Node> = over.iter().map(|&node| Node(node as u32)).collect();
    let links = Links::picked(&picks);
    let question = Question { links, affordable: 1.0, returns, size: 100, profiles: false, known: None };
    let survey = Survey::take(&instance, question, &mut NoJournal).unwrap();
    survey.entries.iter().map(|entry| (entry.node.index(), entry.bound * instance.scale)).collect()
}

#[test]
fn bounds_are_tight_where_every_return_takes_one_step_or_two() {
    // A dead end with its feeder, and a star of mutual edges, whose centre is node 2.
    let case = Case::of_edges([(0, 1), (2, 3), (3, 2), (2, 4), (4, 2), (2, 5), (5, 2)]);
    for resources in [roomy(), Resources::builder().cramped(0).build().unwrap()] {
        for (node, bound) in
            bounds(&case, &[], Returns::TwoSteps, &resources).into_iter().filter(|&(node, _)| node <= 2)
        {
            assert_close(bound, case.gain(&[node]), 1e-5);
        }
    }
}

#[test]
fn nearby_returns_make_the_bounds_of_a_small_component_exact() {
    for case in (0..8).map(|seed| Case::random(seed, 20)).filter(|case| case.keep.is_empty()) {
        for (node, bound) in bounds(&case, &[], Returns::Nearby, &roomy()) {
            assert_close(bound, case.gain(&[node]), 1e-5);
        }
    }
}

#[test]
fn exact_gains_tighten_a_certificate_that_long_cycles_leave_loose() {
    let mut case = Case::of_edges((0..400).map(|node| (node, node / 100 * 100 + (node + 1) % 100)));
    (case.problem.steps, case.problem.link_weight) = (300, 10.0);
    let resources = roomy();
    let solution = solve(
        &case.store(None, &resources),
        &case.problem,
        Budget::Count(1),
        &sampled(Method::Guided, 1),
        &resources,
    );
    let solution = solution.unwrap();
    assert_eq!(picked(&solution), [0]);
    assert!(solution.certified_share() > 0.99);
}

#[test]
fn one_dear_node_replaces_a_cheap_greedy_set() {
    let edges = (1..20).map(|leaf| (leaf, 0)).chain([(20, 21)]);
    let case = Case::of_edges(edges).with_costs(|node| if node == 21 { 0.1 } else { 10.0 });
    let resources = roomy();
    for method in &ALL_METHODS[..4] {
        let solution = solve(
            &case.store(None, &resources),
            &case.problem,
            Budget::Cost(10.0),
            &sampled(*method, 50),
            &resources,
        );
        assert_eq!(picked(&solution.unwrap()), [0]);
    }
}

#[test]
fn a_count_is_filled_even_with_useless_links_but_money_is_not_wasted() {
    let mut case = Case::of_edges([(0, 1), (2, 3), (4, 5)]);
    case.problem.start_weights = Some(crate::NodeValues::Pairs(vec![("4".into(), 1.0)]));
    let resources = roomy();
    for method in &ALL_METHODS[..4] {
        let solve = |budget| {
            solve(&case.store(None, &resources), &case.problem, budget, &sampled(*method, 50), &resources)
        };
        assert_eq!(picked(&solve(Budget::Count(4)).unwrap()), [5, 4, 0, 1]);
        assert_eq!(picked(&solve(Budget::Cost(4.0)).unwrap()), [5, 4]);
    }
}

#[test]
fn picking_goes_on_past_a_shortlist_of_rivals_for_the_same_walks() {
    // At 1,000 steps the shortlist is shorter than this chain, which any one link empties.
    let chain = Survey::longest(1000) + 200;
    let edges = (0..chain).map(|node| (node, (node + 1) % chain)).chain([(chain, chain + 1)]);
    let mut case = Case::of_edges(edges);
    (case.problem.steps, case.problem.link_weight) = (1000, 1e6);
    let resources = roomy();
    let solution = solve(
        &case.store(None, &resources),
        &case.problem,
        Budget::Cost(40.0),
        &sampled(Method::Guided, 1),
        &resources,
    );
    assert!(solution.unwrap().after.ap > 0.9999);
}

#[test]
fn baselines_follow_their_scores() {
    let case = Case::of_edges([(0, 1), (0, 2), (0, 3), (0, 5), (1, 3), (2, 3), (3, 4), (5, 0), (5, 1)]);
    let resources = roomy();
    let pick = |method: Method| {
        picked(
            &solve(
                &case.store(None, &resources),
                &case.problem,
                Budget::Count(2),
                &method.into(),
                &resources,
            )
            .unwrap(),
        )
    };
    assert_eq!(pick(Method::Degree), [0, 5]);
    assert_eq!(pick(Method::InDegree), [3, 1]);
    // Node 4 has all of node 3's rank, times the damping, and its own share of restarts.
    assert_eq!(pick(Method::Pagerank), [4, 3]);
}

#[test]
fn the_curves_of_a_comparison_are_exact_and_under_the_bound() {
    let (case, resources) = (Case::random(5, 12), roomy());
    let store = case.store(None, &resources);
    let job = Optimization::prepare(&store, &case.problem, Budget::Count(3), &Method::Dp.into(), &resources)
        .unwrap();
    let solution = job.run(&mut NoJournal).unwrap();
    let comparison = job.compare(&solution).unwrap();
    assert_eq!(comparison.spent, [1.0, 2.0, 3.0]);
    for count in 1..=3 {
        assert_close(comparison.gain[count - 1], case.gain(&picked(&solution)[..count]), 1e-10);
        assert!(comparison.upper_bound[count - 1] >= case.optimum(count as f64) - 1e-13);
    }
    let degree = solve(&store, &case.problem, Budget::Count(3), &Method::Degree.into(), &resources).unwrap();
    assert_close(comparison.baselines[0].1[2], degree.gain, 1e-10);
}

#[test]
fn only_listed_candidates_are_picked_or_linked() {
    let (mut case, resources) = (Case::of_edges([(0, 1), (1, 2), (2, 3), (3, 0)]), roomy());
    case.problem.candidates = Some(NodeList::Labels(vec!["3".into(), "1".into(), "3".into()]));
    let store = case.store(None, &resources);
    let all = evaluate(&store, &case.problem, None, &Method::Dp.into(), &resources).unwrap();
    assert_eq!(all.source_count, 2);
    assert_close(all.gain, case.gain(&[1, 3]), 1e-12);
    assert_eq!(
        picked(&solve(&store, &case.problem, Budget::Count(2), &Method::Dp.into(), &resources).unwrap()),
        [1, 3]
    );
}
