//! The summary of a batch: a row a job.

use super::answer::{Answer, objective_name};
use super::csv::CsvRows;
use super::sink::Sink;
use crate::error::Result;
use crate::job::batch::{Job, Status};

const HEADINGS: [&str; 16] = [
    "job",
    "status",
    "target",
    "objective",
    "sources",
    "cost",
    "before_ap",
    "after_ap",
    "before_ht",
    "after_ht",
    "gain",
    "upper_bound",
    "certified_share",
    "seconds",
    "file",
    "error",
];

/// What the summary and the index page say of one job.
pub(crate) struct SummaryRow<'a> {
    pub job: &'a Job,
    pub status: Status,
    /// The names of the job's result file and of its page, where it has them.
    pub file: Option<String>,
    pub page: Option<String>,
}

impl SummaryRow<'_> {
    pub(super) fn status_name(&self) -> &'static str {
        match self.status {
            Status::Done(_) => "done",
            Status::Failed(_) => "failed",
            Status::Pending => "pending",
        }
    }

    fn answer(&self) -> Option<Answer<'_>> {
        let Status::Done(record) = &self.status else { return None };
        Some(Answer::picked(&record.graph, &self.job.request, &record.solution))
    }
}

pub(crate) fn write_summary<'a>(rows: impl Iterator<Item = SummaryRow<'a>>, sink: &mut Sink) -> Result<()> {
    let mut csv = CsvRows::new(sink, &HEADINGS)?;
    for row in rows {
        let problem = &row.job.request.problem;
        csv.text(&row.job.name)?
            .text(row.status_name())?
            .text(problem.target.as_deref().unwrap_or_default())?;
        csv.text(objective_name(problem))?;
        for figure in row.answer().and_then(|answer| figures(&answer)).unwrap_or([f64::NAN; 10]) {
            csv.number(figure)?;
        }
        let error = if let Status::Failed(error) = &row.status { error.as_str() } else { "" };
        csv.text(row.file.as_deref().unwrap_or_default())?.text(error)?.end_row(&[])?;
    }
    csv.finish()
}

fn figures(answer: &Answer) -> Option<[f64; 10]> {
    let solution = answer.solution()?;
    let Answer { before, after, .. } = answer;
    Some([
        answer.source_count as f64,
        answer.cost,
        before.ap,
        after.ap,
        before.ht,
        after.ht,
        answer.gain,
        solution.upper_bound,
        solution.certified_share(),
        answer.stats.seconds,
    ])
}
