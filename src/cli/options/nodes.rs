//! Where walks start, and which nodes may link.

use std::path::{Path, PathBuf};

use clap::Args;

use crate::plan::AuditOptions;
use crate::problem::{NodeList, NodeValues};

#[derive(Args)]
pub(in crate::cli) struct StartArgs {
    /// A table of how often walks start at each node; unlisted nodes get 0 [default: uniform]
    #[arg(long, value_name = "FILE")]
    start_weights: Option<PathBuf>,

    /// The column of numbers in --start-weights, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "start_weights")]
    start_column: Option<String>,
}

impl StartArgs {
    pub(super) fn weights(&self) -> Option<NodeValues> {
        node_values(self.start_weights.as_deref(), self.start_column.as_deref())
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.start_weights.as_deref().into_iter()
    }
}

/// Walks that stop at no target, and the nodes that they may leave buried.
#[derive(Args)]
#[command(next_help_heading = "Walks")]
pub(in crate::cli) struct VisitArgs {
    /// The steps after which a walk gives up
    #[arg(long, value_name = "T", default_value_t = AuditOptions::default().steps)]
    steps: u32,

    /// The chance of leaving before each step; walks also end at dead ends
    #[arg(long, value_name = "P", default_value_t = AuditOptions::default().leave)]
    leave: f64,

    #[command(flatten)]
    start: StartArgs,

    /// Nodes whose label or path matches may stay buried, such as '/author/*'; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Nodes")]
    exclude_targets_matching: Vec<String>,
}

impl VisitArgs {
    pub(in crate::cli) fn options(&self) -> AuditOptions {
        AuditOptions {
            steps: self.steps,
            leave: self.leave,
            start_weights: self.start.weights(),
            exclude_targets_matching: self.exclude_targets_matching.clone(),
        }
    }

    pub(in crate::cli) fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.start.inputs()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Candidates")]
pub(in crate::cli) struct CandidateArgs {
    /// A list of the only nodes that may link
    #[arg(long, value_name = "FILE")]
    candidates: Option<PathBuf>,

    /// A list of nodes that may not link
    #[arg(long, value_name = "FILE")]
    exclude: Option<PathBuf>,

    /// Nodes whose label or path matches may not link, such as '/tag/*'; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub exclude_matching: Vec<String>,

    /// Only nodes whose label or path matches may link; may be repeated
    #[arg(long, value_name = "GLOB")]
    pub only_matching: Vec<String>,
}

impl CandidateArgs {
    pub(in crate::cli) fn candidates(&self) -> Option<NodeList> {
        self.candidates.clone().map(NodeList::File)
    }

    pub(in crate::cli) fn exclude(&self) -> Option<NodeList> {
        self.exclude.clone().map(NodeList::File)
    }

    pub(in crate::cli) fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.candidates, &self.exclude].into_iter().filter_map(Option::as_deref)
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
