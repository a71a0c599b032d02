//! Reads a table's numbers. `7,000` and `7.000` are in doubt, unless the column holds whole counts.

use crate::table::{Delimiter, Name, Numbers, Row};

/// What analytics tools count.
const COUNTS: [&str; 12] = [
    "visits",
    "visitors",
    "views",
    "pageviews",
    "sessions",
    "users",
    "entrances",
    "clicks",
    "impressions",
    "hits",
    "count",
    "traffic",
];
/// Words that make a fraction of a count.
const RATIOS: [&str; 8] = ["per", "rate", "ratio", "share", "avg", "average", "mean", "percent"];

pub(super) fn names_count(name: &Name) -> bool {
    COUNTS.iter().any(|word| name.has(word))
}

pub(super) fn is_ratio(heading: &str) -> bool {
    let name = Name::new(heading);
    heading.contains(['%', '/']) || RATIOS.iter().any(|word| name.has(word))
}

pub(super) struct Values {
    numbers: Numbers,
    delimiter: Delimiter,
    are_counts: bool,
}

impl Values {
    /// `heading` is given if the column may hold counts.
    pub(super) fn new(delimiter: Delimiter, sample: &[&str], heading: Option<&str>) -> Self {
        let are_counts = heading.is_some_and(|heading| {
            let name = Name::new(heading);
            !is_ratio(heading) && !name.is_weight() && (names_count(&name) || descend_as_counts(sample))
        });
        Self { numbers: Numbers::new(delimiter, sample.iter().copied()), delimiter, are_counts }
    }

    /// The finite value of a cell, or the rest of a sentence about it that says what is wrong.
    pub(super) fn parse(&mut self, row: &Row, column: usize) -> Result<f64, &'static str> {
        let cell = row.get(column);
        let is_settled =
            self.numbers.uses_point() || self.numbers.uses_comma() || row.stored_number(column).is_some();
        if self.are_counts && !is_settled && is_grouped(cell) {
            let with_other_mark = if cell.contains(',') { "0.5" } else { "0,5" };
            self.numbers = Numbers::new(self.delimiter, [with_other_mark]);
        }
        self.numbers.in_row(row, column)
    }
}

/// Whether a cell is a whole number with a point or a comma between its thousands.
fn is_grouped(cell: &str) -> bool {
    let Some((lead, rest)) = cell.split_once([',', '.']) else { return false };
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mark = &cell[lead.len()..][..1];
    (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && is_digits(lead)
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

/// Reports rank their rows, so `1.240` above `950` is a count whatever the language of its heading.
fn descend_as_counts(sample: &[&str]) -> bool {
    let (grouped, plain) = sample.split_at(sample.iter().take_while(|cell| is_grouped(cell)).count());
    let whole = |cell: &&str| cell.replace([',', '.'], "").parse::<u64>().ok();
    let last_as_decimal = grouped.last().and_then(|cell| cell.replace(',', ".").parse::<f64>().ok());
    let would_rise =
        last_as_decimal.zip(plain.first().and_then(whole)).is_some_and(|(last, next)| last < next as f64);
    would_rise
        && plain.iter().all(|cell| cell.parse::<u64>().is_ok())
        && sample.iter().map(whole).is_sorted_by(|above, below| above >= below)
}
