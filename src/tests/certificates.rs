//! Bounds and certificates against brute force.

use proptest::prelude::*;

use super::plain::Case;
use super::{ALL_METHODS, GREEDY_METHODS, assert_close, picked, roomy, sampled, seeded, with_shortlist};
use crate::job::{Optimization, OptimizeOptions, optimize};
use crate::model::{KnownGains, Model, Survey, SurveyScope};
use crate::problem::{Budget, Instance, Objective};
use crate::resources::{NoJournal, Resources};
use crate::select::{Method, Strategy};
use crate::store::Node;

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn no_bound_is_under_the_true_gain(seed: u64, nodes in 6..24usize, count in 0..3usize) {
        let case = Case::random(seed, nodes);
        let resources = roomy();
        let over: Vec<usize> = case.candidates().into_iter().take(count).collect();
        let bounds = bounds(&case, &over, &resources);
        assert_eq!(bounds.len(), case.candidates().len() - over.len());
        for (node, bound) in bounds {
            assert!(bound >= case.marginal(node, &over) - 1e-13);
        }
    }

    #[test]
    fn no_certificate_is_under_the_optimum(seed: u64, nodes in 6..12usize, method in 0..12usize, costs: bool, short: bool) {
        let mut case = Case::random(seed, nodes);
        prop_assume!(case.candidates().len() >= 3);
        if costs {
            case = case.with_costs(|node| 0.5 + (node % 4) as f64 * 0.75);
        }
        let budget = if costs { Budget::Cost(3.0) } else { Budget::Count(3) };
        let strategy = Strategy { seed, ..ALL_METHODS[method % 8].into() };
        let solution = case.solve(budget, &with_shortlist(if short { 2 } else { 100 }, strategy.clone()));
        let picks = picked(&solution);
        let optimum = case.optimum(3.0);
        assert!(costs || picks.len() == 3);
        assert!(picks.iter().all(|pick| case.candidates().contains(pick)));
        assert!(picks.iter().map(|&pick| case.costs[pick]).sum::<f64>() <= 3.0);
        assert_close(solution.gain, case.gain(&picks), 1e-10);
        assert!(solution.upper_bound >= optimum - 1e-13);
        assert!([0.0, 1e-9].contains(&solution.failure_probability));
        for (source, &pick) in solution.sources.iter().zip(&picks) {
            assert_close(source.chance, case.chance(pick), 1e-12);
            assert_close(source.visits, case.visits(&picks)[pick], 1e-12);
        }
        if GREEDY_METHODS.contains(&strategy.method) {
            assert!(solution.gain >= if costs { 0.7 } else { 0.85 } * optimum, "{} of {optimum}", solution.gain);
        }
    }

    /// With few walks the sample is far from the truth, and only the allowance for that keeps the bound.
    #[test]
    fn a_bound_from_few_walks_is_still_above_the_optimum(seed: u64, walks in 1..400u64) {
        let mut case = Case::random(seed, 10);
        prop_assume!(case.candidates().len() >= 3);
        case.problem.link_weight = 100.0;
        case.problem.link_share = None;
        let solution = case.solve(Budget::Count(3), &Strategy { seed, ..sampled(Method::Guided, walks) });
        assert!(solution.upper_bound >= case.optimum(3.0) - 1e-13);
    }
}

fn bounds(case: &Case, over: &[usize], resources: &Resources) -> Vec<(usize, f64)> {
    let instance = Instance::new(&case.store(Some(4), resources), &case.problem, resources).unwrap();
    let model = Model::new(instance).unwrap();
    let known = KnownGains::default();
    let picks: Vec<Node> = over.iter().map(|&node| Node(node as u32)).collect();
    let scope = SurveyScope { picks: &picks, affordable: 1.0, shortlist_len: 100, known: &known };
    let survey = Survey::take(&model, scope, &mut NoJournal).unwrap();
    survey.shortlist.iter().map(|best| (best.node.index(), best.bound * model.rule.scale)).collect()
}

/// Rings of `len` nodes each.
fn rings(count: usize, len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count * len).map(move |node| (node, node / len * len + (node + 1) % len))
}

#[test]
fn bounds_are_tight_where_every_return_takes_one_step_or_two() {
    // A dead end with its feeder, and a star of mutual edges, whose centre is node 2.
    let case = Case::of_edges([(0, 1), (2, 3), (3, 2), (2, 4), (4, 2), (2, 5), (5, 2)]);
    for resources in [roomy(), Resources::builder().cramped(0).build().unwrap()] {
        for (node, bound) in bounds(&case, &[], &resources).into_iter().filter(|&(node, _)| node <= 2) {
            assert_close(bound, case.gain(&[node]), 1e-5);
        }
    }
}

#[test]
fn the_sample_certifies_what_long_cycles_leave_loose() {
    let mut case = Case::of_edges(rings(8, 20));
    case.problem.steps = 60;
    case.problem.link_weight = 10.0;
    for method in GREEDY_METHODS {
        let solution = case.solve(Budget::Count(2), &method.into());
        assert!(
            solution.certified_share() > 0.9 && solution.failure_probability == 1e-9,
            "{method}: {solution:?}"
        );
    }
    assert!(case.solve(Budget::Count(2), &sampled(Method::Guided, 4000)).certified_share() > 0.975);
}

#[test]
fn mutual_edges_do_not_loosen_the_certificate() {
    // Walks in a pair come straight back. Counted as fresh, they would lift more nodes than a shortlist
    // holds above the centres of the stars.
    let pairs = (0..150).map(|pair| (2 * pair, 2 * pair + 1));
    let stars = (0..10).map(|leaf| (305 + leaf, 300 + leaf % 5));
    let case = Case::of_edges(pairs.chain(stars).flat_map(|(one, other)| [(one, other), (other, one)]));
    let mut options = OptimizeOptions::default();
    options.strategy.limits.shortlist_len = 40;
    let store = case.store(None, &roomy());
    let solution = optimize(&store, &case.problem, Budget::Count(5), &options, &roomy()).unwrap();
    let mut picks = picked(&solution);
    picks.sort_unstable();
    assert_eq!(picks, [300, 301, 302, 303, 304]);
    assert!(solution.certified_share() > 0.98 && solution.stats.sweeps <= 27, "{solution:?}");
}

#[test]
fn a_tiny_objective_does_not_vanish_from_the_bounds() {
    let mut case = Case::of_edges([(0, 1), (0, 2), (1, 0), (1, 2), (1, 3), (2, 0), (3, 0), (3, 1)]);
    for (alpha, beta, steps) in [(1e-50, 1.0, 1), (1e-300, 1e100, 1), (1e-50, 0.0, 3), (1e100, 1e-100, 2)] {
        case.problem.objective = Objective::Mix { alpha, beta };
        case.problem.steps = steps;
        let best = alpha * (0..4).map(|node| case.score(&[node])[0]).fold(0.0, f64::max);
        for method in ALL_METHODS {
            let solution = case.solve(Budget::Count(1), &method.into());
            assert!(solution.upper_bound >= best * (1.0 - 1e-12), "{method}: {solution:?}");
            assert!(
                !GREEDY_METHODS.contains(&method) || solution.gain >= 0.9 * best,
                "{method}: {solution:?}"
            );
        }
    }
}

#[test]
fn the_curves_of_a_comparison_are_exact_and_under_the_bound() {
    let case = Case::random(5, 12);
    let resources = roomy();
    let store = case.store(None, &resources);
    let job =
        Optimization::prepare(&store, &case.problem, Budget::Count(3), &sampled(Method::Dp, 1), &resources)
            .unwrap();
    let solution = job.run(&mut NoJournal).unwrap();
    let comparison = job.compare(&solution, &mut NoJournal).unwrap();
    assert_eq!(comparison.spent, [1.0, 2.0, 3.0]);
    for count in 1..=3 {
        assert_close(comparison.gain[count - 1], case.gain(&picked(&solution)[..count]), 1e-10);
        assert!(comparison.upper_bound[count - 1] >= case.optimum(count as f64) - 1e-13);
    }
    let degree = case.solve(Budget::Count(3), &Method::Degree.into());
    assert_close(comparison.baselines[0].1, degree.gain, 1e-10);
}
