//! Lists of nodes: one label a line, a table with a column of nodes, or a result of `optimize`.

use super::analytics::has_number;
use super::file::NodeFile;
use super::open::NodeInput;
use super::probe::{PROBED_ROWS, Probe, Wanted, is_node_column};
use super::{IsNode, json};
use crate::error::Result;
use crate::files::{MAX_LABEL_BYTES, Place, check_label, first_line};
use crate::resources::Resources;
use crate::table::{Body, Delimiter, Line, Name, Row, Sample, is_comment};

type Visit<'a> = &'a mut dyn FnMut(&str, Option<u64>) -> Result<()>;

/// Shows each label with any line, whether or not it names a node.
pub(crate) fn read_node_list(
    input: NodeInput<'_>,
    resources: &Resources,
    is_node: IsNode<'_>,
    visit: Visit<'_>,
) -> Result<()> {
    input.read(Wanted::Nodes, resources, is_node, |file| {
        let numbering = file.source.numbering();
        read(file, &mut |label, line| visit(label, numbering.line(line)))
    })
}

type VisitLine<'a> = &'a mut dyn FnMut(&str, u64) -> Result<()>;

fn read(file: &mut NodeFile<'_>, visit: VisitLine<'_>) -> Result<()> {
    if let Some(text) = file.source.text() {
        let ahead = text.ahead()?;
        if json::matches(ahead) && !(file.labels.is_node)(first_line(ahead.trim_start()).0.trim())? {
            return json::read(text, visit);
        }
    }
    let probe = file.probe()?;
    if !is_table(file, &probe)? {
        let path = file.source.path();
        probe.sample.rows.iter().try_for_each(|row| row.check_calculated(Place::file(&path), [0]))?;
        return read_lines(file, visit);
    }
    if let Some((at, column)) = named_column(&probe) {
        file.tell_column(Some(&probe.sample.rows[at]), column, "node");
        return file.each_row(&probe.sample, at + 1, column, |place, label, _| visit(label, place.line));
    }
    read_unnamed_table(file, &probe, visit)
}

fn named_column(probe: &Probe) -> Option<(usize, usize)> {
    probe.named_column().filter(|&(at, _)| probe.sample.rows[at].len() > 1)
}

/// Whether the rows have cells, where a line might also be one label with the delimiter in it.
fn is_table(file: &mut NodeFile<'_>, probe: &Probe) -> Result<bool> {
    let has_cells = probe.sample.rows.iter().any(|row| row.len() > 1);
    let Some(text) = file.source.text().filter(|_| has_cells) else {
        return Ok(has_cells || probe.header_rows.is_some());
    };
    let filled =
        text.ahead()?.split(['\n', '\r']).filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let mut whole_lines = 0;
    for line in filled.take(PROBED_ROWS).filter(|line| line.len() <= MAX_LABEL_BYTES) {
        whole_lines += usize::from(file.labels.names_node(line)?);
    }
    Ok(if probe.sample.delimiter == Delimiter::Blanks {
        // Words of a misspelt label may be nodes, so white space splits only rows of like shape.
        whole_lines == 0 && probe.most_hits() > 0 && is_table_of_words(probe)
    } else {
        whole_lines < probe.most_hits() || (whole_lines == 0 && named_column(probe).is_some())
    })
}

fn is_table_of_words(probe: &Probe) -> bool {
    let rows = &probe.sample.rows;
    let is_all_nodes = probe.hits.iter().sum::<usize>() >= rows[0].width().min(probe.hits.len());
    (rows.len() == 1 && is_all_nodes)
        || (rows.len() > 1 && (0..rows[0].width()).any(|column| Body(rows).is_numeric(column)))
}

fn read_unnamed_table(file: &mut NodeFile<'_>, probe: &Probe, visit: VisitLine<'_>) -> Result<()> {
    let rows = &probe.sample.rows;
    let skipped = probe.header_rows.unwrap_or_else(|| rows_above_nodes(probe));
    let header = rows[..skipped].last();
    let body = Body(&rows[skipped..rows.len().min(PROBED_ROWS).max(skipped)]);
    let width = match probe.header_rows {
        Some(_) => rows.first().map_or(1, Row::len),
        None => probe.sample.usual_width().0,
    };
    let holds_nodes = |&column: &usize| {
        probe.hits[column] == probe.most_hits() || 2 * probe.hits[column] > body.column(column).count().max(1)
    };
    let widest = rows.iter().map(Row::len).max().unwrap_or(1);
    let mut full: Vec<usize> = (0..probe.hits.len().min(widest)).filter(holds_nodes).collect();
    let counts_from =
        |first: usize| body.column(0).zip(first..).all(|(cell, number)| cell == number.to_string());
    let has_index = header.is_some_and(|header| Name::new(header.get(0)).is_index());
    if has_index && (counts_from(0) || counts_from(1)) && full.len() > 1 {
        full.retain(|&column| column > 0);
    }
    // Numbers to the right of the nodes are their values, though they may name nodes too.
    let is_headed = header.is_some() || probe.header_rows.is_some();
    if is_headed && (probe.most_hits() == 0 || full.iter().skip(1).all(|&column| body.is_numeric(column))) {
        full.truncate(1);
    }
    match (&full[..], &rows[..]) {
        ([_, _, ..], [row]) => {
            row.cells().filter(|cell| !cell.is_empty()).try_for_each(|cell| visit(cell, row.line))
        }
        (&[column], _) => {
            if width > 1 {
                file.tell_column(header, column, "node");
            }
            file.each_row(&probe.sample, skipped, column, |place, label, row| {
                if row.width() > width.max(column + 1) {
                    return Err(place.error("the row has more cells than the others", "give one node a line"));
                }
                visit(label, place.line)
            })
        }
        _ => Err(Place { path: &file.source.path(), line: rows.first().map_or(0, |row| row.line) }.error(
            "more than one column holds nodes",
            "give one node a line, or add a header that calls one column \"node\"",
        )),
    }
}

/// A first row without a node is a header if it lacks the numbers of the others, too.
fn rows_above_nodes(probe: &Probe) -> usize {
    let rows = &probe.sample.rows;
    let above = probe.first_hit.unwrap_or(0);
    let has_numbers = has_number(&rows[above]);
    let skipped = rows[..above].iter().take_while(|row| has_numbers && !has_number(row)).count();
    skipped.max(probe.has_frame_header().into())
}

fn read_lines(file: &mut NodeFile<'_>, visit: VisitLine<'_>) -> Result<()> {
    let path = file.source.path();
    let mut row = Row::default();
    let mut has_begun = false;
    let mut titles = 0;
    while let Some(Line { number, text: line }) = file.source.next_line()? {
        let mut label = file.labels.of(&line, false)?;
        let is_doubtful =
            is_comment(label, Delimiter::Blanks) || label.starts_with('"') || label.ends_with([',', ';']);
        if is_doubtful && !file.labels.names_node(label)? {
            // A spreadsheet quotes a cell, and pads a row to the width of the sheet.
            let delimiter = if label.ends_with(';') { Delimiter::SEMICOLON } else { Delimiter::COMMA };
            if is_comment(label, Delimiter::Blanks) {
                continue;
            } else if row.split(&line, delimiter).is_ok() && row.width() < 2 {
                label = file.labels.of(row.untrimmed(0), false)?;
            }
        }
        if label.is_empty() {
            continue;
        }
        if !has_begun && !file.labels.names_node(label)? {
            let is_title = label.contains(' ') && is_at_gap(file)?;
            if is_title || is_node_column(&Name::new(label)) {
                titles += usize::from(is_title);
                continue;
            }
        }
        has_begun = true;
        check_label(Place { path: &path, line: number }, label, "node")?;
        visit(label, number)?;
    }
    file.tell_reading(titles);
    Ok(())
}

/// Whether the next line is empty, and others follow it.
fn is_at_gap(file: &mut NodeFile<'_>) -> Result<bool> {
    let is_empty = |line: &str| line.trim_matches([' ', ',', ';', '\t']).is_empty();
    Ok(file.source.peek_line()?.is_some_and(is_empty)
        && !Sample::take(file.source.ahead()?, Delimiter::COMMA).rows.is_empty())
}
