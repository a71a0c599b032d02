//! A page that is not published yet: HTML, Markdown, or plain text whose first line is the title.

use std::path::Path;
use std::sync::Arc;

use super::address::{HTML_ENDINGS, MARKDOWN_ENDINGS, is_among};
use super::language::Language;
use super::prose::Prose;
use super::text::{LONGEST_TEXT, LONGEST_TITLE};
use crate::error::{Error, Result};
use crate::files::{Bytes, Place, Text};
use crate::resources::{MIB, Resources};

/// What a draft says, in the form of a [`PageText`](super::text::PageText).
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Draft {
    pub title: String,
    pub aliases: String,
    pub body: String,
    pub language: Language,
}

#[derive(Clone, Copy)]
enum DraftFormat {
    Html,
    Markdown,
    Plain,
}

impl DraftFormat {
    fn of(path: &Path, head: &[u8]) -> Self {
        match path.extension().and_then(|ending| ending.to_str()).unwrap_or_default() {
            ending if is_among(HTML_ENDINGS, ending) => Self::Html,
            ending if is_among(MARKDOWN_ENDINGS, ending) => Self::Markdown,
            ending if is_among("txt text", ending) => Self::Plain,
            _ => Self::by_content(head),
        }
    }

    fn by_content(head: &[u8]) -> Self {
        // This leaves out a byte-order mark, and the zeros of UTF-16.
        let ascii: Vec<u8> = head.iter().copied().filter(|byte| (1..0x80).contains(byte)).collect();
        match ascii.trim_ascii_start() {
            [b'<', next, ..] if next.is_ascii_alphabetic() || matches!(next, b'!' | b'?') => Self::Html,
            [b'#', b' ' | b'#', ..] | [b'-', b'-', b'-', ..] | [b'+', b'+', b'+', ..] => Self::Markdown,
            _ => Self::Plain,
        }
    }
}

pub(crate) fn read_draft(path: &Path, resources: &Resources) -> Result<Draft> {
    let file = Place::file(path);
    if path.is_dir() {
        return Err(file.error("this is a folder", "name the draft's own file"));
    }
    let bytes = Bytes::open(path, resources, Arc::default())?;
    let draft = match DraftFormat::of(path, &bytes.head) {
        DraftFormat::Plain => read_plain(bytes, resources)?,
        #[cfg(feature = "pages")]
        DraftFormat::Html => super::pages::read_draft(bytes, super::pages::Markup::Html, resources)?,
        #[cfg(feature = "pages")]
        DraftFormat::Markdown => super::pages::read_draft(bytes, super::pages::Markup::Markdown, resources)?,
        #[cfg(not(feature = "pages"))]
        DraftFormat::Html | DraftFormat::Markdown => {
            return Err(crate::files::needs_feature(path, "HTML or Markdown", "pages"));
        }
    };
    if draft.title.is_empty() && draft.body.is_empty() {
        return Err(file.error("the draft has no text", "give a file with the page's title and words"));
    }
    Ok(draft)
}

fn read_plain(bytes: Bytes, resources: &Resources) -> Result<Draft> {
    let mut text = Text::new(bytes, None, resources).map_err(as_draft)?;
    let path = text.path();
    let whole = text.ahead().map_err(as_draft)?;
    if whole.len() > LONGEST_TEXT {
        let cause = format!("the draft is longer than the limit of {} MiB", LONGEST_TEXT / MIB);
        return Err(Place::file(&path).error(cause, "give its first part"));
    }
    let _lease = resources.lease(2 * whole.len(), "the draft")?;
    let whole = whole.trim_start();
    let (first_line, rest) = whole.split_once(['\n', '\r']).unwrap_or((whole, ""));
    let mut title = Prose::up_to(LONGEST_TITLE);
    title.push(first_line.as_bytes());
    let mut body = Prose::up_to(LONGEST_TEXT);
    for line in rest.split_inclusive('\n') {
        if line.trim().is_empty() {
            body.end_block();
        } else {
            body.push(line.as_bytes());
        }
    }
    Ok(Draft { title: title.as_str().into(), body: body.as_str().into(), ..Draft::default() })
}

/// The remedies of the text reader are for edge files.
fn as_draft(mut error: Error) -> Error {
    if let Error::BadInput { remedy, .. } = &mut error {
        *remedy = "give the draft as HTML, Markdown or plain text, in UTF-8".into();
    }
    error
}
