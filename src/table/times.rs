//! Tells dates and times from other cells.

/// The years 1979 to 2100, in seconds and in thousandths, millionths and billionths of them; or a date
/// such as 20240131.
pub(super) fn is_time_as_number(cell: &str) -> bool {
    let value = cell.parse::<f64>().unwrap_or(0.0);
    let is_date = (19e6..21e6).contains(&value)
        && (101.0..1232.0).contains(&(value % 1e4))
        && (1.0..32.0).contains(&(value % 100.0));
    is_date || [1.0, 1e3, 1e6, 1e9].iter().any(|unit| (3e8..4.1e9).contains(&(value / unit)))
}

/// Whether a cell starts with a date such as `2024-01-31`, `31.1.2024` or a log's `[31/Jan/2024`.
pub(crate) fn is_date(cell: &str) -> bool {
    let cell = cell.trim_start_matches('[');
    let date = cell.split([' ', 'T', ':']).next().unwrap_or_default();
    let is_year = |part: &str| matches!(part.parse(), Ok(1900..2200));
    let is_day = |part: &str| part.len() < 3 && matches!(part.parse(), Ok(1..=31));
    let is_month = |part: &str| is_day(part) || (part.len() == 3 && part.chars().all(char::is_alphabetic));
    ['-', '/', '.'].into_iter().any(|mark| match date.splitn(4, mark).collect::<Vec<_>>()[..] {
        [first, month, last] => {
            is_month(month) && ((is_year(first) && is_day(last)) || (is_day(first) && is_year(last)))
        }
        _ => false,
    })
}

/// Whether a cell is a time such as `9:30` or `09:30:00,125`, alone or after a date.
pub(super) fn has_time_of_day(cell: &str) -> bool {
    let start = if is_date(cell) { cell.find([' ', 'T', ':']).map_or(cell.len(), |at| at + 1) } else { 0 };
    let Some((hours, rest)) = cell[start..].trim_start_matches('[').split_once(':') else { return false };
    let (minutes, rest) = rest.split_at(rest.floor_char_boundary(2));
    hours.len() < 3
        && matches!(hours.parse(), Ok(0..24))
        && minutes.len() == 2
        && matches!(minutes.parse(), Ok(0..60))
        && !rest.starts_with(|c: char| c.is_ascii_digit())
}
