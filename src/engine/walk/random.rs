//! Randomness as a pure function of the seed, the walk and the hop.

use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

/// The step between the states of a SplitMix64 generator.
const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;
/// A walk draws twice a hop, for up to 1,024 hops.
const DRAWS_PER_WALK: u64 = 2048;

/// One SplitMix64 stream, read at any position.
#[derive(Clone, Copy)]
pub(super) struct CounterRng(u64);

impl CounterRng {
    /// Serials will count from `first_serial`.
    pub(super) fn new(seed: u64, first_serial: u64) -> Self {
        let origin = SplitMix64::seed_from_u64(seed).next_u64();
        Self(origin.wrapping_add((first_serial * DRAWS_PER_WALK).wrapping_mul(GAMMA)))
    }

    /// Chooses the edge.
    #[inline(always)]
    pub(super) fn for_move(self, serial: u64, hop: u32) -> u64 {
        self.draw(serial * DRAWS_PER_WALK + 2 * u64::from(hop))
    }

    /// Decides whether a link takes the walk.
    pub(super) fn for_coin(self, serial: u64, hop: u32) -> f64 {
        fraction(self.draw(serial * DRAWS_PER_WALK + 2 * u64::from(hop) + 1))
    }

    #[inline(always)]
    fn draw(self, position: u64) -> u64 {
        SplitMix64::from_seed(self.0.wrapping_add(position.wrapping_mul(GAMMA)).to_le_bytes()).next_u64()
    }
}

/// A draw as a number in `[0, 1)`.
#[inline(always)]
pub(super) fn fraction(draw: u64) -> f64 {
    (draw >> 11) as f64 / (1u64 << 53) as f64
}

/// A draw as an index below `len`. Like [`fraction`], it keeps the order of draws.
#[inline(always)]
pub(super) fn below(draw: u64, len: u64) -> u64 {
    ((u128::from(draw) * u128::from(len)) >> 64) as u64
}
