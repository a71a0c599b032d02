//! What node lists and node tables share: finding the column of nodes, and walking the rows.

use std::path::Path;
use std::sync::Arc;

use super::IsNode;
use super::formula::restore;
use crate::error::Result;
use crate::input::edges::check_label;
use crate::input::place::{Place, counted, shown};
use crate::input::table::{
    Delimiter, Name, Row, Sample, is_comment, is_number, next_row, sniff, take_separator_line,
};
use crate::input::text::{Bytes, Text, first_line};
use crate::resources::Resources;

/// The rows whose cells are looked up to choose a reading.
pub(super) const PROBED_ROWS: usize = 24;
const PROBED_COLUMNS: usize = 24;

pub(super) struct NodeFile<'a> {
    pub text: Text,
    pub is_node: IsNode<'a>,
    pub resources: &'a Resources,
    declared: Option<Delimiter>,
}

/// The first rows of a file under one delimiter, and which of their cells name nodes.
pub(super) struct Probe {
    pub sample: Sample,
    /// By column, the count of cells that do.
    pub hits: Vec<usize>,
    /// The first row that has one.
    pub first_hit: Option<usize>,
}

impl Probe {
    pub(super) fn most_hits(&self) -> usize {
        self.hits.iter().copied().max().unwrap_or(0)
    }

    /// Whether the first row is the header of a data frame, whose index has no name.
    pub(super) fn has_frame_header(&self) -> bool {
        let is_indexed = |row: &Row| !row.get(0).is_empty();
        matches!(&self.sample.rows[..], [first, rest @ ..] if !is_indexed(first) && !rest.is_empty() && rest.iter().all(is_indexed))
    }

    /// The row that names a column of nodes, above every row that has a node, and that column.
    pub(super) fn named_column(&self) -> Option<(usize, usize)> {
        // A graph may well have a node called "cost", so the first row with a node gets its chance.
        let (rows, first_hit) = (&self.sample.rows, self.first_hit.unwrap_or(PROBED_ROWS));
        let wordy =
            rows.iter().enumerate().take(first_hit + 1).filter(|(_, row)| !row.cells().any(is_number));
        wordy.rev().find_map(|(at, row)| {
            let names: Vec<Name> = row.cells().take(PROBED_COLUMNS).map(Name::new).collect();
            let is_named = |&column: &usize| match names[column].is("node") {
                true => at < first_hit || row.width() > 1,
                false => {
                    let has_nodes = self.hits[column] > 0 || self.first_hit.is_none();
                    at < first_hit && has_nodes && is_node_column(&names[column])
                }
            };
            let merit = |&column: &usize| (names[column].is("node"), self.hits[column]);
            let column = (0..names.len()).rev().filter(is_named).max_by_key(merit)?;
            let is_title = row.width() == 1 && rows.get(at + 1).is_some_and(|next| next.width() > 1);
            (!is_title).then_some((at, column))
        })
    }
}

pub(super) fn is_node_column(name: &Name) -> bool {
    let others =
        ["sources", "candidate", "candidates", "labels", "names", "exclude", "keep", "sensor", "sensors"];
    name.is_thing() || name.source_rank().is_some() || others.iter().any(|other| name.is(other))
}

impl<'a> NodeFile<'a> {
    pub(super) fn open(path: &Path, resources: &'a Resources, is_node: IsNode<'a>) -> Result<Self> {
        let mut text = Text::new(Bytes::open(path, resources, Arc::default())?, None, resources)?;
        let declared = take_separator_line(&mut text)?;
        Ok(Self { text, is_node, resources, declared })
    }

    /// The label that a cell stands for, which is the trimmed cell unless only another reading
    /// names a node. `is_ours` says that this program wrote the file.
    pub(super) fn label<'c>(&self, cell: &'c str, is_ours: bool) -> Result<&'c str> {
        let trimmed = cell.trim();
        if trimmed.len() < cell.len() && !trimmed.is_empty() {
            let padded = restore(cell).unwrap_or(cell);
            if (self.is_node)(padded)? && (is_ours || !(self.is_node)(trimmed)?) {
                return Ok(padded);
            }
        }
        match restore(trimmed) {
            Some(label) if is_ours || !(self.is_node)(trimmed)? => Ok(label),
            _ => Ok(trimmed),
        }
    }

    pub(super) fn names_node(&self, cell: &str) -> Result<bool> {
        Ok(!cell.trim().is_empty() && (self.is_node)(self.label(cell, false)?)?)
    }

    /// Probes under the delimiter that gives the most nodes, or else the one that fits best.
    pub(super) fn probe(&mut self) -> Result<Probe> {
        let line = self.text.line();
        let first = match self.declared {
            Some(delimiter) => Sample::take(self.text.ahead()?, line, delimiter),
            None => sniff(self.text.ahead()?, line),
        };
        let mut best = self.probe_sample(first)?;
        let (sniffed, is_declared) = (best.sample.delimiter, self.declared.is_some());
        for delimiter in Delimiter::USUAL.into_iter().filter(|&other| other != sniffed && !is_declared) {
            let sample = Sample::take(self.text.ahead()?, line, delimiter);
            if sample.usual_width().0 > 1 || sample.rows.iter().any(|row| row.len() > 1) {
                let other = self.probe_sample(sample)?;
                if other.most_hits() > best.most_hits() {
                    best = other;
                }
            }
        }
        Ok(best)
    }

    fn probe_sample(&self, sample: Sample) -> Result<Probe> {
        let (mut hits, mut first_hit) = (vec![0; PROBED_COLUMNS], None);
        for (at, row) in sample.rows.iter().enumerate().take(PROBED_ROWS) {
            for (column, count) in hits.iter_mut().enumerate().take(row.len()) {
                if self.names_node(row.untrimmed(column))? {
                    *count += 1;
                    first_hit = first_hit.or(Some(at));
                }
            }
        }
        Ok(Probe { sample, hits, first_hit })
    }

    /// Shows each row below the first `skipped` of the sample, with its label in `column`.
    pub(super) fn each_row(
        &mut self,
        sample: &Sample,
        skipped: usize,
        column: usize,
        mut visit: impl FnMut(Place<'_>, &str, &Row) -> Result<()>,
    ) -> Result<()> {
        let (path, delimiter, mut row) = (self.text.path(), sample.delimiter, Row::default());
        let header = sample.rows[..skipped].last();
        let is_ours = header.is_some_and(|header| header.cells().take(2).eq(["rank", "node"]));
        loop {
            let ahead = self.text.ahead()?;
            if is_comment(ahead, delimiter) {
                // A label may begin with # too.
                let is_split = row.split(first_line(ahead).0, delimiter).is_ok();
                if !(is_split && column == 0 && self.names_node(row.untrimmed(0))?) {
                    self.text.next_line()?;
                    continue;
                }
            }
            if !next_row(&mut self.text, delimiter, &mut row)?? {
                self.tell_reading(skipped.saturating_sub(1));
                return Ok(());
            }
            let is_above = |header: &Row| row.line <= header.line && !is_comment(row.get(0), delimiter);
            if row.width() > 0
                && !header.is_some_and(|header| is_above(header) || header.cells().eq(row.cells()))
            {
                let (place, label) =
                    (Place { path: &path, line: row.line }, self.label(row.untrimmed(column), is_ours)?);
                if label.is_empty() {
                    return Err(place.error("the node is missing", "name it, or remove the row"));
                }
                check_label(place, label, "node")?;
                visit(place, label, &row)?;
            }
        }
    }

    /// Tells which column was taken for what, where there were others.
    pub(super) fn tell_column(&self, header: Option<&Row>, column: usize, what: &str) {
        let name = header.map(|header| header.get(column)).filter(|name| !name.is_empty());
        if !name.is_some_and(|name| Name::new(name).is(what)) {
            let name = name.map_or_else(|| format!("column {}", column + 1), shown);
            self.resources.note(&format!("{}: took the {what} from {name}", self.text.path().display()));
        }
    }

    /// Tells what was guessed or passed over.
    pub(super) fn tell_reading(&self, titles: usize) {
        let path = self.text.path();
        self.text
            .describe()
            .for_each(|how| self.resources.note(&format!("{}: read as {how}", path.display())));
        if titles > 0 {
            self.resources.note(&format!(
                "{}: skipped {}",
                path.display(),
                counted(titles as u64, "title row")
            ));
        }
    }
}
