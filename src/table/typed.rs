//! Rows whose cells have types, from a sheet, Parquet or a frame, with the first of them in view.

use std::collections::VecDeque;
use std::path::Path;
use std::rc::Rc;

use super::ahead::{Ahead, is_comment_cell};
use super::row::Row;
use crate::error::Result;
use crate::files::{MAX_ROW_BYTES, Numbering, shown};
use crate::resources::{Lease, MIB, Resources};

/// The view ends with the row that passes this size.
const VIEW_BYTES: usize = MIB / 2;

/// Reads a table's rows in turn.
pub(super) trait TypedRows {
    /// Makes `row` the next one, and returns whether there was one.
    fn read(&mut self, row: &mut Row) -> Result<bool>;
}

#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    /// With its name. It may have titles, comments and gaps, as text does.
    Sheet(String),
    Parquet,
    Frame,
}

pub(crate) struct Typed {
    pub(super) path: Rc<Path>,
    pub(super) origin: Origin,
    /// Whether the first row is known to be a header.
    pub(super) has_header: bool,
    rows: Box<dyn TypedRows>,
    view: VecDeque<Row>,
    has_ended: bool,
    _lease: Lease,
}

impl Typed {
    pub(super) fn new(
        path: &Path,
        origin: Origin,
        header: Option<Row>,
        rows: impl TypedRows + 'static,
        resources: &Resources,
    ) -> Result<Self> {
        let view: VecDeque<Row> = header.into_iter().filter(|header| header.width() > 0).collect();
        Ok(Self {
            _lease: resources.lease(VIEW_BYTES + MAX_ROW_BYTES, "the rows being read")?,
            path: path.into(),
            origin,
            has_header: !view.is_empty(),
            rows: Box::new(rows),
            view,
            has_ended: false,
        })
    }

    pub(super) fn is_sheet(&self) -> bool {
        matches!(self.origin, Origin::Sheet(_))
    }

    pub(super) fn numbering(&self) -> Numbering {
        match self.origin {
            Origin::Sheet(_) => Numbering::Lines,
            Origin::Parquet => Numbering::Rows,
            Origin::Frame => Numbering::Positions,
        }
    }

    pub(super) fn describe(&self) -> Option<String> {
        match &self.origin {
            Origin::Sheet(name) => Some(format!("the sheet {} of a workbook", shown(name))),
            Origin::Parquet | Origin::Frame => None,
        }
    }

    pub(super) fn ahead(&mut self) -> Result<Ahead<'_>> {
        let mut bytes: usize = self.view.iter().map(Row::bytes).sum();
        while bytes < VIEW_BYTES && self.widen()? {
            bytes += self.view.back().map_or(0, Row::bytes);
        }
        let has_comments = self.is_sheet();
        Ok(Ahead::Typed { rows: self.view.make_contiguous(), has_comments, is_whole: self.has_ended })
    }

    /// The next row, which stays in view.
    pub(super) fn peek(&mut self) -> Result<Option<&Row>> {
        if self.view.is_empty() {
            self.widen()?;
        }
        Ok(self.view.front())
    }

    pub(super) fn is_at_comment(&mut self) -> Result<bool> {
        Ok(self.is_sheet() && self.peek()?.is_some_and(is_comment_cell))
    }

    pub(super) fn take(&mut self) -> Result<Option<Row>> {
        self.peek()?;
        Ok(self.view.pop_front())
    }

    /// Brings one more row into view, if there is one.
    fn widen(&mut self) -> Result<bool> {
        let mut row = Row::default();
        self.has_ended = self.has_ended || !self.rows.read(&mut row)?;
        if !self.has_ended {
            row.shrink();
            self.view.push_back(row);
        }
        Ok(!self.has_ended)
    }
}
