//! From the most that a set gains on a sample to the most that it truly gains.
//!
//! A set's gain is its exact first wins, and what each walk `i` adds to them: `Y_i`, between -1 and 1
//! walk's worth. The best set is fixed before the walks are drawn, and they are independent. So for any
//! `λ` in (0, 1), by the empirical Bernstein inequality of Fan, Grama and Liu,
//!
//! ```text
//! Σ E[Y_i] ≤ Σ Y_i + (ψ(λ) Σ Y_i² + ln(1/δ)) / λ        ψ(λ) = -ln(1 - λ) - λ
//! ```
//!
//! except with chance `δ`. Where links hardly compete, few `Y_i` differ from 0, and few walks suffice.

use super::dual::Dual;
use crate::error::Result;
use crate::model::{Model, Survey};
use crate::sample::{Pool, Sample};

/// The chance that a job's bound from sampling is too low.
pub(super) const FAILURE_PROBABILITY: f64 = 1e-9;
/// `λ` is the best of this many powers of a half, which divide the chance of failure.
const RATES: i32 = 16;

/// What a bound from sampling is made of.
#[derive(Clone, Copy)]
pub(crate) struct Evidence<'a> {
    /// Taken before any pick.
    pub survey: &'a Survey,
    pub pool: &'a Pool,
    /// It must have early walks only.
    pub sample: &'a Sample,
    /// Greedy's members, and their gain on the sample.
    pub picked: &'a [usize],
    pub gain: f64,
    /// The samples that were drawn before this one, of smaller pools.
    pub earlier_samples: usize,
}

/// No set within `budget` gains more, except with the chance that a sampled certificate states.
pub(crate) fn sampled_bound(model: &Model, evidence: Evidence<'_>, budget: f64) -> Result<f64> {
    let Evidence { survey, pool, sample, picked, gain, earlier_samples } = evidence;
    let on_sample = Dual::new(model, survey, pool, sample, budget)?.solve(model, picked, gain)?;
    let squares = pool.best_within(&sample.squares, &[], budget).min(sample.all_squares);
    // Any of the samples drawn might have been the last, so they divide the chance of failure.
    let failure = FAILURE_PROBABILITY / 2f64.powi(earlier_samples as i32 + 1);
    Ok(on_sample + sample.walk_worth * allowance(squares, failure))
}

/// How far `Σ E[Y_i]` may exceed `Σ Y_i`, if `Σ Y_i²` is at most `squares`.
fn allowance(squares: f64, failure: f64) -> f64 {
    let log_odds = (f64::from(RATES) / failure).ln();
    let at_rate = |rate: f64| ((-(-rate).ln_1p() - rate) * squares + log_odds) / rate;
    (1..=RATES).map(|halvings| at_rate(0.5f64.powi(halvings))).fold(f64::INFINITY, f64::min)
}
