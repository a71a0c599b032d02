//! Puts links around the anchors of one page, and reads the result to see that nothing else changed.

use std::ops::Range;

use xxhash_rust::xxh3::{Xxh3, xxh3_64, xxh3_64_with_seed};

use super::spelling::Spelling;
use super::{Surveyed, WantedLink};
use crate::error::{Error, Result};
use crate::resources::{Lease, Resources};
use crate::site::account::{Entry, PageLink};
use crate::site::pages::decode::Detected;
use crate::site::pages::page::Page;
use crate::site::pages::single::PageFile;
use crate::site::text::{CLOSES, LONGEST_TEXT, OPENS, is_mark};
use crate::site::trace::{Trace, Traced};

const PURPOSE: &str = "a page and its patched copy";

/// Bytes to put before the one at an offset of a file.
#[derive(Debug, Clone)]
pub(crate) struct Insertion {
    pub at: usize,
    pub bytes: Vec<u8>,
}

/// The bytes of `content[range]` with the insertions, which ascend and lie within it.
pub(crate) fn with_insertions(content: &[u8], range: Range<usize>, insertions: &[Insertion]) -> Vec<u8> {
    let added: usize = insertions.iter().map(|insertion| insertion.bytes.len()).sum();
    let mut edited = Vec::with_capacity(range.len() + added);
    let mut copied = range.start;
    for Insertion { at, bytes } in insertions {
        edited.extend_from_slice(&content[copied..*at]);
        edited.extend_from_slice(bytes);
        copied = *at;
    }
    edited.extend_from_slice(&content[copied..range.end]);
    edited
}

pub(super) struct Revision<'a> {
    file: &'a PageFile,
    page: &'a Entry,
    links: &'a [WantedLink],
    site: &'a Surveyed,
    resources: &'a Resources,
    encoding: Detected,
    /// Where each link's anchor is in the file.
    anchors: Vec<Traced>,
    /// Hashes of what the page says, and of its links in ascending order.
    words: u64,
    old_links: Vec<u64>,
    _lease: Lease,
}

/// A link in one spelling.
struct Edit<'a> {
    target: &'a str,
    insertions: [Insertion; 2],
}

impl<'a> Revision<'a> {
    /// `links` ascend and do not overlap. `None` if an anchor is not at its spot, in open text.
    pub(super) fn new(
        file: &'a PageFile,
        page: &'a Entry,
        links: &'a [WantedLink],
        site: &'a Surveyed,
        resources: &'a Resources,
    ) -> Result<Option<Self>> {
        let (old, old_lease) = file.parse(&file.content, Page::new())?;
        let Some(in_text) = ranges_in(old.text.as_str(), links) else { return Ok(None) };
        let lease = resources.lease(old.links.iter().count() * size_of::<u64>(), PURPOSE)?;
        let mut old_links: Vec<u64> = old.links.iter().map(|link| hash_of_link(&link)).collect();
        old_links.sort_unstable();
        let words = hash_of_words(&old);
        drop((old, old_lease));

        let mut traced = Page::new();
        traced.text.trace = Some(Trace::of(in_text));
        let (traced, _lease) = file.parse(&file.content, traced)?;
        let mut anchors = traced.text.trace.unwrap_or_default().found;
        let encoding = file.detect(&file.content)?;
        let offsets =
            anchors.iter_mut().flat_map(|anchor| [&mut anchor.source.start, &mut anchor.source.end]);
        encoding.move_to_bytes(&file.content, offsets);
        Ok(Some(Self {
            file,
            page,
            links,
            site,
            resources,
            encoding,
            anchors,
            words,
            old_links,
            _lease: lease,
        }))
    }

    /// Makes each link in the first of its spellings that works, if any does.
    pub(super) fn insertions(&self, spellings: &[Vec<Spelling>]) -> Result<Vec<Insertion>> {
        let choices = || {
            let links = self.links.iter().zip(&self.anchors).zip(spellings);
            links.map(|((link, anchor), spellings)| {
                let in_ascii = spellings.iter().filter_map(Spelling::in_ascii);
                spellings
                    .iter()
                    .cloned()
                    .chain(in_ascii)
                    .filter_map(move |spelling| self.edit(link, anchor, &spelling))
            })
        };
        let mut edits: Vec<Edit<'_>> = choices().filter_map(|mut choices| choices.next()).collect();
        if !self.holds(&edits)? {
            edits.clear();
            for choices in choices() {
                for choice in choices {
                    edits.push(choice);
                    if self.holds(&edits)? {
                        break;
                    }
                    edits.pop();
                }
            }
        }
        Ok(edits.into_iter().flat_map(|edit| edit.insertions).collect())
    }

    fn edit(&self, link: &'a WantedLink, anchor: &Traced, spelling: &Spelling) -> Option<Edit<'a>> {
        let [before, after] = spelling.markup(self.file.markup, &link.anchor, anchor.is_in_table);
        let insertion = |at: usize, markup: &str| {
            Some(Insertion { at, bytes: self.encoding.encode_at(&self.file.content, at, markup)? })
        };
        let insertions = [insertion(anchor.source.start, &before)?, insertion(anchor.source.end, &after)?];
        Some(Edit { target: &link.target, insertions })
    }

    /// Whether the edited page says the same, keeps its links, and has just one more to each target.
    fn holds(&self, edits: &[Edit<'_>]) -> Result<bool> {
        self.resources.check_cancelled()?;
        let content = &self.file.content;
        let insertions: Vec<Insertion> = edits.iter().flat_map(|edit| edit.insertions.clone()).collect();
        if !insertions.is_sorted_by_key(|insertion| insertion.at) {
            return Ok(false);
        }
        let _copy_lease = self.resources.lease(content.len(), PURPOSE)?;
        let edited = with_insertions(content, 0..content.len(), &insertions);
        let (new, _lease) = match self.file.parse(&edited, Page::new()) {
            // The links have taken the page past a limit.
            Err(Error::BadInput { .. }) => return Ok(false),
            parsed => parsed?,
        };
        let mut kept = 0;
        let mut missing: Vec<&str> = edits.iter().map(|edit| edit.target).collect();
        for link in new.links.iter() {
            if self.old_links.binary_search(&hash_of_link(&link)).is_ok() {
                kept += 1;
                continue;
            }
            let Some(end) = self.site.end_of(self.page, link.link)? else { return Ok(false) };
            let Some(place) = missing.iter().position(|&target| target == end.label) else {
                return Ok(false);
            };
            missing.swap_remove(place);
        }
        Ok(missing.is_empty() && kept == self.old_links.len() && hash_of_words(&new) == self.words)
    }
}

/// Where each anchor is in the whole text, if all are where they should be.
fn ranges_in(text: &str, links: &[WantedLink]) -> Option<Vec<Range<usize>>> {
    let mut lines = text.split('\n');
    let mut line = lines.next()?;
    let mut number = 0;
    let mut line_start = 0;
    let mut ranges = Vec::new();
    for WantedLink { anchor, spot, .. } in links {
        while number < spot.line {
            line_start += line.len() + 1;
            line = lines.next()?;
            number += 1;
        }
        let (before, rest) = line.split_at_checked(spot.start as usize)?;
        let is_open = before.rfind(CLOSES) <= before.rfind(OPENS);
        if !is_open || anchor.is_empty() || anchor.contains(is_mark) || !rest.starts_with(anchor) {
            return None;
        }
        let start = line_start + before.len();
        ranges.push(start..start + anchor.len());
    }
    Some(ranges)
}

fn hash_of_link(PageLink { link, words, .. }: &PageLink<'_>) -> u64 {
    xxh3_64_with_seed(link.to.as_bytes(), xxh3_64(words.as_bytes()) ^ link.kind as u64)
}

/// New marks move the place where a long text is cut, but half of the limit is always words.
fn hash_of_words(page: &Page) -> u64 {
    let mut hash = Xxh3::with_seed(xxh3_64(page.title.as_str().as_bytes()));
    let mut room = LONGEST_TEXT / 2 - 8;
    for piece in page.text.as_str().split(is_mark) {
        let len = piece.len().min(room);
        hash.update(&piece.as_bytes()[..len]);
        room -= len;
    }
    hash.digest()
}
