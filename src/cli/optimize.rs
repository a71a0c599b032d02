//! `findable optimize`.

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::options::{JobArgs, OutputArgs, ResourceArgs, RunArgs, own_command};
use super::output;
use crate::error::Result;
use crate::job::GraphSummary;
use crate::patch::Patch;
use crate::report::{self, Answer};

const EXAMPLES: &str = "\
Examples:
  findable optimize edges.txt.gz --undirected -k 20
  findable optimize public/ --target /sale -k 10 --related --leave 0.3 --report links.html
  findable optimize notes/ --about draft.md -k 5 --related --leave 0.3
  findable optimize follows.tsv --reverse --costs prices.csv --budget 500 -o picks.csv
  findable optimize graph.store -k 200 --memory 256MiB --checkpoint progress";

/// Choose the nodes that should link to the target
#[derive(Args)]
#[command(before_help = EXAMPLES, allow_negative_numbers = true)]
#[command(override_usage = "findable optimize <GRAPH>... <-k N|--budget B> [OPTIONS]")]
pub(super) struct Optimize {
    #[command(flatten)]
    job: JobArgs,

    #[command(flatten)]
    resources: ResourceArgs,

    #[command(flatten)]
    run: RunArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Also write a self-contained page with plots
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Optimize {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let mut request = self.job.request()?;
        let graph = self.job.graph.graph()?;
        output::check_files(
            &self.job.inputs(),
            &[
                ("-o", self.output.path()),
                ("--report", self.report.as_deref()),
                ("--patch", self.job.patch.as_deref()),
            ],
        )?;
        self.run.check_folder()?;
        let resources = self.resources.resources(console)?;
        let meter = resources.meter();
        let patch = Patch::if_asked(&graph, self.job.patch.as_deref(), &resources)?;
        if patch.is_some() {
            Patch::check_target(&request.problem)?;
        }
        let store = graph.open(&resources)?;
        request.problem.adopt_target_label(&store, &resources)?;
        let optimization = request.prepare(&store, &resources)?;
        if self.run.dry_run {
            return self.output.print_plan(&optimization.footprint(), &resources);
        }
        let summary = GraphSummary::of(&store);
        self.run.resumably(&optimization.identity(), &resources, console, |journal| {
            let solution = optimization.run(journal)?;
            let mut answer = Answer::picked(&summary, &request, &solution);
            answer.stats = meter();
            self.output.write_answer(&answer, &resources, console)?;
            if let Some(patch) = &patch {
                patch.write_solution(&request.problem, &solution, &resources)?;
            }
            let Some(path) = &self.report else { return Ok(()) };
            let comparison = optimization.compare(&solution, journal)?;
            let captions = answer.captions(&store, &resources)?;
            output::write(Some(path), &resources, |sink| {
                report::write_page(&answer, Some(&comparison), &captions, &own_command(), sink)
            })
        })?;
        console.done(&meter());
        Ok(())
    }
}
