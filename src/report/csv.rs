//! CSV that is safe to open in a spreadsheet, and that `--sources` reads back.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use super::answer::{Answer, name_of};
use super::grounds::Grounds;
use super::narration::Narration;
use super::reasons::reason;
use super::sink::Sink;
use super::text::harmless;
use crate::error::{Error, Result};
use crate::input::neutralise;
use crate::select::Evaluation;

/// A spreadsheet may split at semicolons or tabs, and would run a formula that follows one.
const QUOTED_FOR: [char; 6] = [',', ';', '\t', '"', '\n', '\r'];

/// Writes rows a cell at a time.
pub(crate) struct CsvRows<'a> {
    out: &'a mut dyn Write,
    path: &'a Path,
    is_terminal: bool,
    /// The cells so far, each with a comma after it.
    row: String,
}

impl<'a> CsvRows<'a> {
    pub(crate) fn new(sink: &'a mut Sink, headings: &[&str]) -> Result<Self> {
        let mut rows =
            Self { out: &mut *sink.out, path: sink.path, is_terminal: sink.is_terminal, row: String::new() };
        rows.end_row(headings)?;
        Ok(rows)
    }

    /// A cell of the user's text.
    pub(crate) fn text(&mut self, text: &str) -> Result<&mut Self> {
        let text = neutralise(text);
        let shown = if self.is_terminal { harmless(&text) } else { text.as_ref().into() };
        self.push_cell(&shown);
        Ok(self)
    }

    /// The three cells that say where a link goes.
    pub(super) fn placement(&mut self, grounds: Grounds) -> Result<&mut Self> {
        self.text(grounds.anchor.unwrap_or_default())?;
        self.text(grounds.excerpt.unwrap_or_default())?;
        self.text(&grounds.shared_words.join(", "))
    }

    /// A cell with every digit of a number; empty if it is not a number.
    pub(crate) fn number(&mut self, value: f64) -> Result<&mut Self> {
        push_number(&mut self.row, value);
        self.row.push(',');
        Ok(self)
    }

    /// Ends the row with cells that cannot be formulas.
    pub(crate) fn end_row(&mut self, cells: &[&str]) -> Result<()> {
        cells.iter().for_each(|cell| self.push_cell(cell));
        self.row.pop();
        self.row.push('\n');
        self.out.write_all(self.row.as_bytes()).map_err(Error::io("write", self.path))?;
        self.row.clear();
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.out.flush().map_err(Error::io("write", self.path))
    }

    fn push_cell(&mut self, cell: &str) {
        match cell.contains(QUOTED_FOR) {
            true => self.row.extend(["\"", &cell.replace('"', "\"\""), "\","]),
            false => self.row.extend([cell, ","]),
        }
    }
}

fn push_number(digits: &mut String, value: f64) {
    let _ = match value.abs() {
        size if size.is_nan() => Ok(()),
        size if size == 0.0 || (1e-5..1e16).contains(&size) => write!(digits, "{value}"),
        _ => write!(digits, "{value:e}"),
    };
}

/// A row a source. The totals are repeated on each, so that the file stays one plain table.
pub(super) fn write_answer(answer: &Answer, sink: &mut Sink) -> Result<()> {
    let digits = |value| {
        let mut digits = String::new();
        push_number(&mut digits, value);
        digits
    };
    let mut totals = vec![
        ("gain_kind", name_of(answer.source_gains())),
        ("before_ap", digits(answer.before.ap)),
        ("after_ap", digits(answer.after.ap)),
        ("before_ht", digits(answer.before.ht)),
        ("after_ht", digits(answer.after.ht)),
        ("total_gain", digits(answer.gain)),
    ];
    match answer.solution().zip(Narration::new(answer).certificate()) {
        Some((solution, share)) => {
            totals.extend([("upper_bound", digits(solution.upper_bound)), ("certificate", share)])
        }
        None => totals.push(("exact", answer.is_exact().to_string())),
    }
    let (names, values): (Vec<&str>, Vec<&str>) =
        totals.iter().map(|(name, value)| (*name, value.as_str())).unzip();
    let for_editors = [
        "target",
        "chance",
        "visits",
        "relevance",
        "shared_neighbour",
        "reason",
        "anchor",
        "excerpt",
        "shared_words",
    ];
    let mut rows =
        CsvRows::new(sink, &[&["rank", "node", "cost", "gain"], &names[..], &for_editors].concat())?;
    let mut rank = 0.0;
    answer.for_each_source(|source| {
        rank += 1.0;
        rows.number(rank)?.text(&source.node)?.number(source.cost)?.number(source.gain)?;
        values.iter().for_each(|value| rows.push_cell(value));
        rows.text(answer.target().unwrap_or_default())?;
        rows.number(source.chance)?.number(source.visits)?.number(source.relevance)?;
        rows.text(source.shared_neighbour.as_deref().unwrap_or_default())?;
        rows.text(&reason(answer, source))?;
        rows.placement(Grounds::of_pick(source))?.end_row(&[])
    })?;
    rows.finish()
}

/// For a walk from each node, the chance that it arrives and its mean steps.
pub(crate) fn write_per_node(evaluation: &Evaluation, sink: &mut Sink) -> Result<()> {
    let mut rows = CsvRows::new(sink, &["node", "probability", "hitting_time"])?;
    evaluation.for_each_node(|score| {
        rows.text(score.node)?.number(score.probability)?.number(score.hitting_time)?.end_row(&[])
    })?;
    rows.finish()
}
