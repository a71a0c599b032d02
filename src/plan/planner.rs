//! One whole plan: check it, find the possible links, choose among them, and measure the outcome.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use super::matching::{Caps, Matched, Matching};
use super::options::{ALL_CLICKS, PlanOptions, Targets};
use super::outcome::{Change, Link, Plan, Shortfall, TargetOutcome};
use super::pairs::{Claim, Pair, from_given, memoized_pairs};
use super::ranking::Pages;
use super::related::{MOST_EDGES, related_pairs};
use super::traffic::{self, NewLink};
use crate::error::{Error, Result};
use crate::model::{Model, TopK};
use crate::problem::{GivenPair, Instance, Lookup, digest};
use crate::resources::{Column, Journal, Lease, MIB, Resources, Share, Spool, StepKey, memoized};
use crate::select::{Footprint, Structure, column, vectors};
use crate::store::{Node, Store};

/// What a target holds in the lists, and what a link does while two plans are compared.
const TARGET_BYTES: usize = 128;
const LINK_BYTES: usize = 96;
/// An offer that a target remembers, and its copy while the total is priced.
const OFFER_BYTES: usize = 16;
/// The least in which the passes and sorts can work.
const WORKING_BYTES: usize = 12 * MIB;
const LOSERS: usize = 10;

/// A plan that has been checked against its graph, and is ready to run.
pub(crate) struct Planner {
    model: Model,
    link_share: f64,
    caps: Caps,
    /// NaN for a node that is no target. Without it, the targets are the least found.
    priorities: Option<Column<f64>>,
    target_count: usize,
    given: Option<Spool<GivenPair>>,
    identity: Vec<(&'static str, String)>,
}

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

impl Planner {
    pub(crate) fn prepare(store: &Store, options: &PlanOptions, resources: &Resources) -> Result<Self> {
        options.check()?;
        let (problem, lookup) = (options.problem(), |option| Lookup { store, resources, option });
        let instance = Instance::new(store, &problem, resources)?;
        if instance.candidates == 0 {
            return Err(Error::invalid(
                "every node is ruled out as a source",
                "widen --candidates or the patterns, or shorten --exclude",
            ));
        }
        let mut identity = instance.identity(&problem)?;
        let (priorities, target_count) = match &options.targets {
            Targets::List(list) => counted(lookup("--targets").priorities_in(list)?)?,
            Targets::Priorities(table) => counted(lookup("--targets").priorities(table)?)?,
            Targets::LeastFound(count) => (None, store.nodes().min(*count as usize)),
        };
        let refuse = |relevance: f64| match relevance * options.share_of_source() {
            share if !(share >= 0.0 && share.is_finite()) => {
                Some((format!("has the relevance {relevance}"), "give a finite number, 0 or more"))
            }
            ALL_CLICKS.. => Some((
                format!(
                    "has the relevance {relevance}, at which --per-source links would take all of a source's clicks"
                ),
                "scale the scores down, or lower --link-share or --per-source",
            )),
            _ => None,
        };
        let given = options.pairs.as_ref().map(|pairs| lookup("--pairs").pairs(pairs, refuse)).transpose()?;

        let possible = given.as_ref().map_or(usize::MAX, |given| given.len() as usize);
        let total = options.total.map_or(usize::MAX, |total| total as usize).min(possible);
        let per_target = (options.per_target as usize).min(instance.candidates as usize).min(total);
        let caps = Caps {
            per_source: options.per_source as usize,
            per_target,
            total: total.min(target_count * per_target),
        };
        identity.extend([
            (
                "--targets",
                priorities.as_ref().map_or(Ok(format!("the {target_count} least found")), |all| {
                    digest(all, |value| value)
                })?,
            ),
            ("--pairs", given.as_ref().map_or(Ok("none".into()), digest_of_pairs)?),
            ("--per-target", options.per_target.to_string()),
            ("--per-source", options.per_source.to_string()),
            ("-k", options.total.map_or("not given".into(), |total| total.to_string())),
        ]);
        let model = Model::new(instance)?;
        let planner =
            Self { model, link_share: options.link_share, caps, priorities, target_count, given, identity };
        drop(planner.lease_lists(WORKING_BYTES)?);
        Ok(planner)
    }

    /// All that the plan depends on, by option.
    pub(crate) fn identity(&self) -> &[(&'static str, String)] {
        &self.identity
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let (model, edges) = (&self.model, self.model.store.info().edges);
        let lists = Structure {
            name: "targets and links",
            bytes: self.list_bytes() as u64,
            in_memory: true,
            is_at_most: false,
        };
        let mut all = vec![lists, vectors::<1>(model, "vectors of a sweep")];
        all.extend(["visits before", "clicks", "visits after"].map(|name| column::<f64>(model, name)));
        // Each edge at a target makes up to two claims, and is sorted twice on the way.
        let neighbours = 2 * edges;
        let claims =
            self.given.as_ref().map_or(self.target_count as u64 * MOST_EDGES.min(neighbours), Spool::len);
        let claim_bytes = (2 * size_of::<Claim>() + size_of::<Pair>()) as u64;
        let at_targets = neighbours.min(2 * (self.target_count * model.store.nodes()) as u64);
        let bytes = (claims + 2 * at_targets).saturating_mul(claim_bytes);
        all.push(Structure::within(model, Share::LONG_LIVED, "possible links", bytes).at_most());
        Footprint::of_phases(vec![all])
    }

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

    fn list_bytes(&self) -> usize {
        let per_target = TARGET_BYTES.saturating_add(OFFER_BYTES.saturating_mul(self.caps.per_target + 1));
        self.target_count
            .saturating_mul(per_target)
            .saturating_add(self.caps.total.saturating_mul(LINK_BYTES))
    }

    fn lease_lists(&self, more: usize) -> Result<Lease> {
        self.model.resources.lease(self.list_bytes().saturating_add(more), "the list of targets and links")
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

/// What the pairs hold for each target.
struct Offers {
    /// The relevance that counts as 1: under relatedness, that of its closest candidate.
    units: Vec<f64>,
    /// Why it can have no link, whatever the caps.
    shortfalls: Vec<Option<Shortfall>>,
    /// Stands for all the pairs.
    key: StepKey,
}

fn counted(priorities: Column<f64>) -> Result<(Option<Column<f64>>, usize)> {
    let mut count = 0;
    priorities.scan(|_, values| {
        count += values.iter().filter(|priority| !priority.is_nan()).count();
        Ok(())
    })?;
    if count == 0 {
        return Err(Error::invalid("--targets names no node", "list at least one, or use --least-found"));
    }
    Ok((Some(priorities), count))
}

/// A hash that does not depend on the order of the rows.
fn digest_of_pairs(pairs: &Spool<GivenPair>) -> Result<String> {
    let mut sum = 0u64;
    pairs.scan(|pairs| {
        sum = pairs.iter().fold(sum, |sum, pair| sum.wrapping_add(StepKey(0).with(&[*pair]).0));
        Ok(())
    })?;
    Ok(format!("content {sum:016x}"))
}
