//! The inner loops of a sweep, compiled for each instruction set and chosen at run time.
//!
//! No variant fuses or reorders arithmetic, so all give the same bits.

use multiversion::multiversion;

use crate::resources::prefetch_far_at;
use crate::store::{OutWeights, Run, split};

/// Enough edges to cover the latency of main memory.
const LOOKAHEAD: usize = 128;
/// A run is sparse if it spans more sources than this for each of its edges.
const SPARSE: usize = 2;
/// The edges in one turn of the loop for dense runs.
const UNROLLED: usize = 8;
/// The weights that are widened at a time, which stay in the nearest cache.
const BLOCK: usize = 256;

/// Adds each edge's source value to its target's sum. `values` starts at node `first`, and `sums` is as
/// long as a whole interval.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn gather<const L: usize>(
    run: &Run<'_>,
    bits: u32,
    first: usize,
    values: &[[f64; L]],
    sums: &mut [[f64; L]],
) {
    let values = &values[run.first_source - first..];
    // With exactly this length, indexing by a target needs no bounds check.
    let sums = &mut sums[..=split(u32::MAX, bits).1];
    let by_source = values.as_ptr();
    each_edge(run, bits, by_source, |source, target, weight| add(&mut sums[target], values[source], weight));
}

/// Adds each edge's target value to its source's sum. `sums` starts at node `first`.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn scatter<const L: usize>(
    run: &Run<'_>,
    bits: u32,
    first: usize,
    values: &[[f64; L]],
    sums: &mut [[f64; L]],
) {
    let sums = &mut sums[run.first_source - first..];
    let by_source = sums.as_ptr();
    each_edge(run, bits, by_source, |source, target, weight| add(&mut sums[source], values[target], weight));
}

/// Divides the values of the nodes from `first` on by their out-weights. An edge then need not store its
/// chance, but only a narrow weight or nothing.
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

/// Shows each edge's source, target and stored weight. Sources ascend, but in strides too uneven for the
/// processor to foresee, so their places in `by_source` are fetched some edges ahead.
#[inline(always)]
fn each_edge<T>(run: &Run<'_>, bits: u32, by_source: *const T, mut visit: impl FnMut(usize, usize, f64)) {
    let fetch = |entry: u32| prefetch_far_at(by_source.wrapping_add(split(entry, bits).0));
    let mut visit = |entry: u32, weight: f64| {
        let (source, target) = split(entry, bits);
        visit(source, target, weight);
    };
    let entries = run.entries;
    let (Some(&first), Some(&last)) = (entries.first(), entries.last()) else { return };
    let (earliest, later) = entries.split_at(LOOKAHEAD.min(entries.len()));
    let is_sparse = split(last.wrapping_sub(first), bits).0 > SPARSE * entries.len();
    if is_sparse {
        earliest.iter().for_each(|&entry| fetch(entry));
    }
    let mut weights = [0.0; BLOCK];
    let mut done = later.len();
    if run.is_weighted() {
        for (start, later) in (0..).step_by(BLOCK).zip(later.chunks(BLOCK)) {
            run.read_weights(start, &mut weights[..later.len()]);
            for ((&entry, &later), &weight) in entries[start..].iter().zip(later).zip(&weights) {
                fetch(later);
                visit(entry, weight);
            }
        }
    } else if is_sparse {
        for (&entry, &later) in entries.iter().zip(later) {
            fetch(later);
            visit(entry, 1.0);
        }
    } else {
        // Neighbouring edges mostly share a cache line of sources, so one fetch serves several.
        for (&some, later) in entries.as_chunks::<UNROLLED>().0.iter().zip(later.as_chunks::<UNROLLED>().0) {
            fetch(later[0]);
            some.into_iter().for_each(|entry| visit(entry, 1.0));
        }
        done -= done % UNROLLED;
    }
    // The last edges have nothing ahead of them.
    let weights = &mut weights[..entries.len() - done];
    run.read_weights(done, weights);
    entries[done..].iter().zip(&*weights).for_each(|(&entry, &weight)| visit(entry, weight));
}

#[inline(always)]
fn add<const L: usize>(sum: &mut [f64; L], value: [f64; L], weight: f64) {
    *sum = std::array::from_fn(|lane| sum[lane] + value[lane] * weight);
}
