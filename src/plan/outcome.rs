//! A finished plan.

use std::fmt;

use serde::Serialize;

use super::placements::Placements;
use super::worth::Link;
use crate::error::Result;
use crate::model::Model;
use crate::resources::{Lease, Resources, Stats};
use crate::site::text::Spot;
use crate::store::{Node, Store};
use crate::words::Placement;

/// Links for many targets, and what they achieve together.
///
/// It holds on to the store and to some of the memory limit, and reads labels as they are asked for.
#[non_exhaustive]
pub struct Plan {
    /// The sum of the links' worth.
    pub value: f64,
    /// No plan within the caps has a higher value.
    pub upper_bound: f64,
    /// The number of links.
    pub link_count: u64,
    /// The number of targets.
    pub target_count: u64,
    /// Up to ten nodes that lose the most visits to the new links, worst first.
    pub losers: Vec<Change>,
    /// The work done.
    pub stats: Stats,
    pub(crate) store: Store,
    pub(crate) resources: Resources,
    /// By falling worth.
    links: Vec<Link>,
    placements: Option<Placements>,
    pub(crate) targets: Vec<TargetOutcome>,
    _lease: Lease,
}

/// One link of a [`Plan`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlannedLink {
    /// The node to edit.
    pub source: String,
    /// The node to link to.
    pub target: String,
    /// The share of the source's clicks that the link takes.
    pub chance: f64,
    /// The clicks that it would get today in one walk, times the target's priority.
    pub worth: f64,
    /// How busy the source is: its expected chances to click, in one walk today.
    pub source_clicks: f64,
    /// How well the source suits the target.
    pub relevance: f64,
    /// Under relatedness, the neighbour of both that ties them most, if they share one.
    pub shared_neighbour: Option<String>,
    /// The words to link, as the source spells them, if it has a mention that no other link takes.
    pub anchor: Option<String>,
    /// The source's sentence around the anchor, or else its closest sentence, in at most 400 characters.
    pub excerpt: Option<String>,
    /// The few words that tie the two most.
    pub shared_words: Vec<String>,
    /// Where the anchor is.
    #[serde(skip)]
    pub(crate) spot: Option<Spot>,
}

/// One target of a [`Plan`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlannedTarget {
    /// Its label.
    pub node: String,
    /// What multiplies the worth of its links.
    pub priority: f64,
    /// Its exact visits today.
    pub before: f64,
    /// Its exact visits with all the links in place.
    pub after: f64,
    /// The links that it gets.
    pub links: u32,
    /// Why it gets none, if it does not.
    pub shortfall: Option<Shortfall>,
    /// Whether too few sources have enough words in common with it to give it all its links.
    pub few_alike: bool,
    /// Whether it has too many related sources to consider them all.
    pub search_cut: bool,
}

/// Why a target gets no link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shortfall {
    /// No candidate is related to it, or paired with it, that does not link to it already.
    NoSource,
    /// No walk comes to its possible sources, or its priority is 0.
    NoWorth,
    /// Each of its possible sources has its cap of better links.
    SourcesFull,
    /// The total went to better links.
    TotalSpent,
    /// No candidate that does not link to it already has enough words in common with it.
    LittleInCommon,
}

/// A node's visits before and after a [`Plan`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Its label.
    pub node: String,
    /// Its visits today.
    pub before: f64,
    /// Its visits with all the links in place.
    pub after: f64,
}

/// A [`PlannedTarget`] without its label.
pub(crate) struct TargetOutcome {
    pub node: Node,
    pub priority: f64,
    pub before: f64,
    pub after: f64,
    pub links: u32,
    pub shortfall: Option<Shortfall>,
    pub few_alike: bool,
    pub search_cut: bool,
}

impl Plan {
    /// `targets` come with no links, and with the cause in case they get none. No plan is better by more
    /// than the share `gap`.
    pub(super) fn new(
        model: &Model,
        mut links: Vec<Link>,
        placements: Option<Placements>,
        mut targets: Vec<TargetOutcome>,
        gap: f64,
        losers: Vec<Change>,
        lease: Lease,
    ) -> Self {
        let value = links.iter().fold(0.0, |sum, link| sum + link.worth);
        for link in &links {
            let target = &mut targets[link.pair.target as usize];
            target.links += 1;
            target.shortfall = None;
        }
        links.sort_by(|a, b| b.worth.total_cmp(&a.worth));
        Self {
            value,
            upper_bound: value * (1.0 + gap),
            link_count: links.len() as u64,
            target_count: targets.len() as u64,
            losers,
            stats: Stats::default(),
            store: model.store.clone(),
            resources: model.resources.clone(),
            links,
            placements,
            targets,
            _lease: lease,
        }
    }

    pub(super) fn with_stats(self, stats: Stats) -> Self {
        Self { stats, ..self }
    }

    /// The plan has at least this share of the value of the best one within the caps.
    pub fn certified_share(&self) -> f64 {
        if self.upper_bound > 0.0 { (self.value / self.upper_bound).min(1.0) } else { 1.0 }
    }

    /// Shows the links by falling worth.
    pub fn for_each_link(&self, mut visit: impl FnMut(&PlannedLink) -> Result<()>) -> Result<()> {
        (0..self.links.len()).try_for_each(|rank| visit(&self.link(rank)?))
    }

    /// Shows the targets in the order of their labels.
    pub fn for_each_target(&self, mut visit: impl FnMut(&PlannedTarget) -> Result<()>) -> Result<()> {
        let nodes: Vec<Node> = self.targets.iter().map(|target| target.node).collect();
        let mut outcomes = self.targets.iter();
        self.store.labels_of(&self.resources, &nodes, &mut |_, label| {
            let Some(&TargetOutcome {
                priority, before, after, links, shortfall, few_alike, search_cut, ..
            }) = outcomes.next()
            else {
                return Ok(());
            };
            visit(&PlannedTarget {
                node: label.into(),
                priority,
                before,
                after,
                links,
                shortfall,
                few_alike,
                search_cut,
            })
        })
    }

    /// The link of this rank by worth, from 0.
    pub(crate) fn link(&self, rank: usize) -> Result<PlannedLink> {
        let link = &self.links[rank];
        let Link { pair, relevance, chance, worth, .. } = *link;
        let placement = self.placements.as_ref().map(|placements| placements.of(link)).transpose()?;
        let Placement { anchor, excerpt, shared_words, spot } = placement.unwrap_or_default();
        let label = |node| self.label(node);
        Ok(PlannedLink {
            source: label(pair.source)?,
            target: label(self.targets[pair.target as usize].node)?,
            chance,
            worth,
            source_clicks: pair.clicks,
            relevance,
            shared_neighbour: pair.shared_neighbour().map(label).transpose()?,
            anchor,
            excerpt,
            shared_words,
            spot,
        })
    }

    pub(crate) fn label(&self, node: Node) -> Result<String> {
        self.store.label(&self.resources, node)
    }
}

/// What only tables and reports ask. The plan's lease was for the auction, and covers their lists.
#[cfg(feature = "cli")]
impl Plan {
    /// The label of the first target, or nothing if there is none.
    pub(crate) fn first_target(&self) -> Result<String> {
        self.targets.first().map_or(Ok(String::new()), |target| self.label(target.node))
    }

    pub(crate) fn source_count(&self) -> u64 {
        let mut sources: Vec<Node> = self.links.iter().map(|link| link.pair.source).collect();
        sources.sort_unstable();
        sources.dedup();
        sources.len() as u64
    }

    /// The number of links that have an anchor.
    pub(crate) fn anchor_count(&self) -> Result<u64> {
        let Some(placements) = &self.placements else { return Ok(0) };
        self.links.iter().map(|link| Ok(u64::from(placements.of(link)?.anchor.is_some()))).sum()
    }

    /// The ranks of the best `count` links. Those of one source are together, and the sources come by
    /// the falling worth of their links.
    pub(crate) fn ranks_by_source(&self, count: usize) -> Vec<u32> {
        let link = |rank: &u32| &self.links[*rank as usize];
        let mut ranks: Vec<u32> = (0..self.links.len().min(count) as u32).collect();
        ranks.sort_unstable_by_key(|rank| (link(rank).pair.source, *rank));
        let mut groups: Vec<(f64, &[u32])> = ranks
            .chunk_by(|a, b| link(a).pair.source == link(b).pair.source)
            .map(|group| (group.iter().map(|rank| link(rank).worth).sum(), group))
            .collect();
        groups.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
        groups.into_iter().flat_map(|(_, group)| group).copied().collect()
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Plan")
            .field("value", &self.value)
            .field("upper_bound", &self.upper_bound)
            .field("link_count", &self.link_count)
            .field("target_count", &self.target_count)
            .finish_non_exhaustive()
    }
}
