//! Lists of nodes: one label a line, a table with a column of nodes, or a result of `optimize`.

use std::path::Path;

use super::analytics::has_number;
use super::file::NodeFile;
use super::probe::{PROBED_ROWS, Probe, is_node_column};
use super::{IsNode, json};
use crate::error::Result;
use crate::files::{MAX_LABEL_BYTES, Place, check_label, first_line};
use crate::resources::Resources;
use crate::table::{Body, Delimiter, Name, Row, is_comment};

type Visit<'a> = &'a mut dyn FnMut(&str, u64) -> Result<()>;

/// Shows each label with its line, whether or not it names a node.
pub(crate) fn read_node_list(
    path: &Path,
    resources: &Resources,
    is_node: IsNode<'_>,
    visit: Visit<'_>,
) -> Result<()> {
    let mut file = NodeFile::open(path, resources, is_node)?;
    let ahead = file.text.ahead()?;
    if json::matches(ahead) && !is_node(first_line(ahead.trim_start()).0.trim())? {
        return json::read(&mut file.text, visit);
    }
    let probe = file.probe()?;
    let rows = &probe.sample.rows;
    let mut whole_lines = 0;
    let filled = file
        .text
        .ahead()?
        .split(['\n', '\r'])
        .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    for line in filled
        .take(PROBED_ROWS)
        .filter(|line| line.len() <= MAX_LABEL_BYTES)
        .map(String::from)
        .collect::<Vec<_>>()
    {
        whole_lines += usize::from(file.labels.names_node(&line)?);
    }
    let named = probe.named_column().filter(|&(at, _)| rows[at].len() > 1);
    let is_blanks = probe.sample.delimiter == Delimiter::Blanks;
    // Words of a misspelt label may be nodes, so white space splits only rows of like shape.
    let is_table = rows.iter().any(|row| row.len() > 1)
        && match named {
            Some(_) if !is_blanks => whole_lines == 0 || whole_lines < probe.most_hits(),
            _ if is_blanks => whole_lines == 0 && probe.most_hits() > 0 && is_table_of_words(&probe),
            _ => whole_lines < probe.most_hits(),
        };
    if !is_table {
        return read_lines(&mut file, visit);
    }
    if let Some((at, column)) = named {
        file.tell_column(Some(&rows[at]), column, "node");
        return file.each_row(&probe.sample, at + 1, column, |place, label, _| visit(label, place.line));
    }
    read_unnamed_table(&mut file, &probe, visit)
}

fn is_table_of_words(probe: &Probe) -> bool {
    let rows = &probe.sample.rows;
    let is_all_nodes = probe.hits.iter().sum::<usize>() >= rows[0].width().min(probe.hits.len());
    (rows.len() == 1 && is_all_nodes)
        || (rows.len() > 1 && (0..rows[0].width()).any(|column| Body(rows).is_numeric(column)))
}

fn read_unnamed_table(file: &mut NodeFile<'_>, probe: &Probe, visit: Visit<'_>) -> Result<()> {
    let (path, rows) = (file.text.path(), &probe.sample.rows);
    let (probed, is_frame) = (Body(&rows[..rows.len().min(PROBED_ROWS)]), probe.has_frame_header());
    let holds_nodes = |&column: &usize| {
        probe.hits[column] == probe.most_hits() || 2 * probe.hits[column] > probed.column(column).count()
    };
    let mut full: Vec<usize> = (0..probe.hits.len()).filter(holds_nodes).collect();
    let counts_from =
        |first: usize| probed.column(0).zip(first..).all(|(cell, number)| cell == number.to_string());
    if is_frame && (counts_from(0) || counts_from(1)) && full.len() > 1 {
        full.retain(|&column| column > 0);
    }
    match (&full[..], &rows[..]) {
        ([_, _, ..], [row]) => {
            row.cells().filter(|cell| !cell.is_empty()).try_for_each(|cell| visit(cell, row.line))
        }
        (&[column], _) => {
            // A first row without a node is a header if it lacks the numbers of the others, too.
            let above = probe.first_hit.unwrap_or(0);
            let has_numbers = has_number(&rows[above]);
            let skipped = rows[..above].iter().take_while(|row| has_numbers && !has_number(row)).count();
            let (skipped, width) = (skipped.max(is_frame.into()), probe.sample.usual_width().0);
            if width > 1 {
                file.tell_column(rows[..skipped].last(), column, "node");
            }
            file.each_row(&probe.sample, skipped, column, |place, label, row| {
                match row.width() > width.max(column + 1) {
                    true => {
                        Err(place.error("the row has more cells than the others", "give one node a line"))
                    }
                    false => visit(label, place.line),
                }
            })
        }
        _ => Err(Place { path: &path, line: rows[0].line }.error(
            "more than one column holds nodes",
            "give one node a line, or add a header that calls one column \"node\"",
        )),
    }
}

fn read_lines(file: &mut NodeFile<'_>, visit: Visit<'_>) -> Result<()> {
    let (path, mut line, mut row) = (file.text.path(), String::new(), Row::default());
    let (mut has_begun, mut titles) = (false, 0);
    loop {
        let ahead = file.text.ahead()?;
        let (first, taken) = first_line(ahead);
        let is_above_gap = taken < ahead.len()
            && first_line(&ahead[taken..]).0.trim_matches([' ', ',', ';', '\t']).is_empty();
        first.trim_start_matches('\u{feff}').clone_into(&mut line);
        let Some((number, _)) = file.text.next_line()? else { break };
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
            let is_title = is_above_gap && label.contains(' ') && file.text.ahead()?.trim_start().len() > 1;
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
