//! What sets of sensors detect of simulated cascades: a row a set.

use serde::Serialize;

use super::Format;
use super::csv::CsvRows;
use super::json::write_value;
use super::sink::Sink;
use super::text::{counted, grouped, harmless};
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
        let mut rows = vec![(["sensors", "detected", "coverage", "delay"].map(String::from), "set")];
        rows.extend(self.sets.iter().map(|SensorSet { name, detection: seen }| {
            let coverage = with_error(Some(seen.coverage), seen.coverage_error, 5);
            let delay = with_error(seen.delay, seen.delay_error, 3);
            ([grouped(seen.sensors), grouped(seen.detected), coverage, delay], name.as_str())
        }));
        let width = |column: usize| rows.iter().map(|row| row.0[column].chars().count()).max().unwrap_or(0);
        let widths = [0, 1, 2, 3].map(width);
        for (cells, name) in &rows {
            cells.iter().zip(widths).try_for_each(|(cell, width)| write!(sink, "{cell:>width$}  "))?;
            writeln!(sink, "{}", harmless(name))?;
        }
        let kind = match self.options.model {
            CascadeModel::Walk => "random-walk cascade",
            CascadeModel::Independent => "independent cascade",
        };
        let (count, steps) = (counted(self.options.count, kind), counted(self.options.steps.into(), "step"));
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
