//! The formula of relatedness, which `optimize` and `plan` share.
//!
//! A walk along [ties](super::ties) from the target stands at `x₁` after one step and at `x₂` after two.
//! A node's relevance is `(x₁/5 + x₂)³ / g^1.25`, as a share of the best candidate's. Dividing by its degree
//! `g` takes out what it owes to being busy, since its traffic is counted on its own. The powers are those
//! that found hidden links best on three graphs; `docs/advice.md` has the trial.

use crate::store::Node;

/// What the first step counts beside the second. It falls on so few nodes that at full weight any
/// neighbour would outrank a node that shares all the target's neighbours.
const FIRST_STEP_WEIGHT: f64 = 0.2;
/// A node with a lower degree counts as having no ties, since dividing by it could overflow.
const LEAST_DEGREE: f64 = 1e-290;
/// The last bits of a sum, which depend on the unit of the weights and on how they are stored.
const NOISY_BITS: u32 = 16;

/// `x₁ / g`: what a node passes along each unit of weight in the second step.
pub(crate) fn flow(one_step: f64, degree: f64) -> f64 {
    if degree >= LEAST_DEGREE { one_step / degree } else { 0.0 }
}

/// The cube root of a node's relevance, up to a factor. Unlike the cube, it stays in range for any weights.
pub(crate) fn closeness(one_step: f64, two_steps: f64, degree: f64) -> f64 {
    let chance = FIRST_STEP_WEIGHT * one_step + two_steps;
    if chance > 0.0 && degree >= LEAST_DEGREE { chance / degree.powf(1.25 / 3.0) } else { 0.0 }
}

/// A node's relevance, given the closeness of the best candidate. A link that is kept or given may be
/// no candidate, and closer than any.
pub(crate) fn relevance(closeness: f64, best: f64) -> f64 {
    if closeness > 0.0 { without_noise((closeness / best).min(1.0).powi(3)) } else { 0.0 }
}

/// Rounds a number that is not negative to 11 digits, so that what ties in one unit ties in another.
pub(crate) fn without_noise(value: f64) -> f64 {
    f64::from_bits((value.to_bits() + (1 << (NOISY_BITS - 1))) >> NOISY_BITS << NOISY_BITS)
}

/// What a neighbour passes to a node in the second step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Passed {
    pub neighbour: Option<Node>,
    pub amount: f64,
}

impl Passed {
    /// Among equals, the earlier stays.
    pub(crate) fn keep_greater(&mut self, other: Self) {
        if without_noise(other.amount) > without_noise(self.amount) {
            *self = other;
        }
    }
}
