//! Tells a header whose names are not known from a first row of data.

use std::collections::HashSet;

use super::delimiter::Delimiter;
use super::names::{Name, is_alike};
use super::number::{is_number, parse_id};
use super::row::Row;

/// Sampled rows of data, seen by column.
#[derive(Clone, Copy)]
pub(crate) struct Body<'a>(pub &'a [Row]);

impl<'a> Body<'a> {
    /// The cells that are not empty.
    pub(crate) fn column(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.0.iter().map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    /// Those of the cells that a person or a program wrote as text.
    pub(crate) fn written(self, column: usize) -> impl Iterator<Item = &'a str> {
        let rows = self.0.iter().filter(move |row| row.stored_number(column).is_none());
        rows.map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    /// The count of different values in a column.
    pub(crate) fn distinct(self, column: usize) -> usize {
        self.column(column).collect::<HashSet<_>>().len()
    }

    /// Whether a column has a few whole numbers, each one more than the last.
    pub(crate) fn counts_rows(self, column: usize) -> bool {
        let follows = |pair: &[Row]| {
            let next = parse_id(pair[0].get(column)).and_then(|number| number.checked_add(1));
            next.is_some() && next == parse_id(pair[1].get(column))
        };
        self.0.len() > 2 && self.0.windows(2).all(follows)
    }

    /// Whether there are cells, and at least `tenths` tenths of them pass.
    pub(crate) fn mostly(self, column: usize, tenths: usize, test: impl Fn(&str) -> bool) -> bool {
        let passed = self.column(column).filter(|cell| test(cell)).count();
        passed > 0 && 10 * passed >= tenths * self.column(column).count()
    }

    pub(crate) fn is_numeric(self, column: usize) -> bool {
        self.mostly(column, 5, is_number)
    }

    /// The count of values that two columns have in common.
    pub(crate) fn shared(self, first: usize, second: usize) -> usize {
        let values = |column| self.column(column).collect::<HashSet<_>>();
        values(first).intersection(&values(second)).count()
    }

    /// Whether the first two columns have a label in common that `delimiter` would split.
    pub(super) fn share_label_with(self, delimiter: Delimiter) -> bool {
        let is_split = |cell: &&str| delimiter.find(cell.trim_matches([',', ';', '|'])).is_some();
        let sources: HashSet<&str> = self.column(0).filter(is_split).collect();
        self.column(1).any(|target| sources.contains(target))
    }

    /// Whether a cell of `row` in one of two columns is there in a different row too, as labels are.
    pub(crate) fn repeats(self, row: &Row, columns: [usize; 2]) -> bool {
        let is_label = |cell: &str| !cell.is_empty() && columns.iter().any(|&column| cell == row.get(column));
        let has_label = |other: &&Row| columns.iter().any(|&column| is_label(other.get(column)));
        self.0.iter().filter(has_label).any(|other| !other.cells().eq(row.cells()))
    }
}

/// Whether `row` stands out from the rows below it as a header does.
pub(crate) fn looks_like_header(row: &Row, below: Body<'_>) -> bool {
    let is_full = |column| below.column(column).count() == below.0.len();
    if row.get(0).is_empty() && row.width() > 2 && is_full(0) {
        // The unnamed index of a data frame, whose other columns may be called 0, 1 and so on.
        let is_name = |(column, cell): (usize, &str)| !is_number(cell) || cell == column.to_string();
        let is_index = below.is_numeric(0) || row.cells().skip(1).eq(below.column(0));
        return is_index && (row.cells().skip(1).enumerate().all(is_name) || row.width() > 4);
    }
    if row.cells().any(is_number) || below.repeats(row, [0, 1]) {
        return false;
    }
    let is_address = |cell: &str| cell.starts_with('/') || cell.contains("://") || cell.contains('@');
    let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
    let stands_out = |column: usize| {
        let cell = row.get(column);
        let is_missing =
            ["", "nan", "na", "n/a", "null", "none", "inf", "-"].contains(&&*cell.to_lowercase());
        let is_word = !is_missing && !is_address(cell) && !cell.starts_with(['#', '{']);
        is_word
            && (below.mostly(column, 7, is_number)
                || below.mostly(column, 10, is_address)
                || (below.0.len() > 2 && !has_digit(cell) && below.mostly(column, 10, has_digit)))
    };
    let first = Name::new(row.get(0));
    let second = Name::new(row.get(1));
    // "Home page" is a label if there are other pages below.
    let labels: Vec<Name> = below.column(0).chain(below.column(1)).map(Name::new).collect();
    let is_known = |name: &Name| {
        let is_new = |word: &str| !labels.iter().any(|label| label.has(word));
        name.is_thing()
            || name.source_rank().or(name.target_rank()).is_some()
            || (name.graph_words().next().is_some() && name.graph_words().all(is_new))
    };
    let is_stem_used = || {
        let stem = first.stem().and_then(<[_]>::first).map_or("", String::as_str);
        below.0.is_empty() || stem.len() < 2 && stem != "v" || labels.iter().any(|label| label.has(stem))
    };
    (stands_out(0) && (stands_out(1) || is_known(&second)))
        || (stands_out(1) && (is_known(&first) || second.weight_rank().is_some()))
        || (2..row.width()).any(stands_out)
        || (is_known(&first)
            && is_known(&second)
            && !below.0.is_empty()
            && !row.cells().take(2).any(is_address))
        || (is_alike(&first, &second) && !is_stem_used())
}
