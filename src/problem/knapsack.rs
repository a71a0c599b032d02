//! The fractional knapsack, which bounds what a budget can buy.

use bytemuck::{Pod, Zeroable};

/// Some candidates taken together.
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Band {
    bound: f64,
    cost: f64,
    /// The highest bound for the cost among them.
    pub best_ratio: f64,
}

impl Band {
    pub(super) fn of_one(bound: f64, cost: f64) -> Self {
        Self { bound, cost, best_ratio: bound / cost }
    }

    /// Stands for any number of candidates that are no better than `ratio`.
    pub(super) fn endless(ratio: f64) -> Self {
        Self { bound: f64::INFINITY, cost: f64::INFINITY, best_ratio: ratio }
    }
}

/// `items` come best first.
pub(super) fn knapsack(items: impl Iterator<Item = Band>, mut budget: f64) -> f64 {
    let mut total = 0.0;
    for item in items {
        if item.cost > budget {
            return total + item.bound.min(budget * item.best_ratio);
        }
        total += item.bound;
        budget -= item.cost;
    }
    total
}
