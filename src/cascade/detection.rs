//! The coverage and delay of one set of sensors.

use serde::Serialize;

/// What one set of sensors saw of the cascades.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Detection {
    /// The number of distinct nodes in the set.
    pub sensors: u64,
    /// The number of cascades that reached one of them.
    pub detected: u64,
    /// Their share of all cascades.
    pub coverage: f64,
    /// The standard error of `coverage`; `None` if there was only one cascade.
    pub coverage_error: Option<f64>,
    /// The mean step at which a detected cascade first reached a sensor; `None` if none did.
    pub delay: Option<f64>,
    /// The standard error of `delay`; `None` if fewer than two were detected.
    pub delay_error: Option<f64>,
    /// The number of cascades first detected at step 0, 1 and so on.
    pub by_delay: Vec<u64>,
}

impl Detection {
    pub(super) fn new(sensors: u64, by_delay: Vec<u64>, count: u64) -> Self {
        let detected = by_delay.iter().sum();
        let (coverage, coverage_error) = mean_and_error(&[count - detected, detected]);
        let (delay, delay_error) = mean_and_error(&by_delay);
        let coverage = coverage.unwrap_or_default();
        Self { sensors, detected, coverage, coverage_error, delay, delay_error, by_delay }
    }
}

/// The mean, and its standard error, of a sample in which the value `v` occurs `counts[v]` times.
fn mean_and_error(counts: &[u64]) -> (Option<f64>, Option<f64>) {
    let sum_of = |term: &dyn Fn(f64) -> f64| -> f64 {
        counts.iter().enumerate().map(|(value, &count)| count as f64 * term(value as f64)).sum()
    };
    let size = sum_of(&|_| 1.0);
    let mean = sum_of(&|value| value) / size;
    let variance = sum_of(&|value| (value - mean) * (value - mean)) / (size - 1.0);
    ((size > 0.0).then_some(mean), (size > 1.0).then(|| (variance / size).sqrt()))
}
