//! The fractional knapsack, which bounds what a budget can buy.

/// An item of which any fraction may be bought.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Item {
    /// Its worth divided by its cost.
    pub ratio: f64,
    pub cost: f64,
}

/// `items` come best first.
pub(crate) fn knapsack(items: impl Iterator<Item = Item>, mut budget: f64) -> f64 {
    let mut total = 0.0;
    for item in items {
        total += item.ratio * item.cost.min(budget);
        budget -= item.cost;
        if budget <= 0.0 {
            break;
        }
    }
    total
}
