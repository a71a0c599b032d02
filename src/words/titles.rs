//! From a title or a label to a name.

use std::ops::Range;

use crate::site::{path_of, served_path};

/// What sites put between a page's own title and theirs.
const SEPARATORS: [&str; 10] = [" | ", " - ", " – ", " — ", " · ", " • ", " » ", " :: ", ": ", "｜"];
pub(super) const MOST_PARTS: usize = 8;

/// The stretches of a title between its separators.
pub(super) fn parts(title: &str) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (at, _) in title.char_indices().filter(|(_, character)| matches!(character, ' ' | ':' | '｜')) {
        let separator = SEPARATORS.iter().find(|separator| title[at..].starts_with(**separator));
        if let Some(separator) = separator.filter(|_| at > start && parts.len() + 1 < MOST_PARTS) {
            parts.push(start..at);
            start = at + separator.len();
        }
    }
    parts.push(start..title.len());
    parts
}

/// A title without the shared parts that open or close it. If all are shared, it stays whole.
pub(super) fn own_part(title: &str, is_shared: impl Fn(usize, &str) -> bool) -> &str {
    let parts = parts(title);
    let is_own = |(index, part): &(usize, &Range<usize>)| !is_shared(*index, &title[(*part).clone()]);
    let mut own = parts.iter().enumerate().filter(is_own).map(|(_, part)| part);
    let Some(first) = own.next() else { return title };
    title[first.start..own.next_back().unwrap_or(first).end].trim()
}

/// A title as running text would have it: without "Chapter 5." or "2.1" before, or "(planet)" after.
pub(super) fn name_of(title: &str) -> &str {
    let title = after_numbering(title).unwrap_or(title);
    let opening = match title.chars().next_back() {
        Some(')') => '(',
        Some(']') => '[',
        Some('）') => '（',
        _ => return title,
    };
    title
        .rsplit_once(opening)
        .map(|(name, _)| name.trim_end())
        .filter(|name| !name.is_empty())
        .unwrap_or(title)
}

fn after_numbering(title: &str) -> Option<&str> {
    let is_number = |word: &str| {
        let is_short =
            |step: &str| step.len() == 1 || (step.len() <= 3 && step.bytes().all(|b| b.is_ascii_digit()));
        word.contains(|character: char| character.is_ascii_digit()) && word.split('.').all(is_short)
    };
    let is_closed_number = |word: &str| word.strip_suffix(['.', ')', ':']).is_some_and(is_number);
    let (first, rest) = title.split_once(char::is_whitespace)?;
    if is_closed_number(first) || (first.contains('.') && is_number(first)) {
        return Some(rest.trim_start());
    }
    let (second, rest) = rest.split_once(char::is_whitespace)?;
    (second.ends_with('.') && is_closed_number(second)).then_some(rest.trim_start())
}

/// The words of a label, a line for each step of its path. The last names the node.
pub(super) fn address_words(label: &str) -> String {
    let path = path_of(label).unwrap_or(label);
    let path = served_path(path.split('?').next().unwrap_or_default());
    let path =
        [".php", ".aspx", ".asp", ".jsp"].iter().find_map(|ending| path.strip_suffix(ending)).unwrap_or(path);
    let decoded = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
    let steps = decoded.split('/').filter(|step| step.contains(char::is_alphabetic));
    let is_gap = |character: char| matches!(character, '_' | '+') || character.is_control();
    steps.map(|step| step.replace(is_gap, " ")).collect::<Vec<_>>().join("\n")
}
