//! A proof that no set within the budget gains much more than the picks.
//!
//! Gain is submodular, so no set gains more than the best bounds under the empty set that the budget
//! buys. That is certain, and tight where links do not compete. Where they do, [`sampled_bound`] is
//! far lower, and fails with a tiny chance.

mod dual;
mod sampled;

pub(crate) use sampled::{Evidence, sampled_bound};

use crate::model::{Model, Survey};
use sampled::FAILURE_PROBABILITY;

/// Picks that gain this share of the certain bound need no sample, which would certify little more.
pub(crate) const CERTAIN_ENOUGH: f64 = 0.995;
/// A gain is the difference of two sums, so it may pass a true bound by this share of the larger.
const ROUNDING: f64 = 1e-11;

/// No set within the budget gains more than `bound`, except with the chance `failure_probability`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Certificate {
    pub bound: f64,
    pub failure_probability: f64,
}

impl Certificate {
    pub(crate) fn certain(bound: f64) -> Self {
        Self { bound, failure_probability: 0.0 }
    }

    pub(crate) fn sampled(bound: f64) -> Self {
        Self { bound, failure_probability: FAILURE_PROBABILITY }
    }

    /// The lowest of `certificates`. A bound below the picks' own `gain` is a bug, so it is reported and
    /// ignored. `survey` was taken before any pick.
    pub(crate) fn lowest(model: &Model, survey: &Survey, gain: f64, certificates: &[Self]) -> Self {
        let before = model.rule.value(&survey.score);
        let mut lowest = Self::certain(model.rule.worth(0) - before);
        for &certificate in certificates {
            let holds = certificate.bound >= gain - ROUNDING * (before + gain);
            debug_assert!(holds, "{certificate:?} is below the gain {gain}");
            if !holds {
                model
                    .resources
                    .note("a bound came out below the gain, so a looser one is given; please report this");
            } else if certificate.bound < lowest.bound {
                lowest = certificate;
            }
        }
        Self { bound: lowest.bound.max(gain), ..lowest }
    }
}
