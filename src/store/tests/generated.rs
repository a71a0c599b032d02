//! Generated graphs have the size and the shape asked for.

use std::collections::BTreeSet;

use super::roomy;
use crate::error::Result;
use crate::store::{GraphModel, GraphShape, generate};

fn rows(model: GraphModel, nodes: u64, edges: u64, seed: u64) -> Result<Vec<[usize; 3]>> {
    let mut text = Vec::new();
    generate(&GraphShape { model, nodes, edges, weighted: true }, seed, &mut text, &roomy())?;
    let parse = |line: &str| line.split('\t').map(|field| field.parse().unwrap()).collect::<Vec<_>>();
    Ok(str::from_utf8(&text).unwrap().lines().map(|line| parse(line).try_into().unwrap()).collect())
}

fn degrees(rows: &[[usize; 3]], nodes: usize, end: usize) -> Vec<usize> {
    let mut degrees = vec![0; nodes];
    rows.iter().for_each(|row| degrees[row[end]] += 1);
    degrees
}

#[test]
fn every_possible_size_gives_exactly_its_nodes_and_distinct_edges() {
    for nodes in [2, 3, 4, 7, 20] {
        let old = (nodes * 9 / 20).max(1);
        let sizes = [
            (GraphModel::PowerLaw, nodes, nodes * (nodes - 1)),
            (GraphModel::Citation, nodes - old, (nodes - old) * old),
        ];
        for (model, fewest, most) in sizes {
            assert!(rows(model, nodes, fewest - 1, 1).is_err() && rows(model, nodes, most + 1, 1).is_err());
            for edges in fewest..=most {
                let rows = rows(model, nodes, edges, edges).unwrap();
                let distinct: BTreeSet<_> = rows.iter().map(|row| (row[0], row[1])).collect();
                let named: BTreeSet<_> = rows.iter().flat_map(|row| [row[0], row[1]]).collect();
                assert_eq!((rows.len(), distinct.len()), (edges as usize, edges as usize));
                assert!(named.into_iter().eq(0..nodes as usize), "{model:?} {nodes} {edges}");
                assert!(rows.iter().all(|row| row[0] != row[1] && (1..=100).contains(&row[2])));
            }
        }
    }
}

#[test]
fn the_seed_fixes_a_graph_with_heavy_tails() {
    let graph = |seed| rows(GraphModel::PowerLaw, 5000, 50_000, seed).unwrap();
    assert!(graph(1) == graph(1) && graph(1) != graph(2));
    for end in [0, 1] {
        assert!(degrees(&graph(1), 5000, end).into_iter().max() > Some(400));
    }
    assert!(!degrees(&graph(1), 5000, 0).contains(&0));
}

#[test]
fn citations_form_no_cycle() {
    let mut rows = rows(GraphModel::Citation, 2000, 10_000, 1).unwrap();
    assert_eq!(degrees(&rows, 2000, 0).iter().filter(|&&degree| degree == 0).count(), 900);
    while !rows.is_empty() {
        let before = rows.len();
        let cites = degrees(&rows, 2000, 0);
        rows.retain(|row| cites[row[1]] > 0);
        assert!(rows.len() < before);
    }
}
