//! `findable batch`.

mod file;
mod results;
mod settings;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{Args, ValueHint};

use self::file::JobsFile;
use self::results::Results;
use super::console::Console;
use super::options::ResourceArgs;
use super::output;
use crate::error::{Error, Result};
use crate::job::batch::{Batch, OpenGraphs, Part, Records, Status};
use crate::report::text::counted;
use crate::report::{DryRun, Format};
use crate::resources::Resources;

/// The summary is brought up to date between jobs, but at most this often.
const SUMMARY_INTERVAL: Duration = Duration::from_secs(10);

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

/// How the jobs of this run ended.
#[derive(Default)]
struct Tally {
    computed: u64,
    skipped: u64,
    failed: u64,
}

impl BatchCommand {
    pub(super) fn run(self, console: &Console) -> Result<ExitCode> {
        let resources = self.resources.resources(console)?;
        let results = Results::new(&self.output, self.format, self.report, &resources)?;
        let mut graphs = OpenGraphs::default();
        let JobsFile { jobs, inputs, leases: _leases } = JobsFile::read(&self.jobs, &mut graphs, &resources)?;
        results.check(&jobs, &inputs)?;
        let mut batch = Batch::check(jobs, graphs, &resources)?;
        let faulty = self.tell_faults(&batch, console)?;
        if self.dry_run {
            if let Some(plan) = batch.hungriest_plan() {
                output::print_plan(
                    &DryRun { plan, store_bytes: None, resources: &resources },
                    Format::Table,
                )?;
            }
            console.note(&format!("checked {}", counted(batch.jobs().len() as u64, "job")));
            return Ok(ExitCode::SUCCESS);
        }
        let records = Records::open(&self.output, self.part, &resources)?;
        let outcome = self.run_jobs(&mut batch, &records, &results, &resources, console);
        let summary = results.summarise(&batch, &records);
        let Tally { computed, skipped, failed } = outcome?;
        let failed = failed + faulty;
        summary?;
        console.note(&format!(
            "{} done, {skipped} skipped as already done, {failed} failed; see {}",
            counted(computed, "job"),
            results.summary_path().display()
        ));
        Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    /// Names every job that failed its check, and counts those of this part.
    fn tell_faults(&self, batch: &Batch, console: &Console) -> Result<u64> {
        let all = batch.jobs().len();
        let faults: Vec<_> =
            (0..all).filter_map(|job| Some((&batch.jobs()[job].name, batch.fault(job)?))).collect();
        faults.iter().for_each(|(name, fault)| console.error(&format!("job {name}: {fault}")));
        if !faults.is_empty() && !self.keep_going {
            let cause = format!(
                "{} of {} failed the check, so none was started",
                faults.len(),
                counted(all as u64, "job")
            );
            return Err(Error::invalid(cause, "mend them, or add --keep-going to run the others"));
        }
        Ok(self.part.jobs(all).filter(|&job| batch.fault(job).is_some()).count() as u64)
    }

    /// Fails only if it is interrupted.
    fn run_jobs(
        &self,
        batch: &mut Batch,
        records: &Records,
        results: &Results,
        resources: &Resources,
        console: &Console,
    ) -> Result<Tally> {
        for job in self.part.jobs(batch.jobs().len()) {
            if !matches!(batch.status(job, records), Status::Done(_)) {
                results.withdraw(&batch.jobs()[job]);
            }
        }
        let groups = batch.groups(self.part);
        let stage = resources.stage("running jobs", Some(groups.iter().map(Vec::len).sum::<usize>() as u64));
        let (mut tally, mut summarised) = (Tally::default(), None::<Instant>);
        for group in groups {
            let failed_before = tally.failed;
            for &job in &group {
                resources.check_cancelled()?;
                if summarised.is_none_or(|time| time.elapsed() >= SUMMARY_INTERVAL) {
                    // If this fails, so will the last attempt, which is reported.
                    let _ = results.summarise(batch, records);
                    summarised = Some(Instant::now());
                }
                let outcome = batch.run(job, records, self.report);
                let name = &batch.jobs()[job].name;
                match outcome.and_then(|(record, is_new)| {
                    results.publish(&batch.jobs()[job], &record).map(|()| is_new)
                }) {
                    Ok(true) => {
                        tally.computed += 1;
                        console.note(&format!("job {name}: done"));
                    }
                    Ok(false) => tally.skipped += 1,
                    Err(Error::Cancelled) => return Err(Error::Cancelled),
                    Err(error) => {
                        tally.failed += 1;
                        console.error(&format!("job {name}: {error}"));
                        batch.fail(job, &error, records);
                    }
                }
                stage.advance(1);
            }
            if tally.failed == failed_before {
                batch.forget_steps(group[0], records);
            }
        }
        if tally.failed == 0 {
            records.remove_checkpoints();
        }
        Ok(tally)
    }
}
