//! Notices an adjacency list that has no mark of its own, and would pass for a table of weighted edges.

use std::collections::HashSet;

use crate::error::Result;
use crate::input::edges::Edges;
use crate::table::{Row, Table, parse_id};

pub(super) const AS_LISTS: &str =
    "if a line is a node and its neighbours, pass --input-format adjacency-list";

/// Refuses a table without a header that is more likely an adjacency list, or tells of the doubt.
pub(super) fn check_is_no_list(table: Table<'_>, edges: &mut Edges) -> Result<()> {
    let rows = table.body.0;
    let options = &edges.options;
    if table.header.is_some()
        || options.format.is_some()
        || !options.columns.is_empty()
        || !lists_each_once(rows)
    {
        return Ok(());
    }
    let further: Vec<&str> = rows.iter().flat_map(|row| filled_cells(row).skip(2)).collect();
    let labels: HashSet<&str> = table.body.column(0).chain(table.body.column(1)).collect();
    let are_nodes =
        (!further.is_empty() && further.iter().all(|cell| labels.contains(cell))) || are_like_targets(table);
    let widths: HashSet<usize> = rows.iter().map(Row::width).collect();
    // An edge has at most a weight and a time after its ends.
    let is_shapeless = widths.len() > 2 && widths.iter().any(|&width| width > 4);
    let is_ragged = rows.iter().filter(|row| row.width() != table.width).count() > 1;
    let would_fail = widths.iter().any(|&width| width > table.width);
    let are_ids = further.iter().all(|cell| parse_id(cell).is_some());
    if (is_shapeless && (are_ids || would_fail)) || (are_nodes && (is_ragged || table.width > 3)) {
        let remedy = format!("{AS_LISTS}; if it is one edge, pass --input-format delimited");
        return Err(table.file.at(rows[0].line).error("this looks like an adjacency list", remedy));
    }
    let is_varied = 2 * further.iter().collect::<HashSet<_>>().len() > rows.len();
    if are_nodes && is_varied && options.weighted != Some(true) {
        edges.notes.remark(table.file.path, format!("the third column looks like nodes; {AS_LISTS}"));
    }
    Ok(())
}

fn filled_cells(row: &Row) -> impl Iterator<Item = &str> {
    row.cells().take(row.width())
}

/// Whether there are a few rows, no two of which start alike, and none of which repeats a neighbour.
fn lists_each_once(rows: &[Row]) -> bool {
    let has_no_repeat =
        |row: &Row| filled_cells(row).skip(1).collect::<HashSet<_>>().len() + 1 == row.width();
    rows.len() > 2
        && rows.iter().map(|row| row.get(0)).collect::<HashSet<_>>().len() == rows.len()
        && rows.iter().all(has_no_repeat)
}

/// Whether the further columns hold whole numbers as varied and as large as those of the second. In
/// a long file, most of the nodes that they name lie beyond the sample.
fn are_like_targets(table: Table<'_>) -> bool {
    const LEAST_ROWS: usize = 50;
    let rows = table.body.0.len();
    let largest = |column| {
        let ids: HashSet<u64> = table.body.column(column).map(parse_id).collect::<Option<_>>()?;
        ids.iter().copied().max().filter(|_| rows >= LEAST_ROWS && 2 * ids.len() > rows)
    };
    let is_alike = |column| {
        largest(column).zip(largest(1)).is_some_and(|(own, target)| own / 2 < target && target / 2 < own)
    };
    table.width > 2 && (2..table.width.min(8)).all(is_alike)
}
