//! The inner loops of a sweep, compiled for each instruction set and chosen at run time.
//!
//! No variant fuses or reorders arithmetic, so all give the same bits.

use multiversion::multiversion;

use crate::engine::out_weights::OutWeights;
use crate::engine::slabs::{Run, Slab, split};
use crate::resources::prefetch;

/// Enough edges to cover the latency of main memory.
const LOOKAHEAD: usize = 64;
/// The weights that are widened at a time, which stay in the nearest cache.
const BLOCK: usize = 256;

/// Adds each edge's source value to its target's sum. `values` starts at node `first`.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn gather<const L: usize>(
    slab: &Slab,
    bits: u32,
    first: usize,
    values: &[[f64; L]],
    sums: &mut [[f64; L]],
) {
    let mut weights = [0.0; BLOCK];
    for run in slab.runs() {
        let values = &values[run.first_source - first..];
        each_edge(&run, bits, &mut weights, |source, target, weight, later| {
            prefetch(values, later);
            add(&mut sums[target], values[source], weight);
        });
    }
}

/// Adds each edge's target value to its source's sum. `sums` starts at node `first`.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn scatter<const L: usize>(
    slab: &Slab,
    bits: u32,
    first: usize,
    values: &[[f64; L]],
    sums: &mut [[f64; L]],
) {
    let mut weights = [0.0; BLOCK];
    for run in slab.runs() {
        let sums = &mut sums[run.first_source - first..];
        each_edge(&run, bits, &mut weights, |source, target, weight, later| {
            prefetch(sums, later);
            add(&mut sums[source], values[target], weight);
        });
    }
}

/// Divides the values of the nodes from `first` on by their out-weights. That spares each edge its
/// chance: it carries a narrow weight, or nothing.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn divide<const L: usize>(values: &mut [[f64; L]], first: usize, out_weights: &OutWeights) {
    let mut divisors = [0.0; BLOCK];
    for (start, values) in (first..).step_by(BLOCK).zip(values.chunks_mut(BLOCK)) {
        out_weights.read_divisors(start, &mut divisors[..values.len()]);
        for (value, divisor) in values.iter_mut().zip(&divisors) {
            *value = value.map(|lane| lane / divisor);
        }
    }
}

/// Shows each edge's source, target and stored weight, with the source of an edge some way ahead.
/// Sources ascend, but in strides too uneven for the processor to foresee.
#[inline(always)]
fn each_edge(
    run: &Run<'_>,
    bits: u32,
    weights: &mut [f64; BLOCK],
    mut visit: impl FnMut(usize, usize, f64, usize),
) {
    let mut visit = |entry, weight, later| {
        let (source, target) = split(entry, bits);
        visit(source, target, weight, split(later, bits).0);
    };
    let lead = run.entries.len().saturating_sub(LOOKAHEAD);
    // The last edges have nothing ahead of them, and stand in for it themselves.
    for (edges, ahead) in [(0..lead, LOOKAHEAD), (lead..run.entries.len(), 0)] {
        if edges.is_empty() {
            continue;
        }
        let (entries, later) = (&run.entries[edges.clone()], &run.entries[edges.start + ahead..]);
        if !run.is_weighted() {
            entries.iter().zip(later).for_each(|(&entry, &later)| visit(entry, 1.0, later));
            continue;
        }
        for (index, (entries, later)) in entries.chunks(BLOCK).zip(later.chunks(BLOCK)).enumerate() {
            run.read_weights(edges.start + index * BLOCK, &mut weights[..entries.len()]);
            for ((&entry, &later), &weight) in entries.iter().zip(later).zip(&*weights) {
                visit(entry, weight, later);
            }
        }
    }
}

#[inline(always)]
fn add<const L: usize>(sum: &mut [f64; L], value: [f64; L], weight: f64) {
    *sum = std::array::from_fn(|lane| sum[lane] + value[lane] * weight);
}
