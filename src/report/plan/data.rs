//! A plan as CSV and as JSON.

use serde_json::json;

use super::PlanReport;
use crate::error::Result;
use crate::job::GraphSummary;
use crate::report::grounds::Grounds;
use crate::report::json::JsonDocument;
use crate::report::{CsvRows, Sink};

const HEADINGS: [&str; 11] = [
    "source",
    "target",
    "worth",
    "reason",
    "chance",
    "source_clicks",
    "relevance",
    "shared_neighbour",
    "anchor",
    "excerpt",
    "shared_words",
];

pub(super) fn write_csv(report: &PlanReport, sink: &mut Sink) -> Result<()> {
    let mut rows = CsvRows::new(sink, &HEADINGS)?;
    report.plan.for_each_link(|link| {
        rows.text(&link.source)?.text(&link.target)?.number(link.worth)?.text(&report.reason(link))?;
        rows.number(link.chance)?.number(link.source_clicks)?.number(link.relevance)?;
        rows.text(link.shared_neighbour.as_deref().unwrap_or_default())?;
        rows.placement(Grounds::of_link(link))?.end_row(&[])
    })?;
    rows.finish()
}

pub(super) fn write_json(report: &PlanReport, sink: &mut Sink) -> Result<()> {
    let PlanReport { options, plan, .. } = report;
    let mut document = JsonDocument::new(sink);
    document.fields(&json!({
        "version": env!("CARGO_PKG_VERSION"),
        "graph": GraphSummary::of(&plan.store),
        "steps": options.walks.steps,
        "leave": options.walks.leave,
        "link_share": options.link_share,
        "per_target": options.per_target,
        "per_source": options.per_source,
        "k": options.total,
        "related_by": options.related_by,
    }))?;
    document.list("links", |list| {
        plan.for_each_link(|link| {
            let mut fields = json!(link);
            fields["reason"] = report.reason(link).into();
            list.push(&fields)
        })
    })?;
    document.list("targets", |list| plan.for_each_target(|target| list.push(target)))?;
    document.list("losers", |list| plan.losers.iter().try_for_each(|loser| list.push(loser)))?;
    document.fields(&json!({
        "value": plan.value,
        "upper_bound": plan.upper_bound,
        "summary": report.gist()?.join(" "),
        "stats": report.stats,
    }))?;
    document.finish()
}
