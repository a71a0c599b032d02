//! Keeps spreadsheets from running a label as a formula, in a way that can be undone.

use std::borrow::Cow;

/// East Asian spreadsheets take the full-width forms too.
const FORMULA_MARKS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Labels that only look neutralised count too, so that no two labels give the same cell.
fn needs_apostrophe(label: &str) -> bool {
    let label = label.trim_start_matches('\'');
    label.starts_with(['\t', '\r', '\n']) || label.trim_start().starts_with(FORMULA_MARKS)
}

/// A label as a CSV cell that no spreadsheet runs as a formula.
pub(crate) fn neutralise(label: &str) -> Cow<'_, str> {
    if needs_apostrophe(label) { format!("'{label}").into() } else { label.into() }
}

/// The label that [`neutralise`] would change into `cell`.
pub(super) fn restore(cell: &str) -> Option<&str> {
    cell.strip_prefix('\'').filter(|label| needs_apostrophe(label))
}
