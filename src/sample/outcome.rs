//! The results of a sample's walks.

use super::shared::SharedWalks;

pub(crate) struct Sample {
    /// The most that one walk is worth: the gain that an entry of [`FULL`](super::FULL) stands for.
    pub walk_worth: f64,
    /// Each member's gain on its own.
    pub alone: Vec<f64>,
    /// The sum of each member's levels, on all walks.
    pub(super) levels: Vec<f64>,
    /// For each member, the squares of what the walks added to its first wins or took from them, in
    /// walks' worth. Their sum is about the variance of `alone`.
    pub squares: Vec<f64>,
    /// The sum over early walks of the largest such square.
    pub all_squares: f64,
    pub shared: SharedWalks,
}

impl Sample {
    pub(crate) fn has_walks(&self) -> bool {
        self.walk_worth > 0.0
    }

    /// The error of a member's gain alone. It adds one walk, since a member of small gain may have met none.
    pub(crate) fn standard_error(&self, member: usize) -> f64 {
        self.walk_worth * (self.squares[member] + 1.0).sqrt()
    }
}
