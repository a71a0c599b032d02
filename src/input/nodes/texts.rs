//! Tables with words for each node, such as a catalogue or a crawler's list of titles.

use super::IsNode;
use super::file::NodeFile;
use super::open::NodeInput;
use super::probe::{Probe, Wanted};
use crate::error::Result;
use crate::files::{Place, shown};
use crate::resources::Resources;
use crate::site::path_of;
use crate::site::text::CLOSES;
use crate::table::{CellKind, Delimiter, Name, Row, is_date, is_number};

/// In order of preference.
const TITLES: &str = "title titel titre título titulo titolo name nom nombre";
const PROSE: &str = "text body content description abstract summary beschreibung";
/// What tells of a node and is not its running text, so that no link can go there.
const MARGINS: &str = "h heading headings header meta keywords tags category categories author authors brand";
/// What is no text, even where it has letters.
const DATA: &str = "price cost date id sku url image hash";

/// A row of the table.
pub(crate) struct NodeText<'a> {
    pub label: &'a str,
    pub line: Option<u64>,
    pub title: &'a str,
    /// With [marks](crate::site::text), and a line for each paragraph.
    pub body: &'a str,
    /// Whether a crawler says that it is an error, a redirect, a file or not to be indexed.
    pub is_no_page: bool,
}

type Visit<'a> = &'a mut dyn FnMut(NodeText<'_>) -> Result<()>;

/// Shows each row, whether or not it names a node.
pub(crate) fn read_node_texts(
    input: NodeInput<'_>,
    resources: &Resources,
    is_node: IsNode<'_>,
    visit: Visit<'_>,
) -> Result<()> {
    input.read(Wanted::Nodes, resources, is_node, |file| read(file, visit))
}

#[derive(Clone, Copy, PartialEq)]
enum Use {
    Title,
    Prose,
    Margin,
    Status,
    ContentType,
    Indexability,
    Nothing,
}

fn read(file: &mut NodeFile<'_>, visit: Visit<'_>) -> Result<()> {
    let path = file.source.path();
    let numbering = file.source.numbering();
    // A program's new node may well be a tuple, and so be in brackets.
    file.takes_any_label = file.labels.are_exact;
    let probe = file.probe()?;
    let sample = &probe.sample;
    let skipped = rows_above_data(&probe);
    let header = sample.rows[..skipped].last();
    let node = node_column(&probe, header);
    // Without a delimiter of its own, a row is a node and then its words.
    let is_loose = sample.delimiter == Delimiter::Blanks && header.is_none_or(|header| header.len() == 2);
    let uses = match header {
        Some(header) if !is_loose => uses_by_heading(header, node),
        _ => uses_by_place(if is_loose { 2 } else { sample.usual_width().0 }, node),
    };
    if !uses.iter().any(|role| matches!(role, Use::Title | Use::Prose | Use::Margin)) {
        let remedy = "give it a column of nodes, and columns such as title and text";
        return Err(Place::file(&path).error("the table has no column of words", remedy));
    }
    file.tell_column(header.filter(|_| node > 0), node, "node");
    if let Some(title) = uses.iter().position(|&role| role == Use::Title) {
        file.tell_column(header, title, "title");
    }
    let mut title = String::new();
    let mut body = String::new();
    file.each_row(sample, skipped, node, |place, label, row| {
        if row.width() > uses.len() && !is_loose {
            let cause = format!(
                "the row of {} has {} cells, where the table has {}",
                shown(label),
                row.width(),
                uses.len()
            );
            return Err(place.error(cause, "put quotes around a cell that holds the delimiter"));
        }
        title.clear();
        body.clear();
        let mut is_no_page = false;
        for (column, &role) in uses.iter().enumerate().filter(|(_, role)| **role != Use::Nothing) {
            row.check_calculated(place, [column])?;
            let cell = row.get(column);
            match role {
                Use::Title => {
                    title = cell.split(is_blank).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
                }
                Use::Prose if is_loose => {
                    push_paragraphs(&row.cells().skip(1).collect::<Vec<_>>().join(" "), role, &mut body)
                }
                Use::Prose | Use::Margin if has_words(row, column) => push_paragraphs(cell, role, &mut body),
                Use::Status => {
                    is_no_page |= cell.parse().is_ok_and(|code: u16| !matches!(code, 200..300 | 304))
                }
                Use::ContentType => is_no_page |= cell.contains('/') && !cell.contains("html"),
                Use::Indexability => is_no_page |= cell.to_lowercase().starts_with("non"),
                _ => {}
            }
        }
        visit(NodeText { label, line: numbering.line(place.line), title: &title, body: &body, is_no_page })
    })
}

fn has_any(name: &Name, words: &str) -> bool {
    words.split(' ').any(|word| name.has(word))
}

fn rows_above_data(probe: &Probe) -> usize {
    let is_heading = |cell: &str| {
        let name = Name::new(cell);
        TITLES.split(' ').chain(PROSE.split(' ')).any(|word| name.is(word))
    };
    let rows = &probe.sample.rows;
    let mut above_nodes = rows.iter().take(probe.first_hit.unwrap_or(1).max(1));
    let headed = above_nodes.position(|row| row.width() > 1 && row.cells().any(is_heading));
    let is_terse = |row: &Row| row.cells().all(|cell| cell.split(' ').count() <= 2);
    let looks_headed = probe.first_hit == Some(1) && is_terse(&rows[0]) && !is_terse(&rows[1]);
    let header = headed.or(probe.named_column().map(|(row, _)| row)).or(looks_headed.then_some(0));
    probe.header_rows.unwrap_or(header.map_or(0, |row| row + 1))
}

/// Where nodes are numbers, years and row numbers can look like nodes too, so a heading counts first.
fn node_column(probe: &Probe, header: Option<&Row>) -> usize {
    let merit = |&column: &usize| {
        let name = header.map_or(Name::new(""), |header| Name::new(header.get(column)));
        let is_named = name.is_thing() && !TITLES.split(' ').any(|word| name.is(word));
        let is_row_number = header.is_some_and(|header| header.len() > 2 && header.get(column).is_empty());
        let hits = probe.hits[column];
        (name.is("node"), hits > 0, is_named, !is_row_number, hits)
    };
    let width = header.map_or(probe.sample.usual_width().0, Row::len);
    (0..width.clamp(1, probe.hits.len())).rev().max_by_key(merit).unwrap_or(0)
}

fn uses_by_heading(header: &Row, node: usize) -> Vec<Use> {
    let names: Vec<Name> = header.cells().map(Name::new).collect();
    let is_status =
        |name: &Name| ["status code", "http status code", "http status"].iter().any(|own| name.is(own));
    // Most of a crawler's columns are about the response, and not in the page.
    let is_crawl = names.iter().any(is_status);
    let use_of = |(column, name): (usize, &Name)| match name {
        _ if column == node => Use::Nothing,
        _ if is_status(name) => Use::Status,
        _ if is_crawl && (name.is("content type") || name.is("content")) => Use::ContentType,
        _ if name.is("indexability") => Use::Indexability,
        _ if is_crawl && ["robots", "refresh", "type", "hash"].iter().any(|word| name.has(word)) => {
            Use::Nothing
        }
        _ if is_crawl && name.has("meta") && !has_any(name, "description keywords") => Use::Nothing,
        _ if has_any(name, DATA) && !has_any(name, PROSE) => Use::Nothing,
        _ if has_any(name, MARGINS) => Use::Margin,
        _ if is_crawl && !has_any(name, PROSE) => Use::Nothing,
        _ => Use::Prose,
    };
    let mut uses: Vec<Use> = names.iter().enumerate().map(use_of).collect();
    let is_measure = |name: &Name| has_any(name, "length width id");
    let exact = TITLES.split(' ').find_map(|word| names.iter().position(|name| name.is(word)));
    let loose = TITLES.split(' ').find_map(|word| {
        (0..names.len()).find(|&column| {
            let name = &names[column];
            column != node
                && name.has(word)
                && !is_measure(name)
                && !has_any(name, "author brand category file user")
        })
    });
    if let Some(title) = exact.or(loose) {
        uses[title] = Use::Title;
    }
    uses
}

/// Without a header, the first of several columns of words is the title.
fn uses_by_place(width: usize, node: usize) -> Vec<Use> {
    let mut uses = vec![Use::Prose; width.max(1)];
    uses[node] = Use::Nothing;
    if width > 2 {
        uses[usize::from(node == 0)] = Use::Title;
    }
    uses
}

/// Prices, dates, flags and addresses are no text.
fn has_words(row: &Row, column: usize) -> bool {
    let cell = row.get(column);
    let is_address = path_of(cell).is_some() && !cell.contains(' ');
    let is_missing = ["nan", "null", "none", "n/a", "#n/a", "true", "false"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word));
    cell.contains(char::is_alphabetic)
        && !(is_address || is_missing || is_number(cell) || is_date(cell) || is_written_date(cell))
        && !matches!(row.kind(column), CellKind::Number | CellKind::Rounded)
}

/// Such as "1 March 2024" or "Mar 1, 2024".
fn is_written_date(cell: &str) -> bool {
    let parts: Vec<&str> = cell.split([' ', ',', '.', '-']).filter(|part| !part.is_empty()).take(4).collect();
    let numbers =
        parts.iter().filter(|part| part.len() <= 4 && part.bytes().all(|byte| byte.is_ascii_digit()));
    parts.len() == 3 && numbers.count() == 2
}

fn is_blank(character: char) -> bool {
    character == ' ' || character.is_control()
}

/// Shops export their descriptions with their tags.
#[cfg(feature = "pages")]
fn is_html(cell: &str) -> bool {
    const TAGS: &str = "p> /p> br> br/ /div /li> /span /strong /b> /a>";
    let is_tag = |(at, _)| TAGS.split(' ').any(|tag| cell[at + 1..].starts_with(tag));
    cell.match_indices('<').any(is_tag)
}

/// A single line end only wraps a line, as in most abstracts.
fn push_paragraphs(cell: &str, role: Use, body: &mut String) {
    #[cfg(feature = "pages")]
    if role == Use::Prose && is_html(cell) {
        if !body.is_empty() {
            body.push('\n');
        }
        return body.push_str(&crate::site::text_of_html(cell));
    }
    let mut is_in_paragraph = false;
    for line in cell.lines().map(str::trim) {
        if line.is_empty() {
            is_in_paragraph = false;
            continue;
        }
        if !body.is_empty() {
            body.push(if is_in_paragraph { ' ' } else { '\n' });
        }
        if role == Use::Margin && !is_in_paragraph {
            body.push(CLOSES);
        }
        if line.bytes().any(|byte| byte.is_ascii_control()) {
            body.push_str(&line.replace(is_blank, " "));
        } else {
            body.push_str(line);
        }
        is_in_paragraph = true;
    }
}
