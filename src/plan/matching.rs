//! Choosing pairs under caps for each source, each target and the whole: a b-matching.
//!
//! Charge a price `r_t` for each link to a target, with a common floor `λ` for the total. Then no plan is
//! worth more than
//!
//! ```text
//! k·λ + per_target·Σ_t (r_t - λ) + Σ_s (the best per_source of max(0, worth - r_t))
//! ```
//!
//! Sources and targets take turns to set their prices midway between the last pair that their cap lets
//! in and the first that it keeps out. Greedy by worth comes first, and if the bound leaves room, greedy
//! by worth less both prices. Pairs stream by; only the targets and the links are held in memory.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::pairs::Pair;
use crate::error::Result;
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Resources, Share, Spool};

const MOST_ROUNDS: usize = 200;
/// Pricing ends once the plan is sure of this share of the bound,
const GOOD_SHARE: f64 = 0.999;
/// or when this many rounds lower the bound by less than this share.
const PATIENCE: usize = 10;
const LEAST_PROGRESS: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct Caps {
    pub per_source: usize,
    pub per_target: usize,
    pub total: usize,
}

pub(super) struct Matching<'a> {
    pub resources: &'a Resources,
    pub pairs: &'a Spool<Pair>,
    /// For each target, what turns a pair's relevance and clicks into worth.
    pub factors: &'a [f64],
    pub caps: Caps,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Matched {
    /// By source, and then target.
    pub links: Vec<Pair>,
    pub upper_bound: f64,
}

struct Prices {
    /// `r`.
    targets: Vec<f64>,
    /// `λ`.
    floor: f64,
}

impl Matching<'_> {
    pub(super) fn worth(&self, pair: &Pair) -> f64 {
        self.factors[pair.target as usize] * pair.relevance * f64::from(pair.clicks)
    }

    pub(super) fn solve(&self) -> Result<Matched> {
        let stage = self.resources.stage("choosing links", None);
        let mut links = self.greedy(None)?;
        let mut prices = Prices { targets: vec![0.0; self.factors.len()], floor: 0.0 };
        let (value, mut upper_bound, mut history) = (self.value(&links), f64::INFINITY, Vec::new());
        while history.len() < MOST_ROUNDS && value < GOOD_SHARE * upper_bound {
            let (bound, next) = self.round(&prices)?;
            (upper_bound, prices) = (upper_bound.min(bound), next);
            history.push(upper_bound);
            stage.advance(1);
            let earlier =
                history.len().checked_sub(PATIENCE + 1).map_or(f64::INFINITY, |round| history[round]);
            if earlier - upper_bound < LEAST_PROGRESS * upper_bound {
                break;
            }
        }
        if value < GOOD_SHARE * upper_bound {
            let priced = self.greedy(Some(&prices))?;
            links = if self.value(&priced) > value { priced } else { links };
        }
        debug_assert!(upper_bound >= self.value(&links) * (1.0 - 1e-9));
        Ok(Matched { upper_bound: upper_bound.max(self.value(&links)), links })
    }

    fn value(&self, links: &[Pair]) -> f64 {
        links.iter().map(|link| self.worth(link)).sum()
    }

    /// Returns the bound at `prices`, and the next prices.
    fn round(&self, prices: &Prices) -> Result<(f64, Prices)> {
        let (per_target, total) = (self.caps.per_target, self.caps.total);
        // Each target's best offers, falling, with one more than its cap.
        let mut offers = vec![0.0; self.factors.len() * (per_target + 1)];
        let sources_keep = self.each_priced(prices, |pair, source_price| {
            let best = &mut offers[pair.target as usize * (per_target + 1)..][..=per_target];
            let offer = self.worth(pair) - source_price;
            if offer > best[per_target] {
                let place = best.partition_point(|&other| other >= offer);
                best[place..].rotate_right(1);
                best[place] = offer;
            }
            Ok(())
        })?;
        let above_floor: f64 = prices.targets.iter().map(|price| price - prices.floor).sum();
        let bound = total as f64 * prices.floor + per_target as f64 * above_floor + sources_keep;

        let each_target = || offers.chunks(per_target + 1);
        let mut accepted: Vec<f64> = each_target().flat_map(|best| &best[..per_target]).copied().collect();
        let floor = if total < accepted.len() { price_after(&mut accepted, total) } else { 0.0 };
        let targets = each_target().map(|best| best[per_target].midpoint(best[per_target - 1]).max(floor));
        Ok((bound, Prices { targets: targets.collect(), floor }))
    }

    /// Shows each pair of some worth with the price of its source. Returns what the sources keep in all.
    fn each_priced(&self, prices: &Prices, mut visit: impl FnMut(&Pair, f64) -> Result<()>) -> Result<f64> {
        let (mut own, mut margins, mut kept) = (Vec::<Pair>::new(), Vec::new(), 0.0);
        let mut settle = |own: &mut Vec<Pair>| {
            margins.clear();
            let margin = |pair: &Pair| self.worth(pair) - prices.targets[pair.target as usize];
            margins.extend(own.iter().map(margin).filter(|&margin| margin > 0.0));
            let price = price_after(&mut margins, self.caps.per_source);
            kept += margins.iter().take(self.caps.per_source).sum::<f64>();
            own.drain(..).try_for_each(|pair| visit(&pair, price))
        };
        self.pairs.scan(|pairs| {
            for pair in pairs.iter().filter(|pair| self.worth(pair) > 0.0) {
                if own.last().is_some_and(|last| last.source != pair.source) {
                    settle(&mut own)?;
                }
                own.push(*pair);
            }
            Ok(())
        })?;
        settle(&mut own)?;
        Ok(kept)
    }

    /// Takes the pairs by falling worth, less their prices if there are any, as the caps allow.
    fn greedy(&self, prices: Option<&Prices>) -> Result<Vec<Pair>> {
        let mut order = Sorter::<[u64; 2]>::new(self.resources, self.resources.share(Share::BULK))?;
        let free = Prices { targets: vec![0.0; self.factors.len()], floor: 0.0 };
        self.each_priced(prices.unwrap_or(&free), |pair, source_price| {
            let price = prices.map_or(0.0, |prices| source_price + prices.targets[pair.target as usize]);
            order.push([falling(self.worth(pair) - price), pack(pair.source.0, pair.target)])
        })?;
        let (mut of_source, mut of_target) = (HashMap::<u32, u32>::new(), vec![0; self.factors.len()]);
        let mut chosen = Vec::new();
        order.drain(|pairs| {
            for &[_, ends] in pairs {
                let (source, target) = unpack(ends);
                if chosen.len() < self.caps.total && of_target[target as usize] < self.caps.per_target {
                    let links = of_source.entry(source).or_default();
                    if (*links as usize) < self.caps.per_source {
                        *links += 1;
                        of_target[target as usize] += 1;
                        chosen.push(ends);
                    }
                }
            }
            self.resources.check_cancelled()
        })?;
        drop(of_source);
        chosen.sort_unstable();
        let mut links = Vec::with_capacity(chosen.len());
        self.pairs.scan(|pairs| {
            for pair in pairs {
                if chosen.get(links.len()) == Some(&pack(pair.source.0, pair.target)) {
                    links.push(*pair);
                }
            }
            Ok(())
        })?;
        Ok(links)
    }
}

/// The price midway between the `cap`-th best of `values` and the next. The best come to stand first.
fn price_after(values: &mut [f64], cap: usize) -> f64 {
    if values.len() < cap {
        return 0.0;
    }
    let (_, last_in, rest) = values.select_nth_unstable_by(cap - 1, |a, b| b.total_cmp(a));
    last_in.midpoint(rest.iter().copied().fold(0.0, f64::max))
}

/// An integer that ascends as `value` falls.
fn falling(value: f64) -> u64 {
    if value.is_sign_negative() { value.to_bits() } else { i64::MAX as u64 - value.to_bits() }
}
