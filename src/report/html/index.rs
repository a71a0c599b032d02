//! The index page of a batch.

use askama::Template;

use super::context::Context;
use super::name::{NodeName, shown_title};
use crate::error::Result;
use crate::job::batch::{Record, Status};
use crate::report::grounds::Grounds;
use crate::report::prefix::SitePrefix;
use crate::report::text::{counted, grouped, harmless};
use crate::report::{Answer, Narration, Sink, SummaryRow};

const PICKS_SHOWN: usize = 3;

#[derive(Template)]
#[template(path = "index.html")]
struct Index<'a> {
    title: String,
    /// Makes one entry at a time, since the results of all jobs need not fit in memory.
    jobs: &'a dyn Fn() -> Box<dyn Iterator<Item = ListedJob> + 'a>,
}

#[derive(Default)]
struct ListedJob {
    name: String,
    /// The title of its target.
    title: Option<String>,
    status: &'static str,
    account: String,
    /// Each with its sentence, if it has one.
    picks: Vec<(NodeName, Option<Context>)>,
    unlisted_picks: usize,
    file: Option<String>,
    page: Option<String>,
}

pub(crate) fn write_index<'a>(
    rows: impl Iterator<Item = SummaryRow<'a>> + Clone,
    sink: &mut Sink,
) -> Result<()> {
    let mut all = 0;
    let mut done = 0;
    for row in rows.clone() {
        all += 1;
        done += u64::from(matches!(row.status, Status::Done(_)));
    }
    let title = format!("{} of {} done", grouped(done), counted(all, "job"));
    super::render(&Index { title, jobs: &|| Box::new(rows.clone().map(listed_job)) }, sink)
}

fn listed_job(row: SummaryRow) -> ListedJob {
    let outcome = match &row.status {
        Status::Done(record) => {
            outcome(&Answer::picked(&record.graph, &row.job.request, &record.solution), record)
        }
        Status::Failed(error) => ListedJob { account: harmless(error).into(), ..ListedJob::default() },
        Status::Pending => ListedJob::default(),
    };
    ListedJob {
        name: row.job.name.clone(),
        status: row.status_name(),
        file: row.file,
        page: row.page,
        ..outcome
    }
}

/// The parts of an entry that only a finished job has.
fn outcome(answer: &Answer, Record { solution, captions, .. }: &Record) -> ListedJob {
    let title = answer.target().and_then(|target| captions.title(target)).map(shown_title);
    let prefix = SitePrefix::of(answer.target().unwrap_or_default());
    let picks = solution.sources.iter().take(PICKS_SHOWN).map(|source| {
        let context = source.excerpt.is_some().then(|| Context::new(Grounds::of_pick(source), None, false));
        (NodeName::new(&source.node, captions.title(&source.node), &prefix), context)
    });
    ListedJob {
        account: Narration::new(answer).with_title(title.as_deref()).sentences().join(" "),
        title,
        picks: picks.collect(),
        unlisted_picks: solution.sources.len().saturating_sub(PICKS_SHOWN),
        ..ListedJob::default()
    }
}
