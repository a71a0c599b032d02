//! One edge a row, in text or a sheet: SNAP, KONECT, networkx, CSV, TSV, Gephi, Neo4j and site crawls.

use super::comments::{Comments, Konect};
use super::lines::Lines;
use super::list_shape::check_is_no_list;
use super::reading::Reading;
use super::rows::Rows;
use super::top::{Header, Top};
use crate::error::Result;
use crate::files::{Partition, Place, counted, shown};
use crate::input::edges::{Edges, check_count, check_declared_size};
use crate::table::{
    Body, Delimiter, Row, Sample, Source, Table, check_no_split_labels, given_delimiter, is_number, parse_id,
    sniff,
};

/// Reads the table, and returns how, in words.
pub(super) fn read(reading: &mut Reading, source: &mut Source) -> Result<String> {
    let path = source.path();
    let options = reading.edges.options.clone();
    let file = Place::file(&path);
    let given = given_delimiter(&options)?.filter(|_| !source.is_typed()).or(source.take_delimiter()?);
    let partitions = Partition::around(&path);
    let comments = Comments::take(source)?;
    let konect = comments.konect.unwrap_or_default();
    if let Some(size) = konect.size {
        check_declared_size(file.at(size.line), size.left_nodes.max(size.right_nodes), Some(size.edges))?;
    }
    let sample = match given {
        Some(delimiter) => Sample::take(source.ahead()?, delimiter),
        None => sniff(source.ahead()?),
    };
    let delimiter = sample.delimiter;
    let top = if sample.rows.is_empty() {
        Top { header: None, titles: 0, body: 0 }
    } else {
        Top::find(file, &sample, &comments, reading.last_header.as_ref(), &partitions, &options)?
    };
    let body = Body(&sample.rows[top.body..]);
    let width = top.header.as_ref().map_or(sample.usual_width().0.max(2), Row::len);
    let table = Table {
        file,
        header: top.header.as_ref(),
        body,
        width,
        partitions: &partitions,
        is_typed: source.is_typed(),
        frame: None,
    };
    reading.last_header = top.header.clone().map(|names| Header { names, delimiter });
    if let Some(last) = sample.rows[..top.body].last() {
        while source.line()? <= last.line && skip_row(source, delimiter)? {}
    }
    if top.titles > 0 {
        let first = shown(sample.rows[0].cells().collect::<Vec<_>>().join(" ").trim_end());
        let titles = counted(top.titles as u64, "title row");
        reading.edges.notes.remark(&path, format!("skipped {titles}, from {first}"));
    }
    if body.0.is_empty() && sample.is_whole {
        // Nothing is left but comments, and rows that cannot be split.
        while skip_row(source, delimiter)? {}
        check_konect(file, konect, 0, false, &mut reading.edges)?;
        return Ok("a file without edges".into());
    }
    // A formula without a result may be why the columns make no sense.
    let blame_formula = |error| {
        let mut faults = sample.rows.iter().map(|row| row.check_calculated(file, 0..row.len()));
        faults.find_map(Result::err).unwrap_or(error)
    };
    if comments.konect.is_none() {
        check_is_no_list(table, &mut reading.edges).map_err(blame_formula)?;
    }
    if delimiter == Delimiter::Blanks && options.columns.is_empty() {
        check_no_split_labels(table)?;
    }
    let rows = Rows::new(reading, table, delimiter, konect).map_err(blame_formula)?;

    let mut lines = Lines { table, delimiter, rows, count: 0, ids: 0..=u64::MAX };
    lines.check_sample(&options)?;
    for comment in &comments.last {
        lines.count_if_like_row(file.at(comment.number), &comment.text, &mut reading.edges);
    }
    if let Some(size) = konect.size
        && !konect.bipartite
    {
        lines.ids = 1..=size.left_nodes;
    }
    lines.read(reading, source)?;
    lines.rows.finish(file, &mut reading.edges)?;
    let is_numbered = konect.bipartite || *lines.ids.start() == 1;
    check_konect(file, konect, lines.count, is_numbered, &mut reading.edges)?;
    pass_on_hints(&comments, &lines, &mut reading.edges);
    let header = match top.header.as_ref().map(|header| header.line) {
        Some(0) => "the header of the file before".into(),
        Some(line) => format!("a header on line {line}"),
        None => "no header".into(),
    };
    let comma = if lines.rows.numbers.uses_comma() { " and decimal commas" } else { "" };
    let split = if source.is_typed() { String::new() } else { format!(" split by {delimiter}") };
    Ok(format!("rows{split}, with {header}{comma}; {}", lines.rows.description))
}

/// Consumes a comment or a row, unless the text has ended.
fn skip_row(source: &mut Source, delimiter: Delimiter) -> Result<bool> {
    if source.is_at_comment(delimiter)? {
        return Ok(source.next_line()?.is_some());
    }
    source.next_row(delimiter, &mut Row::default())?
}

/// Checks a KONECT file against the size that it declares. If its ids stayed within the declared range,
/// every node in that range is added.
fn check_konect(
    file: Place<'_>,
    konect: Konect,
    rows: u64,
    is_numbered: bool,
    edges: &mut Edges,
) -> Result<()> {
    let Some(size) = konect.size else { return Ok(()) };
    let place = file.at(size.line);
    if rows < size.edges && !konect.has_multiples {
        check_count(place, "edges", size.edges, rows)?;
    }
    if !is_numbered {
        Ok(())
    } else if konect.bipartite {
        edges.declare_nodes(place, "L", size.left_nodes, rows)?;
        edges.declare_nodes(place, "R", size.right_nodes, rows)
    } else {
        edges.declare_nodes(place, "", size.left_nodes, rows)
    }
}

fn pass_on_hints(comments: &Comments, lines: &Lines<'_>, edges: &mut Edges) {
    let path = lines.table.file.path;
    let count = lines.count;
    if comments.hints_undirected && edges.options.directed.is_none() {
        edges.notes.remark(path, "a comment calls the graph undirected; pass --undirected to read it so");
    }
    if let Some(hinted) = comments.hinted_edges.filter(|&hinted| count < hinted) {
        edges.notes.remark(
            path,
            format!("a comment counts {hinted} edges but there are {count}; it may be cut off"),
        );
    }
    let [first, below @ ..] = lines.table.body.0 else { return };
    if lines.table.header.is_some() || edges.options.header.is_some() {
        return;
    }
    let is_size = count > 10 && parse_id(first.get(1)) == Some(count - 1);
    let is_wordy = !first.cells().any(is_number) && !below.is_empty();
    if is_size || (is_wordy && !Body(below).repeats(first, [0, 1])) {
        let [source, target] = lines.rows.ends.map(|column| shown(first.get(column)));
        let line = first.line;
        edges.notes.remark(
            path,
            format!("line {line} was read as an edge from {source} to {target}; pass --header if it is none"),
        );
    }
}
