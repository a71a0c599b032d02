//! What to make findable, and on what budget.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::count;
use crate::error::{Error, Result};
use crate::problem::{Budget, NodeList, NodeValues, Objective, Problem};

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

    /// The weight of a new link; an unweighted edge has weight 1, and the paper uses 10
    #[arg(long, value_name = "W", default_value_t = Problem::default().link_weight)]
    link_weight: f64,

    /// A table of how often walks start at each node; unlisted nodes get 0 [default: uniform]
    #[arg(long, value_name = "FILE")]
    start_weights: Option<PathBuf>,

    /// The column of numbers in --start-weights, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "start_weights")]
    start_column: Option<String>,

    /// A list of the only nodes that may link
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,

    /// A list of nodes that may not link
    #[arg(long, value_name = "FILE")]
    exclude: Option<PathBuf>,

    /// A list of nodes whose links are already decided, outside the budget
    #[arg(long, value_name = "FILE")]
    keep: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ObjectiveName {
    Ap,
    Ht,
    Mix,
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
            link_weight: self.link_weight,
            start_weights: node_values(self.start_weights.as_deref(), self.start_column.as_deref()),
            candidates: self.candidates.clone().map(NodeList::File),
            exclude: self.exclude.clone().map(NodeList::File),
            keep: self.keep.clone().map(NodeList::File),
            costs,
        };
        problem.check()?;
        Ok(problem)
    }

    pub(in crate::cli) fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.start_weights, &self.candidates, &self.exclude, &self.keep]
            .into_iter()
            .filter_map(Option::as_deref)
    }
}

/// The table that a flag gives, with the column that another may name.
pub(in crate::cli) fn node_values(path: Option<&Path>, column: Option<&str>) -> Option<NodeValues> {
    let path = path?.to_owned();
    Some(match column {
        Some(column) => NodeValues::Column { path, column: column.into() },
        None => NodeValues::File(path),
    })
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
