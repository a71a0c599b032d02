//! The budgets at which a solution is bounded, and compared with the baselines.

use crate::problem::Budget;

const POINTS: usize = 12;

/// Ascending; the last is the whole budget.
pub(super) fn budget_points(budget: Budget) -> Vec<f64> {
    let whole = budget.amount();
    let point = |point: usize| match (budget, whole * point as f64 / POINTS as f64) {
        _ if point == POINTS => whole,
        (Budget::Count(_), share) => share.ceil(),
        (Budget::Cost(_), share) => share,
    };
    let mut points: Vec<f64> = (1..=POINTS).map(point).collect();
    points.dedup();
    points
}
