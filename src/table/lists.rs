//! Refuses a column of ends whose cells are lists of nodes, such as `a|b` or `['a', 'b']`.
//!
//! A label may have any of the marks that join a list, so the parts must look like nodes too.

use std::collections::HashSet;

use super::header::Body;
use super::layout::Table;
use crate::error::Result;
use crate::files::shown;

const SEPARATORS: [&str; 6] = ["@@", "|", ";", ",", "\n", " "];
/// One cell in this many must be a list. A crawl has the odd link that is two addresses.
const RAREST: usize = 20;

pub(crate) fn check_no_lists(table: Table<'_>, ends: [usize; 2]) -> Result<()> {
    let [source, target] = ends;
    for (column, other) in [(target, source), (source, target)] {
        if let Some(example) = find_list(table.body, column, other) {
            let cause = format!("the cells of {} are lists, such as {}", table.call(column), shown(example));
            let remedy =
                "give each edge a row of its own, as pandas' explode or advertools' crawlytics.links does";
            return Err(table.error(cause, remedy));
        }
    }
    Ok(())
}

/// A cell that shows `column` to hold lists.
fn find_list<'a>(body: Body<'a>, column: usize, other: usize) -> Option<&'a str> {
    let cells = body.column(column);
    let if_common = |lists: Vec<&'a str>| {
        lists.first().copied().filter(|_| RAREST * lists.len() >= cells.clone().count())
    };
    // Nodes such as the coordinates `[1, 2]` or `Li, A` are at both ends.
    if !body.column(other).any(is_bracketed_list)
        && let Some(example) = if_common(cells.clone().filter(|cell| is_bracketed_list(cell)).collect())
    {
        return Some(example);
    }
    let nodes = Nodes {
        labels: cells.clone().chain(body.column(other)).collect(),
        patterns: body.column(other).filter_map(pattern_of).collect(),
    };
    SEPARATORS
        .into_iter()
        .filter(|separator| !body.column(other).any(|cell| cell.contains(separator)))
        .find_map(|separator| {
            let joined = cells.clone().filter(|cell| parts(cell, separator).count() > 1);
            let lengths: HashSet<usize> = joined.clone().map(|cell| parts(cell, separator).count()).collect();
            // These marks are rare in names. Commas and spaces are not, and `Paris, Texas` joins two nodes.
            let is_rare_mark = matches!(separator, "@@" | "|" | ";");
            let is_list = |cell: &&str| {
                let parts = parts(cell, separator);
                let alike = parts.clone().filter(|part| nodes.looks_like_one(part)).count();
                let is_tight = is_rare_mark && !is_address(cell) && !cell.contains(&format!("{separator} "));
                (is_tight && (separator == "@@" || lengths.len() > 2))
                    || (alike > 1 && 4 * alike >= 3 * parts.clone().count())
                    || (separator != " " && nodes.are_several(parts.collect()))
            };
            let lists: Vec<&str> = joined.clone().filter(is_list).collect();
            if 2 * lists.len() > joined.count() { if_common(lists) } else { None }
        })
}

/// What the sample shows of the nodes.
struct Nodes<'a> {
    labels: HashSet<&'a str>,
    patterns: HashSet<String>,
}

impl Nodes<'_> {
    fn are_several(&self, parts: HashSet<&str>) -> bool {
        parts.len() > 1 && parts.is_subset(&self.labels)
    }

    fn looks_like_one(&self, part: &str) -> bool {
        pattern_of(part).is_some_and(|pattern| self.patterns.contains(&pattern))
    }
}

fn is_address(label: &str) -> bool {
    ["/", "http://", "https://"].iter().any(|start| label.starts_with(start))
}

/// What ids of one kind have in common: `/` for addresses, and `W9` for `W1` and `W204`.
fn pattern_of(label: &str) -> Option<String> {
    if is_address(label) {
        return Some("/".into());
    }
    let mut pattern: Vec<char> = label.chars().map(|c| if c.is_ascii_digit() { '9' } else { c }).collect();
    pattern.dedup_by(|next, last| *next == '9' && *last == '9');
    pattern.contains(&'9').then(|| pattern.into_iter().collect())
}

/// The parts of a cell between separators, less any brackets around them all and quotes within those.
fn parts<'a>(cell: &'a str, separator: &'a str) -> impl Iterator<Item = &'a str> + Clone {
    let inside = cell.strip_prefix(['[', '(', '{']).and_then(|rest| rest.strip_suffix([']', ')', '}']));
    let is_wrapping = move |c: char| c.is_whitespace() || (inside.is_some() && matches!(c, '\'' | '"'));
    let parts = inside.unwrap_or(cell).split(separator);
    parts.map(move |part| part.trim_matches(is_wrapping)).filter(|part| !part.is_empty())
}

/// Whether a cell is a list as Python, JSON, PostgreSQL or R prints one.
fn is_bracketed_list(cell: &str) -> bool {
    let inside = |(open, close): (&str, char)| cell.strip_prefix(open)?.strip_suffix(close);
    let Some(items) = [("[", ']'), ("{", '}'), ("c(", ')')].into_iter().find_map(inside) else {
        return false;
    };
    let items = items.trim();
    // `[12]` alone may be a citation.
    let are_numbers = items.contains([',', ' ']) && !items.contains(char::is_alphabetic);
    items.is_empty() || items.starts_with(['\'', '"']) || are_numbers
}
