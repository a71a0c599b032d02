//! Related sources, patterns, and the notes that point to them.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::plain::Case;
use super::{ALL_METHODS, assert_close, labels, listening, picked, roomy, seeded, solve};
use crate::model::Model;
use crate::problem::{Budget, Instance, NodeValues, Problem};
use crate::resources::Resources;
use crate::select::{Method, Strategy, evaluate};
use crate::store::{BuildOptions, Store};

/// Relatedness on dense matrices: each node's relevance before scaling, and what each neighbour passes it.
fn plain_relatedness(case: &Case, like: &[usize]) -> (Vec<f64>, Vec<Vec<f64>>) {
    let n = case.nodes();
    let linking = (0..n).filter(|&node| case.edges.iter().any(|edge| edge.0 == node)).count();
    let in_links = |node| case.edges.iter().filter(|edge| edge.1 == node).count();
    let is_site_wide =
        |node| in_links(node) >= 20 && 2 * in_links(node) > linking && Some(node) != case.target;
    let mut ties = vec![vec![0.0; n]; n];
    for &(from, to, weight) in case.edges.iter().filter(|edge| !is_site_wide(edge.1)) {
        ties[from][to] += weight;
        ties[to][from] += weight;
    }
    let degree: Vec<f64> = ties.iter().map(|row| row.iter().sum()).collect();
    let first = |node: usize| match case.target {
        Some(target) if node != target => ties[target][node] / (degree[target] - ties[target][target]),
        Some(_) => 0.0,
        None => f64::from(u8::from(like.contains(&node))) / like.len() as f64,
    };
    let passed =
        |to: usize| (0..n).map(|from| first(from) * ties[from][to] / degree[from].max(1e-300)).collect();
    let passed: Vec<Vec<f64>> = (0..n).map(passed).collect();
    let relevance = |node: usize| {
        (0.2 * first(node) + passed[node].iter().sum::<f64>()).powi(3) / degree[node].powf(1.25)
    };
    (
        (0..n)
            .map(|node| if is_site_wide(node) || degree[node] == 0.0 { 0.0 } else { relevance(node) })
            .collect(),
        passed,
    )
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn related_picks_match_the_plain_model(seed: u64, method in 0..8usize, has_menu: bool, cramped: bool) {
        let mut case = Case::random(seed, 40);
        if has_menu {
            case.edges.retain(|edge| edge.1 != 7);
            case.edges.extend((8..40).map(|page| (page, 7, 1.0)));
        }
        let like = [3, 20];
        case.problem.related = true;
        case.problem.like = like.iter().filter(|_| case.target.is_none()).map(usize::to_string).collect();
        case.problem.link_share = case.problem.link_share.or((case.problem.link_weight == 1.0).then_some(0.1));
        let (related, passed) = plain_relatedness(&case, &like);
        let candidates: Vec<usize> = case.candidates().into_iter().filter(|&node| related[node] > 0.0).collect();
        prop_assume!(!candidates.is_empty());
        let kept = std::mem::take(&mut case.keep);
        let best = case.candidates().iter().map(|&node| related[node]).fold(0.0, f64::max);
        case.keep = kept;
        for (relevance, related) in case.relevance.iter_mut().zip(&related) {
            *relevance = Some(relevance.unwrap_or(1.0) * (related / best).min(1.0));
        }

        let resources = Resources::builder().cramped(if cramped { 0 } else { 64 << 20 }).build().unwrap();
        let store = case.store(cramped.then_some(2), &resources);
        let strategy = Strategy { walks: Some(50), ..ALL_METHODS[method].into() };
        let solution = solve(&store, &case.problem, Budget::Count(2), &strategy, &resources).unwrap();
        let picks = picked(&solution);
        assert_eq!((solution.candidates as usize, picks.len()), (candidates.len(), candidates.len().min(2)));
        assert_close(solution.gain, case.gain(&picks), 1e-9);
        for (source, &pick) in solution.sources.iter().zip(&picks) {
            assert!(candidates.contains(&pick));
            assert_close(source.chance, case.chance(pick), 1e-9);
            let others = (0..40).filter(|&node| node != pick).map(|node| passed[pick][node]);
            let via = source.shared_neighbour.as_ref().map_or(0.0, |label| passed[pick][label.parse::<usize>().unwrap()]);
            assert_close(via, others.fold(0.0, f64::max), 1e-9);
        }
        let pairs = candidates.iter().flat_map(|&a| candidates.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
        assert!(pairs.take(200).all(|pair| case.gain(&pair) <= solution.upper_bound + 1e-13));
        let again = evaluate(&store, &case.problem, Some(&labels(&picks)), &Method::Dp.into(), &resources).unwrap();
        assert_eq!(again.after, solution.after);
    }

    #[test]
    fn links_added_in_rounds_add_up(seed: u64, first_count in 1..12u64) {
        let resources = roomy();
        let store = Case::random(seed, 40).store(None, &resources);
        let problem = Problem::new().target("4").related().like("9").leave(0.3);
        let first = solve(&store, &problem, Budget::Count(first_count), &Method::Dp.into(), &resources).unwrap();
        let keeping = problem.clone().keep(labels(&picked(&first)));
        let second = solve(&store, &keeping, Budget::Count(3), &Method::Dp.into(), &resources).unwrap();
        assert_close(second.before.ap, first.after.ap, 1e-12);
        let all = labels(&[picked(&first), picked(&second)].concat());
        let together = evaluate(&store, &problem, Some(&all), &Method::Dp.into(), &resources).unwrap();
        assert_close(second.after.ap, together.after.ap, 1e-12);
    }

    #[test]
    fn relevance_ignores_the_unit_of_the_weights_and_the_loop_of_the_target(
        seed: u64,
        unit in prop::sample::select(vec![1e-305, 1e-250, 0.1, 1e250, 1e305]),
    ) {
        let mut case = Case::random(seed, 30);
        case.weighted = true;
        case.edges.retain(|edge| (edge.0, edge.1) != (4, 4));
        let plain = relevances(&case);
        case.edges.push((4, 4, 50.0));
        case.edges.iter_mut().for_each(|edge| edge.2 *= unit);
        let scaled = relevances(&case);
        assert!(!plain.is_empty() && plain.keys().eq(scaled.keys()));
        plain.values().zip(scaled.values()).for_each(|(plain, scaled)| assert_close(*scaled, *plain, 1e-9));
    }
}

/// The relevance of each source to node 4, which is like node 9.
fn relevances(case: &Case) -> BTreeMap<String, f64> {
    let resources = roomy();
    let problem = Problem::new().target("4").related().like("9");
    let solution =
        solve(&case.store(None, &resources), &problem, Budget::Count(30), &Method::Degree.into(), &resources);
    solution.unwrap().sources.into_iter().map(|source| (source.node, source.relevance)).collect()
}

#[test]
fn the_identity_of_a_problem_outlasts_its_model() {
    let resources = roomy();
    let store = Case::of_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 0)]).store(None, &resources);
    let mut problem = Problem::new().target("0").related();
    problem.relevance = Some(NodeValues::pairs([("1", 0.5), ("3", 1.0)]));
    let instance = Instance::new(&store, &problem, &resources).unwrap();
    let identity = instance.identity(&problem).unwrap();
    assert!(identity.iter().any(|(option, _)| *option == "--relevance"));
    assert_eq!(Model::new(instance).unwrap().instance.identity(&problem).unwrap(), identity);
}

/// Thirty pages link to a menu page. Tea pages link to each other, and so do the pages on pots.
fn site(resources: &Resources) -> Store {
    let page = |topic: &str, number: usize| format!("https://x.example/{topic}/{}", number % 15);
    let mut links = vec![(page("lonely", 0), page("contact", 0)), (page("contact", 0), page("contact", 1))];
    for (topic, number) in
        ["tea", "pots"].into_iter().flat_map(|topic| (0..15).map(move |number| (topic, number)))
    {
        links.extend([page("contact", 0), page(topic, number + 1)].map(|to| (page(topic, number), to)));
    }
    Store::temporary_from_edges(links, &BuildOptions::default(), resources).unwrap()
}

fn paths(store: &Store, problem: Problem, count: u64, resources: &Resources) -> Vec<String> {
    let solution = solve(store, &problem, Budget::Count(count), &Method::Dp.into(), resources).unwrap();
    let mut paths: Vec<_> =
        solution.sources.iter().map(|source| source.node.replace("https://x.example", "")).collect();
    paths.sort();
    paths
}

#[test]
fn menu_pages_bring_a_hint_and_related_leaves_them_out() {
    let (resources, notes) = listening();
    let store = site(&resources);
    let tea = Problem::new().target("https://x.example/tea/5");
    assert_eq!(paths(&store, tea.clone(), 2, &resources), ["/contact/0", "/contact/1"]);
    assert!(notes().contains("--related picks"));
    assert_eq!(paths(&store, tea.related(), 10, &resources), ["/tea/3", "/tea/6", "/tea/7"]);
    assert!(notes().starts_with("only 3 of the candidates are related"));
    let new = Problem::new().related().like("https://x.example/pots/2");
    assert_eq!(paths(&store, new, 3, &resources), ["/pots/1", "/pots/2", "/pots/3"]);
    assert_eq!(notes(), "");
}

#[test]
fn a_target_with_no_ties_is_told_what_to_do() {
    let resources = listening().0;
    let store = site(&resources);
    let lonely = Problem::new().target("https://x.example/lonely/0").related();
    let error = solve(&store, &lonely, Budget::Count(1), &Strategy::default(), &resources).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("with --like"));
    assert_eq!(
        paths(&store, lonely.like("https://x.example/tea/1"), 3, &resources),
        ["/tea/0", "/tea/1", "/tea/2"]
    );
}

#[test]
fn patterns_match_labels_or_paths_and_tell_when_they_match_nothing() {
    let (resources, notes) = listening();
    let problem =
        Problem::new().only_matching("/tea/1?").only_matching("https://*/pots/14").exclude_matching("*[0-2]");
    let problem = problem.exclude_matching("/cups/*");
    assert_eq!(paths(&site(&resources), problem, 3, &resources), ["/pots/14", "/tea/13", "/tea/14"]);
    assert!(notes().starts_with("--exclude-matching \"/cups/*\" matches no node"));
}

#[test]
fn a_default_link_among_click_counts_gets_a_note() {
    let (resources, notes) = listening();
    let mut case = Case::of_edges([(0, 1), (1, 2), (2, 0)]);
    case.weighted = true;
    let shared = Problem::new().link_share(0.1);
    for (weight, problem, is_noted) in
        [(500.0, Problem::new(), true), (2.0, Problem::new(), false), (500.0, shared, false)]
    {
        case.edges[0].2 = weight;
        solve(&case.store(None, &resources), &problem, Budget::Count(1), &Method::Dp.into(), &resources)
            .unwrap();
        assert_eq!(notes().contains("--link-share"), is_noted);
    }
}

#[test]
fn only_nodes_with_some_relevance_are_picked() {
    let mut case = Case::of_edges([(0, 1), (1, 2), (2, 3), (3, 0)]);
    case.problem.relevance = Some(NodeValues::pairs([("0", 0.0), ("2", 0.5)]));
    for method in ALL_METHODS {
        let solution = case.solve(Budget::Count(3), &method.into());
        assert_eq!((picked(&solution), solution.upper_bound), (vec![2], solution.gain));
    }
}
