//! `findable evaluate`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::console::Console;
use super::options::{
    GraphArgs, OutputArgs, ProblemArgs, ResourceArgs, SamplingArgs, node_values, one_of, own_command,
};
use super::output;
use crate::error::Result;
use crate::job::GraphSummary;
use crate::problem::NodeList;
use crate::report::{self, Answer};
use crate::select::{self, Method};

const EXAMPLES: &str = "\
Examples:
  findable evaluate links.csv --target /new-page --sources my-ideas.txt
  findable evaluate graph.store --sources picks.json --per-node reach.csv
  findable evaluate graph.store --all --method walk --error 0.001";

/// Score a given set of nodes that link to the target
#[derive(Args)]
#[command(before_help = EXAMPLES, allow_negative_numbers = true)]
#[command(group = ArgGroup::new("set").required(true).args(["sources", "all"]))]
#[command(override_usage = "findable evaluate <GRAPH>... <--sources FILE|--all> [OPTIONS]")]
pub(super) struct Evaluate {
    /// A list of nodes, or the CSV or JSON that optimize wrote
    #[arg(long, value_name = "FILE", help_heading = "Sources")]
    sources: Option<PathBuf>,

    /// Every candidate, which shows the most that links can do
    #[arg(long, help_heading = "Sources")]
    all: bool,

    /// A table of the cost of a link from each node; unlisted nodes cost 1
    #[arg(long, value_name = "FILE", help_heading = "Sources")]
    costs: Option<PathBuf>,

    /// The column of numbers in --costs, by name or by number from 1
    #[arg(long, value_name = "COLUMN", requires = "costs", help_heading = "Sources")]
    cost_column: Option<String>,

    #[command(flatten)]
    problem: ProblemArgs,

    /// dp is exact; walk and refine are the paper's estimators
    #[arg(long, default_value = "dp", value_parser = one_of(&["dp", "walk", "refine"]), help_heading = "Method")]
    method: Method,

    #[command(flatten)]
    sampling: SamplingArgs,

    #[command(flatten)]
    graph: GraphArgs,

    #[command(flatten)]
    resources: ResourceArgs,

    /// Check the options, print the memory plan and scratch disk, and stop
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    output: OutputArgs,

    /// Also write each node's probability of arriving and its hitting time
    #[arg(long, value_name = "FILE.csv")]
    per_node: Option<PathBuf>,

    /// Also write a self-contained page with plots
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Evaluate {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut problem =
            self.problem.problem(node_values(self.costs.as_deref(), self.cost_column.as_deref()))?;
        let strategy = self.sampling.strategy(self.method, problem.steps)?;
        let graph = self.graph.graph()?;
        self.check_files()?;
        let resources = self.resources.resources(console)?;
        let meter = resources.meter();
        let store = graph.open(&resources)?;
        problem.adopt_target_label(&store, &resources)?;
        if self.dry_run {
            let footprint = select::footprint_of_evaluation(&store, &problem, &strategy, &resources)?;
            return self.output.print_plan(&footprint, &resources);
        }
        let sources = self.sources.clone().map(NodeList::File);
        let evaluation = select::evaluate(&store, &problem, sources.as_ref(), &strategy, &resources)?;
        let summary = GraphSummary::of(&store);
        let mut answer = Answer::given(&summary, &problem, &strategy, &evaluation);
        answer.stats = meter();
        self.output.write_answer(&answer, &resources, console)?;
        if let Some(path) = &self.per_node {
            output::write(Some(path), &resources, |sink| report::write_per_node(&evaluation, sink))?;
        }
        if let Some(path) = &self.report {
            let captions = answer.captions(&store, &resources)?;
            output::write(Some(path), &resources, |sink| {
                report::write_page(&answer, None, &captions, &own_command(), sink)
            })?;
        }
        console.done(&meter());
        Ok(())
    }

    fn check_files(&self) -> Result<()> {
        let lists = [&self.sources, &self.costs].into_iter().filter_map(Option::as_deref);
        let inputs: Vec<_> = self.graph.inputs().chain(self.problem.inputs()).chain(lists).collect();
        let outputs = [
            ("-o", self.output.path()),
            ("--per-node", self.per_node.as_deref()),
            ("--report", self.report.as_deref()),
        ];
        output::check_files(&inputs, &outputs)
    }
}
