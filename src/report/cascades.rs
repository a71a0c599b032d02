//! What sets of sensors detect of simulated cascades: a row a set.

use serde::Serialize;

use super::Format;
use super::csv::CsvRows;
use super::json::write_value;
use super::sink::Sink;
use super::table::{TableColumn, write_rows};
use super::text::{counted, grouped};
use crate::cascade::{CascadeModel, CascadeOptions, Detection};
use crate::error::Result;
use crate::job::GraphSummary;
use crate::resources::Stats;

const CSV_HEADINGS: [&str; 7] =
    ["name", "sensors", "detected", "coverage", "coverage_error", "delay", "delay_error"];

#[derive(Serialize)]
pub(crate) struct CascadeReport<'a> {
    pub version: &'static str,
    pub graph: GraphSummary,
    #[serde(flatten)]
    pub options: &'a CascadeOptions,
    pub sets: Vec<SensorSet>,
    pub stats: Stats,
}

#[derive(Serialize)]
pub(crate) struct SensorSet {
    pub name: String,
    #[serde(flatten)]
    pub detection: Detection,
}

impl CascadeReport<'_> {
    pub(crate) fn write(&self, format: Format, sink: &mut Sink) -> Result<()> {
        match format {
            Format::Table => self.write_table(sink),
            Format::Csv => self.write_csv(sink),
            Format::Json => write_value(self, sink),
        }
    }

    fn write_csv(&self, sink: &mut Sink) -> Result<()> {
        let mut csv = CsvRows::new(sink, &CSV_HEADINGS)?;
        for SensorSet { name, detection: seen } in &self.sets {
            csv.text(name)?.number(seen.sensors as f64)?.number(seen.detected as f64)?;
            for figure in [Some(seen.coverage), seen.coverage_error, seen.delay, seen.delay_error] {
                csv.number(figure.unwrap_or(f64::NAN))?;
            }
            csv.end_row(&[])?;
        }
        csv.finish()
    }

    fn write_table(&self, sink: &mut Sink) -> Result<()> {
        let seen = |at: usize| &self.sets[at].detection;
        let columns = [
            TableColumn::new("sensors", |at| grouped(seen(at).sensors)),
            TableColumn::new("detected", |at| grouped(seen(at).detected)),
            TableColumn::new("coverage", |at| {
                with_error(Some(seen(at).coverage), seen(at).coverage_error, 5)
            }),
            TableColumn::new("delay", |at| with_error(seen(at).delay, seen(at).delay_error, 3)),
        ];
        write_rows(
            self.sets.len(),
            &columns,
            TableColumn::new("set", |at| self.sets[at].name.clone()),
            sink,
        )?;
        let kind = match self.options.model {
            CascadeModel::Walk => "random-walk cascade",
            CascadeModel::Independent => "independent cascade",
        };
        let count = counted(self.options.count, kind);
        let steps = counted(self.options.steps.into(), "step");
        writeln!(sink, "\n{count} of up to {steps}, on {}.", counted(self.graph.nodes, "node"))?;
        writeln!(
            sink,
            "Coverage is the share detected, and delay their mean steps to a sensor; ± is one standard error."
        )
    }
}

fn with_error(value: Option<f64>, error: Option<f64>, decimals: usize) -> String {
    match (value, error) {
        (Some(value), Some(error)) => format!("{value:.decimals$} ± {error:.decimals$}"),
        (Some(value), None) => format!("{value:.decimals$}"),
        (None, _) => "-".into(),
    }
}
