//! From the two cells at the ends of an edge to its labels.

use crate::error::Result;
use crate::files::{Notes, Place};
use crate::table::{CellKind, MissingWords, Presence, Row, Table};

const ROLES: [&str; 2] = ["source", "target"];
const DOUBTFUL: &str = "with an end such as NA or NULL, read as a node; empty the cell if it stands for none";
const ROUNDED: &str = "with an id that is a float too large to be exact, so several nodes may have become one; \
    store the ids as integers or text";

pub(super) struct EndCells([EndColumn; 2]);

struct EndColumn {
    column: usize,
    /// None where every cell is a label.
    missing: Option<MissingWords>,
    /// Labels that a program gives directly keep the blanks around them.
    keeps_blanks: bool,
}

impl EndCells {
    pub(super) fn new(table: Table<'_>, ends: [usize; 2], is_crawl: bool) -> Self {
        let is_plain = table.frame.is_some_and(|frame| frame.is_plain);
        // pandas leaves the space that follows a file's comma.
        let is_padded = |column| table.body.0.iter().all(|row| row.untrimmed(column).starts_with(' '));
        Self(ends.map(|column| EndColumn {
            column,
            missing: (!is_plain).then(|| MissingWords::in_column(table.body, column)),
            keeps_blanks: is_plain || (table.frame.is_some() && !is_crawl && !is_padded(column)),
        }))
    }

    /// `cells` are the row's two ends, trimmed. A word for a missing value is refused.
    #[inline]
    pub(super) fn labels<'a>(
        &self,
        place: Place<'_>,
        row: &'a Row,
        mut cells: [&'a str; 2],
        notes: &mut Notes,
    ) -> Result<[&'a str; 2]> {
        for ((end, cell), role) in self.0.iter().zip(&mut cells).zip(ROLES) {
            let kind = row.kind(end.column);
            match end.missing.map_or(Presence::Label, |words| words.judge(cell, kind)) {
                Presence::Label if kind == CellKind::Rounded => notes.count(ROUNDED, Some(place)),
                Presence::Label => {}
                Presence::Doubtful => notes.count(DOUBTFUL, Some(place)),
                Presence::Missing => {
                    let cause =
                        format!("the {role} is missing, as {cell} stands for no value in this column");
                    return Err(place.error(cause, "remove the row, or name a node in it"));
                }
            }
            if end.keeps_blanks {
                *cell = row.untrimmed(end.column);
            }
        }
        Ok(cells)
    }

    /// Like [`labels`](Self::labels), for a crawl, in which a page may have no destination.
    pub(super) fn addresses<'a>(&self, row: &Row, mut cells: [&'a str; 2]) -> [&'a str; 2] {
        for (end, cell) in self.0.iter().zip(&mut cells) {
            let is_word = MissingWords::Always.judge(cell, row.kind(end.column)) == Presence::Missing;
            // Only a frame can hold a NUL, which no address has.
            if is_word || cell.contains('\0') {
                *cell = "";
            }
        }
        cells
    }
}
