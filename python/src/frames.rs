//! From Python's columns to the library's frames.

use std::iter;
use std::sync::mpsc::{Sender, channel};

use findable::{Cell, Cells, Error, Frame, GraphWriter, Result};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyList, PyString};

/// A `Table` of `_frames.py`.
#[derive(FromPyObject)]
pub(crate) struct Table<'py> {
    name: String,
    headings: Vec<String>,
    columns: Vec<Bound<'py, PyAny>>,
    index_columns: usize,
    is_plain: bool,
}

impl Table<'_> {
    /// A stray surrogate is replaced, since its column may not be needed.
    pub(crate) fn into_frame(self) -> PyResult<Frame> {
        let columns = self.columns.iter().map(|column| cells_of(column, true));
        let mut frame = Frame::new(self.name, self.headings, columns.collect::<PyResult<_>>()?);
        frame.index_columns = self.index_columns;
        frame.is_plain = self.is_plain;
        Ok(frame)
    }
}

/// Copies a list of cells or a buffer of numbers, so that other threads may run while it is read.
fn cells_of(column: &Bound<'_, PyAny>, is_lossy: bool) -> PyResult<Cells> {
    let py = column.py();
    if let Ok(list) = column.cast::<PyList>() {
        list.iter().map(|value| cell_of(&value, is_lossy)).collect::<PyResult<_>>().map(Cells::Mixed)
    } else if let Ok(integers) = PyBuffer::<i64>::get(column) {
        integers.to_vec(py).map(Cells::Integers)
    } else if let Ok(unsigned) = PyBuffer::<u64>::get(column) {
        unsigned.to_vec(py).map(Cells::Unsigned)
    } else {
        PyBuffer::<f64>::get(column)?.to_vec(py).map(Cells::Floats)
    }
}

fn cell_of(value: &Bound<'_, PyAny>, is_lossy: bool) -> PyResult<Cell> {
    Ok(if let Ok(text) = value.cast::<PyString>() {
        Cell::Text(if is_lossy { text.to_string_lossy() } else { text.to_cow()? }.into())
    } else if value.is_none() {
        Cell::Missing
    } else if value.is_instance_of::<PyBool>() {
        Cell::Boolean(value.extract()?)
    } else if value.is_instance_of::<PyFloat>() {
        Cell::Float(value.extract()?)
    } else {
        value.extract().map_or_else(|_| Cell::Text(value.to_string()), Cell::Integer)
    })
}

/// Writes an `Edges` of `_edges.py`. An exception stops the build, and is left in `raised`.
pub(crate) fn write_edges(
    edges: &Py<PyAny>,
    graph: &mut GraphWriter<'_>,
    raised: &mut Option<PyErr>,
) -> Result<()> {
    let (sender, exceptions) = channel();
    let outcome = write(edges, graph, &Caller(sender));
    *raised = exceptions.try_recv().ok();
    outcome
}

fn write(edges: &Py<PyAny>, graph: &mut GraphWriter<'_>, caller: &Caller) -> Result<()> {
    let head = caller.call(|py| edges.bind(py).call_method0("head")?.extract::<Table>()?.into_frame())?;
    let batches = caller.call(|py| edges.getattr(py, "batches"))?;
    let reader = caller.clone();
    graph.frame(head, move |needed| {
        let opened = reader.call(|py| batches.call1(py, (needed.to_vec(),)));
        reader.each(opened, |batch| batch.try_iter()?.map(|column| cells_of(&column?, false)).collect())
    })?;
    let declared = caller.call(|py| edges.call_method0(py, "declared"));
    for labels in caller.clone().each(declared, |labels| labels.extract::<Vec<String>>()) {
        labels?.iter().try_for_each(|label| graph.node(label))?;
    }
    let notes: Vec<String> = caller.call(|py| edges.bind(py).call_method0("notes")?.extract())?;
    notes.iter().for_each(|note| graph.note(note));
    Ok(())
}

/// Calls Python from any thread, and sets its exceptions aside.
#[derive(Clone)]
struct Caller(Sender<PyErr>);

impl Caller {
    fn call<T>(&self, work: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T> {
        let outcome = Python::try_attach(work).ok_or(Error::Cancelled)?;
        outcome.map_err(|exception| {
            let _ = self.0.send(exception);
            Error::Cancelled
        })
    }

    /// The items of a generator, converted.
    fn each<T>(
        self,
        generator: Result<Py<PyAny>>,
        convert: fn(Bound<'_, PyAny>) -> PyResult<T>,
    ) -> impl Iterator<Item = Result<T>> {
        iter::from_fn(move || {
            let Ok(generator) = &generator else { return Some(Err(Error::Cancelled)) };
            self.call(|py| generator.bind(py).try_iter()?.next().map(|item| convert(item?)).transpose())
                .transpose()
        })
    }
}
