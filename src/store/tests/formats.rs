//! The committed stores of each format. Every later release must pass these, so the files never change.

use std::fs;

use super::{Dump, dump, files_in, roomy, with_intervals};
use crate::error::Error;
use crate::input::{EdgeSink, ReadSummary};
use crate::store::build::build_graph;
use crate::store::{Node, Store};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
const FINGERPRINT: &str = "a8003d3e6e524f3e";

pub(super) fn feed_sample(sink: &mut dyn EdgeSink) -> crate::Result<ReadSummary> {
    let edges = [
        ("home", "shop", 3.0),
        ("home", "blog", 1.0),
        ("blog", "blog", 1.0),
        ("blog", "home", 1.0),
        ("shop", "tea", 2.0),
    ];
    edges.into_iter().try_for_each(|(source, target, weight)| sink.edge(source, target, Some(weight)))?;
    sink.redirect("store", "shop")?;
    Ok(ReadSummary::default())
}

fn sample() -> Dump {
    Dump {
        labels: ["blog", "home", "shop", "tea"].map(String::from).into(),
        candidates: None,
        redirects: vec![("store".into(), Node(2))],
        degrees: vec![2, 2, 1, 0],
        loop_chances: vec![0.5, 0.0, 0.0, 1.0],
        out_offsets: vec![0, 2, 4, 5, 5],
        out_targets: vec![0, 1, 0, 2, 3],
        in_directory: vec![0, 3, 6],
        in_edges: vec![0, 1, 2, 2, 5, 7],
        weights: Some([
            vec![2.0, 4.0, 2.0, 1.0],
            vec![0.5, 1.0, 0.25, 1.0, 1.0],
            vec![0.5, 0.5, 0.25, 0.75, 1.0, 1.0],
        ]),
    }
}

#[test]
fn the_committed_stores_open_as_the_same_graph() {
    for (version, expected) in [(1, Dump { redirects: Vec::new(), ..sample() }), (2, sample()), (3, sample())]
    {
        let store = Store::open(format!("{FIXTURES}/store-v{version}")).unwrap();
        store.verify(&roomy()).unwrap();
        assert_eq!(dump(&store).unwrap(), expected);
        assert_eq!((store.info().format_version, &*store.info().fingerprint), (version, FINGERPRINT));
    }
}

#[test]
fn a_build_writes_the_committed_sections_of_the_latest_format() {
    let folder = tempfile::tempdir().unwrap();
    let store =
        build_graph(Some(folder.path()), Box::new(feed_sample), &with_intervals(2), &roomy()).unwrap();
    assert_eq!(store.info().fingerprint, FINGERPRINT);
    let sections = |folder| files_in(folder).into_iter().filter(|file| file.0.ends_with(".bin"));
    let committed = format!("{FIXTURES}/store-v3");
    assert!(sections(folder.path()).eq(sections(committed.as_ref())));
}

#[test]
fn a_newer_version_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let manifest = "{\n  \"format\": \"findable-store\",\n  \"format_version\": 7,\n  \"new\": []\n}\n";
    fs::write(folder.path().join("manifest.json"), manifest).unwrap();
    assert!(matches!(Store::open(&folder), Err(Error::NewerFormat { found: 7, supported: 3, .. })));
}
