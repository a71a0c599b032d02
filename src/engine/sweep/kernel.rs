//! The inner loops of a sweep, compiled for each instruction set and chosen at run time.
//!
//! No variant fuses or reorders arithmetic, so all give the same bits.

use multiversion::multiversion;

use crate::resources::prefetch;
use crate::store::{OutWeights, Run, split};

/// Enough edges to cover the latency of main memory.
const LOOKAHEAD: usize = 64;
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
    // Cut to this length, it takes any target without a check.
    let sums = &mut sums[..=split(u32::MAX, bits).1];
    each_edge(run, bits, |source, target, weight, later| {
        if let Some(later) = later {
            prefetch(values, later);
        }
        add(&mut sums[target], values[source], weight);
    });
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
    each_edge(run, bits, |source, target, weight, later| {
        if let Some(later) = later {
            prefetch(sums, later);
        }
        add(&mut sums[source], values[target], weight);
    });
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

/// Shows each edge's source, target and stored weight, and perhaps a later source that is worth fetching.
/// Sources ascend, but in strides too uneven for the processor to foresee.
#[inline(always)]
fn each_edge(run: &Run<'_>, bits: u32, mut visit: impl FnMut(usize, usize, f64, Option<usize>)) {
    let source_of = |entry: u32| split(entry, bits).0;
    let mut visit = |entry, weight, later: Option<u32>| {
        let (source, target) = split(entry, bits);
        visit(source, target, weight, later.map(source_of));
    };
    let entries = run.entries;
    let (Some(&first), Some(&last)) = (entries.first(), entries.last()) else { return };
    let later = &entries[LOOKAHEAD.min(entries.len())..];
    let mut done = 0;
    if run.is_weighted() {
        let mut weights = [0.0; BLOCK];
        for (block, later) in entries.chunks(BLOCK).zip(later.chunks(BLOCK)) {
            run.read_weights(done, &mut weights[..later.len()]);
            for ((&entry, &later), &weight) in block.iter().zip(later).zip(&weights) {
                visit(entry, weight, Some(later));
            }
            done += later.len();
        }
    } else if source_of(last.wrapping_sub(first)) > 2 * entries.len() {
        entries.iter().zip(later).for_each(|(&entry, &later)| visit(entry, 1.0, Some(later)));
        done = later.len();
    } else {
        // Neighbouring edges mostly share a cache line of sources, so one fetch serves several.
        for (&[leader, ref others @ ..], later) in
            entries.as_chunks::<UNROLLED>().0.iter().zip(later.as_chunks::<UNROLLED>().0)
        {
            visit(leader, 1.0, Some(later[0]));
            others.iter().for_each(|&entry| visit(entry, 1.0, None));
        }
        done = later.len() / UNROLLED * UNROLLED;
    }
    let mut weights = [0.0; LOOKAHEAD + UNROLLED];
    let weights = &mut weights[..entries.len() - done];
    run.read_weights(done, weights);
    entries[done..].iter().zip(weights).for_each(|(&entry, &mut weight)| visit(entry, weight, None));
}

#[inline(always)]
fn add<const L: usize>(sum: &mut [f64; L], value: [f64; L], weight: f64) {
    *sum = std::array::from_fn(|lane| sum[lane] + value[lane] * weight);
}
