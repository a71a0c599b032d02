//! Limits on the size of the search: its shortlists, samples and surveys.

use crate::model::Model;
use crate::sample::Pool;

/// Long walks are fewer, so that a sample takes about a gigabyte of disk at most.
const MOST_STEPS: u64 = 1 << 26;
const MOST_ENTRIES: f64 = (1 << 25) as f64;

/// They never depend on memory or threads, so neither do the picks. Tests lower them, to make small
/// graphs overflow them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SearchLimits {
    /// The candidates that a survey keeps, and so the most in a pool.
    pub shortlist_len: usize,
    /// The most walks in a sample, unless the user gives a number.
    pub walks: u64,
    /// After this many surveys, the search stops trying every node whose bound beats a pick.
    pub strict_surveys: usize,
}

impl Default for SearchLimits {
    fn default() -> Self {
        Self { shortlist_len: Pool::MOST_MEMBERS, walks: 1 << 21, strict_surveys: 6 }
    }
}

impl SearchLimits {
    /// The most walks in a sample where a walk meets `wins` members on average.
    pub(super) fn most_walks(self, model: &Model, wins: f64) -> u64 {
        let by_steps = MOST_STEPS / model.steps() as u64;
        let by_entries = MOST_ENTRIES / wins.clamp(1.0, model.steps() as f64);
        self.walks.min(by_steps).min(by_entries as u64)
    }
}
