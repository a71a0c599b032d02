//! The words that programs write for a missing value, and where they are no labels.

use super::header::Body;
use super::number::is_number;
use super::row::{CellKind, Row};

/// Those of R, pandas, databases and spreadsheets.
const WORDS: [&str; 10] = ["NA", "NaN", "nan", "<NA>", "NULL", "null", "None", "N/A", "#N/A", "\\N"];

/// What a column's other cells show about those words.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MissingWords {
    /// They may be labels, as `NA` is for Namibia.
    InDoubt,
    /// The writer quotes every label, as R does.
    IfBare,
    /// The labels are numbers.
    Always,
}

/// What one cell stands for.
#[derive(PartialEq)]
pub(crate) enum Presence {
    Label,
    Doubtful,
    Missing,
}

impl MissingWords {
    pub(crate) fn in_column(body: Body<'_>, column: usize) -> Self {
        let is_label = |row: &&Row| !row.get(column).is_empty() && !WORDS.contains(&row.get(column));
        let mut labelled = body.0.iter().filter(is_label).peekable();
        if labelled.peek().is_none() {
            Self::InDoubt
        } else if labelled.clone().all(|row| row.kind(column) == CellKind::Quoted) {
            Self::IfBare
        } else if labelled.all(|row| is_number(row.get(column))) {
            Self::Always
        } else {
            Self::InDoubt
        }
    }

    #[inline]
    pub(crate) fn judge(self, cell: &str, kind: CellKind) -> Presence {
        let may_be_word = cell.len() <= 4 && cell.starts_with(['N', 'n', '<', '#', '\\']);
        match self {
            _ if !may_be_word || kind == CellKind::Quoted || !WORDS.contains(&cell) => Presence::Label,
            Self::IfBare | Self::Always => Presence::Missing,
            // MySQL and PostgreSQL would escape a backslash in a label.
            Self::InDoubt if cell == "\\N" => Presence::Missing,
            Self::InDoubt => Presence::Doubtful,
        }
    }
}
