//! The rows of a table, whether they are split from text or come with types.

use std::path::Path;
use std::rc::Rc;

use super::ahead::{Ahead, is_comment};
use super::delimiter::Delimiter;
use super::row::{Malformed, Row};
use super::typed::{Origin, Typed};
use crate::error::Result;
use crate::files::{MAX_COLUMNS, Numbering, Place, Text, first_line};

pub(crate) enum Source {
    Text(Box<Text>),
    Typed(Box<Typed>),
}

/// A line that is not split into cells.
pub(crate) struct Line {
    pub number: u64,
    pub text: String,
}

impl From<Text> for Source {
    fn from(text: Text) -> Self {
        Self::Text(Box::new(text))
    }
}

impl From<Typed> for Source {
    fn from(typed: Typed) -> Self {
        Self::Typed(Box::new(typed))
    }
}

impl Source {
    pub(crate) fn path(&self) -> Rc<Path> {
        match self {
            Self::Text(text) => text.path(),
            Self::Typed(typed) => typed.path.clone(),
        }
    }

    pub(crate) fn text(&mut self) -> Option<&mut Text> {
        match self {
            Self::Text(text) => Some(text),
            Self::Typed(_) => None,
        }
    }

    fn typed(&self) -> Option<&Typed> {
        match self {
            Self::Text(_) => None,
            Self::Typed(typed) => Some(typed),
        }
    }

    pub(crate) fn is_typed(&self) -> bool {
        self.typed().is_some()
    }

    pub(crate) fn is_frame(&self) -> bool {
        self.typed().is_some_and(|typed| typed.origin == Origin::Frame)
    }

    pub(crate) fn numbering(&self) -> Numbering {
        self.typed().map_or(Numbering::Lines, Typed::numbering)
    }

    /// The count of rows above the data, where the format says it: 1 for a header, or else 0.
    pub(crate) fn header_rows(&self) -> Option<usize> {
        self.typed().filter(|typed| !typed.is_sheet()).map(|typed| typed.has_header.into())
    }

    /// The sheet, or the compression and the encoding where they are not plain UTF-8.
    pub(crate) fn describe(&self) -> Vec<String> {
        match self {
            Self::Text(text) => text.describe().collect(),
            Self::Typed(typed) => typed.describe().into_iter().collect(),
        }
    }

    pub(crate) fn ahead(&mut self) -> Result<Ahead<'_>> {
        match self {
            Self::Text(text) => Ok(Ahead::Text { line: text.line(), text: text.ahead()? }),
            Self::Typed(typed) => typed.ahead(),
        }
    }

    /// Consumes the `sep=;` line with which a file tells Excel its delimiter. Typed rows need none, and
    /// the numbers in their text are read as between commas.
    pub(crate) fn take_delimiter(&mut self) -> Result<Option<Delimiter>> {
        let Some(text) = self.text() else { return Ok(Some(Delimiter::COMMA)) };
        let (line, taken) = first_line(text.ahead()?);
        let named = line.trim_matches('"').strip_prefix("sep=").and_then(|rest| rest.chars().next());
        let delimiter = named.and_then(Delimiter::from_char).filter(|_| line.len() < 64);
        if delimiter.is_some() {
            text.advance(taken, 1);
        }
        Ok(delimiter)
    }

    /// Consumes a row, or one line of a row that is bad. The outer error ends the reading; the inner
    /// one is the row's own. `false` is the end of the table.
    #[inline]
    pub(crate) fn next_row(&mut self, delimiter: Delimiter, row: &mut Row) -> Result<Result<bool>> {
        match self {
            Self::Text(text) => split_row(text, delimiter, row),
            Self::Typed(typed) => Ok(Ok(typed.take()?.map(|next| *row = next).is_some())),
        }
    }

    /// Consumes a line with the blanks around it, or a typed row, for which its first cell stands.
    pub(crate) fn next_line(&mut self) -> Result<Option<Line>> {
        Ok(match self {
            Self::Text(text) => {
                let whole = first_line(text.ahead()?).0.trim_start_matches('\u{feff}').into();
                text.next_line()?.map(|(number, _)| Line { number, text: whole })
            }
            Self::Typed(typed) => {
                typed.take()?.map(|row| Line { number: row.line, text: row.untrimmed(0).into() })
            }
        })
    }

    /// The next line as [`next_line`](Self::next_line) would give it, if there is one.
    pub(crate) fn peek_line(&mut self) -> Result<Option<&str>> {
        Ok(match self {
            Self::Text(text) => {
                Some(first_line(text.ahead()?)).filter(|(_, taken)| *taken > 0).map(|(line, _)| line)
            }
            Self::Typed(typed) => typed.peek()?.map(|row| row.untrimmed(0)),
        })
    }

    #[inline]
    pub(crate) fn is_at_comment(&mut self, delimiter: Delimiter) -> Result<bool> {
        match self {
            Self::Text(text) => Ok(is_comment(text.ahead()?, delimiter)),
            Self::Typed(typed) => typed.is_at_comment(),
        }
    }

    pub(crate) fn is_at_empty_line(&mut self) -> Result<bool> {
        match self {
            Self::Text(_) => Ok(self.peek_line()?.is_some_and(|line| line.trim().is_empty())),
            Self::Typed(typed) => Ok(typed.peek()?.is_some_and(|row| row.width() == 0)),
        }
    }

    /// The number of the next line, or of one beyond the end.
    pub(crate) fn line(&mut self) -> Result<u64> {
        match self {
            Self::Text(text) => Ok(text.line()),
            Self::Typed(typed) => Ok(typed.peek()?.map_or(u64::MAX, |row| row.line)),
        }
    }
}

#[inline]
fn split_row(text: &mut Text, delimiter: Delimiter, row: &mut Row) -> Result<Result<bool>> {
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
