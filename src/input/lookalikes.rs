//! Notices labels that a person would take for the same though they are different nodes, and ids that
//! a spreadsheet has made the same.
//!
//! Only the first labels are compared, which covers the tables that people edit themselves.

use std::collections::HashMap;

use crate::files::shown;
use crate::resources::KIB;

const MOST_LABELS: usize = 20_000;
const MOST_BYTES: usize = 256 * KIB;
const ENTRY_BYTES: usize = 96;

#[derive(Default)]
pub(super) struct Lookalikes {
    /// The first label that was seen for each result of [`look_of`].
    first: HashMap<String, String>,
    labels: usize,
    bytes: usize,
    pub note: Option<String>,
    pub rounded: Option<String>,
}

impl Lookalikes {
    #[inline]
    pub(super) fn see(&mut self, label: &str) {
        if self.labels < MOST_LABELS && self.note.is_none() {
            self.labels += 1;
            self.compare(label);
        }
        if is_rounded(label) && self.rounded.is_none() {
            self.rounded = Some(format!(
                "{} looks like an id that was rounded as a float, so several nodes may have become one; \
                 export the ids again, as text",
                shown(label)
            ));
        }
    }

    fn compare(&mut self, label: &str) {
        let look = look_of(label);
        let accents =
            |label: &str| -> String { label.to_lowercase().chars().filter(|&c| is_accented(c)).collect() };
        let may_match = |other: &str| {
            accents(label) == accents(other) || label.contains(is_mark) != other.contains(is_mark)
        };
        match self.first.get(&look) {
            Some(other) if other != label && may_match(other) => {
                self.note = Some(format!(
                    "{} and {} are different nodes; if they are meant as one, write them the same way",
                    shown(other),
                    shown(label)
                ));
            }
            None if self.bytes < MOST_BYTES => {
                self.bytes += ENTRY_BYTES + look.len() + label.len();
                self.first.insert(look, label.into());
            }
            _ => {}
        }
    }
}

/// Whether a label is a long whole number that was written as a float: `1.23457E+18`, `1.5e18` or
/// `9007199254740992.0`.
#[inline]
fn is_rounded(label: &str) -> bool {
    let is_fraction =
        |text: &[u8]| matches!(text, [b'.' | b',', digits @ ..] if digits.iter().all(u8::is_ascii_digit));
    match label.as_bytes() {
        [b'1'..=b'9', fraction @ .., b'E' | b'e', b'+', b'1'..=b'9', b'0'..=b'9'] => {
            fraction.is_empty() || is_fraction(fraction)
        }
        [b'1'..=b'9', fraction @ .., b'E' | b'e', b'1'..=b'9', b'0'..=b'9'] => is_fraction(fraction),
        [b'1'..=b'9', .., b'.', b'0'] => {
            label[..label.len() - 2].parse::<u128>().is_ok_and(|id| id >= 1 << f64::MANTISSA_DIGITS)
        }
        _ => false,
    }
}

fn is_mark(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36f}')
}

fn is_accented(c: char) -> bool {
    matches!(c, '\u{c0}'..='\u{24f}')
}

/// A label without its case, spacing, width and closing mark. An accented letter stands as NUL,
/// whether it is one character or two.
fn look_of(label: &str) -> String {
    let mut look = String::new();
    for c in label.trim_end_matches(['.', '/']).chars().filter(|c| !c.is_whitespace()) {
        match c {
            _ if is_mark(c) => {
                look.pop();
                look.push('\0');
            }
            _ if is_accented(c) => look.push('\0'),
            '\u{ff01}'..='\u{ff5e}' => look.push(char::from((c as u32 - 0xfee0) as u8).to_ascii_lowercase()),
            '’' => look.push('\''),
            '–' => look.push('-'),
            _ => look.extend(c.to_lowercase()),
        }
    }
    look
}
