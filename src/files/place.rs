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
