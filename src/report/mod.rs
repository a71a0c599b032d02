//! Results for people and programs: table, CSV, JSON and HTML.
//!
//! Sources stream to the output one at a time, since there may be as many as there are nodes.

mod answer;
mod audit;
mod cascades;
mod csv;
mod dry_run;
mod grounds;
mod html;
mod json;
mod narration;
mod nouns;
mod plan;
mod prefix;
mod reasons;
mod sink;
mod store_info;
mod summary;
mod table;
pub(crate) mod text;
mod unit;
mod width;

pub(crate) use self::answer::Answer;
pub(crate) use self::audit::AuditReport;
pub(crate) use self::cascades::{CascadeReport, SensorSet};
pub(crate) use self::csv::{CsvRows, write_per_node};
pub(crate) use self::dry_run::DryRun;
pub(crate) use self::html::{write_audit_page, write_index, write_page, write_plan_page};
pub(crate) use self::json::write_value as write_json;
pub(crate) use self::narration::Narration;
pub(crate) use self::nouns::Nouns;
pub(crate) use self::plan::PlanReport;
pub(crate) use self::sink::Sink;
pub(crate) use self::store_info::write_store_info;
pub(crate) use self::summary::{SummaryRow, write_summary};
use crate::error::Result;

/// The forms of a result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Table,
    Csv,
    Json,
}

impl Format {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Table => "txt",
            Self::Csv => "csv",
            Self::Json => "json",
        }
    }
}

pub(crate) fn write_answer(answer: &Answer, format: Format, sink: &mut Sink) -> Result<()> {
    match format {
        Format::Table => table::write_answer(answer, sink),
        Format::Csv => csv::write_answer(answer, sink),
        Format::Json => json::write_answer(answer, sink),
    }
}
