//! Sentences, and the part of one that is short enough to show.

use std::ops::Range;

use crate::site::text::{is_mark, without_marks};

/// In characters, with any `…`.
const LONGEST_EXCERPT: usize = 400;
const ELLIPSES: usize = 2;
/// A cut moves this many bytes at most to fall between two words.
const LONGEST_SHIFT: usize = 30;
/// A shorter word before a full stop, such as "St" or "e.g", is taken for an abbreviation.
const SHORTEST_LAST_WORD: usize = 3;

/// The bytes of each sentence of a text, which together cover it. None spans two lines.
pub(super) fn sentences(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = Some(&text[start..]).filter(|rest| !rest.is_empty())?;
        let mut stops = rest.match_indices(['\n', '.', '!', '?', '。', '！', '？', '।', '؟']);
        let len = stops.find_map(|(at, stop)| end_of_sentence(rest, at, stop)).unwrap_or(rest.len());
        start += len;
        Some(start - len..start)
    })
}

/// Where the next sentence starts, if `stop`, which is at `at`, ends one.
fn end_of_sentence(text: &str, at: usize, stop: &str) -> Option<usize> {
    if stop == "\n" {
        return Some(at + 1);
    }
    let is_closing = |character| is_mark(character) || "\"')]”’»」』）".contains(character);
    let after = text[at + stop.len()..].trim_start_matches(is_closing);
    let next =
        after.trim_start_matches(|character| matches!(character, ' ' | '\u{a0}') || is_mark(character));
    let is_spaced = next.len() < after.len() && !next.starts_with(char::is_lowercase);
    let last_word = text[..at].rsplit([' ', '.']).next().unwrap_or_default();
    let is_short =
        last_word.len() < SHORTEST_LAST_WORD && !last_word.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_abbreviation = stop == "." && (is_short || last_word.len() == 1);
    (!stop.is_ascii() || (is_spaced && !is_abbreviation)).then_some(text.len() - next.len())
}

pub(super) struct Excerpt {
    pub text: String,
    /// Where the focus starts in it.
    pub focus_start: usize,
}

impl Excerpt {
    /// The sentence that has the bytes `focus`, or the sentences that they span.
    pub(super) fn around(text: &str, focus: Range<usize>) -> Self {
        let line_start = text[..focus.start].rfind('\n').map_or(0, |end| end + 1);
        let line = &text[line_start..];
        let mut bounds = sentences(line).map(|bytes| line_start + bytes.start..line_start + bytes.end);
        let first = bounds.find(|sentence| sentence.end > focus.start).unwrap_or(focus.clone());
        let mut ends = [first.end].into_iter().chain(bounds.map(|sentence| sentence.end));
        let end = ends.find(|&end| end >= focus.end).unwrap_or(focus.end);
        let before = without_marks(&text[first.start..focus.start]);
        let after = without_marks(&text[focus.end..end]);
        Self::cut(before.trim_start(), &without_marks(&text[focus]), after.trim_end())
    }

    fn cut(before: &str, focus: &str, after: &str) -> Self {
        let [before_len, focus_len, after_len] = [before, focus, after].map(|part| part.chars().count());
        if before_len + focus_len + after_len <= LONGEST_EXCERPT {
            return Self { text: [before, focus, after].concat(), focus_start: before.len() };
        }
        let room = LONGEST_EXCERPT.saturating_sub(focus_len).max(ELLIPSES);
        let room_before = before_len.min((room / 2).max(room.saturating_sub(after_len)));
        let before = last_characters(before, room_before);
        let rest = first_characters(&[focus, after].concat(), LONGEST_EXCERPT - room_before);
        Self { focus_start: before.len(), text: before + &rest }
    }
}

/// The start of a text, in at most `count` characters.
fn first_characters(text: &str, count: usize) -> String {
    if text.chars().count() <= count {
        return text.into();
    }
    let kept: String = text.chars().take(count.saturating_sub(1)).collect();
    let end = kept.rfind(' ').filter(|space| kept.len() - space <= LONGEST_SHIFT).unwrap_or(kept.len());
    format!("{}…", &kept[..end])
}

fn last_characters(text: &str, count: usize) -> String {
    let reversed = |text: &str| text.chars().rev().collect::<String>();
    reversed(&first_characters(&reversed(text), count))
}
