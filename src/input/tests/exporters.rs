//! The tables and folders of particular programs and collections.

use std::collections::BTreeSet;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{check, check_by, keeping, least_resources, read, read_files, read_paths, read_with, refusal};
use crate::files::{InputFormat, ReadOptions};
use crate::resources::Resources;

#[test]
fn the_clickstream_is_weighted_by_its_counts() {
    let rows = "other-search\tTea\texternal\t90\nTea\tCup\tlink\t12\nCup\tTea\tother\t10\n";
    check(&[
        (rows, "Tea>Cup:12"),
        (&format!("prev\tcurr\ttype\tn\n{rows}"), "Tea>Cup:12"),
        (
            "prev_id\tcurr_id\tn\tprev_title\tcurr_title\ttype\n\t2\t90\tother-google\tCup\tother\n1\t2\t12\tTea\tCup\tlink\n",
            "Tea>Cup:12",
        ),
    ]);
    assert_eq!(
        read_files(&[("g", rows.as_bytes())], &keeping("3", "other")).unwrap().listing(),
        "Cup>Tea:10"
    );
}

#[test]
fn one_named_end_settles_both() {
    check(&[
        ("user_id,follower_id\n1,2\n", "2>1"),
        ("user_id,follower_id,since\n1,2,May\n", "2>1"),
        ("user_id,following_id\n1,2\n", "1>2"),
        ("followee,user\n1,2\n", "2>1"),
        ("paper,citing\n1,2\n", "2>1"),
        ("source_a,source_b\n1,2\n", "1>2"),
    ]);
}

#[test]
fn neo4j_types_say_nothing_of_direction() {
    let late = format!("from,to,type\n{}b,c,ACTED_IN\n", "a,b,DIRECTED\n".repeat(600));
    check(&[
        (":START_ID,:END_ID,:TYPE\n1,2,DIRECTED\n2,3,MUTUAL\n", "1>2 / 2>3"),
        ("from,to,type\na,b,DIRECTED\nb,c,ACTED_IN\n", "a>b / b>c"),
        (&late, "a>b / b>c"),
    ]);
}

#[test]
fn apoc_rows_are_nodes_or_edges() {
    let nodes: String = (1..=600).map(|id| format!("{id},:Person,70,web,,,,\n")).collect();
    let export = |last: &str| {
        format!("_id,_labels,weight,source,_start,_end,_type,{last}\n{nodes},,,,1,2,DIRECTED,5\n")
    };
    let graph = read(export("since")).unwrap();
    assert_eq!((graph.listing().as_str(), graph.nodes.len()), ("1>2", 600));
    assert_eq!(read(export("weight")).unwrap().listing(), "1>2:5");
    assert!(refusal(read(export("since") + ",,,,1,,KNOWS,\n")).contains("target is missing"));
}

#[test]
fn an_adjacency_list_loses_no_edge() {
    let cases = [
        ("1 2 3\n2 3 1\n3\n", "1>2 / 1>3 / 2>1 / 2>3"),
        ("1: 2, 3\n2\t3 1\n", "1>2 / 1>3 / 2>1 / 2>3"),
        ("New York;Rome;\"a;b\"\nRome;Oslo;\nOslo\n", "New York>Rome / New York>a;b / Rome>Oslo"),
        ("a 2\nb {}\nc {}\n", "!multiline"),
    ];
    let as_lists = |text: &str| read_with(text, |options| options.format = Some(InputFormat::AdjacencyList));
    check_by(&cases, |text| Ok(as_lists(text)?.listing()));
    let hub: String = (0..20_000).map(|node| format!("{node} ")).collect();
    assert_eq!(
        read_files(&[("g.adjlist", hub.as_bytes())], &ReadOptions::default()).unwrap().edges.len(),
        19_999
    );
    check(&[
        ("#run.py\n# GMT Mon May  6 10:00:00 2024\n# \na b c\nb c\n", "a>b / a>c / b>c"),
        ("a b c d\nb c\nc a d\nd\n", "!--input-format adjacency-list"),
        ("1 2 3 4\n2 3 4 1\n3 4 1 2\n4 1 2 3\n", "!--input-format adjacency-list"),
        ("1 2\n2 3\n3 1 2\n", "!line 3...--input-format adjacency-list"),
    ]);
    for text in ["10 20 30 40\n20 30\n30 10 40\n40 10\n".to_string(), "1 2\n".repeat(600) + "2 3 4 5 6\n"] {
        assert!(
            refusal(read_with(text, |options| options.weighted = Some(false))).contains("adjacency-list")
        );
    }
    let nearest = |count: u64, prefix: &str| -> String {
        let line = |node: u64| {
            let neighbours = (1..=count + node % 5 * prefix.len() as u64)
                .map(|at| format!(" {prefix}{}", (node * 37 + at * 611) % 5000));
            format!("{prefix}{node}{}\n", neighbours.collect::<String>())
        };
        (0..5000).map(line).collect()
    };
    check(&[(&nearest(4, ""), "!adjacency-list"), (&nearest(1, "p"), "!adjacency-list")]);
    assert!(read(nearest(2, "")).unwrap().notes.contains("adjacency-list"));
    assert!(read("1 2 3\n2 3 4\n3 4 1\n4 1 2\n").unwrap().notes.contains("adjacency-list"));
}

#[test]
fn a_dynamic_network_is_what_replaying_it_leaves() {
    check(&[
        ("% asym dynamic\n1 2 +1\n1 2 -1\n2 1 1\n", "2>1"),
        ("% bip dynamic\n1 1 1 5\n1 1 -1 6\n1 1 1 6\n", "L1>R1 / R1>L1"),
        ("% asym dynamic\n1 2 3\n", "!line 2...neither adds"),
    ]);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
    let mut rows = Vec::new();
    let mut present = BTreeSet::new();
    for time in -3000..3000 {
        let [a, b] = [(); 2].map(|()| random.random_range(1..40).to_string());
        let adds = random.random_bool(0.5);
        rows.push(format!("{a} {b} {} {time}\n", if adds { "+1" } else { "-1" }));
        for edge in [(a.clone(), b.clone()), (b, a)] {
            if adds {
                present.insert(edge)
            } else {
                present.remove(&edge)
            };
        }
    }
    rows.shuffle(&mut random);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("% sym dynamic\n{}", rows.concat())).unwrap();
    let resources = Resources::builder().cramped(40_000).build().unwrap();
    let graph = read_paths(&[file.path().into()], &ReadOptions::default(), &resources).unwrap();
    assert_eq!(graph.edges.into_keys().collect::<BTreeSet<_>>(), present);
}

#[test]
fn the_files_beside_the_edges_are_no_edges() {
    let folders: [&[(&str, &[u8])]; 4] = [
        &[
            ("ent.pets.name", b"Rex Tom\n"),
            ("meta.pets", b"name: Pets\n"),
            ("out.pets", b"1 2\n"),
            ("rel.pets.age", b"3 4\n"),
        ],
        &[("g-BFS", b"1 0\n"), ("g.e", b"1 2\n"), ("g.v", b"1\n2\n")],
        &[("nodes.csv", b"Id,Label\n1,a\n"), ("rel.csv", b"1,2\n")],
        &[("license_links.csv", b"source,target\n1,2\n"), ("README", b"links from 7 to 8\n")],
    ];
    for folder in folders {
        assert_eq!(read_files(folder, &ReadOptions::default()).unwrap().listing(), "1>2");
        let place = tempfile::tempdir().unwrap();
        let paths: Vec<_> = folder.iter().map(|(name, _)| place.path().join(name)).collect();
        paths.iter().zip(folder).for_each(|(path, (_, content))| std::fs::write(path, content).unwrap());
        assert_eq!(read_paths(&paths, &ReadOptions::default(), &least_resources()).unwrap().listing(), "1>2");
    }
    let ldbc: [(&str, &[u8]); 3] =
        [("g.e", b"1 2\n"), ("g.properties", b"graph.g.directed = false\n"), ("g.v", b"1\n2\n9\n")];
    let graph = read_files(&ldbc, &ReadOptions::default()).unwrap();
    assert!(graph.nodes.contains("9") && graph.notes.contains("--undirected"), "{graph:?}");
    let delta = read_files(&[("_delta_log/0.json", b"{}"), ("part-0", b"1 2\n")], &ReadOptions::default());
    assert!(delta.unwrap().notes.contains("older versions"));
}

#[test]
fn ids_that_a_spreadsheet_rounded_bring_a_note() {
    let is_noted = |id: &str| {
        read(format!("from;to\n{}{id};7\n", "a;b\n".repeat(20_000))).unwrap().notes.contains("rounded")
    };
    assert!(is_noted("1.23457E+18") && is_noted("1,2E+11") && is_noted("1e+15"));
    assert!(is_noted("1.5e18") && is_noted("9007199254740992.0") && !is_noted("9007199254740991.0"));
    assert!(!is_noted("1.5E+03") && !is_noted("CODE+18"));
}
