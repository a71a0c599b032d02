//! The build against a plain one in memory, whatever the memory, threads and order of the rows.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Dump, builder, dump, files_in, roomy, with_intervals};
use crate::error::{Error, Result};
use crate::input::{EdgeSink, ReadSummary};
use crate::resources::KIB;
use crate::store::build::build_graph;
use crate::store::layout::Layout;
use crate::store::{BuildOptions, Node, Store};

#[derive(Clone)]
enum InputRow {
    Edge(String, String, Option<f64>),
    Node(String),
    Candidate(String),
    Redirect(String, String),
}

fn feed(rows: &[InputRow], sink: &mut dyn EdgeSink) -> Result<ReadSummary> {
    let number = |label: &String| label.parse().ok().filter(|number: &u64| number.to_string() == *label);
    for (index, row) in rows.iter().enumerate() {
        match row {
            InputRow::Edge(source, target, weight) => match number(source).zip(number(target)) {
                Some(ends) if index % 4 != 0 => {
                    sink.numeric_edges(&[ends.into()], weight.as_ref().map(std::slice::from_ref))?
                }
                _ => sink.edge(source, target, *weight)?,
            },
            InputRow::Node(label) => sink.node(label)?,
            InputRow::Candidate(label) => sink.candidate(label)?,
            InputRow::Redirect(from, to) => sink.redirect(from, to)?,
        }
    }
    Ok(ReadSummary::default())
}

fn plain_labels(rows: &[InputRow]) -> Vec<String> {
    let named = rows.iter().flat_map(|row| match row {
        InputRow::Edge(source, target, _) => vec![source, target],
        InputRow::Node(label) | InputRow::Candidate(label) => vec![label],
        InputRow::Redirect(..) => vec![],
    });
    let mut labels: Vec<String> = named.cloned().collect::<BTreeSet<_>>().into_iter().collect();
    if labels.iter().all(|label| label.parse::<u128>().is_ok_and(|number| number.to_string() == *label)) {
        labels.sort_by_key(|label| label.parse::<u128>().unwrap());
    }
    labels
}

fn plain_build(rows: &[InputRow], layout: Layout) -> Dump {
    let labels = plain_labels(rows);
    let nodes: BTreeMap<&String, usize> = labels.iter().zip(0..).collect();
    let mut graph = vec![BTreeMap::<usize, Vec<f64>>::new(); labels.len()];
    let mut built = Dump { out_offsets: vec![0], ..Dump::default() };
    let mut weighted = false;
    for row in rows {
        match row {
            InputRow::Edge(source, target, weight) => {
                graph[nodes[source]].entry(nodes[target]).or_default().extend(weight);
                weighted = weight.is_some();
            }
            InputRow::Candidate(label) => {
                built.candidates.get_or_insert(vec![0; labels.len()])[nodes[label]] = 1
            }
            InputRow::Redirect(from, to) => {
                if let Some(&node) = nodes.get(to) {
                    built.redirects.push((from.clone(), Node(node as u32)));
                }
            }
            InputRow::Node(_) => {}
        }
    }
    built.redirects.sort();
    built.redirects.dedup();
    let mut totals = Vec::new();
    let mut cumulative = Vec::new();
    let mut tiles = vec![Vec::new(); layout.intervals() * layout.groups()];
    for (source, row) in graph.into_iter().enumerate() {
        let merge = |(target, mut weights): (usize, Vec<f64>)| {
            weights.sort_by(f64::total_cmp);
            (target, if weighted { weights.iter().sum() } else { 1.0 })
        };
        let mut row: Vec<(usize, f64)> = row.into_iter().map(merge).collect();
        let degree = row.len();
        built.degrees.push(degree as u32);
        built.out_targets.extend(row.iter().map(|edge| edge.0 as u32));
        built.out_offsets.push(built.out_targets.len() as u64);
        if degree == 0 {
            row.push((source, 1.0));
        }
        let sum = |edges: &[(usize, f64)]| edges.iter().map(|edge| edge.1).sum::<f64>();
        let total = sum(&row);
        totals.push(total);
        cumulative.extend((1..=degree).map(|end| sum(&row[..end]) / total));
        let stay = row.iter().find(|edge| edge.0 == source).map_or(0.0, |edge| edge.1 / total);
        built.loop_chances.push(f64::from_bits(stay.to_bits() >> 29 << 29) as f32);
        for (target, weight) in row {
            let entry = source % layout.group_len() * layout.interval_len() + target % layout.interval_len();
            let tile = target / layout.interval_len() * layout.groups() + source / layout.group_len();
            tiles[tile].push((entry as u32, weight / total));
        }
    }
    built.in_directory.push(0);
    for tile in &tiles {
        built.in_edges.extend(tile.iter().map(|edge| edge.0));
        built.in_directory.push(built.in_edges.len() as u64);
    }
    built.weights =
        weighted.then(|| [totals, cumulative, tiles.concat().iter().map(|edge| edge.1).collect()]);
    Dump { labels, ..built }
}

const NAMINGS: [fn(u64) -> String; 9] = [
    |id| id.to_string(),
    |id| (id * 3 + 7).to_string(),
    // Consecutive, and beyond a small bitmap.
    |id| (id + 100_000).to_string(),
    |id| (u64::MAX - id).to_string(),
    |id| id.wrapping_mul(0x9e37_79b9_7f4a_7c15).to_string(),
    // One late label ends the fast path.
    |id| if id == 40 { u32::MAX.to_string() } else { id.to_string() },
    |id| if id == 40 { "007".into() } else { id.to_string() },
    |id| (u128::from(id) << (id % 80)).to_string(),
    |id| {
        format!(
            "https://é.example/{}{}",
            id / 3,
            ["", "\0", &"x".repeat(id as usize % 97 * 60 + 1)][id as usize % 3]
        )
    },
];

fn random_rows(
    random: &mut Xoshiro256PlusPlus,
    name: fn(u64) -> String,
    weighted: bool,
    nodes: u64,
) -> Vec<InputRow> {
    let mut rows: Vec<InputRow> = (0..nodes).map(|id| InputRow::Node(name(id))).collect();
    // Steps that make each type of weight likely.
    let step = [1.0, 100.0, 100_001.0, 0.125, 0.001][random.random_range(0..5)];
    for _ in 0..4 * nodes {
        let mut skewed = || (random.random::<f64>().powi(4) * nodes as f64) as u64;
        let (source, target) = (name(skewed()), name(skewed()));
        rows.push(InputRow::Edge(
            source,
            target,
            weighted.then(|| step * f64::from(random.random_range(1..4))),
        ));
    }
    if random.random_ratio(1, 4) {
        rows.extend((0..nodes).step_by(3).map(|id| InputRow::Candidate(name(id))));
    }
    if random.random_ratio(1, 3) {
        // Some are repeated, some disagree, and half end at no node.
        for _ in 0..nodes {
            let end = random.random_range(0..2 * nodes);
            rows.push(InputRow::Redirect(format!("old/{}", name(end / 2)), name(end)));
        }
    }
    rows
}

#[test]
fn every_build_equals_the_plain_one() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    for (naming, name) in NAMINGS.into_iter().enumerate() {
        for (weighted, nodes, interval) in [(false, 1, 1), (true, 150, 1), (false, 512, 4), (true, 900, 64)] {
            let mut rows = random_rows(&mut random, name, weighted, nodes);
            let mut infos = Vec::new();
            for resources in [builder().cramped(0).threads(1), builder().cramped(40 * KIB), builder()] {
                rows.shuffle(&mut random);
                let resources = resources.build().unwrap();
                let options = with_intervals(interval);
                let store =
                    build_graph(None, Box::new(|sink| feed(&rows, sink)), &options, &resources).unwrap();
                let expected = plain_build(&rows, store.layout());
                let info = store.info();
                assert!(dump(&store).unwrap() == expected, "naming {naming}, {nodes} nodes");
                assert_eq!(info.edges, expected.out_targets.len() as u64);
                assert_eq!(
                    info.dead_ends,
                    expected.degrees.iter().filter(|&&degree| degree == 0).count() as u64
                );
                let stayers = expected.loop_chances.iter().filter(|&&chance| chance > 0.0).count() as u64;
                assert_eq!(info.self_loops, stayers - info.dead_ends);
                infos.push(info.clone());
            }
            assert!(infos.iter().all(|info| *info == infos[0]), "naming {naming}, {nodes} nodes");
        }
    }
}

#[test]
fn a_large_build_gives_the_same_files_with_any_threads_memory_and_order() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(6);
    let mut edges: Vec<(u64, u64, f64)> = (0..150_000)
        .map(|index| {
            (index % 7 * random.random_range(0..9000), random.random_range(0..50_000), random.random())
        })
        .collect();
    let folders =
        [builder().threads(1), builder().cramped(1500 * KIB), builder().threads(4)].map(|resources| {
            edges.shuffle(&mut random);
            let folder = tempfile::tempdir().unwrap();
            let resources = resources.build().unwrap();
            Store::build_from_edges(edges.iter().copied(), &folder, &with_intervals(512), &resources)
                .unwrap();
            folder
        });
    assert!(folders.iter().all(|folder| files_in(folder.path()) == files_in(folders[0].path())));
    let rows: Vec<InputRow> = edges
        .iter()
        .map(|(a, b, weight)| InputRow::Edge(a.to_string(), b.to_string(), Some(*weight)))
        .collect();
    let store = Store::open(&folders[0]).unwrap();
    let built = dump(&store).unwrap();
    let expected = plain_build(&rows, store.layout());
    assert!(built == expected);
}

/// The tables grow, fill and overflow on both threads, and text comes after many numbers.
#[test]
fn many_sparse_labels_equal_the_plain_build() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    let sparse = |id: u64| (id << 22).to_string();
    let mut rows: Vec<InputRow> = (0..60_000)
        .map(|index| InputRow::Edge(sparse(index / 2), sparse(random.random_range(0..50_000)), None))
        .collect();
    let page = |id: u64| format!("https://shop.example/{id}");
    let text = (0..20_000).map(|index| InputRow::Edge(page(index % 9000), sparse(index * 3), None));
    for more in [Vec::new(), text.collect()] {
        rows.extend(more);
        // Only the reading is cramped in the last, whose reader is given nearly all the memory.
        for resources in [builder(), builder().cramped(300 * KIB), builder().memory(32 << 20)] {
            let resources = resources.build().unwrap();
            let options = BuildOptions::default();
            let greedy_feed = |sink: &mut dyn EdgeSink| {
                let is_least = resources.memory_limit() == 32 << 20;
                let taken = if is_least { resources.spare() - 900 * KIB } else { 0 };
                let _reader = resources.lease(taken, "a test")?;
                feed(&rows, sink)
            };
            let store = build_graph(None, Box::new(greedy_feed), &options, &resources).unwrap();
            assert!(dump(&store).unwrap() == plain_build(&rows, store.layout()));
        }
    }
}

#[test]
fn the_fingerprint_tells_graphs_apart_and_ignores_the_intervals() {
    let fingerprint = |edges: &[(&str, &str, f64)], interval| {
        let store = Store::temporary_from_edges(edges.to_vec(), &with_intervals(interval), &roomy()).unwrap();
        store.info().fingerprint.clone()
    };
    let graphs = [
        ("0", "1", 1.0),
        ("1", "0", 1.0),
        ("1", "2", 1.0),
        ("0", "2", 1.0),
        ("0", "1", 2.0),
        ("a", "b", 1.0),
    ];
    let distinct: BTreeSet<String> = graphs.iter().map(|&edge| fingerprint(&[edge], 1)).collect();
    assert_eq!(distinct.len(), graphs.len());
    assert_eq!(fingerprint(&graphs, 1), fingerprint(&graphs, 64));
}

#[test]
fn edges_from_a_program_follow_the_reading_rules() {
    let edges = [("a", "b", 2.0), ("b", "b", 1.0), ("c", "a", 0.0), ("a", "b", 1.0)];
    let build_with = |change: fn(&mut BuildOptions)| {
        let mut options = BuildOptions::default();
        change(&mut options);
        Store::temporary_from_edges(edges, &options, &roomy()).unwrap()
    };
    let plain = build_with(|_| ());
    assert_eq!(
        plain.info().notes,
        ["edges dropped for a weight of 0: 1", "merged 1 repeated edge, adding up the weights"]
    );
    assert_eq!(dump(&plain).unwrap().weights.unwrap()[0], [3.0, 1.0]);
    let mirrored = build_with(|options| options.reading.directed = Some(false));
    assert_eq!(dump(&mirrored).unwrap().weights.unwrap()[0], [3.0, 4.0]);
    assert_eq!(dump(&build_with(|options| options.reading.reverse = true)).unwrap().degrees, [0, 2]);
    let unweighted = build_with(|options| options.reading.weighted = Some(false));
    assert_eq!(unweighted.label(&roomy(), Node(2)).unwrap(), "c");
}

#[test]
fn impossible_graphs_are_refused() {
    let refusal = |edges: &[(&str, &str, f64)], interval| match Store::temporary_from_edges(
        edges.to_vec(),
        &with_intervals(interval),
        &roomy(),
    ) {
        Err(error @ Error::Invalid { .. }) => error.to_string(),
        other => panic!("{other:?}"),
    };
    assert!(refusal(&[], 1).contains("no edges"));
    assert!(refusal(&[("a", "b", 1.0)], 3).contains("power of two"));
    assert!(refusal(&[("a", "b", 1.0), ("", "b", 1.0)], 1).contains("edge 2 has a label of 0 bytes"));
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(refusal(&[("a", "b", weight)], 1).contains("edge 1 has the weight"));
    }
    for other in ["a", "c"] {
        assert!(refusal(&[("b", "a", 1e308), ("b", other, 1e308)], 1).contains("from \"b\" add up"));
    }
}
