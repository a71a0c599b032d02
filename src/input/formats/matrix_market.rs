//! Matrix Market coordinate files, in which the entry in row i and column j is an edge from i to j.
//!
//! Network Repository's files have a banner with one `%`, and may put the size in a comment.

use super::numeric::{self, Shape};
use super::scan::{filled_lines, kind_of_graph, whole_numbers};
use crate::error::Result;
use crate::files::{Place, Text};
use crate::input::edges::{Edges, check_count, check_declared_size, parse_node_number, parse_weight};
use crate::table::{Delimiter, Numbers};

/// A comment may start with the same word, but after a space and without the words that follow.
fn is_banner(line: &str) -> bool {
    let name = line.trim_start_matches('%').get(..12);
    line.starts_with('%')
        && (name.is_some_and(|name| name.eq_ignore_ascii_case("MatrixMarket")) || is_whole_banner(line))
}

fn is_whole_banner(line: &str) -> bool {
    let words: Vec<String> =
        line.trim_start_matches('%').split_whitespace().take(3).map(str::to_lowercase).collect();
    matches!(words.join(" ").as_str(), "matrixmarket matrix coordinate" | "matrixmarket matrix array")
}

/// The line `ROWS COLUMNS ENTRIES`.
#[derive(Clone, Copy)]
struct Size {
    rows: u64,
    columns: u64,
    entries: u64,
}

fn size_in(line: &str) -> Option<Size> {
    let [rows, columns, entries] = whole_numbers(line)?.try_into().ok()?;
    Some(Size { rows, columns, entries })
}

pub(super) fn matches(text: &str, has_extension: bool) -> bool {
    let is_size = |line| size_in(line).is_some_and(|size| size.rows == size.columns && size.rows > 1);
    let mut lines = filled_lines(text);
    lines.clone().take_while(|line| line.starts_with(['%', '#'])).any(is_banner)
        || (has_extension && lines.find(|line| !line.starts_with('%')).is_some_and(is_size))
}

/// What the lines above the entries declare.
struct Head {
    banner: String,
    size_line: u64,
    nodes: u64,
    entries: u64,
}

impl Head {
    fn take(text: &mut Text, file: Place<'_>) -> Result<Self> {
        let mut banner = String::new();
        let mut commented = None;
        let (size_line, Size { rows, columns, entries }) = loop {
            let next = filled_lines(text.ahead()?).next().unwrap_or_default();
            let is_comment = next.starts_with(['%', '#']);
            let size = size_in(next);
            // Below a size in a comment, three numbers are an entry unless they are a size as well.
            let could_be_size = |size: Size, earlier: Size| {
                size.rows == size.columns && (size.rows >= earlier.rows || banner.starts_with("%%"))
            };
            if let Some((number, earlier)) = commented
                && !is_comment
                && !size.is_some_and(|size| could_be_size(size, earlier))
            {
                break (number, earlier);
            }
            match (text.next_line()?, size) {
                (Some((_, "")), _) => {}
                (Some((number, _)), Some(size)) => break (number, size),
                (Some((_, line)), _) if is_banner(line) && !is_whole_banner(&banner) => {
                    banner = line.to_lowercase()
                }
                (Some((number, line)), _) if is_comment => {
                    commented =
                        size_in(line.trim_start_matches(['%', '#'])).map(|size| (number, size)).or(commented);
                }
                _ if banner.contains("array") => {
                    let remedy = "save it as a sparse matrix, in coordinate format";
                    return Err(file.at(1).error("this is a dense Matrix Market array", remedy));
                }
                (line, _) => {
                    let place = file.at(line.map_or(0, |(number, _)| number));
                    return Err(
                        place.error("the size of the matrix is missing", "add a line ROWS COLUMNS ENTRIES")
                    );
                }
            }
        };
        let place = file.at(size_line);
        check_declared_size(place, rows.max(columns), Some(entries))?;
        if rows != columns {
            let cause =
                format!("the matrix has {rows} rows and {columns} columns, so they are not the same nodes");
            return Err(
                place.error(cause, "give a square matrix, or an edge list with a label for each node")
            );
        }
        Ok(Self { banner, size_line, nodes: rows, entries })
    }
}

/// Reads the text, and returns how, in words.
pub(super) fn read(text: &mut Text, edges: &mut Edges) -> Result<String> {
    let path = text.path();
    let file = Place::file(&path);
    let Head { banner, size_line, nodes, entries } = Head::take(text, file)?;
    let says = |word: &str| banner.contains(word);
    if (says("complex") || says("skew")) && edges.options.weighted != Some(false) {
        let cause = "the values of a complex or skew-symmetric matrix are no weights";
        return Err(file.at(1).error(cause, "pass --unweighted to use only its pattern"));
    }
    let first = filled_lines(text.ahead()?).find(|line| !line.starts_with(['%', '#']));
    let width = first.map_or(2, |line| words(line).count());
    let has_values = if says("pattern") {
        width > 2 && edges.options.weighted == Some(true)
    } else {
        width > 2 || says("real") || says("integer")
    };
    let weighted = edges.use_weights(file, has_values)?;
    let mirror = edges.mirrors(says("symmetric") || says("hermitian"));
    let ignored = width.saturating_sub(2 + usize::from(weighted));
    let shape = Shape {
        delimiter: Delimiter::Blanks,
        weighted,
        decimal_point: true,
        ignored,
        ids: 1..=nodes,
        mirror,
    };
    let mut found = 0;
    loop {
        found += numeric::read_rows(text, &shape, edges)?;
        match text.next_line()? {
            Some((_, line)) if line.is_empty() || line.starts_with(['%', '#']) => {}
            Some((number, line)) => {
                found += 1;
                let outcome = add_entry(file.at(number), line, width, &shape, edges);
                edges.tolerate(outcome)?;
            }
            None => break,
        }
    }
    check_count(file.at(size_line), "entries", entries, found)?;
    edges.declare_nodes(file.at(size_line), "", nodes, entries)?;
    Ok(format!("Matrix Market, {}", kind_of_graph(mirror, weighted)))
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    let has_blanks = line.contains([' ', '\t']);
    line.split(move |c: char| c.is_whitespace() || (c == ',' && !has_blanks)).filter(|word| !word.is_empty())
}

fn add_entry(place: Place<'_>, line: &str, width: usize, shape: &Shape, edges: &mut Edges) -> Result<()> {
    if words(line).count() > width.max(2 + usize::from(shape.weighted)) {
        return Err(place.error("the entry has more values than the first one", "mend the row"));
    }
    let mut words = words(line);
    let mut next = || words.next().unwrap_or_default();
    let nodes = *shape.ids.end();
    let ends = [parse_node_number(place, next(), nodes)?, parse_node_number(place, next(), nodes)?];
    // Fortran writes the exponent of a double with a D.
    let weight =
        shape.weighted.then(|| parse_weight(place, &mut Numbers::with_point(), &next().replace('D', "e")));
    edges.add_numbered(place, ends, weight.transpose()?, shape.mirror)
}
