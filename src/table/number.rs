//! Numbers as people and spreadsheets write them: `1.5`, `1,5`, `1,234.5`, `1 234,5`, `$2`.

use super::delimiter::Delimiter;
use super::row::Row;

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
const GROUP_MARKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// A whole number written in the one way that prints back the same.
#[inline]
pub(crate) fn parse_id(text: &str) -> Option<u64> {
    match text.as_bytes() {
        [b'0'] | [b'1'..=b'9', ..] => text.parse().ok(),
        _ => None,
    }
}

/// Whether a cell is a number under either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    let text = text.trim_matches(CURRENCIES).trim();
    text.contains(|c: char| c.is_ascii_digit()) && (read(text, '.').is_some() || read(text, ',').is_some())
}

/// Reads the numbers of one column, which must agree on their decimal mark and currency.
#[derive(Debug, Clone)]
pub(crate) struct Numbers {
    mark: Option<char>,
    currency: Option<char>,
    /// The mark that is decimal in a number that can be read in two ways, unless that is in doubt.
    presumed: Option<char>,
}

impl Numbers {
    /// Takes the decimal mark from the first of `sample` that can be read in only one way.
    pub(crate) fn new<'a>(delimiter: Delimiter, sample: impl IntoIterator<Item = &'a str>) -> Self {
        let cells: Vec<&str> = sample.into_iter().map(|cell| cell.trim_matches(CURRENCIES).trim()).collect();
        let has_mark = |cell: &&str| cell.contains(['.', ',']);
        let mark = cells.iter().copied().filter(has_mark).find_map(|cell| {
            match (read(cell, '.'), read(cell, ',')) {
                (Some(_), None) => Some('.'),
                (None, Some(_)) => Some(','),
                _ => None,
            }
        });
        // Whatever writes 1.200 for 1.2 writes 7.000 for 7, so beside a bare 7 it may mean 1200.
        let looks_grouped = cells.iter().any(|cell| has_mark(cell) && cell.ends_with('0'))
            && cells.iter().any(|cell| !has_mark(cell) && *cell != "0");
        // Semicolons stand between cells where commas are taken for decimals.
        let presumed = if delimiter == Delimiter::SEMICOLON { ',' } else { '.' };
        Self { mark, currency: None, presumed: Some(presumed).filter(|_| !looks_grouped) }
    }

    /// For formats that have only the decimal point.
    pub(crate) fn with_point() -> Self {
        Self { mark: Some('.'), currency: None, presumed: None }
    }

    pub(crate) fn uses_point(&self) -> bool {
        self.mark == Some('.')
    }

    pub(crate) fn uses_comma(&self) -> bool {
        self.mark == Some(',')
    }

    /// The finite value of a cell, or the rest of a sentence about it that says what is wrong.
    #[inline]
    pub(crate) fn parse(&mut self, cell: &str) -> Result<f64, &'static str> {
        let value = match cell.parse::<f64>() {
            Ok(value) if self.uses_point() || !cell.contains('.') => value,
            _ => self.parse_marked(cell)?,
        };
        finite(value)
    }

    /// Like [`parse`](Self::parse), but a cell that is stored as a number is taken as it is.
    #[inline]
    pub(crate) fn in_row(&mut self, row: &Row, column: usize) -> Result<f64, &'static str> {
        row.stored_number(column).map_or_else(|| self.parse(row.get(column)), finite)
    }

    fn parse_marked(&mut self, cell: &str) -> Result<f64, &'static str> {
        let currency = cell.chars().find(|c| CURRENCIES.contains(c));
        if currency.is_some_and(|currency| *self.currency.get_or_insert(currency) != currency) {
            return Err("is in another currency than the rows above");
        }
        let cell = cell.trim_matches(CURRENCIES).trim();
        let (mark, value) = match (read(cell, '.'), read(cell, ','), self.mark) {
            (None, None, _) => return Err("is not a number"),
            (Some(value), ..) if !cell.contains(['.', ',']) => return Ok(value),
            (Some(value), _, Some('.')) | (_, Some(value), Some(',')) => return Ok(value),
            (.., Some(_)) => return Err("has another decimal mark than the rest of its column"),
            (Some(value), None, None) => ('.', value),
            (None, Some(value), None) => (',', value),
            (Some(value), ..) if self.presumed == Some('.') && cell.contains('.') => ('.', value),
            (_, Some(value), _) if self.presumed == Some(',') && cell.contains(',') => (',', value),
            _ => return Err("has a mark that could stand for either thousands or decimals"),
        };
        self.mark = Some(mark);
        Ok(value)
    }
}

#[inline]
fn finite(value: f64) -> Result<f64, &'static str> {
    if value.is_finite() { Ok(value) } else { Err("is not a finite number") }
}

/// The value of `text` if `mark` is its decimal mark. Other marks must group digits in threes.
fn read(text: &str, mark: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let mut groups = whole.split(|c| c == '.' || c == ',' || GROUP_MARKS.contains(&c));
    let mut plain = groups.next()?.replace('\u{2212}', "-");
    let lead = plain.trim_start_matches(['-', '+']);
    let can_lead = (1..=3).contains(&lead.len()) && !lead.starts_with('0');
    for group in groups {
        if !can_lead || group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        plain += group;
    }
    if whole.len() < text.len() {
        plain = format!("{plain}.{fraction}");
    }
    plain.parse().ok()
}
