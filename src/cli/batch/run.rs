//! Running the jobs of a batch one after another, and keeping its files up to date.

use std::time::{Duration, Instant};

use super::patches::Patches;
use super::results::Results;
use crate::cli::console::Console;
use crate::error::{Error, Result};
use crate::job::batch::{Batch, Part, Records, Status};
use crate::resources::Resources;

/// The summary is brought up to date between jobs, but at most this often, and more rarely if
/// that would take over a twentieth of the time.
const SUMMARY_INTERVAL: Duration = Duration::from_secs(10);

pub(super) struct BatchRun<'a> {
    pub batch: Batch,
    pub records: Records,
    pub results: Results<'a>,
    pub patches: Patches,
    pub resources: &'a Resources,
    pub console: &'a Console,
}

/// How the jobs of a run ended.
#[derive(Default)]
pub(super) struct JobCounts {
    pub computed: u64,
    pub skipped: u64,
    pub failed: u64,
}

impl BatchRun<'_> {
    /// Runs the jobs of one part, and writes the summary however that ends.
    pub(super) fn part(mut self, part: Part) -> Result<JobCounts> {
        let mut counts = JobCounts::default();
        for job in part.jobs(self.batch.jobs().len()) {
            self.renew_files(job);
            counts.failed += u64::from(self.batch.fault(job).is_some());
        }
        let outcome = self.groups(&self.batch.groups(part), &mut counts);
        if outcome.is_err() {
            self.console.note("progress is saved; repeat the command to go on");
        } else if counts.failed == 0 {
            self.records.remove_checkpoints();
        }
        outcome.and(self.results.summarise(&self.batch, &self.records)).map(|()| counts)
    }

    /// Sees to it that nothing left by an earlier version of the job passes for its result.
    fn renew_files(&self, position: usize) {
        let job = &self.batch.jobs()[position];
        match self.batch.status(position, &self.records) {
            Status::Done(record) if self.results.publish(job, &record).is_ok() => {}
            _ => self.results.withdraw(job),
        }
    }

    /// Fails only if it is interrupted.
    fn groups(&mut self, groups: &[Vec<usize>], counts: &mut JobCounts) -> Result<()> {
        let stage =
            self.resources.stage("running jobs", Some(groups.iter().map(|group| group.len() as u64).sum()));
        let mut summary_due = Instant::now();
        for group in groups {
            let failed_before = counts.failed;
            for &job in group {
                let now = Instant::now();
                if now >= summary_due {
                    // If this fails, so will the last attempt, which is reported.
                    let _ = self.results.summarise(&self.batch, &self.records);
                    summary_due = now + SUMMARY_INTERVAL.max(20 * now.elapsed());
                }
                self.job(job, counts)?;
                stage.advance(1);
            }
            if counts.failed == failed_before {
                self.batch.forget_steps(group[0], &self.records);
            }
        }
        Ok(())
    }

    fn job(&mut self, position: usize, counts: &mut JobCounts) -> Result<()> {
        self.resources.check_cancelled()?;
        let outcome = self.batch.run(position, &self.records, self.results.has_pages);
        let job = &self.batch.jobs()[position];
        let published = outcome.and_then(|(record, is_new)| {
            self.results.publish(job, &record)?;
            self.patches.write(job, &record, self.resources)?;
            Ok(is_new)
        });
        match published {
            Ok(true) => {
                counts.computed += 1;
                self.console.note(&format!("job {}: done", job.name));
            }
            Ok(false) => counts.skipped += 1,
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => {
                counts.failed += 1;
                self.console.error(&format!("job {}: {error}", job.name));
                self.batch.fail(position, &error, &self.records);
            }
        }
        Ok(())
    }
}
