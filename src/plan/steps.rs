//! The steps of a plan: list the targets, find the possible links, choose among them, and measure the effect.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use super::given::given_pairs;
use super::matching::{Matched, Offers, best_links};
use super::outcome::{Change, Plan, Shortfall, TargetOutcome};
use super::pairs::Pairs;
use super::planner::Planner;
use super::ranking::Pages;
use super::related::related_pairs;
use super::traffic::{self, NewLink};
use super::worth::{Appraiser, Link};
use crate::error::{Error, Result};
use crate::model::{Languages, Model, TopK};
use crate::resources::{Column, Journal, StepKey, memoized};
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

/// The links, by source and then target.
struct Choice {
    links: Vec<Link>,
    /// The share by which another plan could be better.
    gap: f64,
    /// For each target, why it has no link if it has none.
    shortfalls: Vec<Shortfall>,
}

#[derive(Serialize, Deserialize)]
struct Effect {
    after: Vec<f64>,
    losers: Vec<Loser>,
}

#[derive(Serialize, Deserialize)]
struct Loser {
    node: Node,
    before: f64,
    after: f64,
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
        let languages = Languages::of(store, resources)?;
        let key = StepKey::new("plan scored pairs").with(&targets.nodes);
        let key = languages.as_ref().map_or(Ok(key), |languages| languages.add_to(key))?;
        let pairs = Pairs::memoized(journal, key, targets.nodes.len(), resources, || {
            self.find_pairs(&targets.nodes, &today()?.clicks, languages.as_ref())
        })?;
        drop(languages);
        let Choice { links, gap, shortfalls } = self.choose(&pairs, &targets, journal)?;
        let Pairs { all, is_cut } = pairs;
        drop(all);

        let new_link = |link: &Link| NewLink {
            source: link.pair.source,
            target: targets.nodes[link.pair.target as usize],
            chance: link.chance,
        };
        let new_links: Vec<NewLink> = links.iter().map(new_link).collect();
        let key = StepKey::new("plan visits after").with(&targets.nodes).with(&new_links);
        let Effect { after, losers } =
            memoized(journal, key, || self.effect(&new_links, &targets, today()?))?;
        drop(new_links);

        let outcome = |at: usize| TargetOutcome {
            node: targets.nodes[at],
            priority: targets.priorities[at],
            before: targets.before[at],
            after: after[at],
            links: 0,
            shortfall: Some(shortfalls[at]),
            search_cut: is_cut[at],
        };
        let outcomes = (0..targets.nodes.len()).map(outcome).collect();
        let change =
            |Loser { node, before, after }| Ok(Change { node: store.label(resources, node)?, before, after });
        let losers = losers.into_iter().map(change).collect::<Result<_>>()?;
        Ok(Plan::new(&self.model, links, outcomes, gap, losers, lease).with_stats(stats()))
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
            let pages = Pages {
                store: &self.model.store,
                resources: &self.model.resources,
                visits: &today.visits,
                exempt: self.exempt.as_ref(),
            };
            let mut cut = pages.cut_after(self.target_count as u64)?;
            pages.scan(|node, visits| {
                if cut.admits(visits) {
                    add(node, 1.0, visits);
                }
                Ok(())
            })?;
        }
        if list.nodes.is_empty() {
            return Err(Error::invalid("--exclude-targets-matching leaves no target", "narrow the patterns"));
        }
        Ok(list)
    }

    fn find_pairs(
        &self,
        targets: &[Node],
        clicks: &Column<f64>,
        languages: Option<&Languages>,
    ) -> Result<Pairs> {
        match &self.given {
            Some(given) => given_pairs(&self.model, targets, clicks, given),
            None => {
                related_pairs(&self.model, targets, clicks, languages, self.caps.per_source, &self.limits)
            }
        }
    }

    fn choose(&self, pairs: &Pairs, targets: &TargetList, journal: &mut dyn Journal) -> Result<Choice> {
        let target_count = targets.nodes.len();
        let appraiser = Appraiser::new(&self.model, &pairs.all, &targets.priorities, self.given.is_none())?;
        let mut has_offer = vec![false; target_count];
        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        appraiser.scan(|offer| {
            hash.update(bytemuck::bytes_of(&offer));
            has_offer[offer.target as usize] = true;
            Ok(())
        })?;
        let key = StepKey::new("plan auction").with(&[hash.digest()]);
        let Matched { links, gap } = memoized(journal, key, || {
            best_links(&appraiser, target_count, self.caps, &self.limits, &self.model.resources)
        })?;
        let shortfall = |target: usize| match has_offer[target] {
            true if links.len() == self.caps.total => Shortfall::TotalSpent,
            true => Shortfall::SourcesFull,
            false if appraiser.has_pair(target) => Shortfall::NoWorth,
            false => Shortfall::NoSource,
        };
        let shortfalls = (0..target_count).map(shortfall).collect();
        Ok(Choice { links: appraiser.links(&links)?, gap, shortfalls })
    }

    fn effect(&self, links: &[NewLink], targets: &TargetList, today: &Today) -> Result<Effect> {
        let visits = traffic::visits(&self.model, links, None)?;
        let mut losers = TopK::new(LOSERS);
        let mut visits_before = today.visits.cursor();
        let pages = Pages {
            store: &self.model.store,
            resources: &self.model.resources,
            visits: &visits,
            exempt: None,
        };
        pages.scan(|node, after| {
            let before = visits_before.get(node.index())?;
            if after < before {
                losers.offer(before - after, || Loser { node, before, after });
            }
            Ok(())
        })?;
        Ok(Effect { after: visits.gather(&targets.nodes, |node| node.index())?, losers: losers.finish().0 })
    }
}
