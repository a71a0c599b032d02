//! Dates and times as text, in the one spelling of every format that stores them as numbers.

use std::fmt::Write;

use chrono::{DateTime, NaiveTime};

pub(super) const NANOS_A_SECOND: i128 = 1_000_000_000;
pub(super) const NANOS_A_DAY: i128 = 86_400 * NANOS_A_SECOND;

/// Appends `2024-01-31 09:30:00.5`, less a time of midnight, for nanoseconds since 1970.
pub(super) fn write_moment(nanos: i128, cell: &mut String) {
    let days = nanos.div_euclid(NANOS_A_DAY);
    let midnight = i64::try_from(days * 86_400).ok().and_then(|seconds| DateTime::from_timestamp(seconds, 0));
    let _ = match midnight {
        Some(midnight) => write!(cell, "{}", midnight.date_naive()),
        // Beyond any calendar, as "infinity" in a database is.
        None => write!(cell, "day {days}"),
    };
    if nanos % NANOS_A_DAY != 0 {
        cell.push(' ');
        write_time_of_day(nanos, cell);
    }
}

/// Appends `09:30:00.5`, for nanoseconds since a midnight.
pub(super) fn write_time_of_day(nanos: i128, cell: &mut String) {
    let nanos = nanos.rem_euclid(NANOS_A_DAY);
    let seconds = (nanos / NANOS_A_SECOND) as u32;
    let fraction = (nanos % NANOS_A_SECOND) as u32;
    let _ = write!(
        cell,
        "{}",
        NaiveTime::from_num_seconds_from_midnight_opt(seconds, fraction).unwrap_or_default()
    );
    if fraction != 0 {
        cell.truncate(cell.trim_end_matches('0').len());
    }
}
