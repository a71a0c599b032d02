//! The status codes and follow flags that set a crawl apart from a list of address pairs.

use super::crawlers::Heading;
use crate::table::{Table, is_number};

/// The columns with the status of the source and of the destination.
pub(super) fn find_statuses(table: Table<'_>, others: &[usize]) -> [Option<usize>; 2] {
    let mut columns: Vec<usize> =
        others.iter().copied().filter(|&column| has_statuses(table, column)).collect();
    columns.sort_by_key(|&column| {
        (Heading::of(&table.name(column)).is_none(), !table.name(column).leans_to_target())
    });
    [true, false].map(|of_source| {
        columns.iter().copied().find(|&column| table.name(column).leans_to_source() == of_source)
    })
}

pub(super) fn has_statuses(table: Table<'_>, column: usize) -> bool {
    let name = table.name(column);
    let is_usual = |status| matches!(status, 200 | 301 | 302 | 307 | 308 | 403 | 404 | 410 | 429 | 500 | 503);
    let is_status = |status| matches!(status, 0 | 200..=208 | 300..=308 | 400..=451 | 500..=530 | 999);
    match Heading::of(&name) {
        Some(heading) => heading == Heading::Status,
        None => {
            name.weight_rank().is_none()
                && table.body.mostly(column, 9, |cell| status_in(cell).is_some_and(is_status))
                && table.body.mostly(column, 3, |cell| status_in(cell).is_some_and(is_usual))
        }
    }
}

/// The column of follow flags, with the flag that means nofollow. In a table that `is_sure` to be a
/// crawl, that is the only column of flags if most of them are true.
pub(super) fn find_follow(table: Table<'_>, others: &[usize], is_sure: bool) -> Option<(usize, bool)> {
    let body = table.body;
    let columns = others.iter().copied();
    let heading = |column| Heading::of(&table.name(column));
    let is_word = |cell: &str| {
        says_nofollow(cell) || ["follow", "dofollow"].iter().any(|word| cell.eq_ignore_ascii_case(word))
    };
    let is_legible = |&column: &usize| {
        body.column(column).next().is_none()
            || body.mostly(column, 5, |cell| is_word(cell) || flag_in(cell).is_some())
    };
    let by_heading = columns.clone().filter(is_legible).find_map(|column| match heading(column)? {
        Heading::Follow => Some((column, false)),
        Heading::Nofollow => Some((column, true)),
        _ => None,
    });
    let has_flags =
        |&column: &usize| body.mostly(column, 10, |cell| !is_number(cell) && flag_in(cell).is_some());
    let only_flags = match columns.clone().filter(has_flags).collect::<Vec<_>>()[..] {
        [only] if is_sure && body.mostly(only, 5, |cell| flag_in(cell) == Some(true)) => Some(only),
        _ => None,
    };
    let by_words = columns.clone().find(|&column| body.mostly(column, 9, is_word));
    let is_rel = |&column: &usize| {
        heading(column) == Some(Heading::Rel) && (is_sure || body.column(column).any(says_nofollow))
    };
    let by_values = only_flags.or(by_words).or(columns.clone().find(is_rel));
    by_heading.or(by_values.map(|column| (column, false)))
}

pub(super) fn status_in(cell: &str) -> Option<u16> {
    cell.trim_end_matches(".0").parse().ok()
}

/// Whether a cell has the word, alone or as one of several values of `rel`.
pub(super) fn says_nofollow(cell: &str) -> bool {
    cell.len() >= "nofollow".len() && cell.split([' ', ',']).any(|word| word.eq_ignore_ascii_case("nofollow"))
}

/// A spreadsheet saves a truth value in the language of its user.
pub(super) fn flag_in(cell: &str) -> Option<bool> {
    const TRUE: [&str; 11] =
        ["true", "1", "1.0", "yes", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar", "prawda"];
    const FALSE: [&str; 9] = ["false", "0", "0.0", "no", "falsch", "faux", "falso", "onwaar", "fałsz"];
    let is_among = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    if is_among(&TRUE) { Some(true) } else { is_among(&FALSE).then_some(false) }
}
