//! Traces stretches of a page's text back to its source, while the text is gathered.

use std::ops::Range;

/// Where a stretch of text is in the source.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Traced {
    pub source: Range<usize>,
    /// Whether it is in a Markdown table, where a bar ends a cell.
    pub is_in_table: bool,
}

#[derive(Default)]
pub(super) struct Trace {
    /// In the marked text. They ascend, and start and end with a word.
    wanted: Vec<Range<usize>>,
    /// One for each of `wanted` that has ended.
    pub found: Vec<Traced>,
    /// Where the next one starts in the source, once that is known.
    start: Option<usize>,
    /// Where the piece that is being pushed comes from.
    origin: Range<usize>,
    /// Whether that piece stands there as it reads, unlike an entity.
    is_verbatim: bool,
    pub is_in_table: bool,
    /// The length of what the parser does not see, such as front matter.
    pub skipped: usize,
}

impl Trace {
    pub(super) fn of(wanted: Vec<Range<usize>>) -> Self {
        Self { wanted, ..Self::default() }
    }

    pub(super) fn begin_piece(&mut self, len: usize, origin: Range<usize>) {
        self.is_verbatim = origin.len() == len;
        self.origin = origin.start + self.skipped..origin.end + self.skipped;
    }

    /// Notes that the bytes at `offset` in the piece have become `word` in the text.
    pub(super) fn see(&mut self, offset: usize, word: Range<usize>) {
        let in_source = |place: usize| self.origin.start + offset + place.saturating_sub(word.start);
        while let Some(wanted) = self.wanted.get(self.found.len()).filter(|wanted| wanted.start < word.end) {
            let first = if self.is_verbatim { in_source(wanted.start) } else { self.origin.start };
            let start = *self.start.get_or_insert(first);
            if wanted.end > word.end {
                return;
            }
            let end = if self.is_verbatim { in_source(wanted.end) } else { self.origin.end };
            self.found.push(Traced { source: start..end, is_in_table: self.is_in_table });
            self.start = None;
        }
    }
}
