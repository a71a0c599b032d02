//! Hints to the processor, where it takes them. An index need not be in range.

/// Starts to fetch `values[index]` into the nearest cache.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T], index: usize) {
    hint::<T, false>(values.as_ptr().wrapping_add(index));
}

/// Starts to fetch `values[index]` into the second-level cache, which can wait for many more lines
/// at once. It suits random reads of main memory.
#[inline(always)]
pub(crate) fn prefetch_far<T>(values: &[T], index: usize) {
    prefetch_far_at(values.as_ptr().wrapping_add(index));
}

/// The same for an array that is being changed meanwhile, and so cannot be borrowed.
#[inline(always)]
pub(crate) fn prefetch_far_at<T>(address: *const T) {
    hint::<T, true>(address);
}

#[inline(always)]
fn hint<T, const FAR: bool>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch never faults or reads, whatever its address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        let address = address.cast();
        if FAR { _mm_prefetch(address, _MM_HINT_T1) } else { _mm_prefetch(address, _MM_HINT_T0) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
