//! A table that a program holds in memory.

use std::path::Path;
use std::sync::Arc;

use super::row::{CellKind, Row};
use super::source::Source;
use super::typed::{Origin, Typed, TypedRows};
use crate::error::Result;
use crate::files::MAX_LABEL_BYTES;
use crate::resources::Resources;

/// Named columns, such as those of a data frame. They are read by the rules for a file's table.
///
/// See [`GraphWriter::frame`](crate::GraphWriter::frame) for edges, and [`NodeList`](crate::NodeList),
/// [`NodeValues`](crate::NodeValues) and [`NodePairs`](crate::NodePairs) for nodes.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// What messages call it.
    pub name: String,
    /// The name of each column. None at all, or `0`, `1` and so on, make a table without a header.
    pub headings: Vec<String>,
    /// A column that is shorter than others has missing cells at its end.
    pub columns: Vec<Cells>,
    /// How many of the first columns are an index, which may only number the rows.
    pub index_columns: usize,
    /// Whether the program named the columns of these edges itself. Their cells are then taken as they
    /// are, and no note tells how they were read.
    pub is_plain: bool,
}

/// The cells of one column of a [`Frame`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cells {
    /// Whole numbers. Edges between those from 0 up are read fastest.
    Integers(Vec<i64>),
    /// The same, for numbers that may not fit `i64`.
    Unsigned(Vec<u64>),
    /// NaN is a missing cell.
    Floats(Vec<f64>),
    /// Cells of any type.
    Mixed(Vec<Cell>),
}

/// One cell of a [`Frame`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// No value.
    Missing,
    /// As a label, it keeps any white space around it.
    Text(String),
    /// As a label, it is the same node as its decimal text.
    Integer(i64),
    /// NaN is a missing cell, and 7.0 is the node 7.
    Float(f64),
    /// As a number, it is 1 or 0.
    Boolean(bool),
}

impl Frame {
    /// The frame of these headings and columns, which messages call `name`.
    pub fn new(
        name: impl Into<String>,
        headings: impl IntoIterator<Item = impl Into<String>>,
        columns: Vec<Cells>,
    ) -> Self {
        let headings = headings.into_iter().map(Into::into).collect();
        Self { name: name.into(), headings, columns, ..Self::default() }
    }

    pub(crate) fn path(&self) -> &Path {
        Path::new(&self.name)
    }

    pub(crate) fn header(&self) -> Option<Row> {
        let is_numbered =
            self.headings.iter().enumerate().all(|(column, heading)| *heading == column.to_string());
        let heading = |column| self.headings.get(column).map_or("", String::as_str);
        (!is_numbered).then(|| Row::of_names((0..self.columns.len()).map(heading)))
    }

    /// Makes `row` the one at `position`, and returns whether there is one.
    pub(crate) fn read_row(&self, position: usize, row: &mut Row) -> bool {
        row.clear();
        row.line = position as u64 + 1;
        self.columns.iter().for_each(|cells| cells.push_to(position, row));
        self.columns.iter().any(|cells| position < cells.len())
    }

    pub(crate) fn source(self: &Arc<Self>, resources: &Resources) -> Result<Source> {
        let rows = FrameRows { frame: self.clone(), position: 0 };
        Ok(Typed::new(self.path(), Origin::Frame, self.header(), rows, resources)?.into())
    }
}

struct FrameRows {
    frame: Arc<Frame>,
    position: usize,
}

impl TypedRows for FrameRows {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        self.position += 1;
        Ok(self.frame.read_row(self.position - 1, row))
    }
}

impl Cells {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Integers(cells) => cells.len(),
            Self::Unsigned(cells) => cells.len(),
            Self::Floats(cells) => cells.len(),
            Self::Mixed(cells) => cells.len(),
        }
    }

    /// The cells as node numbers, if they all are.
    pub(crate) fn ids(&self) -> Option<&[u64]> {
        match self {
            Self::Unsigned(cells) => Some(cells),
            Self::Integers(cells) if cells.iter().fold(0, |bits, cell| bits | cell) >= 0 => {
                Some(bytemuck::cast_slice(cells))
            }
            _ => None,
        }
    }

    /// A cell of a column of numbers.
    #[inline]
    pub(crate) fn number(&self, position: usize) -> Option<f64> {
        match self {
            Self::Integers(cells) => cells.get(position).map(|&cell| cell as f64),
            Self::Unsigned(cells) => cells.get(position).map(|&cell| cell as f64),
            Self::Floats(cells) => cells.get(position).copied(),
            Self::Mixed(_) => None,
        }
    }

    /// Adds the cell at `position` to `row`.
    pub(crate) fn push_to(&self, position: usize, row: &mut Row) {
        match self {
            _ if position >= self.len() => row.push_missing(),
            Self::Integers(cells) => Cell::Integer(cells[position]).push_to(row),
            Self::Unsigned(cells) => row.push(CellKind::Number, itoa::Buffer::new().format(cells[position])),
            Self::Floats(cells) => Cell::Float(cells[position]).push_to(row),
            Self::Mixed(cells) => cells[position].push_to(row),
        }
    }
}

impl Cell {
    fn push_to(&self, row: &mut Row) {
        match self {
            Self::Missing => row.push_missing(),
            // Enough to be refused as too long.
            Self::Text(text) => {
                row.push(CellKind::Text, &text[..text.floor_char_boundary(2 * MAX_LABEL_BYTES)])
            }
            Self::Integer(number) => row.push(CellKind::Number, itoa::Buffer::new().format(*number)),
            Self::Float(number) => row.push_float(*number, f64::MANTISSA_DIGITS),
            Self::Boolean(truth) => row.push_truth(*truth),
        }
    }
}
