//! The rows that are in view and not yet consumed, which the rules may look at as often as they like.

use super::delimiter::Delimiter;
use super::row::Row;
use crate::files::{MAX_ROW_BYTES, first_line};

#[derive(Clone, Copy)]
pub(crate) enum Ahead<'a> {
    /// `line` is the number of the text's first line.
    Text {
        text: &'a str,
        line: u64,
    },
    Typed {
        rows: &'a [Row],
        has_comments: bool,
        is_whole: bool,
    },
}

/// What a step through the rows met.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Met {
    Row,
    Empty,
    /// A comment, or a line that cannot be split.
    Other,
}

impl Ahead<'_> {
    /// Moves past a row, which it puts into `row`, or past a line that is none.
    pub(crate) fn step(&mut self, delimiter: Delimiter, row: &mut Row) -> Option<Met> {
        let is_row = match self {
            Self::Text { text: "", .. } => return None,
            Self::Text { text, line } => {
                let taken = if is_comment(text, delimiter) { None } else { row.split(text, delimiter).ok() };
                row.line = *line;
                *line += 1 + taken.map_or(0, |_| row.breaks);
                *text = &text[taken.unwrap_or_else(|| first_line(text).1)..];
                taken.is_some()
            }
            Self::Typed { rows, has_comments, .. } => {
                row.clone_from(rows.split_off_first()?);
                !(*has_comments && is_comment_cell(row))
            }
        };
        Some(if !is_row {
            Met::Other
        } else if row.width() > 0 {
            Met::Row
        } else {
            Met::Empty
        })
    }

    /// The number of the first line.
    pub(crate) fn line(self) -> u64 {
        match self {
            Self::Text { line, .. } => line,
            Self::Typed { rows, .. } => rows.first().map_or(0, |row| row.line),
        }
    }

    /// The bytes or rows in view.
    fn len(self) -> usize {
        match self {
            Self::Text { text, .. } => text.len(),
            Self::Typed { rows, .. } => rows.len(),
        }
    }

    pub(super) fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Whether the table ends in view.
    pub(super) fn is_whole(self) -> bool {
        match self {
            Self::Text { text, .. } => text.len() <= MAX_ROW_BYTES,
            Self::Typed { is_whole, .. } => is_whole,
        }
    }

    /// What lies before `later`, which is this view after some steps.
    pub(crate) fn before(mut self, later: Self) -> Self {
        let len = self.len() - later.len();
        match &mut self {
            Self::Text { text, .. } => *text = &text[..len],
            Self::Typed { rows, .. } => *rows = &rows[..len],
        }
        self
    }
}

/// In a sheet, a first cell that starts like a comment is a label if others stand beside it.
pub(super) fn is_comment_cell(row: &Row) -> bool {
    row.width() == 1 && is_comment(row.get(0), Delimiter::COMMA)
}

/// Whether a line is a comment. `%` begins one in KONECT files, but it also begins a
/// percent-encoded label.
pub(crate) fn is_comment(line: &str, delimiter: Delimiter) -> bool {
    let line = line.strip_prefix('\u{feff}').unwrap_or(line);
    match line.trim_start_matches(' ').as_bytes() {
        [b'#', ..] | [b'%'] | [b'%', b' ' | b'\t' | b'%' | b'\n' | b'\r', ..] => true,
        [b'%', b'0'..=b'7', second, ..] | [b'%', b'C'..=b'F' | b'c'..=b'f', second, b'%', ..] => {
            !second.is_ascii_hexdigit()
        }
        [b'%', ..] => delimiter == Delimiter::Blanks || delimiter.find(first_line(line).0).is_none(),
        // A Markdown fence, and the mark with which DOS ends a file.
        [b'`', b'`', b'`', ..] => first_line(line).0.trim_matches('`').chars().all(char::is_alphanumeric),
        [first, ..] => *first == 0x1a,
        [] => false,
    }
}
