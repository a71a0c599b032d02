//! One page that is read by itself, so that its faults are errors.

use std::path::Path;

use super::decode::{Detected, Hints};
use super::markup::Markup;
use crate::error::{Error, Result};
use crate::files::{Allowance, Bytes, Place};
use crate::resources::{KIB, Resources};
use crate::site::draft::Draft;

const BLOCK_BYTES: usize = 64 * KIB;
const PURPOSE: &str = "a page";

pub(in crate::site) fn read_draft(mut bytes: Bytes, markup: Markup, resources: &Resources) -> Result<Draft> {
    let path = bytes.path.clone();
    let mut allowance = Allowance::new(resources, PURPOSE);
    let mut content = Vec::new();
    loop {
        let held = content.len();
        // The bytes, and up to three times as many of UTF-8.
        allowance.grow_to(4 * (held + BLOCK_BYTES), 4 * markup.size_limit())?;
        content.resize(held + BLOCK_BYTES, 0);
        let count = bytes.read(&mut content[held..])?;
        content.truncate(held + count);
        if content.len() > markup.size_limit() {
            return Err(too_large(&path));
        } else if count < BLOCK_BYTES {
            break;
        }
    }
    let file = Place::file(&path);
    let detected = Detected::of(&content, markup, Hints::default())
        .ok_or_else(|| file.error("this is binary data and not text", "give HTML, Markdown or plain text"))?;
    let source = detected.convert(&content, markup.size_limit()).ok_or_else(|| too_large(&path))?;
    drop((content, allowance));
    let _lease = resources.lease(markup.bytes_to_parse(&source).ok_or_else(|| too_large(&path))?, PURPOSE)?;
    let page =
        markup.parse(&source).ok_or_else(|| file.error("its markup could not be parsed", "mend it"))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(Draft {
        // An empty note is no draft, whatever its name.
        title: page.title_or_name(if page.text.is_empty() { "" } else { &name }),
        aliases: page.aliases(),
        body: page.text.as_str().into(),
        language: page.head.language,
    })
}

fn too_large(path: &Path) -> Error {
    Place::file(path).error("the page is past the limit on size", "give its first part")
}
