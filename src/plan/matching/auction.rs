//! Settling a market: first the targets bid, and then the sources. It is push-relabel on a min-cost flow.
//!
//! A bidder with room takes any offer that is worth more than its two prices, and lowers its own price if
//! there is none. If that puts the other end over its cap, that end drops a link which is worth less than
//! its two prices, and raises its own price if there is none. The total does the same with the reserve.
//! Each change of price goes as far as the tolerance allows, so ties cannot make the bids go round in circles.

use std::ops::Range;

use super::links::{HeldLink, LinkId};
use super::market::Market;
use super::parties::{Party, PartyId};
use super::rows::ListedOffer;
use crate::error::Result;

struct Auction<'a, 'm> {
    market: &'a mut Market<'m>,
    /// The waiting bidders of the next wave.
    queue: Vec<PartyId>,
    /// Where the search for a link to drop resumes, when there are too many in all.
    next_link: LinkId,
    /// The count of offers read at which the auction is given up.
    last_read: u64,
}

/// How an auction ended.
#[derive(PartialEq)]
pub(super) enum Ending {
    Settled,
    /// It reached its limit on reads first.
    GivenUp,
}

/// Settles the market to `tolerance`, unless the count of offers read from its rows reaches `last_read`.
pub(super) fn settle(market: &mut Market<'_>, tolerance: f64, last_read: u64) -> Result<Ending> {
    market.tighten(tolerance)?;
    let mut auction = Auction { market, queue: Vec::new(), next_link: 0, last_read };
    let mut reserve_factor = 1.0 - tolerance;
    loop {
        auction.take_bids(auction.market.parties.targets())?;
        let market = &mut *auction.market;
        if market.reserve == 0.0 || market.links.len() == market.caps.total || market.rows.reads >= last_read
        {
            break;
        }
        // The reserve falls faster each time. If it falls too far, the cap on the total raises it again.
        market.reserve *= reserve_factor;
        reserve_factor *= reserve_factor;
    }
    // These bids leave each target as full as it was, or at the reserve.
    auction.take_bids(auction.market.parties.sources())?;
    Ok(if market.rows.reads < last_read { Ending::Settled } else { Ending::GivenUp })
}

impl Auction<'_, '_> {
    fn take_bids(&mut self, bidders: Range<PartyId>) -> Result<()> {
        self.queue.extend(bidders.filter(|&bidder| self.market.is_waiting(bidder)));
        while !self.queue.is_empty() && self.market.rows.reads < self.last_read {
            // A wave reads the rows in the order in which they lie.
            let mut wave = std::mem::take(&mut self.queue);
            wave.sort_unstable_by_key(|&bidder| self.market.parties[bidder].row);
            for bidder in wave {
                self.market.resources.check_cancelled()?;
                self.bid(bidder)?;
            }
        }
        Ok(())
    }

    fn bid(&mut self, bidder: PartyId) -> Result<()> {
        while self.market.is_waiting(bidder) {
            match self.next_bargain(bidder)? {
                Some(offer) => self.take(bidder, offer)?,
                None => {
                    let lowest = self.market.lowest_price(bidder, self.market.least_price(bidder))?;
                    self.market.set_price(bidder, lowest.min(self.market.parties[bidder].price));
                }
            }
        }
        Ok(())
    }

    /// The bidder's next offer that is worth more than its two prices.
    fn next_bargain(&mut self, bidder: PartyId) -> Result<Option<ListedOffer>> {
        let Party { price, row, passed, .. } = self.market.parties[bidder];
        for position in row + u64::from(passed).. {
            let offer = self.market.rows.get(position)?;
            if offer.worth <= price {
                break;
            }
            if self.market.open_margin(bidder, offer, 1.0, price).is_some() {
                self.market.parties[bidder].passed = (position + 1 - row) as u32;
                return Ok(Some(offer));
            }
        }
        Ok(None)
    }

    fn take(&mut self, bidder: PartyId, offer: ListedOffer) -> Result<()> {
        let other = self.market.add_link(bidder, offer)?;
        if self.market.room(other) < 0 {
            let (id, link) = self.link_to_drop(other);
            self.market.links.remove(id);
            self.requeue(link.other_end(other), bidder);
        } else if self.market.links.len() > self.market.caps.total {
            let (id, link) = self.link_to_drop_for_total();
            self.market.links.remove(id);
            // Its target is at the reserve, and has no cause to bid.
            if self.market.parties.is_target(bidder) {
                self.market.forget_if_idle(link.source);
            } else {
                self.requeue(link.source, bidder);
            }
        }
        Ok(())
    }

    /// A party that had room before it lost a link is in a wave already, or at its least price.
    fn requeue(&mut self, loser: PartyId, bidder: PartyId) {
        if loser != bidder && self.market.room(loser) == 1 {
            self.queue.push(loser);
        }
    }

    fn link_to_drop(&mut self, party: PartyId) -> (LinkId, HeldLink) {
        loop {
            let market = &mut *self.market;
            if let Some(found) = market.links.at(party).find(|(_, link)| market.cost(link) > link.worth) {
                return found;
            }
            let highest = market.links.at(party).map(|(_, link)| highest_price(market, &link, party));
            market.set_price(party, highest.fold(f64::INFINITY, f64::min));
        }
    }

    fn link_to_drop_for_total(&mut self) -> (LinkId, HeldLink) {
        loop {
            let market = &mut *self.market;
            let can_go = |link: &HeldLink| {
                market.cost(link) > link.worth && market.parties[link.target].price <= market.reserve
            };
            if let Some((id, link)) = market.links.all_from(self.next_link).find(|(_, link)| can_go(link)) {
                self.next_link = id;
                return (id, link);
            }
            let highest = market.links.all().map(|link| highest_price(market, &link, link.target));
            market.reserve = highest.fold(f64::INFINITY, f64::min);
            for target in market.parties.targets() {
                market.parties[target].price = market.parties[target].price.max(market.reserve);
            }
            self.next_link = 0;
        }
    }
}

/// The highest price that a link allows one of its ends.
fn highest_price(market: &Market<'_>, link: &HeldLink, party: PartyId) -> f64 {
    let allowed = (1.0 + market.tolerance) * link.worth - market.parties[link.other_end(party)].price;
    // Rounding may have left the price a little higher.
    allowed.max(market.parties[party].price)
}
