//! Adjacency lists, as networkx and Gephi write them: a node, and then its neighbours, on each line.

use super::scan::{filled_lines, kind_of_graph};
use crate::error::Result;
use crate::files::{Place, Text, check_label};
use crate::input::edges::Edges;
use crate::table::{Delimiter, Row, given_delimiter, is_comment};

/// The lines from which the delimiter is chosen.
const SAMPLE_LINES: usize = 200;

/// networkx opens the file with three comments: the command, the time and the graph's name.
pub(super) fn matches(text: &str, has_extension: bool) -> bool {
    let mut lines = text.lines();
    has_extension || (text.starts_with('#') && lines.nth(1).is_some_and(|line| line.starts_with("# GMT ")))
}

/// Reads the text, and returns how, in words.
pub(super) fn read(text: &mut Text, edges: &mut Edges) -> Result<String> {
    let path = text.path();
    let file = Place::file(&path);
    let given = given_delimiter(&edges.options)?;
    let delimiter = given.or(sniff(text.ahead()?));
    edges.use_weights(file, false)?;
    let mirror = edges.mirrors(false);
    while let Some((number, line)) = text.next_line()? {
        if !is_comment(line, delimiter.unwrap_or(Delimiter::Blanks)) {
            let outcome = add_line(file.at(number), line, delimiter, mirror, edges);
            edges.tolerate(outcome)?;
        }
    }
    Ok(finish(file, mirror, edges))
}

/// Like [`read`], for a sheet that has a node and its neighbours in each row.
#[cfg(feature = "workbooks")]
pub(super) fn read_sheet(sheet: &mut crate::table::Source, edges: &mut Edges) -> Result<String> {
    let path = sheet.path();
    let file = Place::file(&path);
    edges.use_weights(file, false)?;
    let mirror = edges.mirrors(false);
    let mut row = Row::default();
    loop {
        let is_comment = sheet.is_at_comment(Delimiter::COMMA)?;
        if !sheet.next_row(Delimiter::COMMA, &mut row)?? {
            return Ok(finish(file, mirror, edges));
        } else if !is_comment {
            row.check_calculated(file, 0..row.len())?;
            let outcome = add_list(file.at(row.line), row.cells(), mirror, edges);
            edges.tolerate(outcome)?;
        }
    }
}

fn finish(file: Place<'_>, mirror: bool, edges: &mut Edges) -> String {
    if edges.options.directed.is_none() {
        edges.notes.remark(file.path, "if each edge is listed once for both directions, pass --undirected");
    }
    format!("an adjacency list, {}", kind_of_graph(mirror, false))
}

fn is_between_numbers(c: char) -> bool {
    matches!(c, ' ' | '\t' | ',' | ';' | ':' | '|')
}

/// None stands for any mix of marks, as in `1: 2, 3`, which is safe only if all labels are numbers.
fn sniff(text: &str) -> Option<Delimiter> {
    let lines = filled_lines(text).filter(|line| !line.starts_with(['#', '%'])).take(SAMPLE_LINES);
    if lines.clone().all(|line| line.chars().all(|c| c.is_ascii_digit() || is_between_numbers(c))) {
        return None;
    }
    let splits = |delimiter: Delimiter| lines.clone().filter(|line| delimiter.find(line).is_some()).count();
    let most = Delimiter::USUAL.into_iter().map(splits).max().unwrap_or(0);
    Delimiter::USUAL.into_iter().find(|&delimiter| 2 * splits(delimiter) > most).or(Some(Delimiter::Blanks))
}

fn add_line(
    place: Place<'_>,
    line: &str,
    delimiter: Option<Delimiter>,
    mirror: bool,
    edges: &mut Edges,
) -> Result<()> {
    if let Some(delimiter) = delimiter.filter(|_| line.contains('"')) {
        let mut row = Row::default();
        row.split(line, delimiter)
            .map_err(|_| place.error("the line cannot be split", "check its quotes"))?;
        return add_list(place, row.cells(), mirror, edges);
    }
    // A hub may have more neighbours than a row has columns.
    let is_mark = |c: char| match delimiter {
        None => is_between_numbers(c),
        Some(Delimiter::Blanks) => c == ' ' || c == '\t',
        Some(Delimiter::Byte(byte)) => c == char::from(byte),
    };
    add_list(place, line.split(is_mark).map(str::trim), mirror, edges)
}

fn add_list<'a>(
    place: Place<'_>,
    mut labels: impl Iterator<Item = &'a str> + Clone,
    mirror: bool,
    edges: &mut Edges,
) -> Result<()> {
    if labels.clone().all(str::is_empty) {
        return Ok(());
    } else if labels.clone().any(|label| label.starts_with("{}") || label.starts_with("{'")) {
        let cause = "the line has a dictionary, as in networkx's multiline adjacency list";
        return Err(place.error(cause, "save the graph with write_edgelist or write_graphml"));
    }
    let node = labels.next().unwrap_or_default();
    let node = node.strip_suffix(':').unwrap_or(node);
    check_label(place, node, "node")?;
    edges.node(node)?;
    labels
        .filter(|label| !matches!(*label, "" | ":" | "->"))
        .try_for_each(|neighbour| edges.add(place, [node, neighbour], None, mirror))
}
