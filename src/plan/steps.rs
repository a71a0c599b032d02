//! The steps of a plan: list the targets, find the possible links, choose among them, and measure the effect.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use super::matching::{Matched, Matching};
use super::outcome::{Change, Link, Plan, Shortfall, TargetOutcome};
use super::pairs::{Pair, from_given, memoized_pairs};
use super::planner::Planner;
use super::ranking::Pages;
use super::related::related_pairs;
use super::traffic::{self, NewLink};
use crate::error::Result;
use crate::model::{Model, TopK};
use crate::resources::{Column, Journal, Spool, StepKey, memoized};
use crate::store::Node;

const LOSERS: usize = 10;

/// The graph as it is.
struct Today {
    visits: Column<f64>,
    clicks: Column<f64>,
}

/// The targets, ascending.
#[derive(Default, Serialize, Deserialize)]
struct TargetList {
    nodes: Vec<Node>,
    priorities: Vec<f64>,
    before: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct Effect {
    after: Vec<f64>,
    /// Each with its visits before and after.
    losers: Vec<(Node, f64, f64)>,
}

/// What the pairs hold for each target.
struct Offers {
    /// The relevance that counts as 1: under relatedness, that of its closest candidate.
    units: Vec<f64>,
    /// Why it can have no link, whatever the caps.
    shortfalls: Vec<Option<Shortfall>>,
    /// Stands for all the pairs.
    key: StepKey,
}

impl Planner {
    pub(crate) fn run(&self, journal: &mut dyn Journal) -> Result<Plan> {
        let Model { store, resources, .. } = &self.model;
        let stats = resources.meter();
        resources.require_disk(resources.temp_dir(), self.footprint().least_scratch_bytes)?;
        let lease = self.lease_lists(0)?;
        let measured = OnceCell::new();
        let today = || match measured.get() {
            Some(today) => Ok(today),
            None => self.today().map(|today| measured.get_or_init(|| today)),
        };
        let targets: TargetList =
            memoized(journal, StepKey::new("plan targets"), || self.list_targets(today()?))?;
        let key = StepKey::new("plan pairs").with(&targets.nodes);
        let pairs = memoized_pairs(resources, key, journal, || match &self.given {
            Some(given) => from_given(&self.model, &targets.nodes, given, &today()?.clicks),
            None => related_pairs(&self.model, &targets.nodes, &today()?.clicks),
        })?;
        let Offers { units, shortfalls, key } = self.survey_pairs(&pairs, &targets)?;
        let factors: Vec<f64> = units
            .iter()
            .zip(&targets.priorities)
            .map(|(unit, priority)| self.link_share * priority / unit)
            .collect();
        let matching = Matching { resources, pairs: &pairs, factors: &factors, caps: self.caps };
        let Matched { links, upper_bound } = memoized(journal, key.with(b"plan links"), || matching.solve())?;
        let link = |pair: Pair| {
            let relevance = pair.relevance / units[pair.target as usize];
            Link { pair: Pair { relevance, ..pair }, worth: matching.worth(&pair) }
        };
        let links: Vec<Link> = links.into_iter().map(link).collect();
        drop(pairs);

        let key = StepKey::new("plan effect").with(&targets.nodes).with(&links);
        let Effect { after, losers } = memoized(journal, key, || self.effect(&links, &targets, today()?))?;
        let is_spent = links.len() == self.caps.total;
        let outranked = if is_spent { Shortfall::TotalSpent } else { Shortfall::SourcesFull };
        let outcome = |at: usize| TargetOutcome {
            node: targets.nodes[at],
            priority: targets.priorities[at],
            before: targets.before[at],
            after: after[at],
            links: 0,
            shortfall: Some(shortfalls[at].unwrap_or(outranked)),
        };
        let loser = |(node, before, after)| Ok(Change { node: store.label(resources, node)?, before, after });
        let losers = losers.into_iter().map(loser).collect::<Result<_>>()?;
        let outcomes = (0..targets.nodes.len()).map(outcome).collect();
        Ok(Plan::new(&self.model, self.link_share, links, outcomes, upper_bound, losers, lease)
            .with_stats(stats()))
    }

    fn today(&self) -> Result<Today> {
        let mut clicks = Column::new(&self.model.resources, self.model.store.nodes())?;
        Ok(Today { visits: traffic::visits(&self.model, &[], Some(&mut clicks))?, clicks })
    }

    fn list_targets(&self, today: &Today) -> Result<TargetList> {
        let mut list = TargetList::default();
        let mut add = |node, priority, visits| {
            list.nodes.push(node);
            list.priorities.push(priority);
            list.before.push(visits);
        };
        if let Some(priorities) = &self.priorities {
            let mut visits = today.visits.cursor();
            priorities.scan(|first, priorities| {
                for (node, &priority) in (first..).zip(priorities).filter(|(_, priority)| !priority.is_nan())
                {
                    add(Node(node as u32), priority, visits.get(node)?);
                }
                Ok(())
            })?;
        } else {
            let pages =
                Pages { store: &self.model.store, resources: &self.model.resources, visits: &today.visits };
            let mut cut = pages.cut_after(self.target_count as u64)?;
            pages.scan(|node, visits| {
                if cut.admits(visits) {
                    add(node, 1.0, visits);
                }
                Ok(())
            })?;
        }
        Ok(list)
    }

    fn survey_pairs(&self, pairs: &Spool<Pair>, targets: &TargetList) -> Result<Offers> {
        let count = targets.nodes.len();
        let (mut best, mut shortfalls) = (vec![0.0_f64; count], vec![Some(Shortfall::NoSource); count]);
        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        pairs.scan(|pairs| {
            hash.update(bytemuck::cast_slice(pairs));
            for pair in pairs {
                let at = pair.target as usize;
                best[at] = best[at].max(pair.relevance);
                let is_worthless = pair.clicks == 0.0 || targets.priorities[at] == 0.0;
                shortfalls[at] = shortfalls[at].and(is_worthless.then_some(Shortfall::NoWorth));
            }
            Ok(())
        })?;
        let unit = |best: f64| if self.given.is_none() && best > 0.0 { best } else { 1.0 };
        Ok(Offers { units: best.into_iter().map(unit).collect(), shortfalls, key: StepKey(hash.digest()) })
    }

    fn effect(&self, links: &[Link], targets: &TargetList, today: &Today) -> Result<Effect> {
        let new_link = |Link { pair, .. }: &Link| NewLink {
            source: pair.source,
            target: targets.nodes[pair.target as usize],
            chance: self.link_share * pair.relevance,
        };
        let visits = traffic::visits(&self.model, &links.iter().map(new_link).collect::<Vec<_>>(), None)?;
        let mut after = Vec::with_capacity(targets.nodes.len());
        visits.scan_sorted(&targets.nodes, |node| node.index(), |_, visits| after.push(visits))?;
        let (mut losers, mut earlier) = (TopK::new(LOSERS), today.visits.cursor());
        Pages { store: &self.model.store, resources: &self.model.resources, visits: &visits }.scan(
            |node, after| {
                let before = earlier.get(node.index())?;
                if after < before {
                    losers.offer(before - after, || (node, before, after));
                }
                Ok(())
            },
        )?;
        Ok(Effect { after, losers: losers.finish().0 })
    }
}
