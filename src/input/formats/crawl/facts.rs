//! What a crawl shows about each address, as records that sort by host and address.

use super::host_of;
use crate::error::Result;
use crate::resources::sort::TextSorter;
use crate::resources::{KIB, Resources, Spool};

/// The first byte of a fact. A host's own fact has an empty address, so it comes before its pages.
pub(super) const CRAWLED: u8 = b'C';
pub(super) const FAILED: u8 = b'F';
pub(super) const MOVED: u8 = b'M';
pub(super) const REDIRECTS: u8 = b'R';

/// Writes a key, which is the host of `on` and `address` with a NUL after each, then a value.
pub(super) fn record<'a>(
    record: &'a mut Vec<u8>,
    on: &str,
    address: &str,
    tag: &[u8],
    value: &str,
) -> &'a [u8] {
    record.clear();
    record.extend(host_of(on).unwrap_or_default().bytes().take(300).map(|byte| byte.to_ascii_lowercase()));
    for part in [&[0], address.as_bytes(), &[0], tag, value.as_bytes()] {
        record.extend_from_slice(part);
    }
    record
}

pub(super) fn split_record(record: &[u8]) -> (&[u8], &[u8]) {
    record.split_at(memchr::memchr_iter(0, record).nth(1).map_or(record.len(), |end| end + 1))
}

fn host_in(key: &[u8]) -> &[u8] {
    &key[..memchr::memchr(0, key).unwrap_or(0)]
}

pub(super) fn address_in(key: &[u8]) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(&key[host_in(key).len() + 1..key.len() - 1])
}

/// All that is known of one address.
#[derive(Default)]
pub(super) struct Known {
    crawled: bool,
    pub failed: bool,
    pub moved: bool,
    pub redirect: Option<String>,
}

impl Known {
    pub(super) fn is_candidate(&self) -> bool {
        self.crawled && !self.failed && !self.moved && self.redirect.is_none()
    }
}

/// The distinct facts in order, to be scanned as often as need be.
pub(super) struct Facts {
    /// Each is a length of four bytes and a record.
    spool: Spool<u8>,
    /// A stretch of the spool, which starts at `offset` and is read up to `at`.
    window: Vec<u8>,
    offset: u64,
    at: usize,
    /// The last address read, and what is known of it.
    key: Vec<u8>,
    pub known: Known,
    crawled_host: Option<Vec<u8>>,
}

impl Facts {
    pub(super) fn gather(sorter: TextSorter, resources: &Resources, bytes: usize) -> Result<Self> {
        let (mut sorted, mut spool, mut last) = (sorter.finish()?, Spool::new(resources, bytes)?, Vec::new());
        while let Some(fact) = sorted.next()? {
            if fact != last {
                spool.extend(&(fact.len() as u32).to_le_bytes())?;
                spool.extend(fact)?;
                fact.clone_into(&mut last);
            }
        }
        let (window, key, known) = Default::default();
        Ok(Self { spool, window, offset: 0, at: 0, key, known, crawled_host: None })
    }

    pub(super) fn rewind(&mut self) {
        (self.offset, self.at, self.crawled_host) = (0, 0, None);
        self.window.clear();
        self.key.clear();
    }

    /// Where in the window the next record lies.
    fn peek(&mut self) -> Result<Option<std::ops::Range<usize>>> {
        // No record is longer than two labels and a host.
        if self.window.len() - self.at < 64 * KIB
            && self.offset + (self.window.len() as u64) < self.spool.len()
        {
            self.offset += std::mem::take(&mut self.at) as u64;
            self.window.resize((self.spool.len() - self.offset).min(192 * KIB as u64) as usize, 0);
            self.spool.read(self.offset, &mut self.window)?;
        }
        let len = self.window[self.at..].first_chunk().map(|len| u32::from_le_bytes(*len) as usize);
        Ok(len.map(|len| self.at + 4..self.at + 4 + len))
    }

    /// Reads all the facts of the next key, unless it lies beyond `last`.
    fn advance(&mut self, last: Option<&[u8]>) -> Result<bool> {
        let mut is_first = true;
        while let Some(span) = self.peek()? {
            let (key, value) = split_record(&self.window[span.clone()]);
            let is_beyond = if is_first { last.is_some_and(|last| key > last) } else { key != self.key };
            if is_beyond {
                break;
            }
            if std::mem::take(&mut is_first) {
                key.clone_into(&mut self.key);
                self.known = Known::default();
            }
            match value {
                [CRAWLED] if address_in(key).is_empty() => self.crawled_host = Some(host_in(key).into()),
                [CRAWLED] => self.known.crawled = true,
                [FAILED] => self.known.failed = true,
                [MOVED] => self.known.moved = true,
                [REDIRECTS, next @ ..] => self.known.redirect = Some(String::from_utf8_lossy(next).into()),
                _ => {}
            }
            self.at = span.end;
        }
        Ok(!is_first)
    }

    pub(super) fn next_address(&mut self) -> Result<Option<String>> {
        Ok(self.advance(None)?.then(|| address_in(&self.key).into()))
    }

    /// What is known of an address, and whether its host was crawled. Keys must ascend.
    pub(super) fn look_up(&mut self, key: &[u8]) -> Result<(&Known, bool)> {
        const NOTHING: &Known = &Known { crawled: false, failed: false, moved: false, redirect: None };
        while self.key != key && self.advance(Some(key))? {}
        let is_inside = self.crawled_host.as_deref() == Some(host_in(key));
        Ok((if self.key == key { &self.known } else { NOTHING }, is_inside))
    }
}
