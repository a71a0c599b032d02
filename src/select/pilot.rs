//! Finds, with few walks, the pool of candidates that can still win.

use super::estimator::{Estimator, Pool, Walks};
use super::greedy::Limits;
use super::picks::{Pick, Picks, Purse};
use crate::error::Result;
use crate::problem::{Instance, Links, Survey};
use crate::resources::{Journal, StepKey, recall};

/// A pilot takes this share of the walks of the real estimate.
const PILOT_SHARE: f64 = 1.0 / 16.0;
const GROWTH: usize = 8;
/// The last of a budget goes to whatever is cheap enough, which says little about the pool.
const TYPICAL_SPEND: f64 = 0.97;
/// A full shortlist makes one pick for this many entries even if none is sure, so ties end too.
const ENTRIES_PER_PICK: usize = 32;

/// How cautious to be, as shares of the gain for the cost at which the pilot stopped picking.
#[derive(Clone, Copy)]
pub(super) struct Margins {
    /// Candidates whose bound is lower stay out.
    pub bound: f64,
    /// So do those whose estimated gain on their own is lower.
    pub estimate: f64,
}

pub(super) struct Admission {
    /// The places in the survey of the candidates admitted.
    pub ranks: Vec<u32>,
    pub limits: Limits,
    /// The share of their own terms that the pilot's picks lost to returns and to each other.
    pub overlap: f64,
}

/// Grows a pool until the pilot's last pick beats the bound of every node outside it.
pub(super) fn admit(
    instance: &Instance,
    survey: &Survey,
    picks: &Picks<'_>,
    margins: Margins,
    key: StepKey,
    journal: &mut dyn Journal,
) -> Result<Admission> {
    let entries = &survey.entries;
    let costs =
        entries.iter().scan(0.0, |spent, entry| Some(*spent + entry.cost).inspect(|&sum| *spent = sum));
    let mut size =
        (3 * costs.take_while(|&spent| spent <= picks.purse.left()).count() + 128).min(entries.len());
    loop {
        let key = key.with(b"pilot").with(&[size as u64]);
        // Each entry's gain on its own, then the threshold, then the overlap.
        let found: Vec<f64> = recall(journal, key, || fly(instance, survey, picks, size, key.0))?;
        let threshold = found[size];
        let wanted = entries.partition_point(|entry| entry.ratio() > threshold * margins.bound);
        if wanted > size {
            size = wanted.min(size * GROWTH);
            continue;
        }
        // Where bounds are 0 the pool must still hold enough to fill a count.
        let admitted = if threshold > 0.0 { wanted } else { size };
        let can_win = |&rank: &usize| found[rank] / entries[rank].cost >= threshold * margins.estimate;
        let ranks: Vec<u32> =
            (0..admitted.max(1)).filter(|rank| *rank == 0 || can_win(rank)).map(|rank| rank as u32).collect();
        let outside = entries.get(admitted).map_or(survey.outside, |entry| entry.ratio());
        let at_least = if admitted == entries.len() { admitted.div_ceil(ENTRIES_PER_PICK) } else { 1 };
        return Ok(Admission {
            ranks,
            limits: Limits { floor: outside * margins.bound.powi(3), at_least, ..Limits::NONE },
            overlap: found[size + 1],
        });
    }
}

fn fly(instance: &Instance, survey: &Survey, picks: &Picks<'_>, size: usize, seed: u64) -> Result<Vec<f64>> {
    let pool = Pool::new(instance, survey, &(0..size as u32).collect::<Vec<_>>(), instance.steps)?;
    let walks =
        Walks { links: Links::picked(&picks.nodes), from_candidates: pool.usual_walks() * PILOT_SHARE, seed };
    let mut estimator = Estimator::from_candidates(&pool, walks)?;
    let alone = estimator.gains_alone()?;
    let flown = estimator.greedy(&alone, picks.purse, Limits::NONE)?;
    let mut found = vec![0.0; size + 2];
    pool.ranks.iter().zip(alone).for_each(|(&rank, gain)| found[rank as usize] = gain);
    found[size] = threshold(instance, &flown, picks.purse);
    let own: f64 = flown.iter().map(|pick| pool.own_term(pick.node)).sum();
    found[size + 1] =
        if own > 0.0 { 1.0 - flown.iter().map(|pick| pick.gain).sum::<f64>() / own } else { 0.0 };
    Ok(found)
}

/// The lowest gain for the cost that the budget buys; 0 if the pool ran out first.
fn threshold(instance: &Instance, flown: &[Pick], mut purse: Purse) -> f64 {
    let (cheapest, mut lowest) = (instance.cheapest, f64::INFINITY);
    let leftover =
        if instance.costs.is_some() { cheapest.max(purse.left() * (1.0 - TYPICAL_SPEND)) } else { cheapest };
    for pick in flown {
        purse.spend(pick.cost);
        lowest = lowest.min(pick.gain / pick.cost);
        if purse.left() < leftover {
            return lowest;
        }
    }
    0.0
}
