//! Batches of nodes and edges, from Python's columns into a build.

use std::borrow::Cow;
use std::sync::mpsc::sync_channel;
use std::{iter, thread};

use findable::{Error, GraphWriter, Result};
use pyo3::buffer::PyBuffer;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

/// Writes each batch while Python makes the next. An exception stops the build, and is left in `raised`.
pub(crate) fn write_all(
    batches: &Py<PyIterator>,
    graph: &mut GraphWriter<'_>,
    raised: &mut Option<PyErr>,
) -> Result<()> {
    thread::scope(|scope| {
        let (sender, receiver) = sync_channel(1);
        scope.spawn(move || {
            let next = || Python::attach(|py| Batch::next(py, batches)).transpose();
            iter::from_fn(next).try_for_each(|batch| sender.send(batch).ok())
        });
        receiver.into_iter().try_for_each(|batch| match batch {
            Ok(batch) => batch.write(graph),
            Err(exception) => {
                *raised = Some(exception);
                Err(Error::Cancelled)
            }
        })
    })
}

/// Some rows of a graph. They are copied, so that other threads may run while they are written.
enum Batch {
    Nodes(Column),
    Edges { sources: Column, targets: Column, weights: Option<Vec<f64>> },
}

enum Column {
    Numbers(Vec<u64>),
    Labels(Vec<String>),
}

impl Batch {
    /// The next tuple of sources, targets and weights. One without targets declares nodes.
    fn next(py: Python<'_>, batches: &Py<PyIterator>) -> PyResult<Option<Self>> {
        let Some(batch) = batches.bind(py).clone().next().transpose()? else { return Ok(None) };
        let (sources, targets, weights): (Bound<PyAny>, Option<Bound<PyAny>>, Option<PyBuffer<f64>>) =
            batch.extract()?;
        let sources = Column::of(&sources)?;
        let Some(targets) = targets.as_ref().map(Column::of).transpose()? else {
            return Ok(Some(Self::Nodes(sources)));
        };
        let weights = weights.map(|weights| weights.to_vec(py)).transpose()?;
        if targets.len() != sources.len() || weights.as_ref().is_some_and(|all| all.len() != sources.len()) {
            return Err(PyValueError::new_err("the columns of edges differ in length"));
        }
        Ok(Some(Self::Edges { sources, targets, weights }))
    }

    fn write(&self, graph: &mut GraphWriter<'_>) -> Result<()> {
        let (sources, targets, weights) = match self {
            Self::Nodes(nodes) => return (0..nodes.len()).try_for_each(|row| graph.node(&nodes.label(row))),
            Self::Edges { sources, targets, weights } => (sources, targets, weights),
        };
        let weight = |row: usize| weights.as_ref().map(|weights| weights[row]);
        let mut rows = 0..sources.len();
        match (sources, targets) {
            (Column::Numbers(sources), Column::Numbers(targets)) => {
                rows.try_for_each(|row| graph.numeric_edge([sources[row], targets[row]], weight(row)))
            }
            _ => rows.try_for_each(|row| graph.edge([&sources.label(row), &targets.label(row)], weight(row))),
        }
    }
}

impl Column {
    /// From a list of labels, or a buffer of 64-bit integers.
    fn of(column: &Bound<'_, PyAny>) -> PyResult<Self> {
        if column.is_instance_of::<PyList>() {
            return column.extract().map(Self::Labels);
        }
        if let Ok(unsigned) = PyBuffer::<u64>::get(column) {
            return unsigned.to_vec(column.py()).map(Self::Numbers);
        }
        let signed = PyBuffer::<i64>::get(column)?.to_vec(column.py())?;
        Ok(if signed.iter().all(|&id| id >= 0) {
            Self::Numbers(signed.into_iter().map(i64::cast_unsigned).collect())
        } else {
            Self::Labels(signed.iter().map(i64::to_string).collect())
        })
    }

    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Labels(labels) => labels.len(),
        }
    }

    fn label(&self, row: usize) -> Cow<'_, str> {
        match self {
            Self::Numbers(numbers) => numbers[row].to_string().into(),
            Self::Labels(labels) => labels[row].as_str().into(),
        }
    }
}
