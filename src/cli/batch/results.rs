//! The files that a batch leaves for its user.
//!
//! They are all made from the batch's records, so one that is lost, altered or out of date is
//! simply made again.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::cli::output::{self, resolved};
use crate::error::{Error, Result};
use crate::job::batch::{Batch, Job, Record, Records, Status};
use crate::report::{self, Answer, Format, Sink, SummaryRow};
use crate::resources::Resources;

const SUMMARY: &str = "summary.csv";
const INDEX: &str = "index.html";
const PAGE: &str = "html";

pub(super) struct Results<'a> {
    folder: &'a Path,
    format: Format,
    pub has_pages: bool,
    resources: &'a Resources,
}

impl<'a> Results<'a> {
    pub(super) fn new(
        folder: &'a Path,
        format: Format,
        has_pages: bool,
        resources: &'a Resources,
    ) -> Result<Self> {
        output::check_folder("-o", folder)?;
        Ok(Self { folder, format, has_pages, resources })
    }

    /// Refuses a batch that would overwrite or withdraw one of its own inputs.
    pub(super) fn check(&self, jobs: &[Job], inputs: &HashSet<PathBuf>) -> Result<()> {
        let inputs: HashSet<PathBuf> = inputs.iter().map(|input| resolved(input)).collect();
        let shared = [self.folder.into(), self.summary_path(), self.folder.join(INDEX)];
        let mut outputs = shared.into_iter().chain(jobs.iter().flat_map(|job| self.possible_paths(job)));
        match outputs.find(|output| inputs.contains(&resolved(output))) {
            Some(clash) => {
                let cause = format!("{} is both an input and a result", clash.display());
                Err(Error::invalid(cause, "name another folder with -o"))
            }
            None => Ok(()),
        }
    }

    pub(super) fn summary_path(&self) -> PathBuf {
        self.folder.join(SUMMARY)
    }

    /// Removes what an earlier version of the job left, so that it cannot pass for its result.
    pub(super) fn withdraw(&self, job: &Job) {
        for path in self.possible_paths(job) {
            let _ = fs::remove_file(path);
        }
    }

    pub(super) fn publish(&self, job: &Job, record: &Record) -> Result<()> {
        let answer = Answer::picked(&record.graph, &job.request, &record.solution);
        self.refresh(&self.path(job, self.format.extension()), |sink| {
            report::write_answer(&answer, self.format, sink)
        })?;
        let page = self.path(job, PAGE);
        if self.has_pages || page.exists() {
            self.refresh(&page, |sink| {
                report::write_page(&answer, record.comparison.as_ref(), &record.captions, &job.command, sink)
            })?;
        }
        Ok(())
    }

    /// Writes the summary and the index, for the jobs of all parts.
    pub(super) fn summarise(&self, batch: &Batch, records: &Records) -> Result<()> {
        let rows = batch.jobs().iter().enumerate().map(|(position, job)| {
            let name =
                |extension| Some(file_name(job, extension)).filter(|name| self.folder.join(name).is_file());
            match (batch.status(position, records), name(self.format.extension())) {
                (status @ Status::Done(_), file @ Some(_)) => {
                    SummaryRow { job, status, file, page: name(PAGE) }
                }
                (Status::Done(_), None) => {
                    SummaryRow { job, status: Status::Pending, file: None, page: None }
                }
                (status, _) => SummaryRow { job, status, file: None, page: None },
            }
        });
        records.in_turn(|| {
            output::write(Some(&self.summary_path()), self.resources, |sink| {
                report::write_summary(rows.clone(), sink)
            })?;
            output::write(Some(&self.folder.join(INDEX)), self.resources, |sink| {
                report::write_index(rows.clone(), sink)
            })
        })
    }

    /// Writes the file, unless it already holds just these bytes.
    fn refresh(&self, path: &Path, fill: impl FnOnce(&mut Sink) -> Result<()>) -> Result<()> {
        let mut bytes = Vec::new();
        fill(&mut Sink::file(&mut bytes, path))?;
        let has_length = fs::metadata(path).is_ok_and(|found| found.len() == bytes.len() as u64);
        if has_length && fs::read(path).is_ok_and(|found| found == bytes) {
            return Ok(());
        }
        output::write(Some(path), self.resources, |sink| sink.with(|out| out.write_all(&bytes)))
    }

    fn path(&self, job: &Job, extension: &str) -> PathBuf {
        self.folder.join(file_name(job, extension))
    }

    /// The files that a batch may write for the job: in this run's format, and its page.
    fn possible_paths(&self, job: &Job) -> [PathBuf; 2] {
        [self.format.extension(), PAGE].map(|extension| self.path(job, extension))
    }
}

fn file_name(job: &Job, extension: &str) -> String {
    format!("{}.{extension}", job.name)
}
