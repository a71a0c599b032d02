//! Answers do not depend on intervals, memory, threads or the order of rows.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::plain::Case;
use super::{labels, roomy, sampled, solve};
use crate::cascade::{CascadeOptions, cascades};
use crate::problem::Budget;
use crate::resources::Resources;
use crate::select::{Method, evaluate};
use crate::store::Store;

/// One interval in memory, and then shuffled rows in tiny intervals with everything spilled.
fn settings(case: &mut Case) -> Vec<(Store, Resources)> {
    let mut settings = vec![(case.store(None, &roomy()), roomy())];
    for (interval_nodes, spare, threads) in [(2, 0, 1), (8, 20_000, 2), (4, 3 << 20, 2)] {
        case.edges.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(spare as u64));
        let resources =
            Resources::builder().memory(256 << 20).threads(threads).cramped(spare).build().unwrap();
        settings.push((case.store(Some(interval_nodes), &resources), resources));
    }
    settings
}

#[test]
fn picks_and_their_figures_have_the_same_bits() {
    for seed in 0..4 {
        let mut case = Case::random(seed, 70);
        let settings = settings(&mut case);
        for method in
            [Method::Guided, Method::Dp, Method::Walk, Method::Refine, Method::Pagerank, Method::InDegree]
        {
            let answers = settings.iter().map(|(store, resources)| {
                let found =
                    solve(store, &case.problem, Budget::Count(4), &sampled(method, 4), resources).unwrap();
                ((found.sources, found.after, found.upper_bound), found.stats.bytes_written)
            });
            let answers: Vec<_> = answers.collect();
            assert!(
                answers.iter().all(|answer| answer.0 == answers[0].0),
                "{method}, seed {seed}: {answers:?}"
            );
            assert!(answers[0].1 == 0 && answers[1].1 > 0, "only the cramped runs spill");
        }
    }
}

#[test]
fn estimates_have_the_same_bits() {
    for seed in 4..8 {
        let mut case = Case::random(seed, 70);
        let sources = labels(&case.candidates()[..9]);
        let scores: Vec<_> = (settings(&mut case).iter())
            .map(|(store, resources)| {
                evaluate(store, &case.problem, Some(&sources), &sampled(Method::Refine, 30), resources)
                    .unwrap()
                    .after
            })
            .collect();
        assert!(scores.iter().all(|score| *score == scores[0]));
    }
}

#[test]
fn few_walks_read_few_pages_and_go_the_same_ways() {
    let edges =
        (0..200_000).flat_map(|node| (1..6).map(move |step| (node, (node * 7 + step * 9973) % 200_000)));
    let store = Case::of_edges(edges).store(None, &roomy());
    let sensors = [labels(&(0..200_000).step_by(3).collect::<Vec<_>>())];
    let run = |count, resources: &Resources| {
        let options = CascadeOptions { count, ..CascadeOptions::default() };
        let meter = resources.meter();
        (cascades(&store, &sensors, &options, resources).unwrap(), meter().bytes_read)
    };
    let rows = 200_000 * 8 + 1_000_000 * 4;
    let (_, read_by_many) = run(5000, &roomy());
    assert!(read_by_many < 2 * rows, "parts that fit are read once, not {read_by_many} bytes");
    let (found, read_by_few) = run(12, &roomy());
    assert!(read_by_few < rows / 100, "{read_by_few} bytes");
    // Parts this small are loaded whole for a single walk.
    assert_eq!(found, run(12, &Resources::builder().threads(1).cramped(200_000).build().unwrap()).0);
}
