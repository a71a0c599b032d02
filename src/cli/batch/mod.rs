//! `findable batch`.

mod file;
mod patches;
mod results;
mod run;
mod settings;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};

use self::file::JobsFile;
use self::patches::Patches;
use self::results::Results;
use self::run::{BatchRun, JobCounts};
use super::console::Console;
use super::options::ResourceArgs;
use super::output;
use crate::error::{Error, Result};
use crate::job::batch::{Batch, OpenGraphs, Part, Records};
use crate::report::text::counted;
use crate::report::{DryRun, Format};

const EXAMPLES: &str = "\
Examples:
  findable batch jobs.toml -o results
  findable batch jobs.toml -o results --part 2/8 --memory 1GiB

The keys of JOBS.toml are the flags of optimize, and its paths are relative to it:
  graph = \"site.store\"        # keys at the top are defaults for all jobs
  k = 10
  targets = \"targets.txt\"     # one job a line

  [[job]]
  name = \"launch\"
  target = \"/new-page\"
  objective = \"ht\"";

/// Run many optimizations; repeat the command to go on where it stopped
#[derive(Args)]
#[command(before_help = EXAMPLES)]
pub(super) struct BatchCommand {
    /// The file that lists the jobs
    #[arg(value_name = "JOBS.toml")]
    jobs: PathBuf,

    /// Run only this share of the jobs; all parts may write to one folder
    #[arg(long, value_name = "I/N", default_value = "1/1", help_heading = "Jobs")]
    part: Part,

    /// Run the sound jobs even if others fail their checks
    #[arg(long, help_heading = "Jobs")]
    keep_going: bool,

    #[command(flatten)]
    resources: ResourceArgs,

    /// Check every job, print the plan of the one that needs most disk, and stop
    #[arg(long)]
    dry_run: bool,

    /// The folder for a result file a job, summary.csv and index.html
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Output")]
    output: PathBuf,

    /// The form of each job's result file
    #[arg(long, default_value = "json", help_heading = "Output")]
    format: Format,

    /// Also write a page with plots for each job
    #[arg(long, help_heading = "Output")]
    report: bool,
}

impl BatchCommand {
    pub(super) fn run(self, console: &Console) -> Result<ExitCode> {
        let resources = &self.resources.resources(console)?;
        let results = Results::new(&self.output, self.format, self.report, resources)?;
        let mut graphs = OpenGraphs::default();
        let JobsFile { jobs, inputs, leases: _leases } = JobsFile::read(&self.jobs, &mut graphs, resources)?;
        results.check(&jobs, &inputs)?;
        let patches = Patches::check(&jobs, &inputs, resources)?;
        let batch = Batch::check(jobs, graphs, resources)?;
        self.tell_faults(&batch, console)?;
        if self.dry_run {
            if let Some(footprint) = batch.hungriest() {
                output::print_plan(&DryRun { footprint, store_bytes: None, resources }, Format::Table)?;
            }
            console.note(&format!("checked {}", counted(batch.jobs().len() as u64, "job")));
            return Ok(ExitCode::SUCCESS);
        }
        let records = Records::open(&self.output, self.part, resources)?;
        let summary = results.summary_path();
        let JobCounts { computed, skipped, failed } =
            BatchRun { batch, records, results, patches, resources, console }.part(self.part)?;
        let computed = counted(computed, "job");
        console.note(&format!(
            "{computed} done, {skipped} skipped as already done, {failed} failed; see {}",
            summary.display()
        ));
        Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    /// Names the jobs that failed their check, with neighbours that share a fault on one line.
    fn tell_faults(&self, batch: &Batch, console: &Console) -> Result<()> {
        let jobs = batch.jobs().iter().enumerate();
        let faults: Vec<_> =
            jobs.filter_map(|(position, job)| Some((&job.name, batch.fault(position)?))).collect();
        for alike in faults.chunk_by(|a, b| a.1 == b.1) {
            let (name, fault) = alike[0];
            let others =
                if alike.len() > 1 { format!(" and {} more", alike.len() - 1) } else { String::new() };
            console.error(&format!("job {name}{others}: {fault}"));
        }
        if faults.is_empty() || self.keep_going {
            return Ok(());
        }
        let all = counted(batch.jobs().len() as u64, "job");
        let cause = format!("{} of {all} failed the check, so none was started", faults.len());
        Err(Error::invalid(cause, "mend them, or add --keep-going to run the others"))
    }
}
