//! The questions that `audit` and `plan` answer, as the user states them.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::problem::{NodeList, NodePairs, NodeValues, Problem, RelatedBy};

/// About the chance of leaving a site before each click.
const LEAVE: f64 = 0.3;

/// How walks go in an [`audit`](crate::audit), and which nodes may stay buried. Walks start at every node.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AuditOptions {
    /// The steps after which a walk gives up (10).
    pub steps: u32,
    /// The chance of leaving before each step (0.3). A walk also ends at a dead end.
    pub leave: f64,
    /// How often walks start at each node; unlisted nodes get 0. `None` is uniform.
    pub start_weights: Option<NodeValues>,
    /// Glob patterns of labels or paths that an audit leaves out, as does [`Targets::LeastFound`].
    pub exclude_targets_matching: Vec<String>,
}

impl Default for AuditOptions {
    fn default() -> Self {
        Self {
            steps: Problem::default().steps,
            leave: LEAVE,
            start_weights: None,
            exclude_targets_matching: Vec::new(),
        }
    }
}

impl AuditOptions {
    pub(crate) fn problem(&self) -> Problem {
        Problem {
            start_weights: self.start_weights.clone(),
            ..Problem::new().steps(self.steps).leave(self.leave)
        }
    }
}

/// The nodes that a plan is to make findable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Targets {
    /// These, each with the priority 1, unless they are in a file with a `priority` column.
    List(NodeList),
    /// These, each with a priority that multiplies the worth of its links.
    Priorities(NodeValues),
    /// This many of the least-visited nodes; on a site, of its pages.
    LeastFound(u64),
}

/// What a [`plan`](crate::plan()) is for, and its caps.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// The nodes to link to.
    pub targets: Targets,
    /// How walks go. They start at the targets too.
    pub walks: AuditOptions,
    /// The most new links to one target (5).
    pub per_target: u32,
    /// The most new links from one source (3).
    pub per_source: u32,
    /// The most new links in all.
    pub total: Option<u64>,
    /// The share of its source's clicks that a link of relevance 1 takes (0.1).
    pub link_share: f64,
    /// The only links that may be chosen. Without them, sources are related to their target.
    pub pairs: Option<NodePairs>,
    /// What relates a source to its target.
    pub related_by: RelatedBy,
    /// The only nodes that may be sources.
    pub candidates: Option<NodeList>,
    /// Nodes that may not be sources.
    pub exclude: Option<NodeList>,
    /// Glob patterns of labels, or of the paths of web addresses, that may not be sources.
    pub exclude_matching: Vec<String>,
    /// If there are any, glob patterns of the only labels that may be sources.
    pub only_matching: Vec<String>,
    /// A folder in which to record progress, so that the same call resumes.
    pub checkpoint: Option<PathBuf>,
    /// Whether links get anchors even though relatedness does not go by words.
    pub(crate) needs_anchors: bool,
}

impl PlanOptions {
    /// The defaults, for these targets.
    pub fn new(targets: Targets) -> Self {
        Self {
            targets,
            walks: AuditOptions::default(),
            per_target: 5,
            per_source: 3,
            total: None,
            link_share: 0.1,
            pairs: None,
            related_by: RelatedBy::default(),
            candidates: None,
            exclude: None,
            exclude_matching: Vec::new(),
            only_matching: Vec::new(),
            checkpoint: None,
            needs_anchors: false,
        }
    }

    pub(crate) fn problem(&self) -> Problem {
        Problem {
            candidates: self.candidates.clone(),
            exclude: self.exclude.clone(),
            exclude_matching: self.exclude_matching.clone(),
            only_matching: self.only_matching.clone(),
            ..self.walks.problem().link_share(self.link_share)
        }
    }

    /// The share of a source's clicks that its new links take at most, if each has relevance 1.
    pub(super) fn share_of_source(&self) -> f64 {
        self.link_share * self.total.unwrap_or(u64::MAX).min(self.per_source.into()) as f64
    }

    /// Checks all that can be checked without the graph.
    pub(crate) fn check(&self) -> Result<()> {
        self.problem().check()?;
        let least_found = if let Targets::LeastFound(count) = self.targets { Some(count) } else { None };
        for (flag, count) in [
            ("--per-target", Some(self.per_target.into())),
            ("--per-source", Some(self.per_source.into())),
            ("-k", self.total),
            ("--least-found", least_found),
        ] {
            if count == Some(0) {
                return Err(Error::invalid(format!("{flag} is 0"), "give at least 1"));
            }
        }
        if self.share_of_source() >= ALL_CLICKS {
            let cause = format!(
                "with --per-source {} and --link-share {}, new links could take all of a source's clicks",
                self.per_source, self.link_share
            );
            return Err(Error::invalid(cause, "lower one of them, so that their product is under 1"));
        }
        Ok(())
    }
}

/// 1, less what rounding takes from a product such as 3 × 1/3.
pub(super) const ALL_CLICKS: f64 = 1.0 - 1e-12;
