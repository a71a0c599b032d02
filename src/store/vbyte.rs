//! Packs a chunk of `u32` values as their differences, in Lemire's Stream VByte.
//!
//! A chunk is a control byte for every four values, and then the differences, each in the one to four
//! bytes that its two control bits say. Differences wrap, and the first is from 0. So any values can be
//! packed, and ascending ones are short.

/// The most bytes that `len` values take.
pub(super) const fn most_bytes(len: usize) -> usize {
    len.div_ceil(4) + 4 * len
}

/// Appends the chunk of `values` to `packed`.
pub(super) fn encode(values: &[u32], packed: &mut Vec<u8>) {
    let start = packed.len();
    packed.resize(start + most_bytes(values.len()), 0);
    let (controls, data) = packed[start..].split_at_mut(values.len().div_ceil(4));
    let mut used = 0;
    let mut previous = 0u32;
    let mut encode_group = |group: &[u32]| {
        let mut control = 0;
        for (place, &value) in group.iter().enumerate() {
            let difference = value.wrapping_sub(previous);
            let extra_bytes = u8::from(difference > 0xff)
                + u8::from(difference > 0xffff)
                + u8::from(difference > 0xff_ffff);
            // The bytes past its own are zeros, and the next difference overwrites them.
            data[used..used + 4].copy_from_slice(&difference.to_le_bytes());
            control |= extra_bytes << (2 * place);
            used += 1 + usize::from(extra_bytes);
            previous = value;
        }
        control
    };
    let (fours, rest) = values.as_chunks::<4>();
    controls.iter_mut().zip(fours).for_each(|(control, four)| *control = encode_group(four));
    if !rest.is_empty() {
        controls[fours.len()] = encode_group(rest);
    }
    let end = start + controls.len() + used;
    packed.truncate(end);
}

/// Fills `values` from their chunk. Gives `None` unless `packed` holds just that many.
pub(super) fn decode(packed: &[u8], values: &mut [u32]) -> Option<()> {
    let (controls, data) = packed.split_at_checked(values.len().div_ceil(4))?;
    let progress = vector::decode(controls, data, values);
    decode_rest(controls, data, values, progress)
}

/// How much of a chunk is decoded.
#[derive(Clone, Copy, Default)]
struct Progress {
    values: usize,
    bytes: usize,
}

/// The portable decoder. It also takes the last few values that the vector one leaves.
fn decode_rest(controls: &[u8], data: &[u8], values: &mut [u32], done: Progress) -> Option<()> {
    let mut used = done.bytes;
    let mut value = values[..done.values].last().copied().unwrap_or(0);
    for (index, slot) in values.iter_mut().enumerate().skip(done.values) {
        let len = 1 + usize::from(controls[index / 4] >> (2 * (index % 4)) & 3);
        let difference = match data.get(used..)?.first_chunk() {
            Some(&word) => u32::from_le_bytes(word) & u32::MAX >> (32 - 8 * len),
            None => data.get(used..used + len)?.iter().rfold(0, |high, &byte| high << 8 | u32::from(byte)),
        };
        value = value.wrapping_add(difference);
        *slot = value;
        used += len;
    }
    (used == data.len()).then_some(())
}

#[cfg(target_arch = "x86_64")]
mod vector {
    use std::arch::x86_64::{
        __m256i, _mm256_add_epi32, _mm256_permute2x128_si256, _mm256_permutevar8x32_epi32, _mm256_set_m128i,
        _mm256_set1_epi32, _mm256_shuffle_epi8, _mm256_shuffle_epi32, _mm256_slli_si256,
    };

    use bytemuck::{Zeroable, cast, pod_read_unaligned};

    use super::Progress;
    use crate::resources::prefetch;

    /// The processor does not fetch across the ends of pages by itself.
    const LOOKAHEAD_BYTES: usize = 1024;

    /// For each control byte: which of the next 16 bytes make up four differences, and the last of those.
    static SHUFFLES: ([[u8; 16]; 256], [u8; 256]) = {
        // A byte with its top bit set selects zero.
        let mut tables = ([[0x80; 16]; 256], [0; 256]);
        let mut slot = 0;
        while slot < 256 * 16 {
            let control = slot / 16;
            let byte = slot % 16;
            if byte % 4 <= control >> (byte / 4 * 2) & 3 {
                tables.1[control] += (byte > 0) as u8;
                tables.0[control][byte] = tables.1[control];
            }
            slot += 1;
        }
        tables
    };

    /// Decodes sixteen values at a time for as long as 64 bytes are left, if the processor can.
    pub(super) fn decode(controls: &[u8], data: &[u8], values: &mut [u32]) -> Progress {
        if !is_x86_feature_detected!("avx2") {
            return Progress::default();
        }
        // SAFETY: the processor has AVX2, and the function does nothing else that is unsafe.
        unsafe { decode_by_shuffles(controls, data, values) }
    }

    #[target_feature(enable = "avx2")]
    fn decode_by_shuffles(controls: &[u8], data: &[u8], values: &mut [u32]) -> Progress {
        let (shuffles, last_bytes) = &SHUFFLES;
        let mut done = Progress::default();
        let mut previous = __m256i::zeroed();
        for (sixteen, controls) in values.as_chunks_mut::<16>().0.iter_mut().zip(controls.as_chunks::<4>().0)
        {
            let Some(bytes) = data.get(done.bytes..).and_then(<[u8]>::first_chunk::<64>) else { break };
            prefetch(data, done.bytes + LOOKAHEAD_BYTES);
            let mut used = 0;
            let mut next_four = |control: u8| {
                let four = pod_read_unaligned(&bytes[used..used + 16]);
                // The mask only shows the compiler that no check of bounds is needed.
                used += usize::from(last_bytes[usize::from(control)] & 15) + 1;
                (four, cast(shuffles[usize::from(control)]))
            };
            for (eight, &[low, high]) in sixteen.as_chunks_mut::<8>().0.iter_mut().zip(controls.as_chunks().0)
            {
                let (low_bytes, low_shuffle) = next_four(low);
                let (high_bytes, high_shuffle) = next_four(high);
                let shuffle = _mm256_set_m128i(high_shuffle, low_shuffle);
                let sums =
                    running_sums(_mm256_shuffle_epi8(_mm256_set_m128i(high_bytes, low_bytes), shuffle));
                *eight = cast(_mm256_add_epi32(sums, previous));
                previous =
                    _mm256_add_epi32(previous, _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7)));
            }
            done.values += 16;
            done.bytes += used;
        }
        done
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn running_sums(values: __m256i) -> __m256i {
        let pairs = _mm256_add_epi32(values, _mm256_slli_si256::<4>(values));
        let halves = _mm256_add_epi32(pairs, _mm256_slli_si256::<8>(pairs));
        // Shifts stay within a half, so the lower half's total is added to the upper apart.
        let totals = _mm256_shuffle_epi32::<0xff>(halves);
        _mm256_add_epi32(halves, _mm256_permute2x128_si256::<0x08>(totals, totals))
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod vector {
    use super::Progress;

    pub(super) fn decode(_: &[u8], _: &[u8], _: &mut [u32]) -> Progress {
        Progress::default()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// What the two decoders make of `len` values, which must be the same.
    fn decoded(packed: &[u8], len: usize) -> Option<Vec<u32>> {
        let [mut fastest, mut portable] = [vec![0; len], vec![0; len]];
        let fastest = decode(packed, &mut fastest).map(|()| fastest);
        let portable = packed
            .split_at_checked(len.div_ceil(4))
            .and_then(|(controls, data)| decode_rest(controls, data, &mut portable, Progress::default()))
            .map(|()| portable);
        assert_eq!(fastest, portable);
        fastest
    }

    #[test]
    fn the_bytes_are_those_of_the_format() {
        let mut packed = Vec::new();
        encode(&[5, 5, 0x105, 0x2_0105, 4], &mut packed);
        assert_eq!(packed, [0b1001_0000, 0b11, 5, 0, 0, 1, 0, 0, 2, 0xff, 0xfe, 0xfd, 0xff]);
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

        #[test]
        fn values_come_back_and_a_wrong_length_is_noticed(steps in vec((any::<u32>(), 0..33u32), 0..200)) {
            let add = |value: &mut u32, &(bits, shift): &(u32, u32)| {
                *value = value.wrapping_add(bits.checked_shr(shift).unwrap_or(0));
                Some(*value)
            };
            let values: Vec<u32> = steps.iter().scan(0, add).collect();
            let mut packed = Vec::new();
            encode(&values, &mut packed);
            assert!(packed.len() <= most_bytes(values.len()));
            assert_eq!(decoded(&packed, values.len()).as_ref(), Some(&values));
            for cut in 0..packed.len() {
                assert_eq!(decoded(&packed[..cut], values.len()), None);
            }
            packed.push(0);
            assert_eq!(decoded(&packed, values.len()), None);
        }

        #[test]
        fn the_decoders_agree_on_any_bytes(packed in vec(any::<u8>(), 0..200)) {
            let lengths_that_fit = (0..200).filter(|&len| decoded(&packed, len).is_some());
            // More values never take fewer bytes.
            assert!(lengths_that_fit.count() <= 1);
        }
    }
}
