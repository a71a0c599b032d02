//! Walks the rows of a table of nodes, to its end.

use super::analytics::{has_number, is_header, is_placeholder, is_remark};
use super::file::NodeFile;
use super::probe::PROBED_ROWS;
use crate::error::Result;
use crate::files::{Place, check_label, counted, shown};
use crate::table::{Body, Delimiter, Row, Sample, is_comment};

/// What has come between the last row of data and this one.
#[derive(Clone, Copy, Default)]
struct Gap {
    has_blank: bool,
    has_comment: bool,
}

/// The rows that stand for no node.
#[derive(Default)]
struct PassedOver {
    count: u64,
    first: Option<String>,
}

impl PassedOver {
    fn add(&mut self, label: &str, line: impl FnOnce() -> String) {
        self.count += 1;
        let call = || if label.is_empty() { "a blank".into() } else { shown(label) };
        self.first.get_or_insert_with(|| format!("{} at {}", call(), line()));
    }
}

impl NodeFile<'_> {
    /// Shows each row below the first `skipped` of the sample, with its label in `column`.
    pub(super) fn each_row(
        &mut self,
        sample: &Sample,
        skipped: usize,
        column: usize,
        mut visit: impl FnMut(Place<'_>, &str, &Row) -> Result<()>,
    ) -> Result<()> {
        let path = self.source.path();
        let numbering = self.source.numbering();
        let delimiter = sample.delimiter;
        let labels = self.labels;
        let header = sample.rows[..skipped].last();
        let body = Body(&sample.rows[skipped..]);
        let is_ours = header.is_some_and(|header| header.cells().take(2).eq(["rank", "node"]));
        // Without numbers, nothing tells a header or a remark from the row of an unknown node.
        let has_numbers = body.0.first().is_some_and(|row| row.width() > 1 && has_number(row));
        let mut row = Row::default();
        let mut gap = Gap::default();
        let mut has_begun = false;
        let mut passed_over = PassedOver::default();
        while self.next_filled_row(delimiter, column, &mut row, &mut gap)? {
            if header.is_some_and(|header| {
                row.line <= header.line && (labels.are_exact || !is_comment(row.get(0), delimiter))
            }) {
                gap = Gap::default();
                continue;
            }
            let is_set_apart = has_begun && has_numbers && (gap.has_blank || gap.has_comment);
            let is_own_header = header.is_some_and(|header| header.cells().eq(row.cells()));
            // Parts that were joined repeat their header too, but not their nodes.
            let is_another_table = match is_own_header {
                true => {
                    is_set_apart
                        && gap.has_blank
                        && gap.has_comment
                        && self.repeats(body, delimiter, column)?
                }
                false => is_set_apart && is_header(&row, labels)?,
            };
            if is_another_table {
                self.note(&format!(
                    "passed over another table, and all else from {} on",
                    numbering.call(row.line)
                ));
                break;
            } else if is_own_header {
                continue;
            } else if is_set_apart && is_remark(&row) && !labels.names_node(row.untrimmed(0))? {
                passed_over.add(row.get(0), || numbering.call(row.line));
                gap.has_comment = true;
                continue;
            }
            gap = Gap::default();
            has_begun = true;
            let place = Place { path: &path, line: row.line };
            row.check_calculated(place, [column])?;
            let label = labels.of(row.untrimmed(column), is_ours)?;
            let is_taken = self.takes_any_label && !label.is_empty();
            if !is_taken && is_placeholder(label) && !labels.names_node(label)? {
                passed_over.add(label, || numbering.call(row.line));
            } else {
                check_label(place, label, "node")?;
                visit(place, label, &row)?;
            }
        }
        self.tell_reading(skipped.saturating_sub(1));
        if let Some(first) = passed_over.first {
            let rows = counted(passed_over.count, "row");
            self.note(&format!("passed over {rows} for totals, remarks or no node, such as {first}"));
        }
        Ok(())
    }

    /// Reads on past comments and blank rows, which widen the `gap`. `false` is the end of the text.
    fn next_filled_row(
        &mut self,
        delimiter: Delimiter,
        column: usize,
        row: &mut Row,
        gap: &mut Gap,
    ) -> Result<bool> {
        loop {
            if self.source.is_at_comment(delimiter)? {
                // A label may begin with # too.
                let is_split =
                    self.source.peek_line()?.is_some_and(|line| row.split(line, delimiter).is_ok());
                if !(is_split && column == 0 && self.labels.names_node(row.untrimmed(0))?) {
                    self.source.next_line()?;
                    gap.has_comment = true;
                    continue;
                }
            }
            let has_row = self.source.next_row(delimiter, row)??;
            if !has_row || row.width() > 0 {
                return Ok(has_row);
            }
            gap.has_blank = true;
        }
    }

    /// Whether the next few rows have a label that `body` has too.
    fn repeats(&mut self, body: Body<'_>, delimiter: Delimiter, column: usize) -> Result<bool> {
        let ahead = Sample::take(self.source.ahead()?, delimiter);
        let mut labels = Body(&ahead.rows).column(column).take(PROBED_ROWS);
        Ok(labels.any(|label| body.column(column).any(|earlier| earlier == label)))
    }
}
