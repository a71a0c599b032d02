//! What to make findable, and on what budget.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::count;
use super::nodes::{CandidateArgs, StartArgs, node_values};
use crate::error::{Error, Result};
use crate::problem::{Budget, NodeList, NodeValues, Objective, Problem, RelatedBy};

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub(in crate::cli) struct ProblemArgs {
    /// The existing node to make findable [default: a new node]
    #[arg(long, value_name = "NODE")]
    target: Option<String>,

    /// ap: more walks arrive; ht: they arrive sooner; mix: alpha * ap - beta * ht
    #[arg(long, value_name = "ap|ht|mix", default_value = "ap", hide_possible_values = true)]
    objective: ObjectiveName,

    /// The weight of ap in a mix [default: 1]
    #[arg(long, value_name = "A")]
    alpha: Option<f64>,

    /// The weight of ht in a mix [default: 1]
    #[arg(long, value_name = "B")]
    beta: Option<f64>,

    /// The steps after which a walk gives up
    #[arg(long, value_name = "T", default_value_t = Problem::default().steps)]
    steps: u32,

    /// The weight of a new link; an unweighted edge has weight 1, and the paper uses 10 [default: 1]
    #[arg(long, value_name = "W")]
    link_weight: Option<f64>,

    /// The share of its source's clicks that a new link takes, in place of --link-weight
    #[arg(long, value_name = "F")]
    link_share: Option<f64>,

    /// The chance of leaving before each step, such as 0.3; with it, walks also end at dead ends
    #[arg(long, value_name = "P")]
    leave: Option<f64>,

    /// Pick sources that suit the target, by words and links; implies --link-share 0.1 unless a strength is given
    #[arg(long)]
    related: bool,

    /// What --related goes by: words, where the graph has any, and links; or links alone
    #[arg(long, value_name = "words|links", default_value = "words", hide_possible_values = true)]
    related_by: RelatedByName,

    /// For --related: the draft of a new target, as HTML, Markdown, or text whose first line is the title
    #[arg(long, value_name = "FILE")]
    about: Option<PathBuf>,

    /// For --related: a node that the target resembles; may be repeated
    #[arg(long, value_name = "NODE")]
    like: Vec<String>,

    /// A table that multiplies each source's link weight or share; unlisted nodes are no candidates
    #[arg(long, value_name = "FILE")]
    relevance: Option<PathBuf>,

    /// The column of numbers in --relevance, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "relevance")]
    relevance_column: Option<String>,

    #[command(flatten)]
    start: StartArgs,

    /// A list of nodes whose links are already decided, outside the budget
    #[arg(long, value_name = "FILE")]
    keep: Option<PathBuf>,

    #[command(flatten)]
    candidates: CandidateArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum ObjectiveName {
    Ap,
    Ht,
    Mix,
}

#[derive(Clone, Copy, ValueEnum)]
pub(in crate::cli) enum RelatedByName {
    Words,
    Links,
}

impl From<RelatedByName> for RelatedBy {
    fn from(name: RelatedByName) -> Self {
        match name {
            RelatedByName::Words => Self::Words,
            RelatedByName::Links => Self::Links,
        }
    }
}

impl ProblemArgs {
    /// The problem, checked as far as it can be without the graph.
    pub(in crate::cli) fn problem(&self, costs: Option<NodeValues>) -> Result<Problem> {
        let objective = match (self.objective, self.alpha, self.beta) {
            (ObjectiveName::Ap, None, None) => Objective::Probability,
            (ObjectiveName::Ht, None, None) => Objective::HittingTime,
            (ObjectiveName::Mix, alpha, beta) => {
                Objective::Mix { alpha: alpha.unwrap_or(1.0), beta: beta.unwrap_or(1.0) }
            }
            _ => {
                return Err(Error::invalid(
                    "--alpha and --beta weigh the parts of a mix",
                    "add --objective mix",
                ));
            }
        };
        let problem = Problem {
            target: self.target.clone(),
            objective,
            steps: self.steps,
            link_weight: self.link_weight.unwrap_or(Problem::default().link_weight),
            link_weight_is_given: self.link_weight.is_some(),
            link_share: self.link_share,
            leave: self.leave,
            relevance: node_values(self.relevance.as_deref(), self.relevance_column.as_deref()),
            related: self.related,
            related_by: self.related_by.into(),
            about: self.about.clone(),
            needs_anchors: false,
            like: self.like.clone(),
            exclude_matching: self.candidates.exclude_matching.clone(),
            only_matching: self.candidates.only_matching.clone(),
            start_weights: self.start.weights(),
            candidates: self.candidates.candidates(),
            exclude: self.candidates.exclude(),
            keep: self.keep.clone().map(NodeList::File),
            costs,
        };
        problem.check()?;
        Ok(problem)
    }

    pub(in crate::cli) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let own = [&self.relevance, &self.keep, &self.about].into_iter().filter_map(Option::as_deref);
        own.chain(self.start.inputs()).chain(self.candidates.inputs())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Budget (-k or --budget)")]
pub(in crate::cli) struct BudgetArgs {
    /// The number of links to pick
    #[arg(short, alias = "k", value_name = "N", value_parser = count)]
    k: Option<u64>,

    /// The most that the links may cost in all
    #[arg(long, value_name = "B")]
    budget: Option<f64>,

    /// A table of the cost of a link from each node; unlisted nodes cost 1
    #[arg(long, value_name = "FILE")]
    pub costs: Option<PathBuf>,

    /// The column of numbers in --costs, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "costs")]
    cost_column: Option<String>,
}

impl BudgetArgs {
    pub(super) fn cost_table(&self) -> Option<NodeValues> {
        node_values(self.costs.as_deref(), self.cost_column.as_deref())
    }

    pub(in crate::cli) fn budget(&self) -> Result<Budget> {
        let remedy = "give -k N for a number of links, or --budget B with --costs FILE";
        match (self.k, self.budget) {
            (Some(count), None) => Ok(Budget::Count(count)),
            (None, Some(cost)) => Ok(Budget::Cost(cost)),
            (None, None) => Err(Error::invalid("there is no budget", remedy)),
            (Some(_), Some(_)) => Err(Error::invalid("-k and --budget are both given", remedy)),
        }
    }
}
