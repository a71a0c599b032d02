//! What a pair would be worth as a link.

use super::matching::{Offer, Offers};
use super::pairs::Pair;
use crate::error::Result;
use crate::model::{Model, relevance};
use crate::resources::Spool;
use crate::store::Node;

/// A plan's links take a share of their source's clicks, whatever the weight of its other links.
const ANY_OUT_WEIGHT: f64 = 1.0;

/// A pair as a link.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub pair: Pair,
    pub relevance: f64,
    pub chance: f64,
    pub worth: f64,
    /// Where its placement is among those of the plan, once they are found.
    pub placement: u64,
}

pub(super) struct Appraiser<'a> {
    model: &'a Model,
    pairs: &'a Spool<Pair>,
    priorities: &'a [f64],
    are_related: bool,
    /// The highest score of each target's pairs, or 0 if it has none.
    best_scores: Vec<f64>,
    pair_counts: Vec<u32>,
}

impl<'a> Appraiser<'a> {
    pub(super) fn new(
        model: &'a Model,
        pairs: &'a Spool<Pair>,
        priorities: &'a [f64],
        are_related: bool,
    ) -> Result<Self> {
        let mut best_scores = vec![0.0_f64; priorities.len()];
        let mut pair_counts = vec![0; priorities.len()];
        pairs.scan(|pairs| {
            for pair in pairs {
                pair_counts[pair.target as usize] += 1;
                let best = &mut best_scores[pair.target as usize];
                *best = best.max(pair.score);
            }
            Ok(())
        })?;
        Ok(Self { model, pairs, priorities, are_related, best_scores, pair_counts })
    }

    pub(super) fn pair_count(&self, target: usize) -> usize {
        self.pair_counts[target] as usize
    }

    fn link(&self, pair: Pair) -> Link {
        let target = pair.target as usize;
        let relevance =
            if self.are_related { relevance(pair.score, self.best_scores[target]) } else { pair.score };
        let chance = self.model.rule.coin(ANY_OUT_WEIGHT, relevance).wins;
        Link { pair, relevance, chance, worth: self.priorities[target] * chance * pair.clicks, placement: 0 }
    }

    /// The links with these sources and targets, which ascend.
    pub(super) fn links(&self, chosen: &[(Node, u32)]) -> Result<Vec<Link>> {
        let mut links = Vec::with_capacity(chosen.len());
        self.pairs.scan(|pairs| {
            for &pair in pairs {
                if chosen.get(links.len()) == Some(&(pair.source, pair.target)) {
                    links.push(self.link(pair));
                }
            }
            Ok(())
        })?;
        Ok(links)
    }
}

impl Offers for Appraiser<'_> {
    fn scan(&self, mut visit: impl FnMut(Offer) -> Result<()>) -> Result<()> {
        let offer =
            |&pair: &Pair| Offer { source: pair.source, target: pair.target, worth: self.link(pair).worth };
        self.pairs
            .scan(|pairs| pairs.iter().map(offer).filter(|offer| offer.worth > 0.0).try_for_each(&mut visit))
    }
}
