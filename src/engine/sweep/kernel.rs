//! The inner loops of a sweep, compiled for each instruction set and chosen at run time.
//!
//! No variant fuses or reorders arithmetic, so all give the same bits.

use multiversion::multiversion;

use crate::engine::slabs::{Slab, split};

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
        each_edge(run.entries, run.chances, bits, |source, target, chance| {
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
        each_edge(run.entries, run.chances, bits, |source, target, chance| {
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

#[inline(always)]
fn each_edge(entries: &[u32], chances: Option<&[f64]>, bits: u32, mut visit: impl FnMut(usize, usize, f64)) {
    let mut visit = |entry, chance| {
        let (source, target) = split(entry, bits);
        visit(source, target, chance);
    };
    match chances {
        Some(chances) => entries.iter().zip(chances).for_each(|(&entry, &chance)| visit(entry, chance)),
        None => entries.iter().for_each(|&entry| visit(entry, 1.0)),
    }
}

#[inline(always)]
fn add<const L: usize>(sum: &mut [f64; L], value: [f64; L], chance: f64) {
    *sum = std::array::from_fn(|lane| sum[lane] + value[lane] * chance);
}
