//! `findable generate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::Console;
use super::options::{ResourceArgs, count};
use super::output;
use crate::error::{Error, Result};
use crate::store::{self, GraphModel, GraphShape};

const EXAMPLES: &str = "\
Examples:
  findable generate --nodes 100k --edges 1M -o edges.tsv
  findable generate --model citation --nodes 50M --edges 1e9 | findable build - -o graph.store";

/// Write a seeded synthetic edge list of any size
#[derive(Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Generate {
    /// The number of nodes
    #[arg(long, value_name = "N", value_parser = count)]
    nodes: u64,

    /// The number of edges, all distinct [default: 10 a node]
    #[arg(long, value_name = "M", value_parser = count)]
    edges: Option<u64>,

    /// power-law has hubs on both sides; in citation, nodes link only to earlier ones
    #[arg(long, default_value = "power-law")]
    model: ModelName,

    /// Add a column of weights
    #[arg(long)]
    weighted: bool,

    /// The seed of all randomness
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    #[command(flatten)]
    resources: ResourceArgs,

    /// Write to this file, in place of standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum ModelName {
    PowerLaw,
    Citation,
}

impl Generate {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let model = match self.model {
            ModelName::PowerLaw => GraphModel::PowerLaw,
            ModelName::Citation => GraphModel::Citation,
        };
        let edges = self.edges.unwrap_or(self.nodes.saturating_mul(10));
        let shape = GraphShape { model, nodes: self.nodes, edges, weighted: self.weighted };
        output::check_files(&[], &[("-o", self.output.as_deref())])?;
        let resources = self.resources.resources(console)?;
        if self.output.is_none() {
            // The rows, or the bars of the command that reads them, would be drawn over.
            console.hide_progress();
        }
        output::write(self.output.as_deref(), &resources, |sink| {
            store::generate(&shape, self.seed, sink.out, &resources).map_err(|error| match error {
                Error::Io { source, .. } => Error::io("write", sink.path)(source),
                other => other,
            })
        })
    }
}
