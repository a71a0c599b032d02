//! `findable._native`: the library's calls, for the Python in `findable/` to wrap.
//!
//! Arguments come as a dict of keywords, with nodes as labels. Results go back as JSON.

mod failure;
mod frames;
mod keywords;
mod options;
mod results;
mod session;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use pyo3::prelude::*;

/// What the interpreter holds when it has imported the package, with some to spare.
const INTERPRETER_BYTES: u64 = 16 << 20;

/// Runs the `findable` command, which takes over the process's signals, and returns its exit status.
#[pyfunction]
fn run_command_line(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| findable::run_hosted_command_line(arguments, INTERPRETER_BYTES));
    // Only a Rust `main` does this by itself. A closed pipe is no failure.
    let _ = std::io::stdout().flush();
    // An `ExitCode` can be compared, but does not tell its number.
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == code).unwrap_or(1)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        failure::Failure,
        run_command_line,
        session::{Patch, Session, Store},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
