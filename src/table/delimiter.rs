//! What stands between the cells of a line.

use std::fmt;

use crate::error::{Error, Result};
use crate::files::ReadOptions;

/// What stands between cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delimiter {
    /// Any run of spaces and tabs.
    Blanks,
    /// One ASCII character.
    Byte(u8),
}

impl Delimiter {
    pub(crate) const TAB: Self = Self::Byte(b'\t');
    pub(crate) const COMMA: Self = Self::Byte(b',');
    pub(crate) const SEMICOLON: Self = Self::Byte(b';');
    pub(crate) const PIPE: Self = Self::Byte(b'|');
    /// Those that are tried, from the one least likely to turn up inside a label.
    pub(crate) const USUAL: [Self; 5] = [Self::TAB, Self::SEMICOLON, Self::PIPE, Self::COMMA, Self::Blanks];

    pub(crate) fn from_char(character: char) -> Option<Self> {
        match character {
            ' ' => Some(Self::Blanks),
            '"' | '\n' | '\r' | '0'..='9' => None,
            _ => character.is_ascii().then_some(Self::Byte(character as u8)),
        }
    }

    #[inline]
    pub(crate) fn find(self, text: &str) -> Option<usize> {
        match self {
            Self::Blanks => memchr::memchr2(b' ', b'\t', text.as_bytes()),
            Self::Byte(byte) => memchr::memchr(byte, text.as_bytes()),
        }
    }

    /// The length of the blanks at the start of `text` that delimit no empty cell.
    #[inline]
    pub(super) fn padding(self, text: &str) -> usize {
        text.bytes().take_while(|&byte| byte == b' ' || (byte == b'\t' && self != Self::TAB)).count()
    }

    /// Whether a cell can end where `rest` starts.
    pub(super) fn ends_cell(self, rest: &str) -> bool {
        let padding = self.padding(rest);
        match rest.as_bytes().get(padding) {
            None | Some(b'\n' | b'\r') => true,
            Some(&next) => self == Self::Byte(next) || (self == Self::Blanks && padding > 0),
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Blanks => formatter.write_str("white space"),
            Self::TAB => formatter.write_str("tabs"),
            Self::COMMA => formatter.write_str("commas"),
            Self::SEMICOLON => formatter.write_str("semicolons"),
            Self::Byte(byte) => write!(formatter, "{:?}", byte as char),
        }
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
