//! Choosing links under caps for each source, each target and the whole: a b-matching, by auction.
//!
//! A [market] holds the links and their prices, and an [auction] settles it to some tolerance. The prices
//! then bound every plan. While that leaves a gap, the tolerance is lowered and the market is settled again.
//! Each auction starts from prices that are nearly right, which keeps it short.

mod auction;
mod links;
mod market;
mod parties;
mod rows;

use serde::{Deserialize, Serialize};

use self::auction::Ending;
pub(super) use self::market::Caps;
use self::market::Market;
use self::rows::Rows;
pub(super) use self::rows::{Offer, Offers};
use super::limits::Limits;
use crate::error::Result;
use crate::resources::Resources;
use crate::store::Node;

/// The first tolerance, and the factor from each to the next.
const TOLERANCE_FACTOR: f64 = 0.25;
/// Below this, a tolerance would be lost in rounding.
const LAST_TOLERANCE: f64 = 1e-13;
/// A plan is good enough once the bound is within this share of it. It is then only polished.
const GOOD_GAP: f64 = 8e-4;
/// A gap this small is rounding.
const NO_GAP: f64 = 1e-11;

/// What a matching holds for each target and for each link. Each comes with room for a source, and a link
/// has a place in the best plan so far.
pub(super) const TARGET_BYTES: usize = market::TARGET_BYTES + market::SOURCE_BYTES;
pub(super) const LINK_BYTES: usize = market::LINK_BYTES + market::SOURCE_BYTES + size_of::<(Node, u32)>();
/// What an offer takes of the scratch space: an entry in two rows, and a record in a sorted run and a merged one.
pub(super) const OFFER_BYTES: usize = 4 * size_of::<rows::ListedOffer>();

#[derive(Serialize, Deserialize)]
pub(super) struct Matched {
    /// Each source and the place of its target, ascending.
    pub links: Vec<(Node, u32)>,
    /// No plan within the caps is worth more than this one by more than this share.
    pub gap: f64,
}

/// The caller holds a lease for [`TARGET_BYTES`] and [`LINK_BYTES`].
pub(super) fn best_links(
    offers: &impl Offers,
    target_count: usize,
    caps: Caps,
    limits: &Limits,
    resources: &Resources,
) -> Result<Matched> {
    let stage = resources.stage("choosing links", None);
    let (rows, target_rows) = Rows::build(offers, target_count, resources)?;
    // Where worths tie, one kind of cap alone often gives a bound that prices only approach. No worth is over 1.
    let by_sources = rows.sum_of_best(0..target_rows[0], caps.per_source)?;
    let by_targets = rows.sum_of_best(target_rows[0]..rows.len(), caps.per_target)?;
    let mut upper_bound = by_sources.min(by_targets).min(caps.total as f64);
    let polishing_reads = limits.polishing_reads.max(rows.len());
    let mut market = Market::new(rows, target_rows, caps, resources);

    let mut best = Matched { links: Vec::new(), gap: if upper_bound > 0.0 { f64::INFINITY } else { 0.0 } };
    let mut best_value = 0.0;
    let mut tolerance = TOLERANCE_FACTOR;
    while best.gap > 0.0 && tolerance >= LAST_TOLERANCE {
        let last_read = if best.gap <= GOOD_GAP { polishing_reads } else { u64::MAX };
        if auction::settle(&mut market, tolerance, last_read)? == Ending::GivenUp {
            break;
        }
        if market.value() >= best_value {
            best_value = market.value();
            drop(best.links);
            best.links = market.list_links();
        }
        upper_bound = upper_bound.min(market.upper_bound()?);
        let gap = upper_bound / best_value - 1.0;
        best.gap = if gap > NO_GAP { gap } else { 0.0 };
        tolerance *= TOLERANCE_FACTOR;
        stage.advance(1);
    }
    Ok(best)
}
