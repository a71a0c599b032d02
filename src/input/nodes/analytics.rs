//! What an analytics report holds besides its rows of nodes: totals, placeholders and other tables.
//!
//! Google Analytics writes a table for each chart, period and comparison, with a gap before each.

use super::labels::Labels;
use crate::error::Result;
use crate::table::{Ahead, Delimiter, Met, Row, is_number};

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
    let first = row.get(0);
    let cells = row.cells().take(row.width());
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

/// The view from the first table that lies below another.
pub(super) fn next_table<'a>(
    mut ahead: Ahead<'a>,
    delimiter: Delimiter,
    labels: Labels<'_>,
) -> Result<Option<Ahead<'a>>> {
    let mut row = Row::default();
    let mut has_numbers = false;
    let mut is_after_gap = false;
    loop {
        let start = ahead;
        match ahead.step(delimiter, &mut row) {
            None => return Ok(None),
            Some(Met::Empty | Met::Other) => is_after_gap = true,
            Some(Met::Row) if has_numbers && is_after_gap && is_header(&row, labels)? => {
                return Ok(Some(start));
            }
            Some(Met::Row) if is_remark(&row) => {}
            Some(Met::Row) => {
                has_numbers = has_numbers || has_number(&row);
                is_after_gap = false;
            }
        }
    }
}
