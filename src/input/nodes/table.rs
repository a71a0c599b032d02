//! Tables with a number for each node, such as costs and start weights.

use super::IsNode;
use super::analytics::{has_number, is_placeholder, is_total};
use super::file::NodeFile;
use super::open::NodeInput;
use super::probe::{PROBED_ROWS, Probe, Wanted};
use super::quantity::{Columns, Quantity};
use super::values::Values;
use crate::error::Result;
use crate::files::{Place, shown};
use crate::resources::Resources;
use crate::table::{Body, Delimiter, Name, Row};

type Visit<'a> = &'a mut dyn FnMut(&str, f64, Option<u64>) -> Result<()>;

/// Shows each label, whether or not it names a node, with its finite value and any line.
/// The values are in `column`, which is a name or a number, or else in the one that stands out.
pub(crate) fn read_node_table(
    input: NodeInput<'_>,
    resources: &Resources,
    quantity: &Quantity,
    column: Option<&str>,
    is_node: IsNode<'_>,
    visit: Visit<'_>,
) -> Result<()> {
    input.read(Wanted::Nodes, resources, is_node, |file| read(file, quantity, column, visit))
}

fn read(file: &mut NodeFile<'_>, quantity: &Quantity, column: Option<&str>, visit: Visit<'_>) -> Result<()> {
    let path = file.source.path();
    let numbering = file.source.numbering();
    let is_node = file.labels.is_node;
    let probe = file.probe()?;
    let sample = &probe.sample;
    let what = quantity.name();
    let (skipped, node) = find_nodes(&probe, quantity);
    let header = sample.rows[..skipped].last();
    let body = Body(&sample.rows[skipped..]);
    // Without quotes, a label with spaces takes up all cells but the last.
    let is_loose =
        sample.delimiter == Delimiter::Blanks && node == 0 && header.is_none_or(|header| header.len() == 2);
    let joined = |row: &Row| row.cells().take(row.len().saturating_sub(1)).collect::<Vec<_>>().join(" ");
    let mut has_spaced_labels = false;
    for row in body.0.iter().filter(|row| is_loose && row.len() > 2).take(PROBED_ROWS) {
        has_spaced_labels |= is_node(&joined(row))?;
    }
    let width = if has_spaced_labels { 2 } else { header.map_or(sample.usual_width().0.max(2), Row::len) };
    let above_header = skipped.checked_sub(2).map(|row| &sample.rows[row]);
    let place = Place { path: &path, line: header.or(body.0.first()).map_or(0, |row| row.line) };
    if probe.first_hit.is_none() && !sample.rows.iter().any(has_number) {
        return Err(
            place.error("no row has a node or a number", format!("give a node and its {what} in each row"))
        );
    }
    let (header, value) =
        quantity.column(Columns { place, header, above_header, body, width, node }, column)?;
    if width > 2 || node > 0 {
        file.tell_column(header, node, "node");
        file.tell_column(header, value, what);
    }
    let host = find_hosts(header, body, node, is_node)?;
    if let Some(host) = host {
        file.tell_column(header, host, "site");
    }
    let filled = body.0.iter().filter(|row| !row.get(value).is_empty() && row.stored_number(value).is_none());
    let cells: Vec<&str> =
        filled.filter(|row| !is_placeholder(row.get(node))).map(|row| row.get(value)).collect();
    let heading = header.filter(|_| quantity.adds_up).map(|header| header.get(value));
    let mut numbers = Values::new(sample.delimiter, &cells, heading);
    file.each_row(sample, skipped, node, |place, label, row| {
        let spaced = (is_loose && width == 2 && row.len() > 2).then(|| joined(row));
        let spaced = spaced
            .map(|label| Ok::<_, crate::Error>((is_node(&label)? || has_spaced_labels).then_some(label)));
        let spaced = spaced.transpose()?.flatten();
        if row.width() > width && spaced.is_none() {
            let cause = format!("the row has {} cells, where the table has {width}", row.width());
            return Err(place.error(cause, "put quotes around a cell that holds the delimiter"));
        }
        let value = if spaced.is_some() { row.len() - 1 } else { value };
        row.check_calculated(place, [value])?;
        let cell = row.get(value);
        let number = numbers.parse(row, value).map_err(|fault| match cell {
            "" => {
                place.error(format!("the {what} of {} is missing", shown(label)), "add it, or remove the row")
            }
            _ => place.error(
                format!("the {what} {} {fault}", shown(cell)),
                "write it as a plain number such as 1200 or 1.2",
            ),
        })?;
        let on_host = host.and_then(|host| on_host(row.get(host), label));
        visit(spaced.or(on_host).as_deref().unwrap_or(label), number, numbering.line(place.line))
    })
}

/// The column of hosts that complete the paths in `node`, if that gives nodes.
fn find_hosts(
    header: Option<&Row>,
    body: Body<'_>,
    node: usize,
    is_node: IsNode<'_>,
) -> Result<Option<usize>> {
    let is_host = |heading: &str| ["hostname", "host"].iter().any(|name| Name::new(heading).is(name));
    let Some(host) = header.and_then(|header| header.cells().position(is_host)) else { return Ok(None) };
    for address in body.0.iter().take(PROBED_ROWS).filter_map(|row| on_host(row.get(host), row.get(node))) {
        if is_node(&address)? {
            return Ok(Some(host));
        }
    }
    Ok(None)
}

fn on_host(host: &str, path: &str) -> Option<String> {
    (path.starts_with('/') && !is_placeholder(host)).then(|| format!("{host}{path}"))
}

/// The count of sampled rows above the data, and the column of nodes.
fn find_nodes(probe: &Probe, quantity: &Quantity) -> (usize, usize) {
    let rows = &probe.sample.rows;
    if let Some((at, column)) = probe.named_column() {
        return (at + 1, column);
    }
    let skipped = probe.header_rows.unwrap_or_else(|| rows_above_data(probe, quantity));
    let header = rows[..skipped].last();
    let width = probe.sample.usual_width().0;
    // Where nodes are numbers, values and row numbers can look like nodes too.
    let merit = |&column: &usize| {
        let name = header.map_or("x", |header| header.get(column));
        let is_other = quantity.rank(name).is_some() || (width > 2 && Name::new(name).is_index());
        let is_text = probe.hits[column] > 0 && !Body(&rows[skipped..]).is_numeric(column);
        (!is_other || is_text, is_text, probe.hits[column] > 0)
    };
    (skipped, (0..width.clamp(1, probe.hits.len())).rev().max_by_key(merit).unwrap_or(0))
}

fn rows_above_data(probe: &Probe, quantity: &Quantity) -> usize {
    let rows = &probe.sample.rows;
    // The data begins with the first row that has a node, or that ends in a number as no title does.
    let has_value =
        |row: &Row| row.width() > 1 && has_number(row) && row.width() == probe.sample.usual_width().0;
    let is_header = |row: &Row| row.cells().any(|cell| quantity.rank(cell).is_some()) && !has_value(row);
    let first_value = rows.iter().position(has_value).unwrap_or(0);
    let skipped =
        probe.first_hit.map_or(first_value, |hit| first_value.min(hit + usize::from(is_header(&rows[hit]))));
    // A total may stand right below the header, and be wider than the other rows.
    let is_sum = |row: &&Row| has_number(row) && (row.get(0).is_empty() || row.cells().any(is_total));
    let skipped = skipped - rows[..skipped].iter().skip(1).rev().take_while(is_sum).count();
    skipped.max(probe.has_frame_header().into())
}
