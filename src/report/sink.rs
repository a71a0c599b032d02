//! Where a report goes.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// A writer that names its file in errors. `write!` and `writeln!` work on it.
pub(crate) struct Sink<'a> {
    pub out: &'a mut dyn Write,
    pub path: &'a Path,
    /// Whether a terminal shows the bytes, and would obey the control characters among them.
    pub is_terminal: bool,
}

impl<'a> Sink<'a> {
    pub(crate) fn file(out: &'a mut dyn Write, path: &'a Path) -> Self {
        Self { out, path, is_terminal: false }
    }

    pub(crate) fn write_fmt(&mut self, text: fmt::Arguments) -> Result<()> {
        self.with(|out| out.write_fmt(text))
    }

    /// Lends the writer to code that knows only `io::Error`.
    pub(crate) fn with(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write(self.out).map_err(Error::io("write", self.path))
    }
}
