//! What the tables of numbers and of text share.
//!
//! Both take labels as *records*: a number is its eight bytes, and text follows its `u32` length.

/// How many labels ahead a table is fetched: enough to cover the latency of main memory.
pub(super) const LOOKAHEAD: usize = 48;
pub(super) const TEXT_HEADER: usize = size_of::<u32>();

#[inline]
pub(super) fn append_text(records: &mut Vec<u8>, text: &[u8]) {
    records.extend_from_slice(&(text.len() as u32).to_ne_bytes());
    records.extend_from_slice(text);
}

/// Where the search for a label starts. It takes the high bits of the hash, and a partition the low.
#[inline]
pub(super) fn home_of(hash: u64, places: usize) -> usize {
    ((u128::from(hash) * places as u128) >> u64::BITS) as usize
}

#[inline]
pub(super) fn after(place: usize, places: usize) -> usize {
    if place + 1 == places { 0 } else { place + 1 }
}
