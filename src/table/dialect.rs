//! Finds a file's delimiter from its first rows, and reads rows with it.

use super::header::Body;
use super::names::find_ends;
use super::number::is_number;
use super::row::{Delimiter, Malformed, Row};
use crate::error::{Error, Result};
use crate::files::{MAX_COLUMNS, MAX_ROW_BYTES, Place, ReadOptions, Text, first_line};
use crate::resources::KIB;

/// How far down a header may lie.
const TITLE_ROWS: usize = 20;

/// Whether a line is a comment. `%` begins one in KONECT files, but it also begins a
/// percent-encoded label.
pub(crate) fn is_comment(line: &str, delimiter: Delimiter) -> bool {
    let line = line.strip_prefix('\u{feff}').unwrap_or(line);
    match line.trim_start_matches(' ').as_bytes() {
        [b'#', ..] | [b'%'] | [b'%', b' ' | b'\t' | b'%' | b'\n' | b'\r', ..] => true,
        [b'%', b'0'..=b'7', second, ..] | [b'%', b'C'..=b'F' | b'c'..=b'f', second, b'%', ..] => {
            !second.is_ascii_hexdigit()
        }
        [b'%', ..] => delimiter == Delimiter::Blanks || delimiter.find(first_line(line).0).is_none(),
        // A Markdown fence, and the mark with which DOS ends a file.
        [b'`', b'`', b'`', ..] => first_line(line).0.trim_matches('`').chars().all(char::is_alphanumeric),
        [first, ..] => *first == 0x1a,
        [] => false,
    }
}

/// The delimiter that the user gave.
pub(crate) fn given_delimiter(options: &ReadOptions) -> Result<Option<Delimiter>> {
    let Some(character) = options.delimiter else { return Ok(None) };
    Delimiter::from_char(character).map(Some).ok_or_else(|| {
        let cause = format!("--delimiter {character:?} cannot stand between cells");
        Error::invalid(cause, "use a tab, a space or ASCII punctuation")
    })
}

/// Consumes the `sep=;` line with which a file tells Excel its delimiter. A sheet needs none.
pub(crate) fn take_separator_line(text: &mut Text) -> Result<Option<Delimiter>> {
    if text.is_sheet() {
        return Ok(Some(Delimiter::COMMA));
    }
    let (line, taken) = first_line(text.ahead()?);
    let named = line.trim_matches('"').strip_prefix("sep=").and_then(|rest| rest.chars().next());
    let delimiter = named.and_then(Delimiter::from_char).filter(|_| line.len() < 64);
    if delimiter.is_some() {
        text.advance(taken, 1);
    }
    Ok(delimiter)
}

/// Consumes a row, or one line of a row that is bad. The outer error ends the reading; the inner
/// one is the row's own. `false` is the end of the text.
#[inline]
pub(crate) fn next_row(text: &mut Text, delimiter: Delimiter, row: &mut Row) -> Result<Result<bool>> {
    row.line = text.line();
    let ahead = text.ahead()?;
    let (cause, remedy) = match row.split(ahead, delimiter) {
        Ok(taken) => {
            text.advance(taken, 1 + row.breaks);
            return Ok(Ok(taken > 0));
        }
        Err(Malformed::TooLong) => return Err(text.too_long()),
        Err(Malformed::TooWide) => {
            (format!("the row has more than the limit of {MAX_COLUMNS} columns"), "give one row a line")
        }
        Err(Malformed::OpenQuote) => ("a quote opens here and is not closed".into(), "close or remove it"),
    };
    text.next_line()?;
    Ok(Err(Place { path: &text.path(), line: row.line }.error(cause, remedy)))
}

/// The first rows of a text that are neither empty nor comments, under one delimiter.
pub(crate) struct Sample {
    pub delimiter: Delimiter,
    pub rows: Vec<Row>,
    /// The rows above the first gap, if it comes early.
    pub above_gap: usize,
    /// Whether these are all the rows.
    pub is_whole: bool,
}

impl Sample {
    /// `line` is the number of the first line of `text`. Rows that cannot be split are left out.
    pub(crate) fn take(mut text: &str, mut line: u64, delimiter: Delimiter) -> Self {
        let mut sample = Self { delimiter, rows: Vec::new(), above_gap: 0, is_whole: false };
        let (mut row, mut bytes, mut cells) = (Row::default(), 0, 0);
        let has_end_in_view = text.len() <= MAX_ROW_BYTES;
        while !text.is_empty() && sample.rows.len() < 500 && bytes < 128 * KIB && cells < 2 * MAX_COLUMNS {
            let taken = if is_comment(text, delimiter) { None } else { row.split(text, delimiter).ok() };
            if taken.is_some() && row.width() > 0 {
                (row.line, bytes, cells) = (line, bytes + taken.unwrap_or(0), cells + row.len());
                sample.rows.push(row.clone());
            } else if taken.is_some() && sample.above_gap == 0 && sample.rows.len() < TITLE_ROWS {
                sample.above_gap = sample.rows.len();
            }
            line += 1 + taken.map_or(0, |_| row.breaks);
            text = &text[taken.unwrap_or_else(|| first_line(text).1)..];
        }
        sample.is_whole = text.is_empty() && has_end_in_view;
        sample
    }

    /// The most common width, and the count of rows that have it. A tie goes to rows that are
    /// split, then to the width that comes first.
    pub(crate) fn usual_width(&self) -> (usize, usize) {
        let widths: Vec<usize> = self.rows.iter().map(Row::width).collect();
        let counts =
            widths.iter().map(|&width| (width, widths.iter().filter(|&&other| other == width).count()));
        counts.rev().max_by_key(|&(width, count)| (width > 1, count)).unwrap_or((0, 0))
    }

    /// The first early row that `is_header` accepts. Among white space, a title could pass for one
    /// by its words, so there it must also be as wide as the rows below, or lack only their names.
    pub(crate) fn find_header(&self, is_header: impl Fn(&Row) -> bool) -> Option<usize> {
        let fits = |at: usize| {
            let below = self.rows.get(at + 1).unwrap_or(&self.rows[at]).width();
            self.delimiter != Delimiter::Blanks || self.rows[at].width() <= below
        };
        (0..self.rows.len().min(TITLE_ROWS)).find(|&at| is_header(&self.rows[at]) && fits(at))
    }

    fn is_uniform(&self) -> bool {
        let (width, count) = self.usual_width();
        width > 1 && count == self.rows.len()
    }

    /// Whether the delimiter splits nearly all rows, or all below a few titles.
    fn covers(&self) -> bool {
        let split = self.rows.iter().filter(|row| row.width() > 1).count();
        let titles = self.rows.iter().take_while(|row| row.width() < 2).count();
        split > 0
            && (5 * split >= 4 * self.rows.len() || (titles + split == self.rows.len() && titles < split))
    }

    /// Whether the commas of the rows below the first are those of prose or of decimals.
    fn has_incidental_commas(&self) -> bool {
        let is_incidental = |cell: &str| !cell.contains(',') || cell.contains(", ") || is_number(cell);
        self.rows.iter().rev().take(self.rows.len().max(2) - 1).all(|row| row.cells().all(is_incidental))
    }
}

/// Samples `text` under the delimiter that fits it best.
pub(crate) fn sniff(text: &str, line: u64) -> Sample {
    let take = |delimiter| Sample::take(text, line, delimiter);
    let blanks = take(Delimiter::Blanks);
    let all =
        |sample: &Sample, test: fn(&Row) -> bool| !sample.rows.is_empty() && sample.rows.iter().all(test);
    let names_ends = |sample: &Sample| sample.find_header(|row| find_ends(row).is_some()).is_some();
    let is_networkx = all(&blanks, |row| row.get(row.len() - 1).starts_with('{') && row.len() > 2);
    let ends_in_decimal = blanks.is_uniform()
        && all(&blanks, |row| {
            is_number(row.get(2)) && !row.get(0).contains(',') && !row.get(1).contains(',')
        });
    let comma = take(Delimiter::COMMA);
    let (mut covering, mut partial) = (None, (blanks.usual_width(), Delimiter::Blanks));
    for delimiter in &Delimiter::USUAL[..4] {
        let sample = take(*delimiter);
        if names_ends(&sample) {
            return sample;
        }
        let (width, count) = sample.usual_width();
        let is_beaten = match *delimiter {
            // Numbers may be lined up with any mix of spaces and tabs.
            Delimiter::TAB => {
                let is_numeric = all(&blanks, |row| row.cells().all(is_number));
                is_numeric && blanks.is_uniform() && blanks.usual_width() != (width, count)
            }
            // Labels with the same punctuation in them, such as coordinates.
            _ if blanks.is_uniform() && Body(&blanks.rows).share_label_with(*delimiter) => true,
            _ if is_networkx && !all(&sample, |row| row.get(2).starts_with('{')) => true,
            _ if blanks.is_uniform() && sample.rows.iter().skip(1).any(|row| row.width() != width) => {
                !blanks.rows.iter().all(|row| row.get(0).ends_with([',', ';', '|']))
            }
            Delimiter::COMMA => ends_in_decimal && width == 2,
            _ => {
                let (by_comma, comma_count) = comma.usual_width();
                comma.covers() && (comma_count, by_comma) > (count, width) && !sample.has_incidental_commas()
            }
        };
        if sample.covers() && !is_beaten {
            covering = covering.or(Some(*delimiter));
        } else if width > 1 && (partial.0.0 < 2 || count > partial.0.1) {
            partial = ((width, count), *delimiter);
        }
    }
    take(covering.unwrap_or(partial.1))
}
