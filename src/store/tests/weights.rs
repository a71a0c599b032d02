//! Each type of weight: its room, its fingerprint, and the answers that it gives.

use std::fmt::Debug;

use super::{builder, files_in, roomy, with_intervals};
use crate::resources::Resources;
use crate::store::{BuildOptions, OutRow, Store};
use crate::{
    Budget, CascadeModel, CascadeOptions, Method, NodeList, OptimizeOptions, Problem, Strategy, cascades,
    optimize,
};

/// The weight of each edge, by its number.
type Weighting = fn(u64) -> f64;

/// Has a hub with a quarter of the edges, rows of every short length, dead ends and a repeated edge.
fn edges(count: u64, weight: impl Fn(u64) -> f64) -> impl Iterator<Item = (u64, u64, f64)> {
    let source = move |edge: u64| if edge.is_multiple_of(4) { 0 } else { edge * edge % (count * 9 / 20 + 1) };
    (0..count).map(move |edge| (source(edge), edge / 2, weight(edge)))
}

#[test]
fn weights_take_the_narrowest_type_and_keep_the_fingerprint_of_format_1() {
    // The fingerprints are those that release 0.1.0 gives.
    let cases: [(Weighting, u64, &str); 5] = [
        (|edge| (edge % 255 + 1) as f64, 1, "5b287912970125e3"),
        (|edge| (edge % 255 + 2) as f64, 2, "6693528b8b04a8f5"),
        (|edge| (edge * 100_000 + 1) as f64, 4, "a4bf56bc9c61793e"),
        (|edge| (edge % 1000 + 1) as f64 / 8.0, 4, "b928391dfd5b9561"),
        (|edge| (edge % 1000 + 1) as f64 / 10.0, 8, "3e502ed5a6984d99"),
    ];
    for (weight, bytes, fingerprint) in cases {
        let store =
            Store::temporary_from_edges(edges(20_000, weight), &BuildOptions::default(), &roomy()).unwrap();
        assert_eq!(store.weights().unwrap().inward.item_bytes() as u64, bytes);
        assert_eq!(store.info().fingerprint, fingerprint);
    }
}

#[test]
fn each_type_holds_up_to_its_limit() {
    let cases = [
        ([255.0, 1.0], "u8", "u16"),
        ([254.0, 1.0], "u8", "u8"),
        ([65_535.0, 1.0], "u16", "u32"),
        ([4_294_967_295.0, 1.0], "u32", "f32"),
        ([4_294_967_295.0, 2.0], "u32", "f64"),
        ([4_294_967_296.0, 1.0], "f32", "f64"),
        ([0.5, 0.5], "f32", "u8"),
        ([0.5, 16_777_217.0], "f64", "f64"),
        ([1e-300, 1e300], "f64", "f64"),
    ];
    for ([first, second], edges, totals) in cases {
        let folder = tempfile::tempdir().unwrap();
        Store::build_from_edges([(0, 1, first), (0, 2, second)], &folder, &with_intervals(2), &roomy())
            .unwrap();
        let manifest: serde_json::Value =
            serde_json::from_slice(&files_in(folder.path())["manifest.json"]).unwrap();
        assert_eq!(manifest["weight_types"], serde_json::json!({ "edges": edges, "totals": totals }));
    }
}

#[test]
fn a_point_chooses_the_edge_that_spans_it_from_any_window() {
    let weightings: [Weighting; 4] = [
        |edge| (edge % 7 + 1) as f64,
        |edge| (edge % 7 + 1) as f64 / 4.0,
        |edge| (edge % 7 + 1) as f64 * 1e300,
        |edge| (edge % 7 + 1) as f64 * 1e-300,
    ];
    let resources = &roomy();
    let degrees = [1, 15, 16, 1, 17, 2, 100, 32, 3];
    for weight in weightings {
        let sources = (0..).zip(degrees).flat_map(|(source, degree)| std::iter::repeat_n(source, degree));
        let edges = sources.zip(0..).map(|(source, edge)| (source, edge, weight(edge)));
        let store = Store::temporary_from_edges(edges, &BuildOptions::default(), resources).unwrap();
        let weights = store.weights().unwrap();
        let mut start = 0;
        for degree in degrees {
            let edges = start..start + degree as u64;
            let row = OutRow { total: edges.clone().map(weight).sum(), edges };
            let mut sum = 0.0;
            for edge in row.edges.clone() {
                let span = sum / row.total..(sum + weight(edge)) / row.total;
                let points = [
                    span.start + 1e-9,
                    span.start.midpoint(span.end),
                    (span.end - 1e-9).min(1f64.next_down()),
                ];
                for window in [0..store.info().edges, row.edges.clone(), edge..edge + 1, edge..row.edges.end]
                {
                    let held = weights.rows(resources, window).unwrap();
                    assert_eq!(points.map(|point| held.choose(&row, point)), [edge; 3]);
                    assert_eq!(held.span(&row, edge), span);
                }
                let earlier = weights.rows(resources, start..edge).unwrap();
                assert_eq!(earlier.choose(&row, points[1]), edge, "a later edge gives the window's end");
                sum += weight(edge);
            }
            start = row.edges.end;
        }
    }
}

/// Scaling by a power of two changes no chance, but makes the store keep chances, as format 1 does.
#[test]
fn narrow_and_normalised_weights_give_the_same_answers_in_any_memory() {
    fn assert_all_equal<T: PartialEq + Debug>(answers: &[T]) {
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?}");
    }
    let cramped = || builder().cramped(0).build().unwrap();
    let settings: [(f64, Resources); 6] = [
        (1.0, roomy()),
        (1.0, cramped()),
        (2f64.powi(-100), roomy()),
        (2f64.powi(100), roomy()),
        (2f64.powi(-990), cramped()),
        (2f64.powi(990), roomy()),
    ];
    let stores = settings.each_ref().map(|(scale, resources)| {
        // A dead end's loop has a weight of 1 at any scale, so there must be none.
        let ring = (0..200).map(|node| (node, (node + 1) % 200, 3.0));
        let all = edges(400, |edge| (edge * 37 % 49 + 1) as f64).chain(ring);
        let scaled = all.map(|(source, target, weight)| (source, target, weight * scale));
        Store::temporary_from_edges(scaled, &with_intervals(32), resources).unwrap()
    });
    let normalised = stores.each_ref().map(|store| store.weights().unwrap().is_normalised());
    assert_eq!(normalised, [false, false, false, false, true, true]);

    for method in [Method::Guided, Method::Dp, Method::Walk] {
        let strategy = Strategy { walks: Some(8), ..method.into() }.with_small_samples();
        let options = OptimizeOptions { strategy, ..OptimizeOptions::default() };
        let solve = |(store, (scale, resources)): (&Store, &(f64, Resources))| {
            let problem = Problem { link_weight: 10.0 * scale, steps: 5, ..Problem::default() };
            optimize(store, &problem, Budget::Count(3), &options, resources).unwrap()
        };
        let solutions: Vec<_> = stores.iter().zip(&settings).map(solve).collect();
        let picks = solutions.iter().map(|found| found.sources.iter().map(|source| &source.node).collect());
        assert_all_equal(&picks.collect::<Vec<Vec<_>>>());
        assert!(solutions.iter().all(|found| (found.gain / solutions[0].gain - 1.0).abs() < 1e-12));
    }
    let sensors = [NodeList::Labels(["0", "7", "150"].map(String::from).into())];
    for model in [CascadeModel::Walk, CascadeModel::Independent] {
        let options = CascadeOptions { model, count: 2000, steps: 5, seed: 1 };
        let simulate = |(store, (_, resources))| cascades(store, &sensors, &options, resources).unwrap();
        let resources = settings.iter().map(|(scale, resources)| (scale, resources));
        assert_all_equal(&stores.iter().zip(resources).map(simulate).collect::<Vec<_>>());
    }
}
