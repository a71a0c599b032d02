//! What node lists and node tables share: finding the table in a file, and telling how it was read.

use super::IsNode;
use super::analytics::next_table;
use super::labels::Labels;
use super::probe::Probe;
use crate::error::Result;
use crate::files::{Place, counted, shown};
use crate::resources::Resources;
use crate::table::{Delimiter, Name, Row, Source};

/// The most tables of one file among which that of the nodes is sought.
const PROBED_TABLES: u64 = 64;

pub(super) struct NodeFile<'a> {
    pub source: Source,
    pub labels: Labels<'a>,
    /// Whether a label such as `(not set)` stands for a node, though the graph lacks it.
    pub takes_any_label: bool,
    resources: &'a Resources,
    declared: Option<Delimiter>,
}

impl<'a> NodeFile<'a> {
    pub(super) fn new(mut source: Source, resources: &'a Resources, is_node: IsNode<'a>) -> Result<Self> {
        let declared = source.take_delimiter()?;
        let labels = Labels { is_node, are_exact: source.is_frame() };
        Ok(Self { source, labels, takes_any_label: false, resources, declared })
    }

    pub(super) fn probe_top(&mut self) -> Result<Probe> {
        let header_rows = self.source.header_rows();
        Probe::take(self.source.ahead()?, self.declared, header_rows, self.labels)
    }

    /// Moves on to the first table that names nodes, if there are several, and probes it.
    pub(super) fn probe(&mut self) -> Result<Probe> {
        let whole = self.probe_top()?;
        let delimiter = whole.sample.delimiter;
        if whole.first_hit.is_none() {
            // The nodes may be in formulas that have no result.
            let path = self.source.path();
            whole
                .sample
                .rows
                .iter()
                .try_for_each(|row| row.check_calculated(Place::file(&path), 0..row.len()))?;
        }
        // Between white space, any label of two words would pass for a header.
        if delimiter == Delimiter::Blanks || whole.header_rows.is_some() {
            return Ok(whole);
        }
        let mut rest = self.source.ahead()?;
        for above in 0..PROBED_TABLES {
            let next = next_table(rest, delimiter, self.labels)?;
            if above == 0 && next.is_none() {
                break;
            }
            let probe =
                Probe::take(next.map_or(rest, |next| rest.before(next)), self.declared, None, self.labels)?;
            if probe.has_rows_of_nodes() {
                let line = rest.line();
                while self.source.line()? < line && self.source.next_line()?.is_some() {}
                if above > 0 {
                    self.note(&format!(
                        "passed over {} without nodes, above line {line}",
                        counted(above, "table")
                    ));
                }
                return Ok(probe);
            }
            let Some(next) = next else { break };
            rest = next;
        }
        Ok(whole)
    }

    pub(super) fn note(&self, text: &str) {
        self.resources.note(&format!("{}: {text}", self.source.path().display()));
    }

    /// Tells which column was taken for what, where there were others.
    pub(super) fn tell_column(&self, header: Option<&Row>, column: usize, what: &str) {
        let heading = header.map_or("", |header| header.get(column));
        let namesakes = header.map_or(0, |header| header.cells().filter(|&other| other == heading).count());
        if heading.is_empty() || namesakes > 1 {
            self.note(&format!("took the {what} from column {}", column + 1));
        } else if !Name::new(heading).is(what) {
            self.note(&format!("took the {what} from {}", shown(heading)));
        }
    }

    /// Tells what was guessed or passed over.
    pub(super) fn tell_reading(&self, titles: usize) {
        self.source.describe().iter().for_each(|how| self.note(&format!("read as {how}")));
        if titles > 0 {
            self.note(&format!("skipped {}", counted(titles as u64, "title row")));
        }
    }
}
