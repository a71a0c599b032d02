//! Radix sort in memory. It looks only at the bits in which the keys differ, and splits a large
//! array by the highest of them until each part fits the cache.

use bytemuck::Pod;

use crate::resources::KIB;

/// Below this, setting up the counters costs more than comparing does.
const FEWEST_FOR_RADIX: usize = 512;
const CACHE_BYTES: usize = 384 * KIB;
const SPLIT_BITS: u32 = 7;
const DIGIT_BITS: u32 = 11;
/// Keys that differ in more bits than this, such as hashes, are mostly told apart by their top two digits.
const MOST_BITS_FOR_DIGITS: u32 = 48;

/// A record of one or more words, ordered by the first, then the second, and so on.
pub(crate) trait SortKey: Pod + Ord + Send + Sync {
    fn first_word(&self) -> u64;
}

impl SortKey for u64 {
    fn first_word(&self) -> u64 {
        *self
    }
}

impl<const WORDS: usize> SortKey for [u64; WORDS] {
    fn first_word(&self) -> u64 {
        self[0]
    }
}

/// Sorts fewer than 2^32 `values`, using as much of `scratch`.
pub(super) fn sort<T: SortKey>(values: &mut [T], scratch: &mut [T]) {
    if !values.is_sorted() {
        sort_into(values, &mut scratch[..values.len()], false);
    }
}

/// Leaves the sorted values in `other` if `moved`, and otherwise where they are.
fn sort_into<T: SortKey>(values: &mut [T], other: &mut [T], moved: bool) {
    let varying = if values.len() < FEWEST_FOR_RADIX { 0 } else { varying_bits(values) };
    if varying != 0 && size_of_val(values) > CACHE_BYTES {
        let shift = (varying.ilog2() + 1).saturating_sub(SPLIT_BITS);
        let mut start = 0;
        for end in &distribute(values, other, shift, SPLIT_BITS)[..1 << SPLIT_BITS] {
            let part = start..*end as usize;
            start = part.end;
            sort_into(&mut other[part.clone()], &mut values[part], !moved);
        }
        return;
    }
    let mut from = values;
    let mut to = other;
    let mut is_moved = false;
    let is_wide = varying.count_ones() > MOST_BITS_FOR_DIGITS;
    let unsorted_bits = if is_wide { varying.ilog2() + 1 - 2 * DIGIT_BITS } else { 0 };
    let mut left = varying >> unsorted_bits << unsorted_bits;
    while left != 0 {
        let shift = left.trailing_zeros();
        let stretch = (left >> shift).trailing_ones().max(SPLIT_BITS);
        // A long stretch of varying bits is cut into digits of even width.
        let bits = stretch.div_ceil(stretch.div_ceil(DIGIT_BITS));
        distribute(from, to, shift, bits);
        std::mem::swap(&mut from, &mut to);
        is_moved = !is_moved;
        left &= u64::MAX.checked_shl(shift + bits).unwrap_or(0);
    }
    if varying == 0 {
        from.sort_unstable();
    } else if is_wide || size_of::<T>() > size_of::<u64>() {
        let is_tied = |a: &T, b: &T| (a.first_word() ^ b.first_word()) >> unsorted_bits == 0;
        from.chunk_by_mut(is_tied).for_each(<[T]>::sort_unstable);
    }
    if is_moved != moved {
        to.copy_from_slice(from);
    }
}

fn varying_bits<T: SortKey>(values: &[T]) -> u64 {
    let first = values[0].first_word();
    values.iter().fold(0, |varying, value| varying | (value.first_word() ^ first))
}

/// A stable counting sort by one digit. Returns where the values with each digit end.
fn distribute<T: SortKey>(from: &[T], to: &mut [T], shift: u32, bits: u32) -> [u32; 1 << DIGIT_BITS] {
    let mask = ((1 << bits) - 1) & ((1 << DIGIT_BITS) - 1);
    let digit = |value: &T| (value.first_word() >> shift) as usize & mask;
    let mut places = [0u32; 1 << DIGIT_BITS];
    from.iter().for_each(|value| places[digit(value)] += 1);
    let mut total = 0;
    for place in &mut places[..=mask] {
        total += std::mem::replace(place, total);
    }
    for value in from {
        let place = &mut places[digit(value)];
        to[*place as usize] = *value;
        *place += 1;
    }
    places
}
