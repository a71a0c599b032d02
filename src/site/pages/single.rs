//! One page that is read by itself, so that its faults are errors.

use std::borrow::Cow;
use std::path::PathBuf;

use encoding_rs::Encoding;

use super::decode::{Detected, Hints};
use super::markup::Markup;
use super::page::Page;
use crate::error::{Error, Result};
use crate::files::{Allowance, Bytes, Place};
use crate::resources::{KIB, Lease, Resources};
use crate::site::draft::Draft;

const BLOCK_BYTES: usize = 64 * KIB;
const PURPOSE: &str = "a page";

pub(in crate::site) fn read_draft(bytes: Bytes, markup: Markup, resources: &Resources) -> Result<Draft> {
    let file = PageFile::read(bytes, markup, None, resources)?;
    let (page, _lease) = file.parse(&file.content, Page::new())?;
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    Ok(Draft {
        // An empty note is no draft, whatever its name.
        title: page.title_or_name(if page.text.is_empty() { "" } else { &name }),
        aliases: page.aliases(),
        body: page.text.as_str().into(),
        language: page.head.language,
    })
}

/// The marked text of a piece of HTML, such as a product's description.
pub(crate) fn text_of_html(html: &str) -> String {
    super::html::parse(html, Page::new()).text.as_str().into()
}

pub(super) struct PageFile {
    pub path: PathBuf,
    pub content: Vec<u8>,
    pub markup: Markup,
    hints: Hints,
    resources: Resources,
    _allowance: Allowance,
}

impl PageFile {
    /// `fallback` is for a page that declares no encoding and is not UTF-8.
    pub(super) fn read(
        mut bytes: Bytes,
        markup: Markup,
        fallback: Option<&'static Encoding>,
        resources: &Resources,
    ) -> Result<Self> {
        let mut allowance = Allowance::new(resources, PURPOSE);
        let mut content = Vec::new();
        let mut count = BLOCK_BYTES;
        while count == BLOCK_BYTES && content.len() <= markup.size_limit() {
            let held = content.len();
            allowance.grow_to(held + BLOCK_BYTES, 2 * held)?;
            content.resize(held + BLOCK_BYTES, 0);
            count = bytes.read(&mut content[held..])?;
            content.truncate(held + count);
        }
        let file = Self {
            path: bytes.path,
            content,
            markup,
            hints: Hints { served: None, fallback },
            resources: resources.clone(),
            _allowance: allowance,
        };
        if file.content.len() > markup.size_limit() { Err(file.too_large()) } else { Ok(file) }
    }

    pub(super) fn detect(&self, content: &[u8]) -> Result<Detected> {
        Detected::of(content, self.markup, self.hints).ok_or_else(|| {
            Place::file(&self.path)
                .error("this is binary data and not text", "give HTML, Markdown or plain text")
        })
    }

    /// Fills `page` from the file's content, or from an edited copy of that. The lease is for the page.
    pub(super) fn parse(&self, content: &[u8], page: Page) -> Result<(Page, Lease)> {
        let detected = self.detect(content)?;
        let limit = self.markup.size_limit();
        let (source, _lease) = match detected.as_it_is(content) {
            Some(source) => (Cow::from(source), None),
            None => {
                let lease = self.resources.lease((3 * content.len()).min(limit), PURPOSE)?;
                (detected.convert(content, limit).ok_or_else(|| self.too_large())?.into(), Some(lease))
            }
        };
        let cost = self.markup.bytes_to_parse(&source).filter(|_| source.len() <= limit);
        let lease = self.resources.lease(cost.ok_or_else(|| self.too_large())? - source.len(), PURPOSE)?;
        let unparsed = || Place::file(&self.path).error("its markup could not be parsed", "mend it");
        Ok((self.markup.parse(&source, page).ok_or_else(unparsed)?, lease))
    }

    fn too_large(&self) -> Error {
        Place::file(&self.path).error("the page is past the limit on size", "give its first part")
    }
}
