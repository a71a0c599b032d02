//! The rows that `--where` keeps.

use super::layout::Table;
use crate::error::Result;
use crate::files::{Notes, ReadOptions, shown};

/// Each column that is named, with the values that it may have.
pub(crate) struct Filters(Vec<(usize, Vec<String>)>);

impl Filters {
    pub(crate) fn new(table: Table<'_>, options: &ReadOptions) -> Result<Self> {
        let mut filters: Vec<(usize, Vec<String>)> = Vec::new();
        for (name, value) in &options.filters {
            let column = table.column(name)?;
            let value = value.trim();
            let respelled = match table.partition(column) {
                Some(partition) => {
                    (as_typed(&partition.value) == as_typed(value)).then(|| partition.value.clone())
                }
                None => table.is_typed.then(|| as_typed(value)),
            };
            let spellings = [value.to_string()].into_iter().chain(respelled);
            match filters.iter_mut().find(|(filtered, _)| *filtered == column) {
                Some((_, values)) => values.extend(spellings),
                None => filters.push((column, spellings.collect())),
            }
        }
        Ok(Self(filters))
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|(column, _)| *column)
    }

    /// The values that are asked for in a column.
    pub(crate) fn values(&self, column: usize) -> &[String] {
        self.0.iter().find(|(filtered, _)| *filtered == column).map_or(&[], |(_, values)| values)
    }

    /// Whether to keep the row that has these cells. One that is left out is counted.
    #[inline]
    pub(crate) fn keep<'a>(&self, cell: impl Fn(usize) -> &'a str, notes: &mut Notes) -> bool {
        let unwanted =
            self.0.iter().find(|(column, values)| !values.iter().any(|value| value == cell(*column)));
        if let Some((column, _)) = unwanted {
            notes.count_with("left out by --where", || Some(format!("one with {}", shown(cell(*column)))));
        }
        unwanted.is_none()
    }
}

/// How a date, a decimal or a truth value is spelled when it comes from Parquet or a workbook.
fn as_typed(value: &str) -> String {
    let is_date = matches!(value.as_bytes(), [b'0'..=b'9', _, _, _, b'-', _, _, b'-', ..]);
    let without_zeros = |text: &'_ str| {
        let trimmed =
            if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text };
        trimmed.to_string()
    };
    if is_date {
        let mut moment =
            without_zeros(value.trim_end_matches('Z').trim_end_matches("+00:00")).replace('T', " ");
        if moment.len() == "2024-01-31 09:30".len() {
            moment.push_str(":00");
        }
        moment.trim_end_matches(" 00:00:00").into()
    } else if value.eq_ignore_ascii_case("true") || value.eq_ignore_ascii_case("false") {
        value.to_lowercase()
    } else if value.parse::<f64>().is_ok() && !value.contains(['e', 'E']) {
        without_zeros(value)
    } else {
        value.into()
    }
}
