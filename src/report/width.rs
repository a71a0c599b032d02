//! Fitting text to a terminal's columns, of which a Chinese or Japanese character takes two.

use unicode_width::UnicodeWidthChar;

/// The columns that a line may take.
pub(super) const LINE: usize = 100;
/// A cut moves this many bytes at most to fall between two words.
const LONGEST_SHIFT: usize = 20;
/// Makes the symbol before it an emoji, which is a column wider.
const AS_EMOJI: char = '\u{fe0f}';

fn columns_of(character: char) -> usize {
    if character == AS_EMOJI { 1 } else { character.width().unwrap_or(0) }
}

pub(super) fn width(text: &str) -> usize {
    text.chars().map(columns_of).sum()
}

/// The bytes of as many of the characters as fit.
fn fitting_bytes(characters: impl Iterator<Item = char>, columns: usize) -> usize {
    let mut used = 0;
    let fitting = characters.take_while(|&character| {
        used += columns_of(character);
        used <= columns
    });
    fitting.map(char::len_utf8).sum()
}

fn head(text: &str, columns: usize) -> &str {
    &text[..fitting_bytes(text.chars(), columns)]
}

fn tail(text: &str, columns: usize) -> &str {
    &text[text.len() - fitting_bytes(text.chars().rev(), columns)..]
}

/// The head, less any part of a word at its end.
fn first_words(text: &str, columns: usize) -> &str {
    let head = head(text, columns);
    match head.rfind(' ') {
        _ if head.len() == text.len() || text[head.len()..].starts_with(' ') => head,
        Some(space) if space > 0 && head.len() - space <= LONGEST_SHIFT => &head[..space],
        _ => head,
    }
}

/// A label that is too wide loses its middle, since its end tells it from others.
pub(super) fn shortened(label: &str, columns: usize) -> String {
    if width(label) <= columns {
        return label.into();
    }
    let start = columns / 3;
    format!("{}…{}", head(label, start), tail(label, columns.saturating_sub(start + 1)))
}

/// Prose that is too wide loses its last words.
pub(super) fn cut_at_end(text: &str, columns: usize) -> String {
    if width(text) <= columns {
        return text.into();
    }
    format!("{}…", first_words(text, columns.saturating_sub(1)))
}

/// Prose that is too wide loses its first words.
pub(super) fn cut_at_start(text: &str, columns: usize) -> String {
    if width(text) <= columns {
        return text.into();
    }
    let tail = tail(text, columns.saturating_sub(1));
    let word = tail.find(' ').filter(|&space| space < LONGEST_SHIFT).map_or(0, |space| space + 1);
    format!("…{}", &tail[word..])
}

/// The text as indented lines, each with its line end.
pub(super) fn wrapped(text: &str, indent: usize) -> String {
    let mut lines = String::new();
    let mut rest = text.trim_start_matches(' ');
    while !rest.is_empty() {
        let line = first_words(rest, LINE - indent);
        lines += &format!("{:indent$}{line}\n", "");
        rest = rest[line.len()..].trim_start_matches(' ');
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_cut_fits_and_keeps_whole_words() {
        assert_eq!(shortened("/guide/kites/delta.html", 15), "/guid…elta.html");
        assert_eq!(shortened("凧の作り方と揚げ方", 10), "凧…揚げ方");
        assert_eq!(cut_at_end("a kite flies high", 12), "a kite…");
        assert_eq!(cut_at_start("a kite flies high", 9), "…high");
    }

    #[test]
    fn wrapping_loses_nothing_but_spaces() {
        for text in ["kite string ".repeat(30), "凧".repeat(130), format!("a {}", "x".repeat(300))] {
            let lines = wrapped(&text, 5);
            assert!(lines.lines().all(|line| width(line) <= LINE), "{lines}");
            assert_eq!(lines.replace([' ', '\n'], ""), text.replace(' ', ""));
        }
    }
}
