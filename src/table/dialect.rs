//! Samples a table's first rows, and finds the delimiter that fits them best.

use super::ahead::{Ahead, Met};
use super::delimiter::Delimiter;
use super::header::Body;
use super::names::find_ends;
use super::number::is_number;
use super::row::Row;
use crate::files::MAX_COLUMNS;
use crate::resources::KIB;

/// How far down a header may lie.
const TITLE_ROWS: usize = 20;

/// How much a sample holds so far.
#[derive(Default)]
pub(crate) struct SampleSize {
    rows: usize,
    cells: usize,
    bytes: usize,
}

impl SampleSize {
    pub(crate) fn add(&mut self, row: &Row) {
        self.rows += 1;
        self.cells += row.len();
        self.bytes += row.cells().map(|cell| cell.len() + 1).sum::<usize>();
    }

    pub(crate) fn is_full(&self) -> bool {
        self.rows >= 500 || self.cells >= 2 * MAX_COLUMNS || self.bytes >= 128 * KIB
    }
}

/// The first rows of a table that are neither empty nor comments, under one delimiter.
pub(crate) struct Sample {
    pub delimiter: Delimiter,
    pub rows: Vec<Row>,
    /// The rows above the first gap, if it comes early.
    pub above_gap: usize,
    /// Whether these are all the rows.
    pub is_whole: bool,
}

impl Sample {
    /// Rows that cannot be split are left out.
    pub(crate) fn take(mut ahead: Ahead<'_>, delimiter: Delimiter) -> Self {
        let mut sample = Self { delimiter, rows: Vec::new(), above_gap: 0, is_whole: false };
        let has_end_in_view = ahead.is_whole();
        let mut row = Row::default();
        let mut size = SampleSize::default();
        while !size.is_full()
            && let Some(met) = ahead.step(delimiter, &mut row)
        {
            if met == Met::Row {
                size.add(&row);
                sample.rows.push(row.clone());
            } else if met == Met::Empty && sample.above_gap == 0 && sample.rows.len() < TITLE_ROWS {
                sample.above_gap = sample.rows.len();
            }
        }
        sample.is_whole = ahead.is_empty() && has_end_in_view;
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

/// Samples text under the delimiter that fits it best.
pub(crate) fn sniff(ahead: Ahead<'_>) -> Sample {
    let take = |delimiter| Sample::take(ahead, delimiter);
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
    let mut covering = None;
    // The best of the delimiters that split only some rows.
    let mut partial = Delimiter::Blanks;
    let (mut partial_width, mut partial_count) = blanks.usual_width();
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
        } else if width > 1 && (partial_width < 2 || count > partial_count) {
            partial = *delimiter;
            partial_width = width;
            partial_count = count;
        }
    }
    take(covering.unwrap_or(partial))
}
