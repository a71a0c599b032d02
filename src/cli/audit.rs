//! `findable audit`.

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::options::{GraphArgs, OutputArgs, ResourceArgs, VisitArgs, count, own_command};
use super::output;
use crate::error::Result;
use crate::plan::audit;
use crate::report::{self, AuditReport, Nouns};

const EXAMPLES: &str = "\
Examples:
  findable audit all_inlinks.csv
  findable audit public/ -n 100 --report buried.html
  findable audit graph.store -n 1000 -o buried.csv
  findable audit graph.store --all --start-weights visits.csv -o every-page.csv";

/// List the nodes that walks visit least
#[derive(Args)]
#[command(before_help = EXAMPLES, allow_negative_numbers = true)]
#[command(override_usage = "findable audit <GRAPH>... [-n N|--all] [OPTIONS]")]
pub(super) struct Audit {
    /// The number of nodes to list
    #[arg(short, value_name = "N", default_value_t = 20, value_parser = count, help_heading = "Nodes")]
    n: u64,

    /// List every node
    #[arg(long, conflicts_with = "n", help_heading = "Nodes")]
    all: bool,

    #[command(flatten)]
    walks: VisitArgs,

    #[command(flatten)]
    graph: GraphArgs,

    #[command(flatten)]
    resources: ResourceArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Also write a self-contained page: what is buried, and a plot of how unevenly visits fall
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Audit {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let options = self.walks.options();
        let graph = self.graph.graph()?;
        options.problem().check()?;
        let inputs: Vec<_> = self.graph.inputs().chain(self.walks.inputs()).collect();
        output::check_files(&inputs, &[("-o", self.output.path()), ("--report", self.report.as_deref())])?;
        let resources = self.resources.resources(console)?;
        let meter = resources.meter();
        let store = graph.open(&resources)?;
        let audit = audit(&store, &options, &resources)?;
        let count = (!self.all).then_some(self.n);
        let report = AuditReport {
            options: &options,
            audit: &audit,
            nouns: Nouns::for_store(&store, &resources)?,
            count,
            stats: meter(),
        };
        self.output.write(&resources, |sink| report.write(self.output.format(), sink))?;
        self.output.tell_gist([report.summary()], console);
        if let Some(path) = &self.report {
            output::write(Some(path), &resources, |sink| {
                report::write_audit_page(&report, &own_command(), sink)
            })?;
        }
        console.done(&meter());
        Ok(())
    }
}
