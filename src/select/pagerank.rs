//! PageRank, by power iteration until it has settled.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::engine::{Direction, Piece, Sweeper, piece_len};
use crate::error::Result;
use crate::resources::{Column, Resources};
use crate::store::Store;

const DAMPING: f64 = 0.85;
/// The share of all rank that may still be misplaced.
const MOST_MISPLACED: f64 = 1e-4;
/// Enough to reach that on any graph; most take far fewer.
const MOST_SWEEPS: u64 = 75;
/// Sums are kept as integers in parts of this, so that they do not depend on the order of their terms.
const FIXED_POINT: f64 = (1u64 << 30) as f64;

/// Ranks have the mean 1. That of dead ends is spread evenly.
pub(super) fn pagerank(store: &Store, resources: &Resources) -> Result<Column<f64>> {
    let stage = resources.stage("computing PageRank", None);
    let nodes = store.nodes() as f64;
    let mut ranks = Column::new(resources, store.nodes())?;
    let writer = ranks.writer(0..store.nodes(), piece_len(store));
    let stranded = AtomicU64::new(0);
    let change = AtomicU64::new(0);
    let settle = |restart: f64| {
        let writer = &writer;
        let stranded = &stranded;
        let change = &change;
        move |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
            let mut ranks = vec![0.0; values.len()];
            let mut stranded_here = 0;
            let mut change_here = 0;
            writer.read(piece.nodes.start, &mut ranks)?;
            for ((rank, [value]), &degree) in
                ranks.iter_mut().zip(values).zip(piece.out_weights.degrees(&piece.nodes))
            {
                let next = restart + DAMPING * *value;
                change_here += ((next - *rank).abs() * FIXED_POINT) as i64;
                stranded_here += if degree == 0 { (next * FIXED_POINT) as i64 } else { 0 };
                *rank = next;
                *value = if degree == 0 { 0.0 } else { next };
            }
            stranded.fetch_add(stranded_here as u64, Relaxed);
            change.fetch_add(change_here as u64, Relaxed);
            writer.write(piece.nodes.start, &ranks)
        }
    };
    let take_mean = |sum: &AtomicU64| sum.swap(0, Relaxed) as f64 / FIXED_POINT / nodes;
    let mut sweeper = Sweeper::start(store, resources, Direction::Forward, settle(1.0))?;
    for _ in 0..MOST_SWEEPS {
        if take_mean(&change) * DAMPING / (1.0 - DAMPING) < MOST_MISPLACED {
            break;
        }
        sweeper.step(settle(1.0 - DAMPING + DAMPING * take_mean(&stranded)))?;
        stage.advance(1);
    }
    drop(writer);
    Ok(ranks)
}
