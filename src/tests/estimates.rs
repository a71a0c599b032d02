//! The estimators are unbiased, and improve with walks and depth.

use super::plain::Case;
use super::{labels, picked, roomy, sampled, solve};
use crate::problem::Budget;
use crate::select::{Method, Strategy, evaluate, marginal_gains};
use crate::store::Store;

const SEEDS: u64 = 40;

fn refined(walks: u64, depth: u32, seed: u64) -> Strategy {
    Strategy { depth: Some(depth), seed, ..sampled(Method::Refine, walks) }
}

/// Each column's mean lies within 4.5 standard errors of its expected value.
#[track_caller]
fn assert_unbiased(samples: &[Vec<f64>], expected: &[f64]) {
    for (column, expected) in expected.iter().enumerate() {
        let values = samples.iter().map(|sample| sample[column]);
        let count = samples.len() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let error = (values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt();
        assert!(
            (mean - expected).abs() <= 4.5 * error + 1e-6,
            "column {column}: {mean} ± {error}, expected {expected}"
        );
    }
}

fn squared_error(samples: &[Vec<f64>], expected: &[f64]) -> f64 {
    samples
        .iter()
        .flat_map(|sample| sample.iter().zip(expected).map(|(found, exact)| (found - exact).powi(2)))
        .sum()
}

fn per_node(case: &Case, store: &Store, sources: &[usize], strategy: &Strategy) -> Vec<f64> {
    let found = evaluate(store, &case.problem, Some(&labels(sources)), strategy, &roomy()).unwrap();
    let mut values = vec![found.after.ap, found.after.ht];
    let push = |node: crate::NodeScore<'_>| {
        values.extend([node.probability, node.hitting_time]);
        Ok(())
    };
    found.for_each_node(push).unwrap();
    values
}

fn gains(case: &Case, store: &Store, strategy: &Strategy) -> Vec<f64> {
    let candidates = case.candidates();
    let names: Vec<String> = candidates[2..].iter().map(usize::to_string).collect();
    marginal_gains(store, &case.problem, &names, &labels(&candidates[..2]), strategy, &roomy()).unwrap()
}

fn exact_gains(case: &Case) -> Vec<f64> {
    let candidates = case.candidates();
    candidates[2..].iter().map(|&node| case.marginal(node, &candidates[..2])).collect()
}

fn case_of_steps(seed: u64, steps: u32) -> (Case, Store) {
    let mut case = Case::random(seed, 14);
    case.problem.steps = steps;
    let store = case.store(None, &roomy());
    (case, store)
}

#[test]
fn totals_and_per_node_values_are_unbiased() {
    for (case, store) in (0..6).map(|seed| case_of_steps(seed, 5)) {
        let sources = &case.candidates()[..3];
        let expected = [vec![case.score(sources)], case.reach(sources)].concat().concat();
        for depth in [0, 2] {
            let samples: Vec<_> =
                (0..SEEDS).map(|seed| per_node(&case, &store, sources, &refined(300, depth, seed))).collect();
            assert_unbiased(&samples, &expected);
        }
    }
}

#[test]
fn marginal_gains_are_unbiased() {
    for (case, store) in (0..6).map(|seed| case_of_steps(seed, 5)) {
        for strategy in [sampled(Method::Walk, 200), refined(20, 2, 0), sampled(Method::Guided, 400)] {
            let samples: Vec<_> =
                (0..SEEDS).map(|seed| gains(&case, &store, &Strategy { seed, ..strategy.clone() })).collect();
            assert_unbiased(&samples, &exact_gains(&case));
        }
    }
}

#[test]
fn error_falls_as_walks_and_depth_grow() {
    let (case, store) = case_of_steps(3, 6);
    let sources = &case.candidates()[..3];
    let expected = [vec![case.score(sources)], case.reach(sources)].concat().concat();
    for ladder in [[(4, 0), (16, 0), (64, 0), (256, 0)], [(4, 0), (4, 2), (4, 4), (4, 6)]] {
        let errors = ladder.map(|(walks, depth)| {
            let strategies = || (0..SEEDS).map(|seed| refined(walks, depth, seed));
            let values: Vec<_> =
                strategies().map(|strategy| per_node(&case, &store, sources, &strategy)).collect();
            let gains: Vec<_> = strategies().map(|strategy| gains(&case, &store, &strategy)).collect();
            [squared_error(&values, &expected), squared_error(&gains, &exact_gains(&case))]
        });
        assert!(
            errors.windows(2).all(|pair| pair[1][0] < pair[0][0] && pair[1][1] < pair[0][1]),
            "{errors:?}"
        );
    }
}

#[test]
fn depth_zero_is_walk_and_full_depth_is_dp() {
    let (case, store) = case_of_steps(2, 5);
    for (depth, twin) in [(0, sampled(Method::Walk, 20)), (5, Method::Dp.into())] {
        let refine = refined(20, depth, twin.seed);
        let solve =
            |strategy| solve(&store, &case.problem, Budget::Count(3), strategy, &roomy()).unwrap().sources;
        assert_eq!(solve(&refine), solve(&twin));
        assert_eq!(gains(&case, &store, &refine), gains(&case, &store, &twin));
        assert_eq!(per_node(&case, &store, &[], &refine)[2..], per_node(&case, &store, &[], &twin)[2..]);
    }
}

#[test]
fn guided_comes_close_to_exact_greedy() {
    for case in (0..6).map(|seed| Case::random(seed, 60)) {
        let resources = roomy();
        let store = case.store(None, &roomy());
        let gain = |strategy| {
            case.gain(&picked(
                &solve(&store, &case.problem, Budget::Count(8), &strategy, &resources).unwrap(),
            ))
        };
        assert!(gain(sampled(Method::Guided, 2000)) >= 0.997 * gain(Method::Dp.into()));
    }
}

#[test]
fn an_error_bound_sets_the_walks_by_the_papers_formulas() {
    let case = Case::of_edges((0..50).map(|node| (node, (node + 1) % 50)));
    let resources = roomy();
    let store = case.store(None, &roomy());
    let strategy = Strategy { error: Some(0.05), failure_probability: Some(0.1), ..Method::Walk.into() };
    // ln(20) / (2 · 50 · 0.05²) = 11.98, and 2 ln(2000) / (50 · 0.05²) = 121.6.
    assert_eq!(
        evaluate(&store, &case.problem, None, &strategy, &resources).unwrap().sampling.unwrap().walks,
        12
    );
    assert_eq!(
        solve(&store, &case.problem, Budget::Count(1), &strategy, &resources)
            .unwrap()
            .sampling
            .unwrap()
            .walks,
        122
    );
}

#[test]
fn an_error_bound_holds_where_all_walks_funnel_into_one_node() {
    // After two steps all the mass is at the menu, whose own walks then decide the totals.
    let pages = (4..2000).map(|page| (page, 0));
    let mut case = Case::of_edges(pages.chain([(0, 1), (1, 2), (1, 3), (2, 2), (3, 3)]));
    case.problem.link_weight = 1e6;
    let resources = roomy();
    let store = case.store(None, &roomy());
    let sources = labels(&[2]);
    let ap = |strategy: &Strategy| {
        evaluate(&store, &case.problem, Some(&sources), strategy, &resources).unwrap().after.ap
    };
    let exact = ap(&Method::Dp.into());
    let misses = |seed: &u64| {
        (ap(&Strategy { error: Some(0.02), seed: *seed, ..Method::Refine.into() }) - exact).abs() > 0.02
    };
    assert!((0..SEEDS).filter(misses).count() <= 1);
}
