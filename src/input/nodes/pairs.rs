//! Tables of possible links: a source, a target, and perhaps a number.

use std::path::Path;

use super::IsNode;
use super::file::NodeFile;
use super::quantity::Quantity;
use super::values::Values;
use crate::error::Result;
use crate::files::{Place, check_label, shown};
use crate::resources::Resources;
use crate::table::{Body, Name, Row, find_ends, is_number};

/// Shows each source and target, whether or not they name nodes, with its number (1) and its line.
pub(crate) fn read_node_pairs(
    path: &Path,
    resources: &Resources,
    quantity: &Quantity,
    is_node: IsNode<'_>,
    mut visit: impl FnMut([&str; 2], f64, u64) -> Result<()>,
) -> Result<()> {
    let mut file = NodeFile::open(path, resources, is_node)?;
    let (path, probe, labels) = (file.text.path(), file.probe()?, file.labels);
    let rows = &probe.sample.rows;
    let first_hit = probe.first_hit.unwrap_or(rows.len());
    let named =
        rows.iter().enumerate().take(first_hit + 1).find_map(|(at, row)| Some((at + 1, find_ends(row)?)));
    let (skipped, [source, target]) = named.unwrap_or((0, [0, 1]));
    let (header, body) = (rows[..skipped].last(), Body(&rows[skipped..]));
    let width = header.map_or(probe.sample.usual_width().0, Row::len);
    let has_strange_header =
        rows.first().is_some_and(|row| first_hit > 0 && row.width() > 2 && !is_number(row.get(2)));
    if header.is_none() && (has_strange_header || !(2..=3).contains(&width)) {
        let place = Place { path: &path, line: rows.first().map_or(1, |row| row.line) };
        let remedy = format!("give it the header source,target or source,target,{}", quantity.name());
        return Err(place.error("the table does not say which columns hold the sources and targets", remedy));
    }
    let others = || (0..width).filter(|column| ![source, target].contains(column));
    let by_name =
        header.and_then(|header| others().filter_map(|at| Some((quantity.rank(header.get(at))?, at))).min());
    let is_measure = |&at: &usize| {
        header.is_none_or(|header| body.is_numeric(at) && !Name::new(header.get(at)).is_index())
    };
    let value = by_name.map(|named| named.1).or(others().find(|column| width == 3 && is_measure(column)));
    value
        .filter(|_| header.is_some())
        .into_iter()
        .for_each(|value| file.tell_column(header, value, quantity.name()));
    let cells: Vec<&str> = value.into_iter().flat_map(|value| body.column(value)).collect();
    let mut numbers = Values::new(probe.sample.delimiter, &cells, None);
    file.each_row(&probe.sample, skipped, source, |place, label, row| {
        if row.width() > width {
            let cause = format!("the row has {} cells, where the table has {width}", row.width());
            return Err(place.error(cause, "put quotes around a cell that holds the delimiter"));
        }
        let other = labels.of(row.untrimmed(target), false)?;
        check_label(place, other, "target")?;
        let parse = |cell| {
            let cause = |fault| format!("the {} {} {fault}", quantity.name(), shown(cell));
            numbers
                .parse(cell)
                .map_err(|fault| place.error(cause(fault), "write it as a plain number such as 0.8"))
        };
        let number = value.map(|value| row.get(value)).map(parse).transpose()?;
        visit([label, other], number.unwrap_or(1.0), place.line)
    })
}

/// Whether a table has a column with just this heading.
pub(crate) fn has_column(
    path: &Path,
    resources: &Resources,
    heading: &str,
    is_node: IsNode<'_>,
) -> Result<bool> {
    let probe = NodeFile::open(path, resources, is_node)?.probe()?;
    let above_nodes = probe.sample.rows.iter().take(probe.first_hit.unwrap_or(0).max(1));
    Ok(above_nodes
        .filter(|row| row.width() > 1)
        .any(|row| row.cells().any(|cell| Name::new(cell).is(heading))))
}
