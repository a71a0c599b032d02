//! Settles what the rows of a crawl show about each address and each host.

use std::borrow::Cow;

use super::records::{SortedTable, address_in, host_in, split_record};
use crate::error::Result;
use crate::resources::Resources;
use crate::resources::sort::TextSorter;

// The first byte of a fact's value. The facts about an address sort in this order.
/// The page has a hyperlink of its own.
pub(super) const HAS_LINKS: u8 = b'C';
pub(super) const FAILED: u8 = b'F';
/// Its status is that of a redirect.
pub(super) const MOVED: u8 = b'M';
/// A link with the anchor "Redirect", which is a hyperlink only on a page that has others. Eight
/// bytes of weight follow, 0 if the hyperlink is not wanted, and then the destination.
pub(super) const MAY_REDIRECT: u8 = b'P';
/// The destination follows.
pub(super) const REDIRECTS: u8 = b'R';

/// What the facts lead to, besides the tables.
pub(super) enum Finding<'a> {
    Candidate(&'a str),
    Redirecting(&'a str),
    Hyperlink { ends: [&'a str; 2], weight: f64 },
}

/// What becomes of a link to an address.
pub(super) enum Fate<'a> {
    Redirected(Cow<'a, str>),
    Outside,
    Failed,
    /// A redirect whose destination is not in the export.
    Moved,
    Reached,
}

pub(super) struct Facts {
    /// The addresses that failed, moved or redirect, each with that one fact.
    pages: SortedTable,
    crawled_hosts: SortedTable,
    last_host: Vec<u8>,
}

/// The facts read so far about one address.
#[derive(Default)]
struct Page {
    key: Vec<u8>,
    has_links: bool,
    /// The weightiest other fact, which is the last, or nothing.
    fact: Vec<u8>,
}

impl Facts {
    /// Keeps up to `bytes` in memory.
    pub(super) fn settle(
        sorter: TextSorter,
        resources: &Resources,
        bytes: usize,
        mut tell: impl FnMut(Finding<'_>) -> Result<()>,
    ) -> Result<Self> {
        let (mut sorted, mut page) = (sorter.finish()?, Page::default());
        let (pages, crawled_hosts) =
            (SortedTable::new(resources, bytes / 2)?, SortedTable::new(resources, bytes / 8)?);
        let mut facts = Self { pages, crawled_hosts, last_host: Vec::new() };
        while let Some(record) = sorted.next()? {
            let (key, fact) = split_record(record);
            if key != page.key {
                resources.check_cancelled()?;
                facts.add(
                    std::mem::replace(&mut page, Page { key: key.into(), ..Page::default() }),
                    &mut tell,
                )?;
            }
            match fact {
                [HAS_LINKS] => page.has_links = true,
                [MAY_REDIRECT, rest @ ..] => {
                    let (weight, next) = split_weight(rest);
                    if !page.has_links || page.fact == [MOVED] {
                        page.fact = [&[REDIRECTS], next.as_bytes()].concat();
                    } else if weight > 0.0 {
                        tell(Finding::Hyperlink { ends: [&address_in(key), &next], weight })?;
                    }
                }
                _ => page.fact = fact.into(),
            }
        }
        facts.add(page, &mut tell)?;
        Ok(facts)
    }

    fn add(&mut self, page: Page, tell: &mut impl FnMut(Finding<'_>) -> Result<()>) -> Result<()> {
        let (host, is_there) = (host_in(&page.key), matches!(page.fact[..], [] | [FAILED]));
        if page.has_links && is_there && host != self.last_host {
            self.crawled_hosts.push(host)?;
            host.clone_into(&mut self.last_host);
        }
        match page.fact[..] {
            [] if page.has_links => return tell(Finding::Candidate(&address_in(&page.key))),
            [] => return Ok(()),
            [REDIRECTS, ..] => tell(Finding::Redirecting(&address_in(&page.key)))?,
            _ => {}
        }
        self.pages.push(&[page.key, page.fact].concat())
    }

    pub(super) fn rewind(&mut self) {
        self.pages.rewind();
        self.crawled_hosts.rewind();
    }

    /// Between rewinds, keys must not descend.
    pub(super) fn fate_of(&mut self, key: &[u8]) -> Result<Fate<'_>> {
        let is_inside = self.crawled_hosts.look_up(host_in(key))?.is_some();
        Ok(match self.pages.look_up(key)? {
            Some([REDIRECTS, next @ ..]) => Fate::Redirected(String::from_utf8_lossy(next)),
            _ if !is_inside => Fate::Outside,
            Some([FAILED]) => Fate::Failed,
            Some(_) => Fate::Moved,
            None => Fate::Reached,
        })
    }
}

/// Splits eight bytes of weight from the address after them.
pub(super) fn split_weight(value: &[u8]) -> (f64, Cow<'_, str>) {
    let (weight, address) = value.split_first_chunk().unwrap_or((&[0; 8], &[]));
    (f64::from_le_bytes(*weight), String::from_utf8_lossy(address))
}
