//! The most that any set gains on a coverage sample, by the dual of its linear relaxation.
//!
//! Give each walk a price `μ_i ≥ 0`. Then the sample's gain of any set `S` is at most
//!
//! ```text
//! Σ_i μ_i + Σ_{v∈S} b_v        b_v = Σ_i max(0, x_iv - μ_i)
//! ```
//!
//! and a knapsack over `b`, and over the bounds of the nodes outside the pool, gives a figure `z` that
//! no set exceeds. Any prices are valid; primal-dual rounds find good ones, with fractional picks `y`.

use crate::error::Result;
use crate::model::{Item, Model, Survey};
use crate::resources::{Column, Share};
use crate::sample::{Entry, FULL, Pool, Sample};

const MOST_ROUNDS: usize = 100;
/// The rounds end when this many in a row lower the figure by less than this share.
const PATIENCE: usize = 7;
const LEAST_PROGRESS: f64 = 3e-4;
/// Rounds converge while the product of the prices' step and the picks' step is under 4/3.
const STEP_PRODUCT: f64 = 1.32;
/// Halvings in the search for the price of the budget.
const BISECTIONS: usize = 40;

pub(super) struct Dual<'a> {
    pool: &'a Pool,
    sample: &'a Sample,
    budget: f64,
    /// The best candidates outside the pool, as many as the budget could buy.
    outside: Vec<Item>,
    /// `μ` for each shared walk, as a level. The other walks are free.
    prices: Column<u16>,
    price_step: f64,
    /// `y`.
    picks: Vec<f32>,
    /// `2y' - y`, where `y'` is the latest picks and `y` those before.
    extrapolated: Vec<f32>,
}

impl<'a> Dual<'a> {
    pub(super) fn new(
        model: &Model,
        survey: &Survey,
        pool: &'a Pool,
        sample: &'a Sample,
        budget: f64,
    ) -> Result<Self> {
        let resources = &model.resources;
        let mut outside = Vec::new();
        let mut cost = 0.0;
        for item in survey.items(|node| pool.find(node).is_some()) {
            outside.push(item);
            cost += item.cost;
            if cost >= budget {
                break;
            }
        }
        let prices = Column::within(resources, sample.shared.len(), resources.share(Share::BULK))?;
        Ok(Self {
            pool,
            sample,
            budget,
            outside,
            prices,
            price_step: price_step(sample),
            picks: vec![0.0; pool.len()],
            extrapolated: Vec::new(),
        })
    }

    /// The lowest `z` that rounds find, starting from the `picked` members, which gain `reached`.
    pub(super) fn solve(mut self, model: &Model, picked: &[usize], reached: f64) -> Result<f64> {
        let stage = model.resources.stage("certifying", None);
        picked.iter().for_each(|&member| self.picks[member] = 1.0);
        self.extrapolated.clone_from(&self.picks);
        let mut lowest = f64::INFINITY;
        let mut history = Vec::new();
        while history.len() < MOST_ROUNDS {
            lowest = lowest.min(self.round()?);
            history.push(lowest);
            stage.advance(1);
            let earlier =
                history.len().checked_sub(PATIENCE + 1).map_or(f64::INFINITY, |round| history[round]);
            if (earlier - lowest).min(lowest - reached) < LEAST_PROGRESS * lowest {
                break;
            }
        }
        Ok(lowest)
    }

    /// Moves the prices and then the picks, and returns `z` at the new prices.
    fn round(&mut self) -> Result<f64> {
        let Self { sample, prices, extrapolated, .. } = self;
        let step = self.price_step as f32;
        // In levels: what the prices take from each member's gain, and the sum of the prices.
        let mut charged = vec![0u64; extrapolated.len()];
        let mut total = 0u64;
        let mut buffer = Vec::new();
        sample.shared.scan(|some| {
            prices.edit_range(some.numbers, &mut buffer, |prices| {
                let walks = some.entries.split_inclusive(|entry| entry.ends_walk());
                for ((price, walk), &count) in prices.iter_mut().zip(walks).zip(some.counts) {
                    let count = u64::from(count);
                    *price = next_price(*price, step, walk, extrapolated);
                    for entry in walk {
                        charged[entry.member()] += count * u64::from(entry.level.min(*price));
                    }
                    total += count * u64::from(*price);
                }
                Ok(())
            })
        })?;
        let worth = |levels: u64| levels as f64 / f64::from(FULL) * sample.walk_worth;
        let surplus: Vec<f64> = sample
            .alone
            .iter()
            .zip(charged)
            .map(|(alone, charged)| (alone - worth(charged)).max(0.0))
            .collect();
        let total = worth(total);
        self.move_picks(&surplus);

        Ok(total + self.pool.best_within(&surplus, &self.outside, self.budget))
    }

    /// Raises the picks whose `surplus` beats the price of their cost, which is set to spend the budget.
    fn move_picks(&mut self, surplus: &[f64]) {
        let members = &self.pool.members;
        let alone = &self.sample.alone;
        let step = STEP_PRODUCT / self.price_step;
        let moved = |member: usize, price: f64| match alone[member] {
            gain if gain > 0.0 => (f64::from(self.picks[member])
                + step * (surplus[member] - price * members[member].cost) / gain)
                .clamp(0.0, 1.0),
            _ => 0.0,
        };
        let spent =
            |price: f64| (0..members.len()).map(|at| moved(at, price) * members[at].cost).sum::<f64>();
        let mut low = self.outside.first().map_or(0.0, |item| item.ratio);
        let mut high = (0..members.len()).map(|at| 2.0 * alone[at] / members[at].cost).fold(low, f64::max);
        for _ in 0..BISECTIONS {
            let middle = low.midpoint(high);
            if spent(middle) > self.budget { low = middle } else { high = middle }
        }
        let next: Vec<f32> = (0..members.len()).map(|member| moved(member, high) as f32).collect();
        self.extrapolated = next.iter().zip(&self.picks).map(|(next, last)| 2.0 * next - last).collect();
        self.picks = next;
    }
}

/// A walk's members divide its step, so rounds end soonest if the step grows with their usual number.
fn price_step(sample: &Sample) -> f64 {
    let members_a_walk = sample.shared.entry_count() as f64 / sample.shared.len().max(1) as f64;
    (0.3 * members_a_walk.sqrt()).clamp(0.6, 2.0)
}

/// The proximal step of one price: it falls if the picks above it cover the walk less than once, and
/// rises if more, but stops at a level where that changes.
#[inline]
fn next_price(price: u16, step: f32, walk: &[Entry], picks: &[f32]) -> u16 {
    let step = step * f32::from(FULL) / walk.len() as f32;
    let mut next = f32::from(price) - step;
    let mut ceiling = f32::from(FULL);
    let mut best = 0.0_f32;
    for entry in walk {
        next += step * picks[entry.member()];
        ceiling = ceiling.min(f32::from(entry.level));
        best = best.max(next.min(ceiling));
    }
    best as u16
}
