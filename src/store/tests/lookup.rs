//! From labels to nodes and back.

use super::{dump, roomy};
use crate::store::{BuildOptions, Node, Store};

fn ring(labels: &[String]) -> Store {
    let edges = labels.iter().cloned().zip(labels.iter().cloned().cycle().skip(1));
    Store::temporary_from_edges(edges, &BuildOptions::default(), &roomy()).unwrap()
}

#[test]
fn every_label_is_found_and_nothing_else() {
    let namings: [fn(usize) -> String; 4] = [
        |id| (id + 5).to_string(),
        |id| (id * 1_000_003 + 5).to_string(),
        |id| format!("{}{}", id + 1, "0".repeat(id % 30)),
        |id| format!("{id}/{}", "long".repeat(if id % 50 < 9 { 900 } else { 0 })),
    ];
    let resources = &roomy();
    for name in namings {
        let store = ring(&(0..5000).map(name).collect::<Vec<_>>());
        let labels = dump(&store).unwrap().labels;
        let strangers = ["", "0", "05", "+5", "5 ", "zzz", "99999999999999999999999999999999999999999999"];
        let wanted: Vec<&str> =
            labels.iter().rev().chain(&labels[..9]).map(String::as_str).chain(strangers).collect();
        let nodes = (0..labels.len() as u32).rev().chain(0..9).map(|node| Some(Node(node)));
        let expected: Vec<_> = nodes.chain(strangers.map(|_| None)).collect();
        assert_eq!(store.find_all(resources, &wanted).unwrap(), expected);

        let sparse = [0, 1, 1, 1023, 1024, 1025, 3000, labels.len() as u32 - 1].map(Node);
        let mut shown = Vec::new();
        let mut show = |node: Node, label: &str| {
            assert_eq!(label, labels[node.index()]);
            assert_eq!(store.label(resources, node)?, label);
            assert_eq!(store.find(resources, label)?, Some(node));
            shown.push(node);
            Ok(())
        };
        store.labels_of(resources, &sparse, &mut show).unwrap();
        assert_eq!(shown, sparse);
    }
}

#[test]
fn near_misses_get_suggestions_and_strangers_get_none() {
    let mut labels: Vec<String> = (0..3000).map(|id| format!("https://shop.example/item/{id}")).collect();
    labels.extend(["https://shop.example/new-arrivals", "Sweden", "Swaziland"].map(String::from));
    let store = ring(&labels);
    let nearest = |label| store.nearest_labels(&roomy(), label, 1).unwrap();
    for miss in ["http://shop.example/new-arrivals/", "https://shop.example/new-arivals", "/new-arrivals"] {
        assert_eq!(nearest(miss), ["https://shop.example/new-arrivals"]);
    }
    assert_eq!(nearest("sweden"), ["Sweden"]);
    assert_eq!(nearest("Swedne"), ["Sweden"]);
    assert!(nearest("qqqq").is_empty());
}
