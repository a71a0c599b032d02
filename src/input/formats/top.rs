//! Finds where the data of an edge table begins, below any titles and its header.

use super::comments::Comments;
use crate::error::Result;
use crate::files::{Partition, Place, ReadOptions, shown};
use crate::table::{
    Body, CellKind, Delimiter, Line, Name, Row, Sample, find_ends, is_number, looks_like_header,
    with_partitions,
};

#[derive(Clone)]
pub(super) struct Header {
    pub names: Row,
    pub delimiter: Delimiter,
}

pub(super) struct Top {
    pub header: Option<Row>,
    /// The sampled rows that are titles.
    pub titles: usize,
    /// The first sampled row that is data.
    pub body: usize,
}

impl Top {
    /// `earlier` is the header of the part before this one.
    pub(super) fn find(
        file: Place<'_>,
        sample: &Sample,
        comments: &Comments,
        earlier: Option<&Header>,
        partitions: &[Partition],
        options: &ReadOptions,
    ) -> Result<Self> {
        let rows = &sample.rows;
        let (width, _) = sample.usual_width();
        let is_title = |row: &Row| row.width() != width && !row.cells().take(2).all(is_number);
        let above_gap = &rows[..sample.above_gap];
        let titles =
            if above_gap.len() < rows.len() && above_gap.iter().all(is_title) { above_gap.len() } else { 0 };
        if options.header == Some(false) {
            return Ok(Self { header: None, titles, body: titles });
        }
        let wanted = options
            .columns
            .iter()
            .chain(&options.weight)
            .chain(options.filters.iter().map(|(column, _)| column));
        let is_partition =
            |name: &str| partitions.iter().any(|partition| Name::new(&partition.column).is(name));
        let wanted: Vec<&String> =
            wanted.filter(|name| name.parse::<usize>().is_err() && !is_partition(name)).collect();
        let earlier = earlier.filter(|earlier| earlier.delimiter == sample.delimiter);
        let is_header = |row: &Row| {
            let has = |name: &&String| row.cells().any(|cell| cell == *name || Name::new(cell).is(name));
            find_ends(row).is_some_and(|ends| is_standard(row, ends) || !Body(rows).repeats(row, ends))
                || (row.line == rows[0].line
                    && completes_ends(row, partitions)
                    && !Body(rows).repeats(row, [0, 1]))
                || (!wanted.is_empty() && wanted.iter().all(has))
                || earlier.is_some_and(|earlier| earlier.names.cells().eq(row.cells()))
        };
        // Rows above a header are titles, unless they are plainly data.
        let is_data = |row: &Row, at: usize| {
            row.width() == rows[at].width()
                && (row.cells().all(is_number)
                    || [&rows[..at], &rows[at + 1..]].iter().any(|others| Body(others).repeats(row, [0, 1])))
        };
        let named =
            sample.find_header(is_header).filter(|&at| !rows[..at].iter().any(|row| is_data(row, at)));
        if let Some(at) = named {
            return Ok(Self::below(sample, at));
        }
        let commented = comments.last.last().and_then(|Line { number, text }| {
            let mut names = Row::default();
            names
                .split(text.trim_start_matches(['#', '%']).trim_start_matches(' '), sample.delimiter)
                .ok()?;
            names.line = *number;
            (names.width() == width && is_header(&names)).then_some(names)
        });
        if commented.is_some() {
            return Ok(Self { header: commented, titles, body: titles });
        }
        // A header whose names are unknown is the first row of full width.
        let full =
            rows.iter().take(20).position(|row| !is_title(row) || row.len() == width && row.width() > 1);
        let at = full.unwrap_or(0).max(titles);
        if looks_like_header(&rows[at], Body(&rows[at + 1..])) {
            return Ok(Self::below(sample, at));
        }
        if options.header == Some(true) {
            return Ok(Self::below(sample, titles));
        }
        let fits =
            |earlier: &&Header| (earlier.names.width()..=earlier.names.len()).contains(&rows[titles].len());
        let header = earlier.filter(fits).map(|earlier| {
            let mut names = earlier.names.clone();
            names.line = 0;
            names
        });
        if header.is_none()
            && let Some(name) = wanted.first()
        {
            let found: Vec<String> = rows[titles].cells().take(20).map(shown).collect();
            let cause = format!("no column is named {}: the first row has {}", shown(name), found.join(", "));
            return Err(file
                .at(rows[titles].line)
                .error(cause, "use one of these names, or a number from 1"));
        }
        Ok(Self { header, titles, body: titles })
    }

    fn below(sample: &Sample, at: usize) -> Self {
        let header = &sample.rows[at];
        let body = &sample.rows[at + 1..];
        // R's write.table numbers the rows, and gives that column no name.
        let is_numbered =
            |(row, number): (&Row, usize)| row.len() == header.len() + 1 && row.get(0) == number.to_string();
        let is_marked =
            |row: &Row| row.kind(0) == CellKind::Quoted || !(is_number(row.get(1)) || is_number(row.get(2)));
        let mut names = Row::default();
        if !body.is_empty() && body.iter().zip(1..).all(is_numbered) && body.iter().all(is_marked) {
            names.push_with(|_| {});
        }
        header.cells().for_each(|name| names.push_with(|cell| cell.push_str(name)));
        names.line = header.line;
        Self { header: Some(names), titles: at, body: at + 1 }
    }
}

/// Whether the row names one end, and a partition the other.
fn completes_ends(row: &Row, partitions: &[Partition]) -> bool {
    find_ends(&with_partitions(row, partitions)).is_some_and(|ends| ends.iter().any(|&end| end < row.len()))
}

/// Whether the ends have the usual names. These make a header even if they also occur as labels below.
fn is_standard(row: &Row, ends: [usize; 2]) -> bool {
    let [source, target] = ends.map(|column| Name::new(row.get(column)));
    (source.is("source") && target.is("target")) || (source.is("from") && target.is("to"))
}
