//! Reading a call's keywords, with errors that name them.

use std::path::PathBuf;
use std::sync::Arc;

use findable::{Frame, NodeList, NodePairs, NodeValues};
use pyo3::conversion::FromPyObjectOwned;
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::de::DeserializeOwned;

use crate::failure::invalid;
use crate::frames::Table;

/// The keywords that were given. One that is absent keeps the library's default.
#[derive(FromPyObject)]
pub(crate) struct Keywords<'py>(Bound<'py, PyDict>);

/// Rows that Python holds, or a frame or a file of them.
#[derive(FromPyObject)]
enum Given<Rows> {
    Frame(#[pyo3(from_py_with = frame_of)] Arc<Frame>),
    File(PathBuf),
    Rows(Rows),
}

#[derive(FromPyObject)]
pub(crate) enum FileOrFrame {
    Frame(#[pyo3(from_py_with = frame_of)] Arc<Frame>),
    File(PathBuf),
}

fn frame_of(table: &Bound<'_, PyAny>) -> PyResult<Arc<Frame>> {
    table.extract::<Table>()?.into_frame().map(Arc::new)
}

impl<'py> Keywords<'py> {
    pub(crate) fn get<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)? else { return Ok(None) };
        value.extract().map(Some).map_err(|error: T::Error| {
            let error: PyErr = error.into();
            if error.is_instance_of::<PyOverflowError>(value.py()) {
                return invalid(format!("`{name}` is {value}, which is out of range"));
            }
            PyTypeError::new_err(format!("`{name}`: {}", error.value(value.py())))
        })
    }

    pub(crate) fn set<T: FromPyObjectOwned<'py>>(&self, field: &mut T, name: &str) -> PyResult<()> {
        if let Some(value) = self.get(name)? {
            *field = value;
        }
        Ok(())
    }

    /// A variant, by the name that it has in JSON.
    pub(crate) fn choice<T: DeserializeOwned>(&self, name: &str) -> PyResult<Option<T>> {
        let variant = self.get::<String>(name)?.map(|text| serde_json::from_value(text.into()));
        variant.transpose().map_err(|error| invalid(format!("`{name}`: {error}")))
    }

    pub(crate) fn list(&self, name: &str) -> PyResult<Option<NodeList>> {
        Ok(self.get(name)?.map(Given::into_list))
    }

    pub(crate) fn lists(&self, name: &str) -> PyResult<Vec<NodeList>> {
        Ok(self.get::<Vec<_>>(name)?.into_iter().flatten().map(Given::into_list).collect())
    }

    /// A table, with the keyword that may name its column.
    pub(crate) fn table(&self, name: &str, column: &str) -> PyResult<Option<NodeValues>> {
        Ok(match (self.get(name)?, self.get(column)?) {
            (Some(Given::File(path)), Some(column)) => Some(NodeValues::Column { path, column }),
            (Some(Given::File(path)), None) => Some(NodeValues::File(path)),
            (Some(Given::Frame(frame)), column) => Some(NodeValues::Frame { frame, column }),
            (Some(Given::Rows(rows)), _) => Some(NodeValues::Pairs(rows)),
            (None, _) => None,
        })
    }

    pub(crate) fn pairs(&self, name: &str) -> PyResult<Option<NodePairs>> {
        Ok(self.get(name)?.map(|given| match given {
            Given::File(path) => NodePairs::File(path),
            Given::Frame(frame) => NodePairs::Frame(frame),
            Given::Rows(rows) => NodePairs::Rows(rows),
        }))
    }
}

impl Given<Vec<String>> {
    fn into_list(self) -> NodeList {
        match self {
            Self::File(path) => NodeList::File(path),
            Self::Frame(frame) => NodeList::Frame(frame),
            Self::Rows(labels) => NodeList::Labels(labels),
        }
    }
}
