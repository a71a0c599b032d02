//! Refuses two columns that were taken for the ends by their position, and cannot be.

use std::collections::{HashMap, HashSet};

use super::layout::Table;
use super::networkx;
use super::number::{is_number, parse_id};
use super::row::Row;
use super::times::{has_time_of_day, is_date, is_time_as_number};
use crate::error::Result;
use crate::files::shown;

/// Fewer rows show no pattern.
const LEAST_ROWS: usize = 4;
/// From this many rows on, a pattern is no accident of a small example.
const MANY_ROWS: usize = 20;
/// Columns further right are not compared with the ends.
const WIDEST: usize = 16;

pub(super) fn check_can_be_ends(table: Table<'_>, ends: [usize; 2]) -> Result<()> {
    if is_dictionary(table, ends) {
        let cause = "this looks like a list of nodes, each with its number and its name";
        return Err(
            table.error(cause, "give the file of edges alone; if this is it, add the header source,target")
        );
    }
    let [source, target] = ends;
    for (end, other) in [(source, target), (target, source)] {
        if let Some(doubt) = doubt_about(table, end, other) {
            let cause = format!("{} {doubt}, so it is hardly one end of the edges", table.call(end));
            let remedy = "if the table has a source and a target, name them with --columns SOURCE,TARGET";
            return Err(table.error(cause, remedy));
        }
    }
    Ok(())
}

/// Between white space and under no header, words after the second may be the rest of the labels.
pub(crate) fn check_no_split_labels(table: Table<'_>) -> Result<()> {
    let body = table.body;
    let is_word =
        |cell: &str| cell.contains(char::is_alphabetic) && !is_number(cell) && !networkx::is_dictionary(cell);
    let has_words = |row: &&Row| row.width() <= table.width && is_word(row.get(0)) && is_word(row.get(2));
    let Some(example) = body.0.iter().find(has_words).filter(|_| table.header.is_none()) else {
        return Ok(());
    };
    let is_ragged = body.0.iter().any(|row| row.width() < table.width);
    let is_doubtful = if body.shared(0, 1) > 0 {
        body.shared(2, 0) + body.shared(2, 1) > 0
    } else {
        body.0.len() > 2 && is_word(example.get(3))
    };
    if !(is_ragged || is_doubtful) {
        return Ok(());
    }
    let cause =
        format!("the row fits only if {} is dropped, which may be part of a label", shown(example.get(2)));
    let remedy = "put tabs between the cells or quotes around the labels, or name every column in a header";
    Err(table.file.at(example.line).error(cause, remedy))
}

/// Why `end` cannot be an end of the edges, as the rest of a sentence.
fn doubt_about(table: Table<'_>, end: usize, other: usize) -> Option<&'static str> {
    let body = table.body;
    let is_unused = |&column: &usize| {
        ![end, other].contains(&column) && (table.header.is_none() || !table.name(column).is_index())
    };
    let unused: Vec<usize> = (0..table.width.min(WIDEST)).filter(is_unused).collect();
    // Days may be nodes too, and then both ends have them.
    let has_alone = |test: fn(&str) -> bool| body.mostly(end, 9, test) && !body.mostly(other, 5, test);
    let has_times = has_alone(has_time_of_day) || (!unused.is_empty() && has_alone(is_date));
    // Large ids can pass for Unix time, so the columns beside it must look like the ends.
    let has_stamps =
        has_alone(is_time_as_number) && unused.iter().any(|&column| body.shared(other, column) > 0);
    let is_named_otherwise = table.name(end).is_circumstance() && !table.name(other).is_circumstance();
    if has_times || has_stamps {
        Some("holds dates or times")
    } else if is_named_otherwise && !unused.is_empty() {
        Some("is named as a circumstance of the row")
    } else if unused.iter().any(|&rival| is_constant_beside(table, end, other, rival)) {
        Some("has one value in nearly all rows")
    } else {
        None
    }
}

/// Whether `end` hardly varies, and repeats its pairs with `other`, where `rival` tells the rows apart.
/// A list that is sorted by one end may start with a hub, but then its pairs differ.
fn is_constant_beside(table: Table<'_>, end: usize, other: usize, rival: usize) -> bool {
    let body = table.body;
    let rows = body.0.len();
    let mut counts: HashMap<&str, usize> = HashMap::new();
    body.column(end).for_each(|cell| *counts.entry(cell).or_default() += 1);
    let Some((usual, _)) = counts.into_iter().find(|(_, count)| 4 * count >= 3 * rows) else { return false };
    let is_filler = usual == "0" || !usual.contains(char::is_alphanumeric);
    let pairs =
        |column| body.0.iter().map(|row| [row.get(other), row.get(column)]).collect::<HashSet<_>>().len();
    let has_ids = |column| body.mostly(column, 9, |cell| parse_id(cell).is_some());
    let is_measure = table.name(rival).weight_rank().is_some()
        || body.mostly(rival, 8, is_time_as_number)
        || (body.mostly(rival, 5, is_number) && !(has_ids(rival) && has_ids(other)));
    (rows >= MANY_ROWS || (rows >= LEAST_ROWS && is_filler))
        && !is_measure
        && 5 * pairs(end) <= 4 * rows
        && 10 * pairs(rival) >= 9 * rows
}

/// Whether the first end counts the rows, and the second gives each a name of its own.
fn is_dictionary(table: Table<'_>, [numbers, names]: [usize; 2]) -> bool {
    let body = table.body;
    table.header.is_none()
        && body.counts_rows(numbers)
        && body.distinct(names) == body.0.len()
        && body.mostly(names, 9, |cell| !is_number(cell))
}
