//! Bounds and certificates against brute force, and picking where pools and shortlists overflow.

use proptest::prelude::*;

use super::plain::Case;
use super::{ALL_METHODS, GREEDY_METHODS, assert_close, picked, roomy, sampled, seeded};
use crate::job::Optimization;
use crate::model::{KnownGains, Model, Returns, Survey, SurveyScope};
use crate::problem::{Budget, Instance, Objective};
use crate::resources::{NoJournal, Resources};
use crate::select::{Method, Strategy};
use crate::store::Node;

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn no_bound_is_under_the_true_gain(seed: u64, nodes in 6..24usize, count in 0..3usize, returns in 0..2usize) {
        let (case, resources) = (Case::random(seed, nodes), roomy());
        let over: Vec<usize> = case.candidates().into_iter().take(count).collect();
        let bounds = bounds(&case, &over, [Returns::OneStep, Returns::TwoSteps][returns], &resources);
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
        let solution = case.solve_with_shortlist(budget, &strategy, if short { 2 } else { 100 });
        let (picks, optimum) = (picked(&solution), case.optimum(3.0));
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
        (case.problem.link_weight, case.problem.link_share) = (100.0, None);
        let solution = case.solve(Budget::Count(3), &Strategy { seed, ..sampled(Method::Guided, walks) });
        assert!(solution.upper_bound >= case.optimum(3.0) - 1e-13);
    }
}

fn bounds(case: &Case, over: &[usize], returns: Returns, resources: &Resources) -> Vec<(usize, f64)> {
    let instance = Instance::new(&case.store(Some(4), resources), &case.problem, resources).unwrap();
    let (model, known) = (Model::new(instance).unwrap(), KnownGains::default());
    let picks: Vec<Node> = over.iter().map(|&node| Node(node as u32)).collect();
    let scope = SurveyScope { picks: &picks, affordable: 1.0, returns, shortlist_len: 100, known: &known };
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
        for (node, bound) in
            bounds(&case, &[], Returns::TwoSteps, &resources).into_iter().filter(|&(node, _)| node <= 2)
        {
            assert_close(bound, case.gain(&[node]), 1e-5);
        }
    }
}

#[test]
fn the_sample_certifies_what_long_cycles_leave_loose() {
    let mut case = Case::of_edges(rings(8, 20));
    (case.problem.steps, case.problem.link_weight) = (60, 10.0);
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
fn links_that_do_not_compete_take_two_passes_and_no_walks() {
    let solution = Case::of_edges((0..300).map(|leaf| (leaf, 300 + leaf % 30)))
        .solve(Budget::Count(5), &Strategy::default());
    assert_eq!(
        (solution.stats.sweeps, solution.stats.walk_steps, solution.failure_probability),
        (18, 0, 0.0)
    );
    assert!(solution.certified_share() > 0.999);
}

#[test]
fn a_tiny_objective_does_not_vanish_from_the_bounds() {
    let mut case = Case::of_edges([(0, 1), (0, 2), (1, 0), (1, 2), (1, 3), (2, 0), (3, 0), (3, 1)]);
    for (alpha, beta, steps) in [(1e-50, 1.0, 1), (1e-300, 1e100, 1), (1e-50, 0.0, 3), (1e100, 1e-100, 2)] {
        (case.problem.objective, case.problem.steps) = (Objective::Mix { alpha, beta }, steps);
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
fn on_a_ring_the_pool_grows_or_picking_goes_on_in_stages() {
    // All bounds tie, and the first pool is one short arc, which few links empty.
    let mut case = Case::of_edges(rings(1, 1500));
    (case.problem.steps, case.problem.link_weight) = (50, 10.0);
    let optimum = 20.0 * 50.0 * (10.0 / 11.0) / 1500.0;
    for shortlist in [usize::MAX, 200] {
        let solution = case.solve_with_shortlist(Budget::Count(20), &sampled(Method::Guided, 50), shortlist);
        assert!(
            solution.gain > 0.93 * optimum && solution.upper_bound >= optimum * (1.0 - 1e-9),
            "{solution:?}"
        );
    }
}

#[test]
fn picking_reaches_past_shortlists_of_loose_bounds() {
    // A node of a triangle promises 9 walks and catches 3. The two stars come after them, and catch 6.
    let stars = (0..10).map(|leaf| (302 + leaf, 300 + leaf % 2));
    let mut case = Case::of_edges(rings(100, 3).chain(stars));
    case.problem.link_weight = 1e3;
    for method in GREEDY_METHODS {
        let mut picks = picked(&case.solve_with_shortlist(Budget::Count(2), &method.into(), 100));
        picks.sort_unstable();
        assert_eq!(picks, [300, 301], "{method}");
    }
    // Where loose bounds never end, the stages do.
    let mut case = Case::of_edges(rings(400, 3));
    case.problem.link_weight = 1e3;
    let solution = case.solve_with_shortlist(Budget::Count(5), &Strategy::default(), 30);
    assert!(solution.gain > 0.999 * 5.0 / 400.0 && solution.stats.sweeps < 300, "{solution:?}");
}

#[test]
fn the_curves_of_a_comparison_are_exact_and_under_the_bound() {
    let (case, resources) = (Case::random(5, 12), roomy());
    let store = case.store(None, &resources);
    let job = Optimization::prepare(&store, &case.problem, Budget::Count(3), &Method::Dp.into(), &resources)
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
