//! Finds the parts of a note's running text around which `[` and `](…)` would make no link, or would
//! change what is around them.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::site::prose::Access;

/// A line that starts so is a generator's: an admonition, a tab, a callout, an abbreviation or MDX.
const DIRECTIVES: [&str; 10] =
    ["!!! ", "??? ", "???+ ", "=== ", ":::", "[!", "*[", "--8<--", "import ", "export "];
/// These make emphasis or not by the characters on both sides.
const DELIMITERS: [char; 3] = ['*', '_', '~'];

/// What the text so far in a block means for the rest.
#[derive(Default)]
pub(super) struct RunningText {
    /// The square brackets and braces that are open.
    brackets: u32,
    /// Where the last emphasis ends.
    emphasis_end: usize,
    /// Whether delimiters have been nested, uneven or left over, so that they could pair up otherwise.
    is_tangled: bool,
    is_line_begun: bool,
    is_in_directive: bool,
    /// Whether the last piece ended within an address, a tag or the like.
    is_in_code_word: bool,
}

impl RunningText {
    pub(super) fn end_line(&mut self) {
        self.is_line_begun = false;
        self.is_in_directive = false;
        self.is_in_code_word = false;
    }

    /// `note[element]` is emphasis with its delimiters.
    pub(super) fn start_emphasis(&mut self, note: &str, element: Range<usize>) {
        let is_delimiter = |c: &char| DELIMITERS.contains(c);
        let opening = note[element.start..].chars().take_while(is_delimiter).count();
        let closing = note[..element.end].chars().rev().take_while(is_delimiter).count();
        self.is_tangled |= opening != closing
            || element.start < self.emphasis_end
            || note[element.end..].starts_with(DELIMITERS);
        self.emphasis_end = element.end;
    }

    /// Shows the parts of `note[piece]`, which is all text, in order.
    pub(super) fn split(
        &mut self,
        note: &str,
        piece: Range<usize>,
        mut show: impl FnMut(Range<usize>, Access),
    ) {
        if !std::mem::replace(&mut self.is_line_begun, true) {
            self.is_in_directive = DIRECTIVES.iter().any(|start| note[piece.start..].starts_with(start));
        }
        if self.is_in_directive {
            return show(piece, Access::Closed);
        }
        let mut shown = piece.start;
        let mut access = Access::Open;
        let mut change = |at: usize, next: Access| {
            if next != access {
                show(shown..at, access);
                shown = at;
                access = next;
            }
        };
        let mut start = piece.start;
        for token in note[piece.clone()].split(|c: char| c.is_ascii_whitespace()) {
            let is_plain = token.bytes().all(|byte| byte.is_ascii_alphanumeric());
            self.is_in_code_word &= start == piece.start;
            self.is_in_code_word |= !is_plain && is_code_word(token);
            let end = start + token.len();
            while start < end {
                let len = if is_plain { token.len() } else { unit_len(&note[start..end]) };
                change(start, self.access_of(note, start..start + len, &piece));
                start += len;
            }
            start += 1;
        }
        show(shown..piece.end, access);
    }

    /// The access of a character that `note[piece]` spells as an entity.
    pub(super) fn entity(&mut self, note: &str, piece: Range<usize>) -> Access {
        self.is_line_begun = true;
        if self.is_in_directive { Access::Closed } else { self.access_of(note, piece.clone(), &piece) }
    }

    /// `unit` is a word or a single other character.
    fn access_of(&mut self, note: &str, unit: Range<usize>, piece: &Range<usize>) -> Access {
        let is_syntax = match &note[unit.clone()] {
            "[" | "{" => {
                self.brackets += 1;
                true
            }
            "]" | "}" => {
                self.brackets = self.brackets.saturating_sub(1);
                true
            }
            "*" | "_" | "~" => {
                self.is_tangled = true;
                true
            }
            other => matches!(other, "\\" | "^"),
        };
        let before = &note[..unit.start];
        let after = &note[unit.end..];
        // A bracket turns a delimiter's neighbour into punctuation. Emphasis survives that if it has
        // space or punctuation on its other side, and a delimiter that is text might become emphasis.
        let can_start = match before.chars().next_back() {
            Some('!' | '\\' | ']' | '^') => false,
            Some(last) if DELIMITERS.contains(&last) => {
                !is_syntax && unit.start == piece.start && self.ends_in_break(before.chars().rev())
            }
            _ => true,
        };
        let can_end = !after.starts_with(DELIMITERS)
            || (!is_syntax && unit.end == piece.end && self.ends_in_break(after.chars()));
        Access::closed_if(is_syntax || self.brackets > 0 || self.is_in_code_word || !can_start || !can_end)
    }

    /// Whether the first character beyond a run of one delimiter is one that keeps their meaning.
    fn ends_in_break(&self, mut characters: impl Iterator<Item = char>) -> bool {
        let delimiter = characters.next();
        let beyond = characters.find(|&c| Some(c) != delimiter);
        beyond.is_none_or(|c| c.is_whitespace() || (!self.is_tangled && is_punctuation(c)))
    }
}

fn is_punctuation(c: char) -> bool {
    c.is_ascii_punctuation()
        || ('\u{2010}'..='\u{2027}').contains(&c)
        || "«»¡¿、。「」『』（）！？，：；".contains(c)
}

/// The length of the word with which `text` starts, or else of its first character. Underscores
/// within a word are part of it.
fn unit_len(text: &str) -> usize {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || is_combining_mark(c);
    match text.chars().next() {
        Some(first) if first == '_' || !is_in_word(first) => first.len_utf8(),
        _ => text[..text.find(|c| !is_in_word(c)).unwrap_or(text.len())].trim_end_matches('_').len(),
    }
}

/// Whether text without spaces is an address, a #tag, a ^block's name, a field:: or an :emoji:.
fn is_code_word(token: &str) -> bool {
    let token = token.trim_start_matches(['(', '"', '\'']).trim_end_matches([')', '"', '\'', '.', ',']);
    token.starts_with(['#', '^'])
        || token.starts_with("www.")
        || token.ends_with("::")
        || (token.starts_with(':') && token.ends_with(':'))
        || token.contains('@')
        || (token.contains(':') && token.contains("://"))
}
