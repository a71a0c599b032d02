//! The links chosen so far, and prices that show how near to the best they are.
//!
//! Each target and each source has a price. No target's is below the *reserve*, which is the price of one
//! more link in all. Between bids the caps hold, and so does this, for a tolerance `δ`:
//!
//! - the two prices of a link add up to at most `1 + δ` times its worth;
//! - those of any other offer add up to at least `1 - δ` times its worth.
//!
//! The market is *settled* once nothing with room for a link costs more than it must: such a target is at
//! the reserve, and such a source at 0, as is the reserve unless the total is spent. The plan is then within
//! about `2δ` of the best.

use super::links::{HeldLink, Links};
use super::parties::{Parties, Party, PartyId};
use super::rows::{ListedOffer, Rows};
use crate::error::Result;
use crate::resources::{Lease, Resources};
use crate::store::Node;

/// A party has a ring, and a turn in two waves of bids. A source and a link each have a place in a hash table too.
pub(super) const TARGET_BYTES: usize = size_of::<Party>() + 8 + 8;
pub(super) const SOURCE_BYTES: usize = TARGET_BYTES + 12;
pub(super) const LINK_BYTES: usize = size_of::<HeldLink>() + 18;
/// The sources that are charged to the memory limit at a time, once they outnumber the targets and links.
const SOURCES_A_LEASE: usize = 1 << 10;

#[derive(Clone, Copy)]
pub(in crate::plan) struct Caps {
    pub per_source: usize,
    pub per_target: usize,
    pub total: usize,
}

pub(super) struct Market<'a> {
    pub resources: &'a Resources,
    pub caps: Caps,
    pub rows: Rows,
    pub parties: Parties,
    pub links: Links,
    pub reserve: f64,
    pub tolerance: f64,
    leases: Vec<Lease>,
}

impl<'a> Market<'a> {
    /// A market with no links.
    pub(super) fn new(rows: Rows, target_rows: Vec<u64>, caps: Caps, resources: &'a Resources) -> Self {
        let reserve = if caps.total < target_rows.len() * caps.per_target { 1.0 } else { 0.0 };
        let usual_sources = target_rows.len() + caps.total;
        // A bid adds its link before another is dropped.
        let mut links = Links::with_capacity(caps.total + 1, target_rows.len() + usual_sources);
        for _ in &target_rows {
            links.add_party();
        }
        let parties = Parties::new(target_rows, reserve, usual_sources);
        Self { resources, caps, rows, parties, links, reserve, tolerance: 1.0, leases: Vec::new() }
    }

    pub(super) fn value(&self) -> f64 {
        self.links.all().map(|link| link.worth).sum()
    }

    /// Each link's source and the place of its target, ascending.
    pub(super) fn list_links(&self) -> Vec<(Node, u32)> {
        let mut list = Vec::with_capacity(self.links.len());
        list.extend(self.links.all().map(|link| (self.parties[link.source].node, link.target)));
        list.sort_unstable();
        list
    }

    /// How many more links a party may have. It is negative while one is yet to be dropped.
    pub(super) fn room(&self, party: PartyId) -> isize {
        let cap = if self.parties.is_target(party) { self.caps.per_target } else { self.caps.per_source };
        cap as isize - self.links.count_at(party) as isize
    }

    /// Whether a party has room for a link, and could lower its price to get one.
    pub(super) fn is_waiting(&self, party: PartyId) -> bool {
        self.room(party) > 0 && self.parties[party].price > self.least_price(party)
    }

    pub(super) fn least_price(&self, party: PartyId) -> f64 {
        if self.parties.is_target(party) { self.reserve } else { 0.0 }
    }

    pub(super) fn cost(&self, link: &HeldLink) -> f64 {
        self.parties[link.target].price + self.parties[link.source].price
    }

    /// The other end of an offer in a party's row, unless that is a source with no link and no price.
    #[inline]
    fn other_end(&self, party: PartyId, offer: ListedOffer) -> Option<PartyId> {
        if self.parties.is_target(party) {
            self.parties.find_source(offer.other)
        } else {
            Some(offer.other as PartyId)
        }
    }

    /// `factor` times the worth of an offer in a party's row, less the price at its other end, if that is more
    /// than `least` and the offer is no link yet.
    #[inline]
    pub(super) fn open_margin(
        &self,
        party: PartyId,
        offer: ListedOffer,
        factor: f64,
        least: f64,
    ) -> Option<f64> {
        let other = self.other_end(party, offer);
        let margin = factor * offer.worth - other.map_or(0.0, |other| self.parties[other].price);
        let is_link = || other.is_some_and(|other| self.links.contains(party.min(other), party.max(other)));
        (margin > least && !is_link()).then_some(margin)
    }

    /// The lowest price, from `least` up, that the tolerance allows a party.
    pub(super) fn lowest_price(&mut self, party: PartyId, least: f64) -> Result<f64> {
        let factor = 1.0 - self.tolerance;
        let mut price = least;
        for position in self.parties[party].row.. {
            let offer = self.rows.get(position)?;
            if factor * offer.worth <= price {
                break;
            }
            price = self.open_margin(party, offer, factor, price).unwrap_or(price);
        }
        Ok(price)
    }

    pub(super) fn set_price(&mut self, party: PartyId, price: f64) {
        self.parties[party].price = price;
        self.parties[party].passed = 0;
    }

    /// Makes a link of an offer in a party's row, and returns its other end.
    pub(super) fn add_link(&mut self, party: PartyId, offer: ListedOffer) -> Result<PartyId> {
        let other = match self.other_end(party, offer) {
            Some(other) => other,
            None => self.add_source(offer.other)?,
        };
        self.links.insert(party.min(other), party.max(other), offer.worth);
        Ok(other)
    }

    fn add_source(&mut self, row: u64) -> Result<PartyId> {
        let places = self.parties.sources().len();
        let source = self.parties.add_source(row, self.rows.source(row)?);
        if self.parties.sources().len() > places {
            self.links.add_party();
            // Sources keep their prices for a while after they lose their links.
            let leased = self.parties.targets().len() + self.caps.total + self.leases.len() * SOURCES_A_LEASE;
            if places >= leased {
                let bytes = SOURCES_A_LEASE * SOURCE_BYTES;
                self.leases.push(self.resources.lease(bytes, "the list of targets and links")?);
            }
        }
        Ok(source)
    }

    pub(super) fn forget_if_idle(&mut self, source: PartyId) {
        if self.links.count_at(source) == 0 && self.parties[source].price == 0.0 {
            self.parties.forget_source(source);
        }
    }

    /// Lowers the tolerance. Targets raise their prices to suit it, and links that then cost too much go.
    pub(super) fn tighten(&mut self, tolerance: f64) -> Result<()> {
        self.tolerance = tolerance;
        for target in self.parties.targets() {
            self.resources.check_cancelled()?;
            let price = self.lowest_price(target, self.parties[target].price)?;
            self.set_price(target, price);
        }
        let mut next = 0;
        loop {
            let is_too_dear = |(_, link): &(_, HeldLink)| self.cost(link) > (1.0 + tolerance) * link.worth;
            let Some((id, _)) = self.links.all_from(next).find(is_too_dear) else { break };
            self.links.remove(id);
            next = id;
        }
        for source in self.parties.sources() {
            self.forget_if_idle(source);
        }
        Ok(())
    }

    /// A bound on every plan within the caps. It holds for any prices `q` of the sources, and any prices `p`
    /// of the targets above a reserve `λ`:
    ///
    /// ```text
    /// total·λ + per_source·Σ_s q_s + Σ_t (per_target·(p_t - λ) + the best per_target of max(0, worth - p_t - q_s))
    /// ```
    pub(super) fn upper_bound(&mut self) -> Result<f64> {
        let Caps { per_source, per_target, total } = self.caps;
        let source_prices: f64 = self.parties.sources().map(|source| self.parties[source].price).sum();
        let mut bound = total as f64 * self.reserve + per_source as f64 * source_prices;
        let mut surpluses = Vec::new();
        for target in self.parties.targets() {
            self.resources.check_cancelled()?;
            let price = self.parties[target].price;
            let mut least = 0.0;
            for position in self.parties[target].row.. {
                let offer = self.rows.get(position)?;
                if offer.worth - price <= least {
                    break;
                }
                let source = self.parties.find_source(offer.other);
                surpluses.push(offer.worth - price - source.map_or(0.0, |source| self.parties[source].price));
                if surpluses.len() == 2 * per_target {
                    least = keep_best(&mut surpluses, per_target);
                }
            }
            keep_best(&mut surpluses, per_target);
            bound += per_target as f64 * (price - self.reserve);
            bound += surpluses.drain(..).filter(|&surplus| surplus > 0.0).sum::<f64>();
        }
        Ok(bound)
    }
}

/// Keeps the `count` highest values. Returns the highest one removed, but at least 0.
fn keep_best(values: &mut Vec<f64>, count: usize) -> f64 {
    if values.len() <= count {
        return 0.0;
    }
    let best_gone = *values.select_nth_unstable_by(count, |a, b| b.total_cmp(a)).1;
    values.truncate(count);
    best_gone.max(0.0)
}
