//! Tells a header whose names are not known from a first row of data.

use std::collections::HashSet;

use super::names::{Name, is_alike};
use super::number::is_number;
use super::row::Row;

/// Sampled rows of data, seen by column.
#[derive(Clone, Copy)]
pub(in crate::input) struct Body<'a>(pub &'a [Row]);

impl<'a> Body<'a> {
    /// The cells that are not empty.
    pub(in crate::input) fn column(self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.0.iter().map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    /// Whether there are cells, and at least `tenths` tenths of them pass.
    pub(in crate::input) fn mostly(self, column: usize, tenths: usize, test: impl Fn(&str) -> bool) -> bool {
        let passed = self.column(column).filter(|cell| test(cell)).count();
        passed > 0 && 10 * passed >= tenths * self.column(column).count()
    }

    pub(in crate::input) fn is_numeric(self, column: usize) -> bool {
        self.mostly(column, 5, is_number)
    }

    /// The count of values that two columns have in common.
    pub(in crate::input) fn shared(self, first: usize, second: usize) -> usize {
        let values = |column| self.column(column).collect::<HashSet<_>>();
        values(first).intersection(&values(second)).count()
    }

    /// Whether the first two cells of `row` turn up in a different row, as labels do.
    pub(in crate::input) fn repeats_label_of(self, row: &Row) -> bool {
        let is_label = |cell: &str| !cell.is_empty() && (cell == row.get(0) || cell == row.get(1));
        self.0.iter().any(|other| !other.cells().eq(row.cells()) && other.cells().take(2).any(is_label))
    }
}

/// Whether `row` stands out from the rows below it as a header does.
pub(in crate::input) fn looks_like_header(row: &Row, below: Body<'_>) -> bool {
    if row.get(0).is_empty() && below.column(0).eq(below.column(0).filter(|cell| is_number(cell))) {
        // The unnamed index of a data frame, whose other columns may be called 0 and 1.
        return row.width() > 2 && below.column(0).count() == below.0.len();
    }
    if row.cells().any(is_number) || below.repeats_label_of(row) {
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
    let (first, second) = (Name::new(row.get(0)), Name::new(row.get(1)));
    let is_known = |name: &Name| {
        let is_graph_word = ["head", "tail", "friend", "neighbor", "neighbour", "link", "subject", "object"];
        name.is_thing()
            || name.source_rank().or(name.target_rank()).is_some()
            || is_graph_word.iter().any(|word| name.is(word))
    };
    let is_stem_used = || {
        let stem = first.stem().and_then(<[_]>::first).map_or("", String::as_str);
        below.0.is_empty()
            || stem.len() < 2 && stem != "v"
            || below.column(0).any(|cell| Name::new(cell).has(stem))
    };
    (stands_out(0) && stands_out(1))
        || (2..row.width()).any(stands_out)
        || (is_known(&first) && is_known(&second) && !below.0.is_empty())
        || (is_alike(&first, &second) && !is_stem_used())
}
