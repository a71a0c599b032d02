//! Sums that do not depend on the order of their terms.

/// Each bin gathers the terms of this many binary exponents.
const BIN_EXPONENTS: usize = 32;
/// Enough for terms below 2^33.
const BINS: usize = 33;

/// Adds up to 2^42 non-negative numbers, each below 2^33, without rounding.
#[derive(Clone)]
pub(super) struct ExactSum([u128; BINS]);

impl ExactSum {
    pub(super) const ZERO: Self = Self([0; BINS]);

    pub(super) fn add(&mut self, term: f64) {
        let exponent = (term.to_bits() >> 52) as usize & 0x7ff;
        let fraction = term.to_bits() & ((1 << 52) - 1);
        // A subnormal has no implied bit, and the scale of the least normal exponent.
        let mantissa = fraction | u64::from(exponent > 0) << 52;
        let exponent = exponent.max(1);
        self.0[exponent / BIN_EXPONENTS] += u128::from(mantissa) << (exponent % BIN_EXPONENTS);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(bin, more)| *bin += more);
    }

    pub(super) fn value(&self) -> f64 {
        // The unit of bin 0 is 2^-1075, which takes two factors.
        let unit = |bin: usize| 2f64.powi((bin * BIN_EXPONENTS) as i32 - 1000);
        self.0.iter().enumerate().map(|(bin, &sum)| sum as f64 * 2f64.powi(-75) * unit(bin)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(terms: impl Iterator<Item = f64>) -> f64 {
        let mut sum = ExactSum::ZERO;
        terms.for_each(|term| sum.add(term));
        sum.value()
    }

    #[test]
    fn one_term_comes_back_whole() {
        for term in [0.0, 5e-324, 1e-300, 1e-40, 0.1, 1.0, 8e9] {
            assert_eq!(sum([term].into_iter()), term);
        }
    }

    #[test]
    fn order_does_not_matter_and_small_terms_count() {
        let terms = || [1.0].into_iter().chain(std::iter::repeat_n(2f64.powi(-60), 1 << 12));
        assert_eq!(sum(terms()), 1.0 + 2f64.powi(-48));
        assert_eq!(sum(terms().collect::<Vec<_>>().into_iter().rev()), sum(terms()));
    }
}
