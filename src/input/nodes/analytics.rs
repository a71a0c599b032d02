//! What an analytics report holds besides its rows of nodes: totals, placeholders and other tables.
//!
//! Google Analytics writes a table for each chart, period and comparison, with a gap before each.

use super::labels::Labels;
use crate::error::Result;
use crate::files::first_line;
use crate::table::{Delimiter, Row, is_comment, is_number};

const TOTALS: [&str; 14] = [
    "total",
    "totals",
    "grand total",
    "subtotal",
    "sum",
    "total général",
    "total general",
    "total geral",
    "totale",
    "totaal",
    "gesamt",
    "gesamtergebnis",
    "gesamtsumme",
    "summe",
];
/// What stands in for a number in a row of data.
const NO_VALUES: [&str; 9] = ["", "nan", "na", "n/a", "#n/a", "null", "none", "inf", "-"];

fn is_among(words: &[&str], cell: &str) -> bool {
    let lower = || cell.chars().flat_map(char::to_lowercase);
    words.iter().any(|word| word.chars().eq(lower()))
}

pub(super) fn is_total(cell: &str) -> bool {
    is_among(&TOTALS, cell.trim_end_matches(':'))
}

/// Whether a label that names no node stands for none, as `(not set)` does in any language.
pub(super) fn is_placeholder(label: &str) -> bool {
    label.is_empty() || (label.starts_with('(') && label.ends_with(')')) || is_total(label)
}

/// Whether a row that comes after a gap, and names no node, is a title or a footnote.
pub(super) fn is_remark(row: &Row) -> bool {
    let text = row.get(0);
    row.width() == 1 && (text.contains(' ') || !text.ends_with(|c: char| c.is_ascii_digit()))
}

pub(super) fn has_number(row: &Row) -> bool {
    row.cells().any(is_number)
}

/// Whether a row that comes after numbers and a gap is the header of another table.
pub(super) fn is_header(row: &Row, labels: Labels<'_>) -> Result<bool> {
    let (first, cells) = (row.get(0), row.cells().take(row.width()));
    let is_heading = first.contains(char::is_alphabetic) && !first.starts_with('/') && !first.contains("://");
    if row.width() < 2
        || !is_heading
        || cells.clone().any(|cell| is_number(cell) || is_among(&NO_VALUES, cell))
    {
        return Ok(false);
    }
    let mut nodes = 0;
    for cell in cells {
        nodes += usize::from(labels.names_node(cell)?);
    }
    // A row of data has one node. A chart has a column for each of several.
    Ok(nodes != 1 && !labels.names_node(first)?)
}

/// Where a table starts.
#[derive(Clone, Copy, Default)]
pub(super) struct Start {
    pub bytes: usize,
    pub lines: u64,
}

/// The start of the first table in `text` that lies below another.
pub(super) fn next_table(text: &str, delimiter: Delimiter, labels: Labels<'_>) -> Result<Option<Start>> {
    let (mut at, mut row) = (Start::default(), Row::default());
    let (mut has_numbers, mut is_after_gap) = (false, false);
    while at.bytes < text.len() {
        let rest = &text[at.bytes..];
        let taken = if is_comment(rest, delimiter) { None } else { row.split(rest, delimiter).ok() };
        if taken.is_none() || row.width() == 0 {
            is_after_gap = true;
        } else if has_numbers && is_after_gap && is_header(&row, labels)? {
            return Ok(Some(at));
        } else if !is_remark(&row) {
            has_numbers = has_numbers || has_number(&row);
            is_after_gap = false;
        }
        at.bytes += taken.unwrap_or_else(|| first_line(rest).1);
        at.lines += 1 + taken.map_or(0, |_| row.breaks);
    }
    Ok(None)
}
