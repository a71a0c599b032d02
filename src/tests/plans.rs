//! Audits and plans against a dense model and brute force.

use std::collections::BTreeMap;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::optimum::optimum;
use super::plain::Case;
use super::{assert_close, labels, listening, roomy, seeded, solve};
use crate::plan::{
    AuditOptions, Limits, Plan, PlanOptions, PlannedLink, PlannedTarget, Planner, Shortfall, Targets, audit,
};
use crate::problem::{Budget, NodePairs, NodeValues, Problem};
use crate::resources::{NoJournal, Resources};
use crate::select::Method;
use crate::{Error, plan};

type Chances = BTreeMap<(usize, usize), f64>;

/// Each node's arrivals by a link, and its chances to click.
struct Traffic {
    visits: Vec<f64>,
    clicks: Vec<f64>,
}

fn traffic(case: &Case, walks: &AuditOptions, added: &Chances) -> Traffic {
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
    let mut visits = vec![0.0; n];
    let mut clicks = vec![0.0; n];
    for _ in 0..walks.steps {
        let stayed: Vec<f64> = mass.iter().map(|mass| mass * (1.0 - walks.leave)).collect();
        mass = (0..n).map(|to| (0..n).map(|from| stayed[from] * moves[from][to]).sum()).collect();
        for node in 0..n {
            clicks[node] += stayed[node];
            visits[node] += mass[node];
        }
    }
    Traffic { visits, clicks }
}

fn walks_of(case: &Case) -> AuditOptions {
    let Problem { steps, leave, start_weights, .. } = case.problem.clone();
    AuditOptions { steps, leave: leave.unwrap_or(0.1), start_weights, ..AuditOptions::default() }
}

fn resources(cramped: bool) -> Resources {
    if cramped { Resources::builder().cramped(0).threads(2).build().unwrap() } else { roomy() }
}

fn contents(plan: &Plan) -> (Vec<PlannedLink>, Vec<PlannedTarget>) {
    let mut links = Vec::new();
    let mut targets = Vec::new();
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

#[track_caller]
fn assert_optimal(plan: &Plan, best: f64) {
    let is_close = |value: f64| (value - best).abs() <= 1e-9 * best;
    assert!(is_close(plan.value) && is_close(plan.upper_bound), "{plan:?} against {best}");
}

fn plan_within(case: &Case, options: &PlanOptions, limits: Limits, cramped: bool) -> Plan {
    let resources = resources(cramped);
    let mut planner = Planner::prepare(&case.store(None, &resources), options, &resources).unwrap();
    planner.limits = limits;
    planner.run(&mut NoJournal).unwrap()
}

/// Pairs on a ring, where all sources are equally busy, so that a pair's worth goes by its relevance alone.
struct Ring {
    case: Case,
    pairs: Chances,
    options: PlanOptions,
}

impl Ring {
    /// `kind` says how the relevance ties: all of it, in a few levels, by source, not at all, or over a vast range.
    fn random(seed: u64, nodes: usize, kind: u32) -> Self {
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let sources = rng.random_range(nodes / 4..=nodes);
        let mut pairs = Chances::new();
        for _ in 0..nodes * rng.random_range(2..8) {
            let source = rng.random_range(0..sources);
            let target = (source + rng.random_range(2..nodes)) % nodes;
            let relevance = match kind {
                0 => 1.0,
                1 => f64::from(rng.random_range(1..4)) / 3.0,
                2 => 1.0 / (source + 1) as f64,
                3 => rng.random_range(0.01..1.0),
                _ => 0.1_f64.powi(rng.random_range(0..200)),
            };
            pairs.insert((source, target), relevance);
        }
        let rows = pairs.iter().map(|(link, &relevance)| (link.0.to_string(), link.1.to_string(), relevance));
        let options = PlanOptions {
            per_source: rng.random_range(1..4),
            per_target: rng.random_range(1..6),
            total: [None, None, Some(1), Some(nodes as u64 / 2), Some(nodes as u64)][rng.random_range(0..5)],
            pairs: Some(NodePairs::Rows(rows.collect())),
            ..PlanOptions::new(Targets::LeastFound(nodes as u64))
        };
        Self { case: Case::of_edges((0..nodes).map(|node| (node, (node + 1) % nodes))), pairs, options }
    }

    fn optimum(&self) -> f64 {
        let clicks = (1..=10).map(|step| 0.7_f64.powi(step)).sum::<f64>() / self.case.nodes() as f64;
        optimum(
            self.pairs.iter().map(|(link, relevance)| (link.0, link.1, 0.1 * relevance * clicks)),
            &self.options,
        )
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn an_audit_matches_the_plain_model(seed: u64, nodes in 5..220usize, count in 0..12u64, cramped: bool) {
        let case = Case::random(seed, nodes);
        let resources = resources(cramped);
        let found = audit(&case.store(cramped.then_some(8), &resources), &walks_of(&case), &resources).unwrap();
        let Traffic { visits, .. } = traffic(&case, &walks_of(&case), &Chances::new());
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
    fn a_plan_is_exact_and_its_bound_holds(seed: u64, per_source in 1..3u32, per_target in 1..4u32, total in 1..12u64, cramped: bool) {
        let case = Case::random(seed, 12);
        let resources = resources(cramped);
        let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut pairs: Chances = (0..16).map(|_| ((rng.random_range(0..6), rng.random_range(5..9)), rng.random_range(0.1..2.0))).collect();
        let rows = pairs.iter().map(|(link, &relevance)| (link.0.to_string(), link.1.to_string(), relevance));
        let priority = |target: usize| target as f64 - 4.0;
        let targets = Targets::Priorities(NodeValues::pairs((5..9).map(|target| (target.to_string(), priority(target)))));
        let walks = walks_of(&case);
        let pairs_given = Some(NodePairs::Rows(rows.collect()));
        let options = PlanOptions { walks, per_source, per_target, total: Some(total), pairs: pairs_given, ..PlanOptions::new(targets) };
        let found = plan(&case.store(cramped.then_some(2), &resources), &options, &resources).unwrap();

        pairs.retain(|&(from, to), _| from != to && !case.edges.iter().any(|edge| (edge.0, edge.1) == (from, to)));
        let Traffic { visits: before, clicks } = traffic(&case, &options.walks, &Chances::new());
        let worth = |link: &(usize, usize)| priority(link.1) * 0.1 * pairs[link] * clicks[link.0];
        let (links, targets) = contents(&found);
        for link in &links {
            assert_close(link.chance, 0.1 * pairs[&ends(link)], 1e-12);
            assert_close(link.worth, worth(&ends(link)), 1e-10);
        }
        let chances: Chances = links.iter().map(|link| (ends(link), link.chance)).collect();
        assert!(chances.len() == links.len() && keeps_caps(&links.iter().map(ends).collect::<Vec<_>>(), &options));
        let Traffic { visits: after, .. } = traffic(&case, &options.walks, &chances);
        for (target, node) in targets.iter().zip(5..9) {
            assert_close(target.before, before[node], 1e-12);
            assert_close(target.after, after[node], 1e-12);
            assert_eq!(target.shortfall.is_none(), chances.keys().any(|link| link.1 == node));
        }
        let worst_loss = before.iter().zip(&after).map(|(before, after)| before - after).fold(0.0, f64::max);
        assert_close(found.losers.first().map_or(0.0, |loser| loser.before - loser.after), worst_loss, 1e-9);

        let offers = pairs.keys().map(|link| (link.0, link.1, worth(link)));
        assert_optimal(&found, optimum(offers, &options));
    }

    #[test]
    fn a_plan_is_the_best_however_worths_tie(seed: u64, nodes in 6..120usize, kind in 0..5u32) {
        let ring = Ring::random(seed, nodes, kind);
        let found = plan_within(&ring.case, &ring.options, Limits::USUAL, false);
        assert_optimal(&found, ring.optimum());
        assert!(keeps_caps(&contents(&found).0.iter().map(ends).collect::<Vec<_>>(), &ring.options));
    }

    #[test]
    fn an_unpolished_plan_is_near_the_best_and_the_same_when_its_offers_spill(seed: u64, kind in 0..5u32) {
        let ring = Ring::random(seed, 200, kind);
        let limits = Limits { polishing_reads: 0, ..Limits::USUAL };
        let [found, spilled] = [false, true].map(|cramped| plan_within(&ring.case, &ring.options, limits, cramped));
        let best = ring.optimum();
        assert!((0.999..1.0 + 1e-9).contains(&(found.value / best)), "{found:?} against {best}");
        assert!((1.0 - 1e-9..1.001).contains(&(found.upper_bound / best)), "{found:?} against {best}");
        assert!(spilled.stats.bytes_written > found.stats.bytes_written);
        assert_eq!((contents(&spilled), spilled.upper_bound), (contents(&found), found.upper_bound));
    }

    #[test]
    fn a_plan_does_not_depend_on_the_unit_of_the_weights(seed: u64, unit in prop::sample::select(vec![1e-305, 1e-250, 0.1, 1e250, 1e305])) {
        let links_in = |unit: f64| {
            let mut case = Case::random(seed, 30);
            case.weighted = true;
            case.edges.iter_mut().for_each(|edge| edge.2 = edge.2.ceil() * unit);
            let options = PlanOptions::new(Targets::List(labels(&[1, 2, 9, 20])));
            let links = contents(&plan_within(&case, &options, Limits::USUAL, false)).0;
            links.into_iter().map(|link| (ends(&link), link)).collect::<BTreeMap<_, _>>()
        };
        let [plain, scaled] = [1.0, unit].map(links_in);
        assert!(plain.keys().eq(scaled.keys()));
        for (plain, scaled) in plain.values().zip(scaled.values()) {
            assert_close(scaled.worth, plain.worth, 1e-9);
            assert_eq!(scaled.shared_neighbour, plain.shared_neighbour);
        }
    }

    #[test]
    fn relatedness_for_many_targets_is_that_for_one(seed: u64, has_menu: bool) {
        let mut case = Case::random(seed, 40);
        let resources = roomy();
        if has_menu {
            case.edges.retain(|edge| edge.1 != 7);
            case.edges.extend((8..40).map(|page| (page, 7, 1.0)));
        }
        let store = case.store(None, &resources);
        let targets = [1, 2, 9, 30];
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

/// Node 0 is a category that links to the products 1 to 60. Visits start mostly at the last products.
fn category() -> (Case, AuditOptions) {
    let weights = (0..=60).map(|node| (node.to_string(), f64::from(node + 1)));
    let walks = AuditOptions { start_weights: Some(NodeValues::pairs(weights)), ..AuditOptions::default() };
    (Case::of_edges((1..=60).map(|product| (0, product))), walks)
}

const FEW_EDGES: Limits =
    Limits { edges: 20, parts: 1, part_len: 10, polishing_reads: u64::MAX, ..Limits::USUAL };

#[test]
fn the_busiest_part_of_a_hub_gives_the_plan_that_the_whole_would() {
    let (case, walks) = category();
    let options = PlanOptions { walks, ..PlanOptions::new(Targets::List(labels(&[7, 8]))) };
    let (whole, all_followed) = contents(&plan_within(&case, &options, Limits::USUAL, false));
    assert!(whole.len() == 10 && all_followed.iter().all(|target| !target.search_cut));
    for cramped in [false, true] {
        let (links, targets) = contents(&plan_within(&case, &options, FEW_EDGES, cramped));
        assert_eq!(links, whole);
        assert!(targets.iter().all(|target| target.search_cut));
    }
}

#[test]
fn many_targets_of_one_hub_get_different_parts() {
    let (case, walks) = category();
    let products: Vec<usize> = (1..=30).collect();
    let options = PlanOptions { walks, ..PlanOptions::new(Targets::List(labels(&products))) };
    let found = plan_within(&case, &options, FEW_EDGES, false);
    let whole = plan_within(&case, &options, Limits::USUAL, false);
    assert!(found.link_count >= 145 && found.value >= 0.97 * whole.value, "{found:?} against {whole:?}");
}

#[test]
fn no_pair_is_lost_to_a_faint_tie_or_a_quiet_source() {
    let mut case = Case::of_edges([(0, 1), (0, 2), (3, 2), (1, 0)]);
    case.weighted = true;
    case.edges[1].2 = 1e-60;
    let starts = NodeValues::pairs([("0", 1.0), ("3", 1e-60)]);
    let walks = AuditOptions { start_weights: Some(starts), ..AuditOptions::default() };
    let options = PlanOptions { walks, ..PlanOptions::new(Targets::List(labels(&[0]))) };
    let (links, _) = contents(&plan_within(&case, &options, Limits::USUAL, false));
    assert!(links.iter().any(|link| link.source == "3"), "{links:?}");
}

#[test]
fn a_plan_is_the_same_in_any_memory_and_after_any_failure() {
    let case = Case::random(7, 150);
    let options = PlanOptions { total: Some(90), ..PlanOptions::new(Targets::LeastFound(40)) };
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
    let case = Case::of_edges([(1, 0), (2, 0), (0, 3), (4, 5), (6, 7), (8, 1)]);
    let (resources, notes) = listening();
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
