//! Tables of possible links: a source, a target, and perhaps a number.

use super::IsNode;
use super::file::NodeFile;
use super::open::NodeInput;
use super::probe::{Probe, Wanted};
use super::quantity::Quantity;
use super::values::Values;
use crate::error::Result;
use crate::files::{Place, ReadOptions, check_label, shown};
use crate::resources::Resources;
use crate::table::{Name, Row, Table, find_ends, is_number};

type Visit<'a> = &'a mut dyn FnMut([&str; 2], f64, Option<u64>) -> Result<()>;

/// Shows each source and target, whether or not they name nodes, with its number (1) and any line.
pub(crate) fn read_node_pairs(
    input: NodeInput<'_>,
    resources: &Resources,
    quantity: &Quantity,
    is_node: IsNode<'_>,
    visit: Visit<'_>,
) -> Result<()> {
    input.read(Wanted::Pairs, resources, is_node, |file| read(file, quantity, visit))
}

fn read(file: &mut NodeFile<'_>, quantity: &Quantity, visit: Visit<'_>) -> Result<()> {
    let path = file.source.path();
    let numbering = file.source.numbering();
    let labels = file.labels;
    let probe = file.probe()?;
    let rows = &probe.sample.rows;
    let skipped = probe.header_rows.unwrap_or_else(|| rows_above_pairs(&probe));
    let header = rows[..skipped].last();
    let width = header.map_or(probe.sample.usual_width().0, Row::len);
    let table = Table::typed(Place::file(&path), header, &rows[skipped..], width);
    let ends = match header {
        Some(header) => {
            find_ends(header).or_else(|| table.ends(&ReadOptions::default()).ok().filter(|_| width <= 3))
        }
        None => (2..=3).contains(&width).then_some([0, 1]),
    };
    let Some([source, target]) = ends else {
        let remedy = format!("give it the header source,target or source,target,{}", quantity.name());
        return Err(table.error("the table does not say which columns hold the sources and targets", &remedy));
    };
    let others = || (0..width).filter(|column| ![source, target].contains(column));
    let by_name =
        header.and_then(|header| others().filter_map(|at| Some((quantity.rank(header.get(at))?, at))).min());
    let is_measure =
        |&at: &usize| header.is_none() || (table.body.is_numeric(at) && !table.name(at).is_index());
    let value =
        by_name.map(|(_, column)| column).or(others().find(|column| width == 3 && is_measure(column)));
    if let Some(value) = value.filter(|_| header.is_some()) {
        file.tell_column(header, value, quantity.name());
    }
    let cells: Vec<&str> = value.map(|value| table.body.written(value).collect()).unwrap_or_default();
    let mut numbers = Values::new(probe.sample.delimiter, &cells, None);
    file.each_row(&probe.sample, skipped, source, |place, label, row| {
        if row.width() > width {
            let cause = format!("the row has {} cells, where the table has {width}", row.width());
            return Err(place.error(cause, "put quotes around a cell that holds the delimiter"));
        }
        row.check_calculated(place, [target].into_iter().chain(value))?;
        let other = labels.of(row.untrimmed(target), false)?;
        check_label(place, other, "target")?;
        let parse = |column| {
            let cause = |fault| format!("the {} {} {fault}", quantity.name(), shown(row.get(column)));
            numbers
                .parse(row, column)
                .map_err(|fault| place.error(cause(fault), "write it as a plain number such as 0.8"))
        };
        visit([label, other], value.map_or(Ok(1.0), parse)?, numbering.line(place.line))
    })
}

/// The header names the ends, or else has neither a node nor the number that the rows below have.
fn rows_above_pairs(probe: &Probe) -> usize {
    let rows = &probe.sample.rows;
    let first_hit = probe.first_hit.unwrap_or(rows.len());
    let named = rows.iter().take(first_hit + 1).position(|row| find_ends(row).is_some());
    let is_header = |row: &Row| first_hit > 0 && row.width() > 2 && !is_number(row.get(2));
    named.map_or(rows.first().is_some_and(is_header).into(), |header| header + 1)
}

/// Whether a table has a column with just this heading.
pub(crate) fn has_column(
    input: NodeInput<'_>,
    resources: &Resources,
    heading: &str,
    is_node: IsNode<'_>,
) -> Result<bool> {
    let probe = input.read(Wanted::Nodes, resources, is_node, |file| file.probe())?;
    let above_nodes = probe.header_rows.unwrap_or(probe.first_hit.unwrap_or(0).max(1));
    let mut headers = probe.sample.rows.iter().take(above_nodes).filter(|row| row.width() > 1);
    Ok(headers.any(|row| row.cells().any(|cell| Name::new(cell).is(heading))))
}
