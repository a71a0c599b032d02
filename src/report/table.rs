//! An answer for the terminal. Labels come last in a row, so no label can upset the columns.

use super::answer::Answer;
use super::sink::Sink;
use super::text::{column_format, counted, grouped, harmless, significant};
use super::words::{Words, upper_bound};
use crate::error::Result;
use crate::problem::Objective;
use crate::select::{GainKind, Source};

/// A given set of more sources than this is shown by its leading few.
const LONGEST_GIVEN_LIST: u64 = 1000;
const LEADING_FEW: usize = 20;

pub(super) fn write_answer(answer: &Answer, sink: &mut Sink) -> Result<()> {
    let words = Words::new(answer);
    match answer.solution() {
        Some(solution) => write_sources(answer, &solution.sources, sink)?,
        None if answer.source_count > LONGEST_GIVEN_LIST => {
            write_sources(answer, &answer.leading_sources(LEADING_FEW)?, sink)?;
            let others = grouped(answer.source_count - LEADING_FEW as u64);
            writeln!(sink, "... and {others} more, which --format csv lists")?;
        }
        None => write_sources(answer, &answer.leading_sources(LONGEST_GIVEN_LIST as usize)?, sink)?,
    }
    writeln!(sink, "{}\n", words.gain_meaning())?;
    write_totals(answer, &words, sink)?;
    words.sentences().iter().try_for_each(|sentence| writeln!(sink, "{sentence}"))
}

fn write_sources(answer: &Answer, sources: &[Source], sink: &mut Sink) -> Result<()> {
    let gain = column_format(sources.iter().map(|source| source.gain), 4);
    let visits = column_format(sources.iter().map(|source| source.visits), 3);
    let gain_heading = if answer.source_gains() == GainKind::Estimate { "est. gain" } else { "gain" };
    let mut columns = vec![
        Column::new("rank", |rank| (rank + 1).to_string()),
        Column::new(gain_heading, |at| gain(sources[at].gain)),
    ];
    if answer.problem.costs.is_some() {
        columns.push(Column::new("cost", |at| significant(sources[at].cost, 6)));
    }
    if answer.has_relevance() {
        columns.push(Column::new("visits", |at| visits(sources[at].visits)));
        columns.push(Column::new("relevance", |at| format!("{:.3}", sources[at].relevance)));
    }
    let label = |at: usize| match &sources[at].shared_neighbour {
        Some(neighbour) => format!("{}  (via {neighbour})", sources[at].node),
        None => sources[at].node.clone(),
    };
    write_rows(sources.len(), &columns, Column::new("node", label), sink)
}

/// A heading, and the cell of each row.
pub(super) struct Column<'a> {
    heading: &'a str,
    cell: Box<dyn Fn(usize) -> String + 'a>,
}

impl<'a> Column<'a> {
    pub(super) fn new(heading: &'a str, cell: impl Fn(usize) -> String + 'a) -> Self {
        Self { heading, cell: Box::new(cell) }
    }
}

/// Columns of numbers, set to the right, and then one of the user's text.
pub(super) fn write_rows(rows: usize, numbers: &[Column], text: Column, sink: &mut Sink) -> Result<()> {
    let width = |column: &Column| {
        (0..rows).map(|row| (column.cell)(row).chars().count()).fold(column.heading.len(), usize::max)
    };
    let widths: Vec<usize> = numbers.iter().map(width).collect();
    for row in [None].into_iter().chain((0..rows).map(Some)) {
        let cell = |column: &Column| row.map_or(column.heading.into(), &column.cell);
        for (column, width) in numbers.iter().zip(&widths) {
            write!(sink, "{:>width$}  ", cell(column))?;
        }
        writeln!(sink, "{}", harmless(&cell(&text)))?;
    }
    Ok(())
}

fn write_totals(answer: &Answer, words: &Words, sink: &mut Sink) -> Result<()> {
    let change = |[before, after]: [String; 2]| format!("{before} -> {after}");
    let graph = answer.graph;
    let edges = counted(graph.edges, if graph.weighted { "weighted edge" } else { "edge" });
    let unit = match answer.problem.objective {
        Objective::Probability => format!("of all {}s", words.walk),
        Objective::HittingTime => format!("{}s", words.step),
        Objective::Mix { alpha, beta } => {
            format!("in {} * ap - {} * ht", significant(alpha, 9), significant(beta, 9))
        }
    };
    let mut gain = format!("{} {unit}", significant(answer.gain, 4));
    if let Some(solution) = answer.solution() {
        gain += &format!(", upper bound {}", upper_bound(solution.upper_bound));
    }
    let mut facts = vec![
        ("graph".into(), format!("{}, {edges}", counted(graph.nodes, "node"))),
        (format!("{}s that arrive (ap)", words.walk), change(words.shares())),
        (format!("mean {}s (ht)", words.step), change(words.times())),
        ("gain".into(), gain),
    ];
    if answer.problem.costs.is_some() {
        facts.push(("cost".into(), significant(answer.cost, 9)));
    }
    write_facts(&facts, sink)?;
    writeln!(sink)
}

/// Names and values in two columns.
pub(super) fn write_facts(facts: &[(String, String)], sink: &mut Sink) -> Result<()> {
    let width = facts.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    facts.iter().try_for_each(|(name, value)| writeln!(sink, "{name:width$}  {}", harmless(value)))
}
