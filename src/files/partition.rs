//! Hive's partition folders, such as `year=2024`: a column that has one value in all the files below.

use std::path::Path;

/// The value that stands for a null.
const NULL: &str = "__HIVE_DEFAULT_PARTITION__";

#[derive(Clone)]
pub(crate) struct Partition {
    pub column: String,
    pub value: String,
}

impl Partition {
    /// The partitions that a file lies in. Of two with one name, the inner comes first.
    pub(crate) fn around(file: &Path) -> Vec<Self> {
        file.iter().rev().skip(1).filter_map(|folder| Self::named(folder.to_str()?)).collect()
    }

    pub(super) fn named(folder: &str) -> Option<Self> {
        let (column, value) = folder.split_once('=')?;
        let value = if value == NULL { String::new() } else { unescape(value) };
        (!column.is_empty() && !column.starts_with('.')).then(|| Self { column: unescape(column), value })
    }
}

/// Writers escape as in a web address, though some leave a `%` as it is.
fn unescape(text: &str) -> String {
    let decoded = percent_encoding::percent_decode_str(text).decode_utf8();
    decoded.ok().filter(|decoded| !decoded.contains('\0')).unwrap_or(text.into()).trim().into()
}
