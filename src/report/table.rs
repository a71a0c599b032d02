//! An answer for the terminal. Labels come last in a row, so no label can upset the columns.

use super::answer::Answer;
use super::grounds::Grounds;
use super::narration::Narration;
use super::nouns::Nouns;
use super::sink::Sink;
use super::text::{column_format, counted, grouped, harmless, significant};
use super::unit::GainUnit;
use crate::error::Result;
use crate::select::{GainKind, Source};

/// A given set of more sources than this is shown by its leading few.
const LONGEST_GIVEN_LIST: usize = 1000;
const LEADING_FEW: usize = 20;
/// A link's sentence starts below the second column.
const SENTENCE_INDENT: usize = 6;

pub(super) fn write_answer(answer: &Answer, sink: &mut Sink) -> Result<()> {
    let narration = Narration::new(answer);
    let leading;
    let sources = match answer.solution() {
        Some(solution) => &solution.sources,
        None => {
            let is_long = answer.source_count > LONGEST_GIVEN_LIST as u64;
            leading = answer.leading_sources(if is_long { LEADING_FEW } else { LONGEST_GIVEN_LIST })?;
            &leading
        }
    };
    write_sources(answer, sources, sink)?;
    let others = answer.source_count - sources.len() as u64;
    if others > 0 {
        writeln!(sink, "... and {} more, which --format csv lists", grouped(others))?;
    }
    writeln!(sink, "{}", narration.gain_meaning())?;
    if sources.iter().any(|source| source.anchor.is_some()) {
        writeln!(sink, "The words to link are in [[brackets]].")?;
    }
    writeln!(sink)?;
    write_totals(answer, &narration, sink)?;
    narration.sentences().iter().try_for_each(|sentence| writeln!(sink, "{sentence}"))
}

fn write_sources(answer: &Answer, sources: &[Source], sink: &mut Sink) -> Result<()> {
    let unit = GainUnit::of(answer);
    let gain = unit.column(sources);
    let visits = column_format(sources.iter().map(|source| source.visits), 3, 100.0, "%");
    let gain_heading = if answer.source_gains() == GainKind::Estimate { "est. gain" } else { "gain" };
    let mut columns = vec![
        TableColumn::new("rank", |rank| (rank + 1).to_string()),
        TableColumn::new(gain_heading, |at| gain(sources[at].gain)),
    ];
    if answer.problem.costs.is_some() {
        columns.push(TableColumn::new("cost", |at| significant(sources[at].cost, 6)));
    }
    if answer.has_relevance() {
        columns.push(TableColumn::new("traffic", |at| visits(sources[at].visits)));
        columns.push(TableColumn::new("relevance", |at| format!("{:.3}", sources[at].relevance)));
    }
    let label = |at: usize| match Grounds::of_pick(&sources[at]).telling_neighbour() {
        Some(neighbour) => format!("{}  (via {neighbour})", sources[at].node),
        None => sources[at].node.clone(),
    };
    let below = |at: usize| Grounds::of_pick(&sources[at]).lines(SENTENCE_INDENT);
    write_rows_and_notes(sources.len(), &columns, TableColumn::new("node", label), &below, sink)
}

/// A heading, and the cell of each row.
pub(super) struct TableColumn<'a> {
    heading: &'a str,
    cell: Box<dyn Fn(usize) -> String + 'a>,
}

impl<'a> TableColumn<'a> {
    pub(super) fn new(heading: &'a str, cell: impl Fn(usize) -> String + 'a) -> Self {
        Self { heading, cell: Box::new(cell) }
    }
}

/// Columns of numbers, set to the right, and then one of the user's text.
pub(super) fn write_rows(
    rows: usize,
    numbers: &[TableColumn],
    text: TableColumn,
    sink: &mut Sink,
) -> Result<()> {
    write_rows_and_notes(rows, numbers, text, &|_| String::new(), sink)
}

/// `below` gives the whole lines that follow a row.
fn write_rows_and_notes(
    rows: usize,
    numbers: &[TableColumn],
    text: TableColumn,
    below: &dyn Fn(usize) -> String,
    sink: &mut Sink,
) -> Result<()> {
    let width = |column: &TableColumn| {
        (0..rows).map(|row| (column.cell)(row).chars().count()).fold(column.heading.len(), usize::max)
    };
    let widths: Vec<usize> = numbers.iter().map(width).collect();
    let line = |cell: &dyn Fn(&TableColumn) -> String| {
        let cells = numbers.iter().zip(&widths).map(|(column, width)| format!("{:>width$}  ", cell(column)));
        cells.collect::<String>() + &harmless(&cell(&text))
    };
    writeln!(sink, "{}", line(&|column| column.heading.into()))?;
    (0..rows).try_for_each(|row| write!(sink, "{}\n{}", line(&|column| (column.cell)(row)), below(row)))
}

fn write_totals(answer: &Answer, narration: &Narration, sink: &mut Sink) -> Result<()> {
    let change = |[before, after]: [String; 2]| format!("{before} -> {after}");
    let graph = answer.graph;
    let edges = counted(graph.edges, if graph.weighted { "weighted edge" } else { "edge" });
    let Nouns { walk, step, .. } = answer.nouns();
    let unit = GainUnit::of(answer);
    let mut gain = format!("{} {}", unit.show(answer.gain, 4), unit.tail);
    if let Some(solution) = answer.solution() {
        gain += &format!(", upper bound {}", unit.show_bound(solution.upper_bound));
    }
    let mut facts = vec![
        ("graph".into(), format!("{}, {edges}", counted(graph.nodes, "node"))),
        (format!("{walk}s that arrive (ap)"), change(narration.shares())),
        (format!("mean {step}s (ht)"), change(narration.times())),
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
