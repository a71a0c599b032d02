//! Audits and plans against a dense model and brute force.

use std::collections::BTreeMap;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::plain::Case;
use super::{assert_close, labels, listening, roomy, seeded, solve};
use crate::plan::{AuditOptions, Plan, PlanOptions, PlannedLink, PlannedTarget, Shortfall, Targets, audit};
use crate::problem::{Budget, NodePairs, NodeValues, Problem};
use crate::resources::Resources;
use crate::select::Method;
use crate::{Error, plan};

type Chances = BTreeMap<(usize, usize), f64>;

/// Each node's arrivals by a link, and its chances to click.
fn traffic(case: &Case, walks: &AuditOptions, added: &Chances) -> [Vec<f64>; 2] {
    let n = case.nodes();
    let mut moves = vec![vec![0.0; n]; n];
    for &(from, to, weight) in &case.edges {
        let out: f64 = case.edges.iter().filter(|edge| edge.0 == from).map(|edge| edge.2).sum();
        let taken: f64 = added.iter().filter(|(link, _)| link.0 == from).map(|(_, chance)| chance).sum();
        moves[from][to] = weight / out * (1.0 - taken);
    }
    added.iter().for_each(|(&(from, to), chance)| moves[from][to] += chance);
    let mut mass: Vec<f64> =
        case.start.iter().map(|weight| weight / case.start.iter().sum::<f64>()).collect();
    let (mut visits, mut clicks) = (vec![0.0; n], vec![0.0; n]);
    for _ in 0..walks.steps {
        let stayed: Vec<f64> = mass.iter().map(|mass| mass * (1.0 - walks.leave)).collect();
        mass = (0..n).map(|to| (0..n).map(|from| stayed[from] * moves[from][to]).sum()).collect();
        for node in 0..n {
            clicks[node] += stayed[node];
            visits[node] += mass[node];
        }
    }
    [visits, clicks]
}

fn walks_of(case: &Case) -> AuditOptions {
    let Problem { steps, leave, start_weights, .. } = case.problem.clone();
    AuditOptions { steps, leave: leave.unwrap_or(0.1), start_weights }
}

fn resources(cramped: bool) -> Resources {
    if cramped { Resources::builder().cramped(0).threads(2).build().unwrap() } else { roomy() }
}

fn contents(plan: &Plan) -> (Vec<PlannedLink>, Vec<PlannedTarget>) {
    let (mut links, mut targets) = (Vec::new(), Vec::new());
    plan.for_each_link(|link| {
        links.push(link.clone());
        Ok(())
    })
    .unwrap();
    plan.for_each_target(|target| {
        targets.push(target.clone());
        Ok(())
    })
    .unwrap();
    (links, targets)
}

fn ends(link: &PlannedLink) -> (usize, usize) {
    (link.source.parse().unwrap(), link.target.parse().unwrap())
}

fn keeps_caps(links: &[(usize, usize)], options: &PlanOptions) -> bool {
    let count = |is_alike: &dyn Fn(&(usize, usize)) -> bool| {
        links.iter().filter(|link| is_alike(link)).count() as u32
    };
    links.len() as u64 <= options.total.unwrap_or(u64::MAX)
        && links.iter().all(|&(source, target)| {
            count(&|link| link.0 == source) <= options.per_source
                && count(&|link| link.1 == target) <= options.per_target
        })
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn an_audit_matches_the_plain_model(seed: u64, nodes in 5..220usize, count in 0..12u64, cramped: bool) {
        let (case, resources) = (Case::random(seed, nodes), resources(cramped));
        let found = audit(&case.store(cramped.then_some(8), &resources), &walks_of(&case), &resources).unwrap();
        let [visits, _] = traffic(&case, &walks_of(&case), &Chances::new());
        let list = |count| {
            let mut listed = Vec::new();
            found.for_each_node(count, |node| {
                let at: usize = node.node.parse().unwrap();
                assert_close(node.visits, visits[at], 1e-12);
                assert_eq!(node.in_links as usize, case.edges.iter().filter(|edge| edge.1 == at).count());
                assert_eq!(node.out_links as usize, case.edges.iter().filter(|edge| edge.0 == at).count());
                listed.push((node.visits, at));
                Ok(())
            }).unwrap();
            listed
        };
        let all = list(None);
        assert!(all.len() == nodes && all.is_sorted());
        assert_eq!(list(Some(count)), all[..nodes.min(count as usize)]);
        let sum = |nodes: &[(f64, usize)]| nodes.iter().map(|node| node.0).sum::<f64>();
        assert_close(found.top_share * sum(&all), sum(&all[nodes - nodes.div_ceil(100)..]), 1e-12);
    }

    #[test]
    fn a_plan_is_exact_and_its_bound_holds(seed: u64, per_source in 1..3u32, per_target in 1..3u32, total in 2..8u64, cramped: bool) {
        let (case, resources) = (Case::random(seed, 12), resources(cramped));
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut pairs: Chances = (0..16).map(|_| ((rng.random_range(0..6), rng.random_range(5..9)), rng.random_range(0.1..2.0))).collect();
        let rows = pairs.iter().map(|(link, &relevance)| (link.0.to_string(), link.1.to_string(), relevance));
        let priority = |target: usize| target as f64 - 4.0;
        let targets = Targets::Priorities(NodeValues::pairs((5..9).map(|target| (target.to_string(), priority(target)))));
        let (walks, pairs_given) = (walks_of(&case), Some(NodePairs::Rows(rows.collect())));
        let options = PlanOptions { walks, per_source, per_target, total: Some(total), pairs: pairs_given, ..PlanOptions::new(targets) };
        let found = plan(&case.store(cramped.then_some(2), &resources), &options, &resources).unwrap();

        pairs.retain(|&(from, to), _| from != to && !case.edges.iter().any(|edge| (edge.0, edge.1) == (from, to)));
        let [before, clicks] = traffic(&case, &options.walks, &Chances::new());
        let worth = |link: &(usize, usize)| priority(link.1) * 0.1 * pairs[link] * clicks[link.0];
        let (links, targets) = contents(&found);
        for link in &links {
            assert_close(link.chance, 0.1 * pairs[&ends(link)], 1e-12);
            assert_close(link.worth, worth(&ends(link)), 1e-6);
        }
        let chances: Chances = links.iter().map(|link| (ends(link), link.chance)).collect();
        assert!(chances.len() == links.len() && keeps_caps(&links.iter().map(ends).collect::<Vec<_>>(), &options));
        let [after, _] = traffic(&case, &options.walks, &chances);
        for (target, node) in targets.iter().zip(5..9) {
            assert_close(target.before, before[node], 1e-12);
            assert_close(target.after, after[node], 1e-12);
            assert_eq!(target.shortfall.is_none(), chances.keys().any(|link| link.1 == node));
        }
        let worst_loss = before.iter().zip(&after).map(|(before, after)| before - after).fold(0.0, f64::max);
        assert_close(found.losers.first().map_or(0.0, |loser| loser.before - loser.after), worst_loss, 1e-9);

        let subset = |bits: u32| pairs.keys().enumerate().filter(|(at, _)| bits >> at & 1 == 1).map(|(_, link)| *link).collect::<Vec<_>>();
        let allowed = (0..1u32 << pairs.len()).filter(|bits| u64::from(bits.count_ones()) <= total).map(subset);
        let best = allowed.filter(|links| keeps_caps(links, &options)).map(|links| links.iter().map(worth).sum()).fold(0.0, f64::max);
        assert!(found.value >= 0.97 * best && found.upper_bound >= best * (1.0 - 1e-6), "{found:?} against {best}");
        assert!(found.upper_bound <= 1.05 * best, "{found:?} against {best}");
    }

    #[test]
    fn relatedness_for_many_targets_is_that_for_one(seed: u64, has_menu: bool) {
        let (mut case, resources) = (Case::random(seed, 40), roomy());
        if has_menu {
            case.edges.retain(|edge| edge.1 != 7);
            case.edges.extend((8..40).map(|page| (page, 7, 1.0)));
        }
        let (store, targets) = (case.store(None, &resources), [1, 2, 9, 30]);
        let options = PlanOptions { per_target: 40, per_source: 4, ..PlanOptions::new(Targets::List(labels(&targets))) };
        let (links, _) = contents(&plan(&store, &options, &resources).unwrap());
        for target in targets {
            let problem = Problem::new().target(target.to_string()).related();
            let alone = solve(&store, &problem, Budget::Count(40), &Method::Degree.into(), &resources);
            let alone = alone.map_or(Vec::new(), |solution| solution.sources);
            let own: Vec<_> = links.iter().filter(|link| ends(link).1 == target).collect();
            assert_eq!(own.len(), alone.len());
            for source in alone {
                let link = own.iter().find(|link| link.source == source.node).unwrap();
                assert_close(link.relevance, source.relevance, 1e-5);
                assert_eq!(link.shared_neighbour.is_some(), source.shared_neighbour.is_some());
            }
        }
    }
}

#[test]
fn a_plan_is_the_same_in_any_memory_and_after_any_failure() {
    let (case, options) =
        (Case::random(7, 150), PlanOptions { total: Some(90), ..PlanOptions::new(Targets::LeastFound(40)) });
    let outcome = |plan: Plan| (contents(&plan), plan.upper_bound, plan.losers.clone());
    let store = case.store(None, &roomy());
    let expected = outcome(plan(&store, &options, &roomy()).unwrap());
    assert_eq!(
        outcome(plan(&case.store(Some(4), &resources(true)), &options, &resources(true)).unwrap()),
        expected
    );
    for change in 0.. {
        let folder = tempfile::tempdir().unwrap();
        let options = PlanOptions { checkpoint: Some(folder.path().into()), ..options.clone() };
        let first = plan(&store, &options, &Resources::builder().fail_disk_from(change).build().unwrap());
        let resumed = plan(&store, &options, &roomy()).unwrap();
        let sweeps = resumed.stats.sweeps;
        assert_eq!(outcome(resumed), expected);
        if first.is_ok() {
            assert!(change > 8 && sweeps == 0);
            let other = plan(&store, &PlanOptions { per_source: 2, ..options }, &roomy());
            assert!(matches!(other, Err(Error::CheckpointMismatch { .. })));
            break;
        }
    }
}

#[test]
fn targets_without_a_link_are_told_why_and_unusable_pairs_are_counted() {
    let (case, (resources, notes)) =
        (Case::of_edges([(1, 0), (2, 0), (0, 3), (4, 5), (6, 7), (8, 1)]), listening());
    let rows = [(0, 4, 1.0), (0, 5, 0.5), (0, 3, 1.0), (0, 99, 1.0), (1, 6, 1.0), (8, 7, 0.1), (1, 2, 1.0)];
    let pairs =
        Some(NodePairs::Rows(rows.map(|(from, to, value)| (from.to_string(), to.to_string(), value)).into()));
    let priorities =
        NodeValues::pairs([("3", 1.0), ("4", 1.0), ("5", 1.0), ("6", 0.0), ("7", 1.0), ("98", 1.0)]);
    let options = PlanOptions { pairs, per_source: 1, ..PlanOptions::new(Targets::Priorities(priorities)) };
    let causes = |total| {
        let found =
            plan(&case.store(None, &resources), &PlanOptions { total, ..options.clone() }, &resources)
                .unwrap();
        contents(&found).1.iter().map(|target| target.shortfall).collect::<Vec<_>>()
    };
    use Shortfall::*;
    assert_eq!(causes(None), [Some(NoSource), None, Some(SourcesFull), Some(NoWorth), None]);
    let notes = notes();
    assert!(
        ["\"98\"", "\"99\"", "1 that are linked already; 1 that lead to none"]
            .iter()
            .all(|part| notes.contains(part)),
        "{notes}"
    );
    assert_eq!(causes(Some(1))[4], Some(TotalSpent));
}

#[test]
fn caps_that_take_all_clicks_and_lists_past_the_memory_are_refused() {
    let resources = Resources::builder().memory(32 << 20).build().unwrap();
    let store = Case::of_edges((0..50_000).map(|node| (node, node / 2))).store(None, &resources);
    let base = || PlanOptions::new(Targets::LeastFound(3));
    let strong = Some(NodePairs::Rows(vec![("0".into(), "9".into(), 4.0)]));
    for (options, words) in [
        (PlanOptions { per_source: 10, ..base() }, "all of a source's clicks"),
        (PlanOptions { link_share: 1.0 / 3.0, ..base() }, "all of a source's clicks"),
        (PlanOptions { pairs: strong, ..base() }, "has the relevance 4"),
        (PlanOptions { per_target: 0, ..base() }, "--per-target is 0"),
        (PlanOptions::new(Targets::LeastFound(50_000)), "the list of targets and links"),
    ] {
        let meter = resources.meter();
        let error = plan(&store, &options, &resources).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(words) && meter().sweeps == 0, "{error}");
    }
}
