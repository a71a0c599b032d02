//! The inner loops of a sweep, compiled for each instruction set and chosen at run time.
//!
//! No variant fuses or reorders arithmetic, so all give the same bits.

use multiversion::multiversion;

use crate::engine::slabs::{Run, Slab, split};
use crate::store::prefetch;

/// Enough edges to cover the latency of main memory.
const LOOKAHEAD: usize = 64;

/// Adds each edge's source value to its target's sum. `values` starts at node `first`.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn gather<const L: usize>(
    slab: &Slab,
    bits: u32,
    first: usize,
    values: &[[f64; L]],
    sums: &mut [[f64; L]],
) {
    for run in slab.runs() {
        let values = &values[run.first_source - first..];
        each_edge(&run, bits, |source, target, chance, later| {
            prefetch(values, later);
            add(&mut sums[target], values[source], chance);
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
    for run in slab.runs() {
        let sums = &mut sums[run.first_source - first..];
        each_edge(&run, bits, |source, target, chance, later| {
            prefetch(sums, later);
            add(&mut sums[source], values[target], chance);
        });
    }
}

/// Divides by the out-degree, which saves unweighted edges from carrying a probability.
#[multiversion(targets("x86_64+avx2+bmi2"))]
pub(super) fn divide<const L: usize>(values: &mut [[f64; L]], degrees: &[u32]) {
    for (value, &degree) in values.iter_mut().zip(degrees) {
        let degree = f64::from(degree.max(1));
        *value = value.map(|lane| lane / degree);
    }
}

/// Shows each edge's source, target and chance, with the source of an edge some way ahead. Sources
/// ascend, but in strides too uneven for the processor to foresee.
#[inline(always)]
fn each_edge(run: &Run<'_>, bits: u32, mut visit: impl FnMut(usize, usize, f64, usize)) {
    let mut visit = |entry, chance, later| {
        let (source, target) = split(entry, bits);
        visit(source, target, chance, split(later, bits).0);
    };
    let (entries, lead) = (run.entries, run.entries.len().saturating_sub(LOOKAHEAD));
    let later = &entries[entries.len() - lead..];
    match run.chances {
        Some(chances) => {
            (0..lead).for_each(|edge| visit(entries[edge], chances[edge], later[edge]));
            (lead..entries.len()).for_each(|edge| visit(entries[edge], chances[edge], 0));
        }
        None => {
            entries.iter().zip(later).for_each(|(&entry, &later)| visit(entry, 1.0, later));
            entries[lead..].iter().for_each(|&entry| visit(entry, 1.0, 0));
        }
    }
}

#[inline(always)]
fn add<const L: usize>(sum: &mut [f64; L], value: [f64; L], chance: f64) {
    *sum = std::array::from_fn(|lane| sum[lane] + value[lane] * chance);
}
