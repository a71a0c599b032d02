//! The library's errors on their way to Python, which rewords them and picks their classes.

use findable::Error;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    findable._native,
    Failure,
    PyException,
    "An error of the library. Its arguments are its kind, its message, and the system's error number or None."
);

pub(crate) fn failure(error: Error) -> PyErr {
    let (kind, number) = match &error {
        Error::UnknownNode { .. } => ("unknown node", None),
        Error::Damaged { .. } => ("damaged", None),
        Error::OutOfMemory { .. } => ("memory", None),
        Error::Io { source, .. } => ("system", source.raw_os_error()),
        Error::NotEnoughDisk { .. } | Error::Locked { .. } => ("system", None),
        _ if error.is_bad_input() => ("input", None),
        _ => ("other", None),
    };
    Failure::new_err((kind, error.to_string(), number))
}

pub(crate) fn invalid(message: impl Into<String>) -> PyErr {
    Failure::new_err(("input", message.into(), None::<i32>))
}
