//! The index page of a batch.

use askama::Template;

use crate::error::Result;
use crate::job::batch::Status;
use crate::report::text::{counted, grouped, harmless};
use crate::report::{Sink, SummaryRow};

const PICKS_SHOWN: usize = 5;

#[derive(Template)]
#[template(path = "index.html")]
struct Index<'a> {
    title: String,
    /// Makes one entry at a time, since the results of all jobs need not fit in memory.
    entries: &'a dyn Fn() -> Box<dyn Iterator<Item = JobSummary> + 'a>,
}

struct JobSummary {
    name: String,
    status: &'static str,
    account: String,
    picks: String,
    file: Option<String>,
    page: Option<String>,
}

pub(crate) fn write_index<'a>(
    rows: impl Iterator<Item = SummaryRow<'a>> + Clone,
    sink: &mut Sink,
) -> Result<()> {
    let (all, done) = rows
        .clone()
        .fold((0, 0), |(all, done), row| (all + 1, done + u64::from(matches!(row.status, Status::Done(_)))));
    let title = format!("{} of {} done", grouped(done), counted(all, "job"));
    super::render(&Index { title, entries: &|| Box::new(rows.clone().map(entry)) }, sink)
}

fn entry(row: SummaryRow) -> JobSummary {
    let sources = if let Status::Done(record) = &row.status { &record.solution.sources[..] } else { &[] };
    let mut picks: Vec<_> = sources.iter().take(PICKS_SHOWN).map(|source| harmless(&source.node)).collect();
    if sources.len() > PICKS_SHOWN {
        picks.push(format!("and {} more", grouped((sources.len() - PICKS_SHOWN) as u64)).into());
    }
    let (name, picks) = (row.job.name.clone(), picks.join(", "));
    JobSummary {
        name,
        status: row.status_name(),
        account: row.account(),
        picks,
        file: row.file,
        page: row.page,
    }
}
