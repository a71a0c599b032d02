//! The problem as the user states it.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::patterns::Patterns;
use crate::error::{Error, Result};
use crate::store::{Store, Words};
use crate::table::Frame;

/// The longest walk, in steps.
pub(crate) const MAX_STEPS: u32 = 1000;
/// The share of a link from the most related node. Fitted to real clicks on Wikispeedia it is about 0.2.
const RELATED_SHARE: f64 = 0.1;

/// What to make findable, by whom, and from where.
///
/// Start from the default, which is the paper's problem with links of weight 1, and set fields or
/// chain setters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The label of an existing node to make findable; `None` stands for a new node.
    pub target: Option<String>,
    /// What counts as better.
    pub objective: Objective,
    /// The steps after which a walk gives up, from 1 to 1,000.
    pub steps: u32,
    /// The weight of each new link. An unweighted edge has weight 1.
    pub link_weight: f64,
    /// The share of its source's clicks that a new link takes, whatever the weights; in place of
    /// `link_weight`.
    pub link_share: Option<f64>,
    /// The chance of leaving before each step. With it, even at 0, a walk also ends at a dead end.
    pub leave: Option<f64>,
    /// What multiplies each source's link weight or share. Unlisted nodes are no candidates, and
    /// have 1 if they link all the same.
    pub relevance: Option<NodeValues>,
    /// Whether to work out relevance from the graph and its words. Unless a strength is set, the link share is then 0.1.
    pub related: bool,
    /// What `related` goes by.
    pub related_by: RelatedBy,
    /// For `related`: the draft of a new target, as HTML, Markdown, or plain text whose first line is the title.
    pub about: Option<PathBuf>,
    /// For `related`: nodes that the target resembles. A new target needs some, or a draft.
    pub like: Vec<String>,
    /// How often walks start at each node; unlisted nodes get 0. `None` is uniform.
    pub start_weights: Option<NodeValues>,
    /// The only nodes that may be picked.
    pub candidates: Option<NodeList>,
    /// Nodes that may not be picked.
    pub exclude: Option<NodeList>,
    /// Glob patterns of labels, or of the paths of web addresses, that may not be picked.
    pub exclude_matching: Vec<String>,
    /// If there are any, glob patterns of the only labels that may be picked.
    pub only_matching: Vec<String>,
    /// Links already decided. They count in the *before* values, and cost nothing.
    pub keep: Option<NodeList>,
    /// The cost of a link from each node; unlisted nodes cost 1.
    pub costs: Option<NodeValues>,
    /// Tells a weight of 1 that was asked for from the default.
    pub(crate) link_weight_is_given: bool,
    /// Whether picks get anchors even though relevance does not go by words.
    pub(crate) needs_anchors: bool,
}

/// What ties a source to a target.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RelatedBy {
    /// Their words, where the graph has any, and their links. The less text a target has, the more links count.
    #[default]
    Words,
    /// Their links alone.
    Links,
}

impl RelatedBy {
    /// The graph's words, if it has any and they count.
    pub(crate) fn words_in(self, store: &Store) -> Option<&Words> {
        store.words().filter(|_| self == Self::Words)
    }
}

/// How strong a link of relevance 1 is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Strength {
    Weight(f64),
    Share(f64),
}

impl Default for Problem {
    fn default() -> Self {
        Self {
            target: None,
            objective: Objective::Probability,
            steps: 10,
            link_weight: 1.0,
            link_share: None,
            leave: None,
            relevance: None,
            related: false,
            related_by: RelatedBy::default(),
            about: None,
            like: Vec::new(),
            start_weights: None,
            candidates: None,
            exclude: None,
            exclude_matching: Vec::new(),
            only_matching: Vec::new(),
            keep: None,
            costs: None,
            link_weight_is_given: false,
            needs_anchors: false,
        }
    }
}

impl Problem {
    pub(crate) fn strength(&self) -> Strength {
        match self.link_share {
            Some(share) => Strength::Share(share),
            None if self.related && self.has_default_strength() => Strength::Share(RELATED_SHARE),
            None => Strength::Weight(self.link_weight),
        }
    }

    pub(crate) fn has_default_strength(&self) -> bool {
        self.link_share.is_none() && !self.has_own_link_weight()
    }

    /// Whether it is the paper's model, with nothing said of which sources suit the target.
    pub(crate) fn is_plain(&self) -> bool {
        let has_patterns = !(self.exclude_matching.is_empty() && self.only_matching.is_empty());
        !(self.related || has_patterns)
            && self.relevance.is_none()
            && self.leave.or(self.link_share).is_none()
    }

    fn has_own_link_weight(&self) -> bool {
        self.link_weight_is_given || self.link_weight != 1.0
    }

    /// Checks all that can be checked without the graph.
    pub(crate) fn check(&self) -> Result<()> {
        if !(1..=MAX_STEPS).contains(&self.steps) {
            let remedy = format!("a walk takes from 1 to {MAX_STEPS} steps; 10 is usual");
            return Err(Error::invalid(format!("--steps is {}", self.steps), remedy));
        }
        if !(self.link_weight > 0.0 && self.link_weight.is_finite()) {
            let cause = format!("--link-weight is {}", self.link_weight);
            return Err(Error::invalid(cause, "give a positive number; an ordinary edge weighs 1"));
        }
        let (alpha, beta) = self.objective.weights();
        if !([alpha, beta].iter().all(|weight| (0.0..=1e100).contains(weight)) && alpha + beta > 0.0) {
            let cause = format!("--alpha is {alpha} and --beta is {beta}");
            return Err(Error::invalid(cause, "give numbers from 0 to 1e100, not both 0"));
        }
        if alpha == 0.0 && self.steps == 1 {
            let cause =
                "with --steps 1 every walk takes exactly one step, so hitting time has nothing to gain";
            return Err(Error::invalid(cause, "raise --steps, or use --objective ap"));
        }
        self.check_visitors()?;
        Patterns::new(&self.exclude_matching, &self.only_matching).map(drop)
    }

    fn check_visitors(&self) -> Result<()> {
        if let Some(leave) = self.leave.filter(|leave| !(0.0..1.0).contains(leave)) {
            return Err(Error::invalid(
                format!("--leave is {leave}"),
                "give a chance from 0 to under 1; 0.3 is usual",
            ));
        }
        if let Some(share) = self.link_share.filter(|&share| !(share > 0.0 && share <= 1.0)) {
            return Err(Error::invalid(
                format!("--link-share is {share}"),
                "give a share above 0 and up to 1, such as 0.1",
            ));
        }
        if self.link_share.is_some() && self.has_own_link_weight() {
            return Err(Error::invalid(
                "--link-share and --link-weight both set a link's strength",
                "give one of them",
            ));
        }
        if !self.related && !self.like.is_empty() {
            return Err(Error::invalid("--like tells --related where to look", "add --related"));
        }
        if !self.related && self.related_by == RelatedBy::Links {
            return Err(Error::invalid("--related-by says what --related goes by", "add --related"));
        }
        self.check_draft()
    }

    fn check_draft(&self) -> Result<()> {
        let (cause, remedy) = match self.about {
            None => return Ok(()),
            _ if !self.related => ("--about tells --related what the new page says", "add --related"),
            _ if self.target.is_some() => {
                ("--about is the draft of a new page, and --target names one that exists", "give one of them")
            }
            _ if self.related_by == RelatedBy::Links => {
                ("--about gives words, which --related-by links ignores", "give one of them")
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(cause, remedy))
    }
}

/// The quantity to improve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// Raise the share of walks that reach the target (the paper's D-AP).
    Probability,
    /// Lower the mean number of steps that a walk takes (the paper's D-HT).
    HittingTime,
    /// Raise `alpha` × D-AP − `beta` × D-HT.
    Mix {
        /// The weight of the probability, 0 or more.
        alpha: f64,
        /// The weight of the hitting time, 0 or more.
        beta: f64,
    },
}

impl Objective {
    /// The objective as the `(alpha, beta)` of a mix.
    pub(crate) fn weights(self) -> (f64, f64) {
        match self {
            Self::Probability => (1.0, 0.0),
            Self::HittingTime => (0.0, 1.0),
            Self::Mix { alpha, beta } => (alpha, beta),
        }
    }
}

/// A set of nodes, by label.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NodeList {
    /// A file with one label a row, or the CSV or JSON that `findable optimize` wrote.
    File(PathBuf),
    /// The labels themselves.
    Labels(Vec<String>),
    /// A table with a column of nodes, which is read as its file would be.
    Frame(Arc<Frame>),
}

/// A number for each of some nodes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NodeValues {
    /// A table with a label and a number in each row.
    File(PathBuf),
    /// One column of a table that has several columns of numbers.
    Column {
        /// The table.
        path: PathBuf,
        /// The column's name, or its number from 1.
        column: String,
    },
    /// The labels and numbers themselves.
    Pairs(Vec<(String, f64)>),
    /// A table in memory, which is read as its file would be.
    Frame {
        /// The table.
        frame: Arc<Frame>,
        /// The column of numbers, by name or by number from 1, if it is not to be found by the rules.
        column: Option<String>,
    },
}
