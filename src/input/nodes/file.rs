//! What node lists and node tables share: opening the file, and finding the table in it.

use super::IsNode;
use super::analytics::{Start, next_table};
use super::labels::Labels;
use super::probe::Probe;
use crate::error::Result;
use crate::files::{Bytes, Text, counted, shown};
use crate::resources::Resources;
use crate::table::{Delimiter, Name, Row, take_separator_line};

/// The most tables of one file among which that of the nodes is sought.
const PROBED_TABLES: u64 = 64;

pub(super) struct NodeFile<'a> {
    pub text: Text,
    pub labels: Labels<'a>,
    resources: &'a Resources,
    declared: Option<Delimiter>,
}

impl<'a> NodeFile<'a> {
    pub(super) fn of(bytes: Bytes, resources: &'a Resources, is_node: IsNode<'a>) -> Result<Self> {
        #[cfg(feature = "workbooks")]
        let bytes = crate::table::sheet_if_workbook(bytes)?;
        let mut text = Text::new(bytes, None, resources)?;
        let declared = take_separator_line(&mut text)?;
        Ok(Self { text, labels: Labels(is_node), resources, declared })
    }

    pub(super) fn probe_top(&mut self) -> Result<Probe> {
        let line = self.text.line();
        Probe::take(self.text.ahead()?, line, self.declared, self.labels)
    }

    /// Moves on to the first table that names nodes, if there are several, and probes it.
    pub(super) fn probe(&mut self) -> Result<Probe> {
        let (line, declared, labels) = (self.text.line(), self.declared, self.labels);
        let (whole, ahead) = (self.probe_top()?, self.text.ahead()?);
        let (delimiter, mut start) = (whole.sample.delimiter, Start::default());
        // Between white space, any label of two words would pass for a header.
        for above in (0..PROBED_TABLES).filter(|_| delimiter != Delimiter::Blanks) {
            let rest = &ahead[start.bytes..];
            let next = next_table(rest, delimiter, labels)?;
            if above == 0 && next.is_none() {
                break;
            }
            let table = next.map_or(rest, |next| &rest[..next.bytes]);
            let probe = Probe::take(table, line + start.lines, declared, labels)?;
            if probe.has_rows_of_nodes() {
                self.text.advance(start.bytes, start.lines);
                if above > 0 {
                    let line = self.text.line();
                    self.note(&format!(
                        "passed over {} without nodes, above line {line}",
                        counted(above, "table")
                    ));
                }
                return Ok(probe);
            }
            let Some(next) = next else { break };
            start = Start { bytes: start.bytes + next.bytes, lines: start.lines + next.lines };
        }
        Ok(whole)
    }

    pub(super) fn note(&self, text: &str) {
        self.resources.note(&format!("{}: {text}", self.text.path().display()));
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
        self.text.describe().for_each(|how| self.note(&format!("read as {how}")));
        if titles > 0 {
            self.note(&format!("skipped {}", counted(titles as u64, "title row")));
        }
    }
}
