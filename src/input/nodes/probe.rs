//! A look at the first rows of a table: under which delimiter, and where, they name nodes.

use super::analytics::has_number;
use super::labels::Labels;
use super::values::names_count;
use crate::error::Result;
use crate::table::{Ahead, Body, Delimiter, Name, Row, Sample, sniff};

/// The rows whose cells are looked up to choose a reading.
pub(super) const PROBED_ROWS: usize = 24;
const PROBED_COLUMNS: usize = 24;

/// What the rows of a table are to name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Nodes,
    Pairs,
}

/// The first rows of a file under one delimiter, and which of their cells name nodes.
pub(super) struct Probe {
    pub sample: Sample,
    /// By column, the count of cells that do.
    pub hits: Vec<usize>,
    /// The first row that has one.
    pub first_hit: Option<usize>,
    /// The count of rows above the data, where the format says it.
    pub header_rows: Option<usize>,
}

impl Probe {
    /// Probes under the `declared` delimiter, or the one that gives the most nodes, or else the one
    /// that fits best.
    pub(super) fn take(
        ahead: Ahead<'_>,
        declared: Option<Delimiter>,
        header_rows: Option<usize>,
        labels: Labels<'_>,
    ) -> Result<Self> {
        if let Some(delimiter) = declared {
            return Self::of(Sample::take(ahead, delimiter), header_rows, labels);
        }
        let mut best = Self::of(sniff(ahead), header_rows, labels)?;
        let sniffed = best.sample.delimiter;
        for delimiter in Delimiter::USUAL.into_iter().filter(|&other| other != sniffed) {
            let sample = Sample::take(ahead, delimiter);
            if sample.usual_width().0 > 1 || sample.rows.iter().any(|row| row.len() > 1) {
                let other = Self::of(sample, header_rows, labels)?;
                if other.most_hits() > best.most_hits() {
                    best = other;
                }
            }
        }
        Ok(best)
    }

    fn of(sample: Sample, header_rows: Option<usize>, labels: Labels<'_>) -> Result<Self> {
        let mut hits = vec![0; PROBED_COLUMNS];
        let mut first_hit = None;
        for (at, row) in sample.rows.iter().enumerate().take(PROBED_ROWS).skip(header_rows.unwrap_or(0)) {
            for (column, count) in hits.iter_mut().enumerate().take(row.len()) {
                if labels.names_node(row.untrimmed(column))? {
                    *count += 1;
                    first_hit = first_hit.or(Some(at));
                }
            }
        }
        Ok(Self { sample, hits, first_hit, header_rows })
    }

    pub(super) fn most_hits(&self) -> usize {
        self.hits.iter().copied().max().unwrap_or(0)
    }

    /// Whether rows of data name nodes. A chart may have them for headings, above numbers alone.
    pub(super) fn has_rows_of_nodes(&self) -> bool {
        let rows = &self.sample.rows;
        let holds_labels = |column: usize| self.hits[column] > 0 && !Body(rows).is_numeric(column);
        self.first_hit.is_some_and(|row| has_number(&rows[row])) || (0..self.hits.len()).any(holds_labels)
    }

    /// Whether the first row is the header of a data frame, whose index has no name.
    pub(super) fn has_frame_header(&self) -> bool {
        let is_indexed = |row: &Row| !row.get(0).is_empty();
        matches!(&self.sample.rows[..], [first, rest @ ..] if !is_indexed(first) && !rest.is_empty() && rest.iter().all(is_indexed))
    }

    /// The row that names a column of nodes, above every row that has a node, and that column.
    pub(super) fn named_column(&self) -> Option<(usize, usize)> {
        // A graph may well have a node called "cost", so the first row with a node gets its chance.
        let rows = &self.sample.rows;
        let first_hit = self.first_hit.unwrap_or(PROBED_ROWS);
        let may_be_header = |(_, row): &(usize, &Row)| self.header_rows.is_some() || !has_number(row);
        let above = rows.iter().enumerate().take(self.header_rows.unwrap_or(first_hit + 1));
        above.filter(may_be_header).rev().find_map(|(at, row)| {
            let names: Vec<Name> = row.cells().take(PROBED_COLUMNS).map(Name::new).collect();
            // "Users" is a count to the right of nodes, or of text that might be nodes.
            let below = Body(&rows[at + 1..]);
            let is_count = |column: usize| {
                let is_beside_nodes =
                    self.hits[..column].iter().any(|&hits| hits > 0) || !below.is_numeric(0);
                names_count(&names[column]) && below.is_numeric(column) && is_beside_nodes
            };
            let is_named = |&column: &usize| match names[column].is("node") {
                true => at < first_hit || row.width() > 1,
                false => {
                    let has_nodes = (self.hits[column] > 0 || self.first_hit.is_none()) && !is_count(column);
                    at < first_hit && has_nodes && is_node_column(&names[column])
                }
            };
            let merit = |&column: &usize| (names[column].is("node"), self.hits[column]);
            let column = (0..names.len()).rev().filter(is_named).max_by_key(merit)?;
            let is_title = self.header_rows.is_none()
                && row.width() == 1
                && rows.get(at + 1).is_some_and(|next| next.width() > 1);
            (!is_title).then_some((at, column))
        })
    }
}

pub(super) fn is_node_column(name: &Name) -> bool {
    let others =
        ["sources", "candidate", "candidates", "labels", "names", "exclude", "keep", "sensor", "sensors"];
    name.is_thing() || name.source_rank().is_some() || others.iter().any(|other| name.is(other))
}
