//! The steps of a plan: list the targets, find the possible links, choose among them, and measure the effect.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use super::given::given_pairs;
use super::matching::{Matched, Offers, best_links};
use super::outcome::{Change, Plan, Shortfall, TargetOutcome};
use super::pairs::Pairs;
use super::placements::{Placements, count_mentions};
use super::planner::Planner;
use super::ranking::Pages;
use super::related::related_pairs;
use super::traffic::{self, NewLink};
use super::worded::WordSearch;
use super::worth::{Appraiser, Link};
use crate::error::{Error, Result};
use crate::model::{Languages, Model, TopK};
use crate::problem::identity_of_pages;
use crate::resources::{Column, Journal, StepKey, memoized};
use crate::store::{Node, Words};
use crate::words::{Judge, Profiles};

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
    supplies: Vec<Supply>,
}

/// What a target had to choose from.
struct Supply {
    /// Why it has no link, if it has none.
    shortfall: Shortfall,
    few_alike: bool,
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
        let words = store.words().filter(|_| self.reads_words());
        let profiles = words.map(|words| Profiles::of_nodes(words, resources, &targets.nodes)).transpose()?;
        let wording = words.zip(profiles.as_ref());
        let mut judges = None;
        let pairs =
            Pairs::memoized(journal, self.pairs_key(&targets.nodes), targets.nodes.len(), resources, || {
                let pairs;
                (pairs, judges) = self.find_pairs(&targets.nodes, &today()?.clicks, wording)?;
                Ok(pairs)
            })?;
        let Choice { mut links, gap, supplies } =
            self.choose(&pairs, &targets, profiles.as_ref(), journal)?;
        let Pairs { all, is_cut } = pairs;
        drop(all);
        let place = |(words, profiles)| {
            let judges =
                judges.map_or_else(|| count_mentions(profiles, store.nodes(), words, resources), Ok)?;
            Placements::find(&mut links, profiles, &judges, words, resources)
        };
        let placements = wording.map(place).transpose()?;
        drop(profiles);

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
            shortfall: Some(supplies[at].shortfall),
            few_alike: supplies[at].few_alike,
            search_cut: is_cut[at],
        };
        let outcomes = (0..targets.nodes.len()).map(outcome).collect();
        let change =
            |Loser { node, before, after }| Ok(Change { node: store.label(resources, node)?, before, after });
        let losers = losers.into_iter().map(change).collect::<Result<_>>()?;
        Ok(Plan::new(&self.model, links, placements, outcomes, gap, losers, lease).with_stats(stats()))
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

    fn pairs_key(&self, targets: &[Node]) -> StepKey {
        let pages = identity_of_pages(&self.model.store, self.by_words && self.given.is_none());
        let key = StepKey::new("plan scored pairs").with(targets);
        pages.iter().fold(key, |key, (_, content)| key.with(content.as_bytes()))
    }

    /// Going by words also gives the judge of each target.
    fn find_pairs(
        &self,
        targets: &[Node],
        clicks: &Column<f64>,
        wording: Option<(&Words, &Profiles)>,
    ) -> Result<(Pairs, Option<Vec<Judge>>)> {
        let Self { model, limits, .. } = self;
        if let Some(given) = &self.given {
            return Ok((given_pairs(model, targets, clicks, given)?, None));
        }
        let languages = Languages::of(&model.store, &model.resources)?;
        let languages = languages.as_ref();
        let wording = wording.filter(|_| self.by_words);
        let (by_links, site_wide) = related_pairs(
            model,
            targets,
            clicks,
            languages,
            self.caps.per_source,
            limits,
            wording.is_some(),
        )?;
        let Some((words, profiles)) = wording else { return Ok((by_links, None)) };
        let search =
            WordSearch { model, words, targets, profiles, clicks, languages, limits, by_links, site_wide };
        search.run().map(|(pairs, judges)| (pairs, Some(judges)))
    }

    fn choose(
        &self,
        pairs: &Pairs,
        targets: &TargetList,
        profiles: Option<&Profiles>,
        journal: &mut dyn Journal,
    ) -> Result<Choice> {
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
        let profiles = profiles.filter(|_| self.by_words && self.given.is_none());
        let supply = |target: usize| {
            let has_text = profiles.is_some_and(|profiles| profiles.has_text[target]);
            let sources = appraiser.pair_count(target);
            let shortfall = match has_offer[target] {
                true if links.len() == self.caps.total => Shortfall::TotalSpent,
                true => Shortfall::SourcesFull,
                false if sources > 0 => Shortfall::NoWorth,
                false if has_text => Shortfall::LittleInCommon,
                false => Shortfall::NoSource,
            };
            Supply { shortfall, few_alike: has_text && sources < self.caps.per_target }
        };
        let supplies = (0..target_count).map(supply).collect();
        Ok(Choice { links: appraiser.links(&links)?, gap, supplies })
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
