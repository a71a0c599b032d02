//! Adding up costs without drift.

/// Neumaier's compensated sum. A plain one makes 10,000 costs of 0.1 exceed a budget of 1,000.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct CostSum {
    sum: f64,
    lost: f64,
}

impl CostSum {
    pub(crate) fn of(costs: impl IntoIterator<Item = f64>) -> f64 {
        let mut sum = Self::default();
        costs.into_iter().for_each(|cost| sum.add(cost));
        sum.value()
    }

    pub(crate) fn add(&mut self, cost: f64) {
        let (larger, smaller) = (self.sum.max(cost), self.sum.min(cost));
        self.sum += cost;
        self.lost += (larger - self.sum) + smaller;
    }

    pub(crate) fn value(self) -> f64 {
        self.sum + self.lost
    }
}
