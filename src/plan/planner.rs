//! A plan's question, checked against its graph and the memory limit.

use super::limits::Limits;
use super::matching::{self, Caps};
use super::options::{ALL_CLICKS, PlanOptions, Targets};
use super::pairs::Pair;
use super::related::CLAIM_BYTES;
use super::shortlist::FINDING_BYTES;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::problem::{GivenPair, Instance, Lookup, digest, exempt_targets, identity_of_pages};
use crate::resources::{Column, Lease, MIB, Resources, Share, Spool, StepKey};
use crate::select::{Footprint, Structure, column, vectors};
use crate::store::Store;
use crate::words::{Judge, Placement, Profile, Profiles};

/// A target has its part in the matching, or before that the hubs that it follows, and its places in a few lists.
const TARGET_BYTES: usize = matching::TARGET_BYTES + 56;
/// The least in which the passes and sorts can work.
const WORKING_BYTES: usize = 12 * MIB;

/// A plan that has been checked against its graph, and is ready to run.
pub(crate) struct Planner {
    pub(super) model: Model,
    pub limits: Limits,
    pub(super) caps: Caps,
    /// NaN for a node that is no target. Without it, the targets are the least found.
    pub(super) priorities: Option<Column<f64>>,
    /// Not 0 for the nodes that are never among the least found.
    pub(super) exempt: Option<Column<u8>>,
    pub(super) target_count: usize,
    pub(super) given: Option<Spool<GivenPair>>,
    /// Whether the graph has words, and they are to relate the sources and to give the anchors.
    pub(super) by_words: bool,
    needs_anchors: bool,
    identity: Vec<(&'static str, String)>,
}

impl Planner {
    pub(crate) fn prepare(store: &Store, options: &PlanOptions, resources: &Resources) -> Result<Self> {
        options.check()?;
        let problem = options.problem();
        let lookup = |option| Lookup { store, resources, option };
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
        let patterns = &options.walks.exclude_targets_matching;
        let exempt = if priorities.is_none() { exempt_targets(store, resources, patterns)? } else { None };
        if exempt.is_some() {
            identity.push(("--exclude-targets-matching", format!("{patterns:?}")));
        } else if !patterns.is_empty() {
            resources.note("--exclude-targets-matching leaves out no target that --targets names");
        }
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
        let by_words = options.related_by.words_in(store).is_some();
        if given.is_none() {
            identity.extend(identity_of_pages(store, by_words));
        }
        let model = Model::new(instance)?;
        let limits = Limits::USUAL.for_links_per_target(per_target);
        let planner = Self {
            model,
            limits,
            caps,
            priorities,
            exempt,
            target_count,
            given,
            by_words,
            needs_anchors: options.needs_anchors,
            identity,
        };
        drop(planner.lease_lists(WORKING_BYTES)?);
        Ok(planner)
    }

    /// All that the plan depends on, by option.
    pub(crate) fn identity(&self) -> &[(&'static str, String)] {
        &self.identity
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let model = &self.model;
        let lists = Structure {
            name: "targets and links",
            bytes: self.list_bytes() as u64,
            in_memory: true,
            is_at_most: false,
        };
        let mut all = vec![lists, vectors::<1>(model, "vectors of a sweep")];
        all.extend(["visits before", "clicks", "visits after"].map(|name| column::<f64>(model, name)));
        // Each edge at a target makes up to two claims, and is sorted twice on the way.
        let neighbours = 2 * model.store.info().edges;
        let followed = self.limits.edges + (self.limits.parts * self.limits.part_len) as u64;
        let claims =
            self.given.as_ref().map_or(self.target_count as u64 * followed.min(neighbours), Spool::len);
        let claim_bytes = (size_of::<Pair>() + CLAIM_BYTES.max(matching::OFFER_BYTES)) as u64;
        let at_targets = neighbours.min(2 * (self.target_count * model.store.nodes()) as u64);
        let bytes = (claims + 2 * at_targets).saturating_mul(claim_bytes);
        all.push(Structure::within(model, Share::LONG_LIVED, "possible links", bytes).at_most());
        if self.reads_words() {
            let shortlisted = 2 * self.limits.shortlist_len(self.target_count).min(model.store.nodes());
            let findings = claims + (self.target_count * shortlisted) as u64;
            let placed = self.target_count * Profile::MOST_BYTES + self.caps.total * Placement::MOST_BYTES;
            let bytes = findings.saturating_mul(claim_bytes + FINDING_BYTES) + placed as u64;
            all.push(Structure::within(model, Share::LONG_LIVED, "words of the links", bytes).at_most());
        }
        Footprint::of_phases(vec![all])
    }

    pub(super) fn reads_words(&self) -> bool {
        self.by_words || self.needs_anchors
    }

    fn list_bytes(&self) -> usize {
        let for_words = if self.reads_words() { Profiles::TARGET_BYTES + size_of::<Judge>() } else { 0 };
        (self.target_count * (TARGET_BYTES + for_words))
            .saturating_add(self.caps.total.saturating_mul(matching::LINK_BYTES))
    }

    pub(super) fn lease_lists(&self, more: usize) -> Result<Lease> {
        self.model.resources.lease(self.list_bytes().saturating_add(more), "the list of targets and links")
    }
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
