//! One edge a row, in text: SNAP, KONECT, networkx, CSV, TSV, Gephi, Neo4j and site crawls.

use super::comments::{Comments, Konect};
use super::layout::Table;
use super::list_shape::{AS_LISTS, check_is_no_list};
use super::numeric::{self, Shape};
use super::rows::Rows;
use super::top::{Header, Top};
use super::{Reader, given_delimiter};
use crate::error::Result;
use crate::input::edges::{Edges, check_count, check_declared_size};
use crate::input::options::ReadOptions;
use crate::input::parts::Partition;
use crate::input::place::{Place, counted, shown};
use crate::input::table::{
    Body, Delimiter, Row, Sample, is_comment, is_number, next_row, parse_id, sniff, take_separator_line,
};
use crate::input::text::Text;

/// Reads the text, and returns how, in words.
pub(super) fn read(reader: &mut Reader, text: &mut Text) -> Result<String> {
    let (path, options) = (text.path(), reader.edges.options.clone());
    let file = Place::file(&path);
    let given = given_delimiter(&options)?.filter(|_| !text.is_sheet()).or(take_separator_line(text)?);
    let partitions = Partition::around(&path);
    let comments = Comments::take(text)?;
    let konect = comments.konect.unwrap_or_default();
    if let Some((line, [edges, left, right])) = konect.size {
        check_declared_size(file.at(line), left.max(right), Some(edges))?;
    }
    let line = text.line();
    let sample = match given {
        Some(delimiter) => Sample::take(text.ahead()?, line, delimiter),
        None => sniff(text.ahead()?, line),
    };
    let delimiter = sample.delimiter;
    let top = match sample.rows.is_empty() {
        true => Top { header: None, titles: 0, body: 0 },
        false => Top::find(file, &sample, &comments, reader.last_header.as_ref(), &partitions, &options)?,
    };
    let body = Body(&sample.rows[top.body..]);
    let width = top.header.as_ref().map_or(sample.usual_width().0.max(2), Row::len);
    let table = Table {
        file,
        header: top.header.as_ref(),
        body,
        width,
        partitions: &partitions,
        is_typed: text.is_sheet(),
    };
    reader.last_header = top.header.clone().map(|names| Header { names, delimiter });
    if let Some(last) = sample.rows[..top.body].last() {
        while text.line() <= last.line && skip_row(text, delimiter)? {}
    }
    if top.titles > 0 {
        let first = shown(sample.rows[0].cells().collect::<Vec<_>>().join(" ").trim_end());
        let titles = counted(top.titles as u64, "title row");
        reader.edges.notes.remark(&path, format!("skipped {titles}, from {first}"));
    }
    if body.0.is_empty() && sample.is_whole {
        // Nothing is left but comments, and rows that cannot be split.
        while skip_row(text, delimiter)? {}
        check_konect(file, konect, 0, false, &mut reader.edges)?;
        return Ok("a file without edges".into());
    }
    if comments.konect.is_none() {
        check_is_no_list(table, &mut reader.edges)?;
    }
    let rows = Rows::new(reader, table, delimiter, konect)?;

    let mut lines = Lines { table, delimiter, rows, count: 0, ids: 0..=u64::MAX };
    for (line, comment) in &comments.last {
        lines.count_if_like_row(file.at(*line), comment, &mut reader.edges);
    }
    if let (Some((_, [_, nodes, _])), false) = (konect.size, konect.bipartite) {
        lines.ids = 1..=nodes;
    }
    lines.read(reader, text)?;
    lines.rows.finish(file, &mut reader.edges)?;
    let is_numbered = konect.bipartite || *lines.ids.start() == 1;
    check_konect(file, konect, lines.count, is_numbered, &mut reader.edges)?;
    pass_on_hints(&comments, &lines, &mut reader.edges);
    let header = match top.header.as_ref().map(|header| header.line) {
        Some(0) => "the header of the file before".into(),
        Some(line) => format!("a header on line {line}"),
        None => "no header".into(),
    };
    let comma = if lines.rows.numbers.uses_comma() { " and decimal commas" } else { "" };
    let split = if text.is_sheet() { String::new() } else { format!(" split by {delimiter}") };
    Ok(format!("rows{split}, with {header}{comma}; {}", lines.rows.description))
}

/// Consumes and returns the next line, with its number, if it is a comment.
#[inline]
fn skip_comment(text: &mut Text, delimiter: Delimiter) -> Result<Option<(u64, &str)>> {
    if is_comment(text.ahead()?, delimiter) { text.next_line() } else { Ok(None) }
}

/// Consumes a comment or a row, unless the text has ended.
fn skip_row(text: &mut Text, delimiter: Delimiter) -> Result<bool> {
    Ok(skip_comment(text, delimiter)?.is_some() || next_row(text, delimiter, &mut Row::default())??)
}

/// Holds a KONECT file to the size that it declares. Its nodes are those declared if it keeps to
/// their numbers.
fn check_konect(
    file: Place<'_>,
    konect: Konect,
    rows: u64,
    is_numbered: bool,
    edges: &mut Edges,
) -> Result<()> {
    let Some((line, [declared, left, right])) = konect.size else { return Ok(()) };
    let place = file.at(line);
    if rows < declared && !konect.has_multiples {
        check_count(place, "edges", declared, rows)?;
    }
    match (is_numbered, konect.bipartite) {
        (false, _) => Ok(()),
        (true, false) => edges.declare_nodes(place, "", left, rows),
        (true, true) => [("L", left), ("R", right)]
            .into_iter()
            .try_for_each(|(side, count)| edges.declare_nodes(place, side, count, rows)),
    }
}

fn pass_on_hints(comments: &Comments, lines: &Lines<'_>, edges: &mut Edges) {
    let (path, count) = (lines.table.file.path, lines.count);
    if comments.hints_undirected && edges.options.directed.is_none() {
        edges.notes.remark(path, "a comment calls the graph undirected; pass --undirected to read it so");
    }
    if let Some(hinted) = comments.hinted_edges.filter(|&hinted| count < hinted) {
        edges.notes.remark(
            path,
            format!("a comment counts {hinted} edges but there are {count}; it may be cut off"),
        );
    }
    let ([first, below @ ..], None, None) = (lines.table.body.0, lines.table.header, edges.options.header)
    else {
        return;
    };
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

/// The rows below the header.
struct Lines<'a> {
    table: Table<'a>,
    delimiter: Delimiter,
    rows: Rows,

    count: u64,
    /// The node numbers that the file declares, for as long as it keeps to them.
    ids: std::ops::RangeInclusive<u64>,
}

impl Lines<'_> {
    fn read(&mut self, reader: &mut Reader, text: &mut Text) -> Result<()> {
        let (mut row, is_plain) = (Row::default(), self.rows.is_plain());
        loop {
            if is_plain && text.at_least(1)?.starts_with(|c: char| c.is_ascii_digit()) {
                self.count += numeric::read_rows(text, &self.shape(), &mut reader.edges)?;
            }
            if let Some((line, comment)) = skip_comment(text, self.delimiter)? {
                self.count_if_like_row(self.table.file.at(line), comment, &mut reader.edges);
                continue;
            }
            let outcome = match next_row(text, self.delimiter, &mut row)? {
                Ok(true) => self.take(reader, &mut row),
                Ok(false) => return Ok(()),
                Err(error) => Err(error),
            };
            reader.edges.tolerate(outcome)?;
        }
    }

    fn shape(&self) -> Shape {
        let weighted = self.rows.weight.is_some();
        let width = self.table.body.0.first().map_or(0, Row::width).min(self.table.width);
        Shape {
            delimiter: self.delimiter,
            weighted,
            decimal_point: self.rows.numbers.uses_point(),
            ignored: width.saturating_sub(2 + usize::from(weighted)),
            ids: self.ids.clone(),
            mirror: self.rows.mirror,
        }
    }

    #[inline]
    fn take(&mut self, reader: &mut Reader, row: &mut Row) -> Result<()> {
        let (place, mut width) = (self.table.file.at(row.line), row.width());
        if width == 0 {
            return Ok(());
        }
        if width == 1 && self.delimiter == Delimiter::TAB {
            // Lists of numbers mix tabs with spaces, as when two files were joined.
            let line = row.get(0).to_string();
            if line.split_whitespace().all(is_number) && row.split(&line, Delimiter::Blanks).is_ok() {
                width = row.width();
            }
        }
        let ends = self.rows.ends.map(|column| row.get(column));
        if self.is_header_again(place, ends, &reader.edges.options)? {
            reader.edges.notes.count("skipped as a repeat of the header", Some(place));
            return Ok(());
        }
        self.count += 1;
        if *self.ids.start() == 1
            && !ends.iter().all(|end| parse_id(end).is_some_and(|id| self.ids.contains(&id)))
        {
            self.ids = 0..=u64::MAX;
        }
        if width > self.table.width {
            self.check_extra_cells(place, row, &reader.edges.options)?;
        }
        if row.breaks > 0
            && ends.iter().any(|end| end.contains(['\n', '\r']) && self.delimiter.find(end).is_some())
        {
            return Err(place.error("a quote opens here and takes in the rows below", "close or remove it"));
        }
        self.rows.take(reader, place, row)
    }

    /// Parts that were joined each bring their header.
    #[inline]
    fn is_header_again(&self, place: Place<'_>, ends: [&str; 2], options: &ReadOptions) -> Result<bool> {
        let is = |names: [&str; 2]| {
            ends[0].eq_ignore_ascii_case(names[0]) && ends[1].eq_ignore_ascii_case(names[1])
        };
        let Some(header) = self.table.header else {
            let is_label = |row: &Row| row.get(0) == ends[0] && row.get(1) != ends[1];
            return Ok(is(["source", "target"])
                && options.header != Some(false)
                && !self.table.body.0.iter().any(is_label));
        };
        let [source, target] = self.rows.ends.map(|column| header.get(column));
        if is([target, source]) && source.len() > 1 && source != target && !is_number(source) {
            let remedy = "give the parts as separate files";
            return Err(place.error("the header comes again, with its columns in another order", remedy));
        }
        Ok(is([source, target]) && !is_number(source))
    }

    /// Cells beyond the last column show a label or a number that was split, or a late weight.
    fn check_extra_cells(&self, place: Place<'_>, row: &Row, options: &ReadOptions) -> Result<()> {
        let (found, expected) = (row.width(), self.table.width);
        let are_numbers = row.cells().skip(expected).all(|cell| cell.is_empty() || is_number(cell));
        // More numbers than a weight and a time are neighbours, which must not be lost.
        let may_be_list = self.table.header.is_none() && options.format.is_none() && found > 4;
        let is_allowed = (are_numbers && options.weighted == Some(false) && !may_be_list)
            || (self.table.header.is_none() && !options.columns.is_empty());
        // Some rows of a list of numbers may have a time after the weight.
        let has_time =
            self.delimiter != Delimiter::COMMA && (expected, found) == (3, 4) && row.cells().all(is_number);
        if is_allowed || has_time {
            return Ok(());
        }
        let cause =
            format!("the row has {found} cells split by {}, where the table has {expected}", self.delimiter);
        let remedy = match (are_numbers && expected == 2, self.table.header) {
            (_, None) if are_numbers && may_be_list => &format!("{AS_LISTS}; or choose with --columns"),
            (true, None) => &format!("{AS_LISTS}; else give every row a weight, or pass --unweighted"),
            (true, Some(_)) => "name the weight in the header and give every row one, or pass --unweighted",
            (false, None) => {
                "quote a cell that holds the delimiter, or check --delimiter, or choose with --columns"
            }
            (false, Some(_)) => "quote a cell that holds the delimiter, or name every column in the header",
        };
        Err(place.error(cause, remedy))
    }

    /// A label such as `#rust` makes its row a comment, which the user must hear of.
    fn count_if_like_row(&self, place: Place<'_>, comment: &str, edges: &mut Edges) {
        let mut row = Row::default();
        let is_tag = comment.chars().nth(1).is_some_and(char::is_alphanumeric);
        let is_header = self.table.header.is_some_and(|header| header.line == place.line);
        if is_tag
            && !is_header
            && row.split(comment, self.delimiter).is_ok()
            && row.width() == self.table.width
        {
            let kind = "skipped as a comment though shaped like an edge; quotes around a label keep its #";
            edges.notes.count(kind, Some(place));
        }
    }
}
