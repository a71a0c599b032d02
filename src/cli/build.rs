//! `findable build`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::console::Console;
use super::options::{ReadingArgs, ResourceArgs};
use super::output;
use crate::error::Result;
use crate::report::{self, DryRun, Format};
use crate::resources::Resources;
use crate::select::{Footprint, Structure};
use crate::store::{BuildEstimate, BuildOptions, Store};

const EXAMPLES: &str = "\
Examples:
  findable build edges.txt.gz --undirected -o graph.store
  findable build cites.csv --text abstracts.csv -o papers.store
  findable build parts/ -o graph.store --memory 512MiB --force
  findable generate --nodes 1M --edges 10M | findable build - -o graph.store";

/// Shard edge files or pages into a store, which later jobs open at once
#[derive(Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct Build {
    /// Edge files, or folders of them ('-' is standard input)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// The folder to write
    #[arg(short, long, value_name = "STORE", value_hint = ValueHint::DirPath, help_heading = "Store")]
    output: PathBuf,

    /// Replace the store that is there; any other folder is never overwritten
    #[arg(long, help_heading = "Store")]
    force: bool,

    /// Nodes in each shard's interval, a power of two up to 131072 [default: by the node count]
    #[arg(long, value_name = "N", help_heading = "Store")]
    interval_nodes: Option<u32>,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    resources: ResourceArgs,

    /// Print the memory limit and an estimate of the disk needed, and stop
    #[arg(long)]
    dry_run: bool,

    /// The form in which to describe the store
    #[arg(long, default_value = "table", help_heading = "Output")]
    format: Format,
}

impl Build {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let reading = self.reading.options()?;
        let inputs: Vec<_> = self.files.iter().chain(&reading.text).map(PathBuf::as_path).collect();
        output::check_inputs(&inputs)?;
        let resources = self.resources.resources(console)?;
        let meter = resources.meter();
        if self.dry_run {
            return self.print_plan(&resources);
        }
        let options = BuildOptions {
            reading,
            force: self.force,
            interval_nodes: self.interval_nodes,
            text_frame: None,
        };
        let store = Store::build(&self.files, &self.output, &options, &resources)?;
        output::print(|sink| report::write_store_info(store.info(), Some(meter()), self.format, sink))?;
        console.done(&meter());
        Ok(())
    }

    fn print_plan(&self, resources: &Resources) -> Result<()> {
        let BuildEstimate { store_bytes, scratch_bytes } = Store::estimate_build(&self.files, resources)?;
        let buffers = Structure {
            name: "reading and sorting",
            bytes: resources.spare() as u64,
            in_memory: true,
            is_at_most: false,
        };
        let footprint =
            Footprint { memory: vec![buffers], least_scratch_bytes: scratch_bytes, scratch_bytes };
        resources.note(
            "the disk figures are the least needed: compression, pipes, weights and long labels add to them",
        );
        output::print_plan(
            &DryRun { footprint: &footprint, store_bytes: Some(store_bytes), resources },
            self.format,
        )?;
        resources.require_disk(&self.output, store_bytes)
    }
}
