//! `findable plan`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::console::Console;
use super::options::{
    CandidateArgs, GraphArgs, OutputArgs, RelatedByName, ResourceArgs, RunArgs, VisitArgs, count, own_command,
};
use super::output;
use crate::error::Result;
use crate::patch::Patch;
use crate::plan::{PlanOptions, Planner, Targets};
use crate::problem::{NodeList, NodePairs};
use crate::report::{self, PlanReport};

const EXAMPLES: &str = "\
Examples:
  findable plan content/ --least-found 20 --report plan.html --patch links.diff
  findable plan all_inlinks.csv --least-found 100 -o links.csv --report plan.html
  findable plan graph.store --targets buried.csv --per-target 3 --per-source 2 -k 5000
  findable plan graph.store --targets new.txt --pairs similar.csv --checkpoint progress";

/// Choose links for many targets together, under caps
#[derive(Args)]
#[command(before_help = EXAMPLES, allow_negative_numbers = true)]
#[command(group = ArgGroup::new("which").required(true).args(["targets", "least_found"]))]
#[command(override_usage = "findable plan <GRAPH>... <--targets FILE|--least-found N> [OPTIONS]")]
#[command(next_help_heading = "Targets and caps")]
pub(super) struct PlanCommand {
    /// A list of nodes, a table with a priority column, or the CSV or JSON that audit wrote
    #[arg(long, value_name = "FILE")]
    targets: Option<PathBuf>,

    /// Take the N least-visited nodes for targets
    #[arg(long, value_name = "N", value_parser = count)]
    least_found: Option<u64>,

    /// The most new links to one target
    #[arg(long, value_name = "N", default_value_t = defaults().per_target)]
    per_target: u32,

    /// The most new links from one source
    #[arg(long, value_name = "N", default_value_t = defaults().per_source)]
    per_source: u32,

    /// The most new links in all
    #[arg(short, alias = "k", value_name = "TOTAL", value_parser = count)]
    k: Option<u64>,

    /// A table of source, target and optionally relevance: only these links may be chosen [default: related nodes]
    #[arg(long, value_name = "FILE")]
    pairs: Option<PathBuf>,

    /// What relates a source to its target: words, where the graph has any, and links; or links alone
    #[arg(long, value_name = "words|links", default_value = "words", hide_possible_values = true)]
    related_by: RelatedByName,

    /// The share of its source's clicks that a link of relevance 1 takes
    #[arg(long, value_name = "F", default_value_t = defaults().link_share)]
    link_share: f64,

    #[command(flatten)]
    candidates: CandidateArgs,

    #[command(flatten)]
    walks: VisitArgs,

    #[command(flatten)]
    graph: GraphArgs,

    #[command(flatten)]
    resources: ResourceArgs,

    #[command(flatten)]
    run: RunArgs,

    #[command(flatten)]
    output: OutputArgs,

    /// Also write a self-contained page, with the links grouped by the page to edit
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,

    /// For a folder of pages: also write a diff that makes the links, for git apply or patch -p1 there
    #[arg(long, value_name = "FILE")]
    patch: Option<PathBuf>,
}

fn defaults() -> PlanOptions {
    PlanOptions::new(Targets::LeastFound(1))
}

impl PlanCommand {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let options = self.options();
        let graph = self.graph.graph()?;
        options.check()?;
        self.check_files()?;
        let resources = self.resources.resources(console)?;
        let meter = resources.meter();
        let patch = Patch::if_asked(&graph, self.patch.as_deref(), &resources)?;
        let store = graph.open(&resources)?;
        let planner = Planner::prepare(&store, &options, &resources)?;
        if self.run.dry_run {
            return self.output.print_plan(&planner.footprint(), &resources);
        }
        let plan =
            self.run.resumably(planner.identity(), &resources, console, |journal| planner.run(journal))?;
        let report = PlanReport::new(&options, &plan, meter())?;
        self.output.write(&resources, |sink| report.write(self.output.format(), sink))?;
        self.output.tell_gist(report.gist()?, console);
        if let Some(path) = &self.report {
            output::write(Some(path), &resources, |sink| {
                report::write_plan_page(&report, &own_command(), sink)
            })?;
        }
        if let Some(patch) = &patch {
            patch.write_plan(&plan, &resources)?;
        }
        console.done(&meter());
        Ok(())
    }

    fn options(&self) -> PlanOptions {
        let listed = self.targets.clone().map(|path| Targets::List(NodeList::File(path)));
        PlanOptions {
            targets: listed.unwrap_or(Targets::LeastFound(self.least_found.unwrap_or(0))),
            walks: self.walks.options(),
            per_target: self.per_target,
            per_source: self.per_source,
            total: self.k,
            link_share: self.link_share,
            pairs: self.pairs.clone().map(NodePairs::File),
            related_by: self.related_by.into(),
            candidates: self.candidates.candidates(),
            exclude: self.candidates.exclude(),
            exclude_matching: self.candidates.exclude_matching.clone(),
            only_matching: self.candidates.only_matching.clone(),
            checkpoint: self.run.checkpoint.clone(),
            needs_anchors: self.patch.is_some(),
        }
    }

    fn check_files(&self) -> Result<()> {
        let tables = [&self.targets, &self.pairs].into_iter().filter_map(Option::as_deref);
        let inputs: Vec<_> = self
            .graph
            .inputs()
            .chain(self.walks.inputs())
            .chain(self.candidates.inputs())
            .chain(tables)
            .collect();
        output::check_files(
            &inputs,
            &[
                ("-o", self.output.path()),
                ("--report", self.report.as_deref()),
                ("--patch", self.patch.as_deref()),
            ],
        )?;
        self.run.check_folder()
    }
}
