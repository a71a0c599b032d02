//! Where in the input something was found, and how messages quote it.

use std::path::Path;

use crate::error::Error;

/// A line of a file. Line 0 stands for the file as a whole.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place<'a> {
    pub path: &'a Path,
    pub line: u64,
}

impl<'a> Place<'a> {
    pub(crate) fn file(path: &'a Path) -> Self {
        Self { path, line: 0 }
    }

    pub(crate) fn at(self, line: u64) -> Self {
        Self { line, ..self }
    }

    #[cold]
    pub(crate) fn error(self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        Error::bad_input(self.path, (self.line > 0).then_some(self.line), cause, remedy)
    }
}

/// What the `line` of a place counts.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Numbering {
    #[default]
    Lines,
    /// The rows of a table that has no lines.
    Rows,
    /// The rows of a frame, which its owner counts from 0.
    Positions,
}

impl Numbering {
    pub(crate) fn call(self, line: u64) -> String {
        match self {
            Self::Lines => format!("line {line}"),
            Self::Rows => format!("row {line}"),
            Self::Positions => format!("position {}", line.saturating_sub(1)),
        }
    }

    /// The line, if it is one.
    pub(crate) fn line(self, line: u64) -> Option<u64> {
        (self == Self::Lines).then_some(line)
    }

    /// An error's own field is for lines, so any other number moves into its cause.
    pub(crate) fn reword(self, error: Error) -> Error {
        match error {
            Error::BadInput { path, line: Some(line), cause, remedy } if self != Self::Lines => {
                let preposition = if self == Self::Rows { "in" } else { "at" };
                Error::bad_input(&path, None, format!("{preposition} {}, {cause}", self.call(line)), remedy)
            }
            other => other,
        }
    }
}

/// How messages name a member of an archive, or a sheet of a workbook.
#[cfg(any(feature = "archives", feature = "workbooks"))]
pub(crate) fn member_path(container: &Path, name: &str) -> std::path::PathBuf {
    container.join(name.trim_start_matches("./").trim_start_matches('/').replace(char::is_control, "?"))
}

/// The user's text in quotes, shortened, with its control characters escaped.
pub(crate) fn shown(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// "1 row", "2 rows".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
