//! `findable cascades`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::console::Console;
use super::options::{GraphArgs, OutputArgs, ResourceArgs, count};
use super::output;
use crate::cascade::{CascadeModel, CascadeOptions, cascades};
use crate::error::Result;
use crate::job::GraphSummary;
use crate::problem::NodeList;
use crate::report::{CascadeReport, SensorSet};

const EXAMPLES: &str = "\
Examples:
  findable optimize follows.tsv --reverse -k 100 --link-weight 1e12 -o picks.json
  findable cascades follows.tsv --reverse --sources picks.json
  findable cascades graph.store --sources picks.json popular.txt --model independent --count 200k";

/// Measure how many simulated cascades a set of sensors detects, and how soon
#[derive(Args)]
#[command(before_help = EXAMPLES, allow_negative_numbers = true)]
#[command(override_usage = "findable cascades <GRAPH>... --sources <FILE>... [OPTIONS]")]
#[command(next_help_heading = "Cascades")]
pub(super) struct Cascades {
    /// Sets of sensors, which all see the same cascades: lists of nodes, or the CSV or JSON that optimize wrote
    #[arg(long, value_name = "FILE", required = true, num_args = 1..)]
    sources: Vec<PathBuf>,

    /// How a cascade spreads
    #[arg(long, default_value = "walk")]
    model: SpreadName,

    /// The number of cascades, each from a uniformly random node
    #[arg(long, value_name = "N", default_value_t = CascadeOptions::default().count, value_parser = count)]
    count: u64,

    /// The steps after which a cascade stops
    #[arg(long, value_name = "T", default_value_t = CascadeOptions::default().steps)]
    steps: u32,

    /// The same graph and seed give the same cascades
    #[arg(long, value_name = "N", default_value_t = CascadeOptions::default().seed)]
    seed: u64,

    #[command(flatten)]
    graph: GraphArgs,

    #[command(flatten)]
    resources: ResourceArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum SpreadName {
    /// Along one random out-edge at each step
    Walk,
    /// Each newly active node tries each out-edge once, with its transition probability
    Independent,
}

impl Cascades {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let model = match self.model {
            SpreadName::Walk => CascadeModel::Walk,
            SpreadName::Independent => CascadeModel::Independent,
        };
        let options = CascadeOptions { model, count: self.count, steps: self.steps, seed: self.seed };
        options.check()?;
        let graph = self.graph.graph()?;
        let inputs: Vec<_> = self.graph.inputs().chain(self.sources.iter().map(PathBuf::as_path)).collect();
        output::check_files(&inputs, &[("-o", self.output.path())])?;
        let resources = self.resources.resources(console)?;
        let meter = resources.meter();
        let store = graph.open(&resources)?;
        let lists: Vec<_> = self.sources.iter().cloned().map(NodeList::File).collect();
        let sets = (self.sources.iter().zip(cascades(&store, &lists, &options, &resources)?))
            .map(|(path, detection)| SensorSet { name: path.to_string_lossy().into(), detection });
        let report = CascadeReport {
            version: env!("CARGO_PKG_VERSION"),
            graph: GraphSummary::of(&store),
            options: &options,
            sets: sets.collect(),
            stats: meter(),
        };
        self.output.write(&resources, |sink| report.write(self.output.format(), sink))?;
        console.done(&meter());
        Ok(())
    }
}
