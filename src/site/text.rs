//! A page's text, with marks that say where a new link could go.
//!
//! The text has a line for each block. A line starts open, and an anchor must lie within open text with
//! no mark inside it. The marks are control characters, which are never taken from the page itself.

use serde::{Deserialize, Serialize};

use crate::resources::MIB;

/// The text of a longer page is cut here. Its links are all read.
pub(crate) const LONGEST_TEXT: usize = MIB;
/// In bytes. A longer title is cut, and so is a longer list of aliases.
pub(crate) const LONGEST_TITLE: usize = 1000;
/// In bytes. Longer words of a link are no name for its target, and are not kept.
pub(crate) const LONGEST_ANCHOR: usize = 120;

/// Inline markup starts or ends here.
pub(crate) const SEAM: char = '\u{1}';
/// From here to the next [`OPENS`] or the end of the line, the text can take no link: it is a link
/// already, a heading or code.
pub(crate) const CLOSES: char = '\u{2}';
pub(crate) const OPENS: char = '\u{3}';

pub(crate) fn is_mark(character: char) -> bool {
    matches!(character, SEAM | CLOSES | OPENS)
}

pub(crate) fn without_marks(text: &str) -> String {
    text.replace(is_mark, "")
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PageText<'a> {
    /// It has no marks, and may be empty.
    pub title: &'a str,
    /// Its other names, one a line.
    pub aliases: &'a str,
    pub body: &'a str,
}

/// Where an anchor is in its page's text.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spot {
    /// From 0.
    pub line: u32,
    /// The anchor's first byte in the line, marks included.
    pub start: u32,
    /// Its first byte in the excerpt.
    pub start_in_excerpt: u32,
}
