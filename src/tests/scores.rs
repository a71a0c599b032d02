//! Exact values, and the methods that rest on nothing else.

use proptest::prelude::*;

use super::plain::Case;
use super::{assert_close, labels, picked, roomy, seeded, solve};
use crate::problem::{Budget, NodeList};
use crate::resources::Resources;
use crate::select::{Method, evaluate, marginal_gains};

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

        let mut listed = Vec::new();
        let mut shares = 0.0;
        let mut reach = Vec::new();
        found.for_each_source(|source| {
            listed.push(source.node.parse::<usize>().unwrap());
            shares += source.gain;
            assert_close(source.chance, case.chance(listed[listed.len() - 1]), 1e-12);
            assert_close(source.visits, case.visits(&sources)[listed[listed.len() - 1]], 1e-12);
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
        let case = Case::random(seed, nodes);
        let resources = roomy();
        let store = case.store(None, &resources);
        let candidates = case.candidates();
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
    fn each_pick_of_dp_is_the_best_one(seed: u64, nodes in 10..30usize) {
        let case = Case::random(seed, nodes);
        let resources = roomy();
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
fn only_listed_candidates_are_picked_or_linked() {
    let mut case = Case::of_edges([(0, 1), (1, 2), (2, 3), (3, 0)]);
    let resources = roomy();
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

#[test]
fn pagerank_orders_the_nodes_as_the_plain_iteration_does() {
    for seed in 0..6 {
        let mut case = Case::of_edges(Case::random(seed, 40).edges.iter().map(|edge| (edge.0, edge.1)));
        case.problem.steps = 2;
        let degree = |node| case.edges.iter().filter(|edge| edge.0 == node).count() as f64;
        let mut ranks = vec![0.0; 40];
        for _ in 0..200 {
            let passed = |node| {
                case.edges
                    .iter()
                    .filter(move |edge| edge.1 == node)
                    .map(|edge| ranks[edge.0] / degree(edge.0))
            };
            ranks = (0..40).map(|node| 1.0 + 0.85 * passed(node).sum::<f64>()).collect();
        }
        let order = picked(&case.solve(Budget::Count(40), &Method::Pagerank.into()));
        assert!(order.windows(2).all(|pair| ranks[pair[0]] > 0.999 * ranks[pair[1]]));
    }
}
