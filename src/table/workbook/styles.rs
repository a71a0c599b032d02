//! Which of a workbook's styles show a number as a date.

use std::collections::BTreeSet;

use crate::error::Result;
use crate::files::Xml;
use crate::table::dates::{NANOS_A_DAY, write_moment, write_time_of_day};

/// Excel itself stops at 65,490.
const MOST_STYLES: usize = 1 << 16;
const MILLISECONDS_A_DAY: f64 = 86_400_000.0;

pub(super) struct Dates {
    by_style: Vec<bool>,
    /// The number that stands for 1 January 1970.
    epoch: i128,
}

impl Dates {
    pub(super) fn read(part: Option<Xml<'_>>, is_from_1904: bool) -> Result<Self> {
        let mut dates = Self { by_style: Vec::new(), epoch: if is_from_1904 { 24_107 } else { 25_569 } };
        let Some(mut xml) = part else { return Ok(dates) };
        // The built-in formats for dates and times, Western and East Asian.
        let mut formats: BTreeSet<u16> = (14..=22).chain(27..=36).chain([45, 47]).chain(50..=58).collect();
        while xml.next_child()? {
            if !matches!(xml.name(), "numFmts" | "cellXfs") {
                xml.skip()?;
                continue;
            }
            while xml.next_child()? {
                let format = xml.attribute("numFmtId")?.and_then(|id| id.parse().ok()).unwrap_or(0);
                match xml.attribute("formatCode")? {
                    Some(code) if is_date(&code) => drop(formats.insert(format)),
                    Some(_) => drop(formats.remove(&format)),
                    None if dates.by_style.len() < MOST_STYLES => {
                        dates.by_style.push(formats.contains(&format))
                    }
                    None => {}
                }
                xml.skip()?;
            }
        }
        Ok(dates)
    }

    pub(super) fn is_date(&self, style: usize) -> bool {
        self.by_style.get(style) == Some(&true)
    }

    /// Appends the date that a count of days stands for.
    pub(super) fn write(&self, days: f64, cell: &mut String) {
        let nanos = i128::from((days * MILLISECONDS_A_DAY).round() as i64) * 1_000_000;
        if (0.0..1.0).contains(&days) {
            write_time_of_day(nanos, cell);
        } else {
            write_moment(nanos - self.epoch * NANOS_A_DAY, cell);
        }
    }
}

/// Whether a format has a letter for a part of a date, outside its literal text, colours and locale.
fn is_date(code: &str) -> bool {
    let mut letters = code.chars().map(|c| c.to_ascii_lowercase());
    while let Some(letter) = letters.next() {
        match letter {
            'y' | 'm' | 'd' | 'h' | 's' => return true,
            '"' => drop(letters.find(|&c| c == '"')),
            '[' => drop(letters.find(|&c| c == ']')),
            '\\' | '_' | '*' => drop(letters.next()),
            _ => {}
        }
    }
    false
}
