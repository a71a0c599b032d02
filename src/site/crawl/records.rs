//! Records that sort by host and address, and a table of them to look up keys in ascending order.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use super::address::host_of;
use crate::error::Result;
use crate::resources::{KIB, Resources, Spool};

/// No record is longer than two labels, a host and a few bytes.
const LONGEST_RECORD: usize = 40 * KIB;
const WINDOW_BYTES: usize = 128 * KIB;
const LONGEST_HOST: usize = 300;

/// Writes a key, which is the host of `address` and then `address` with a NUL after each, and a value.
pub(super) fn record<'a>(record: &'a mut Vec<u8>, address: &str, value: &[&[u8]]) -> &'a [u8] {
    record.clear();
    record.extend(
        host_of(address).unwrap_or_default().bytes().take(LONGEST_HOST).map(|byte| byte.to_ascii_lowercase()),
    );
    for part in [&[0], address.as_bytes(), &[0]].iter().chain(value) {
        record.extend_from_slice(part);
    }
    record
}

/// The key and the value.
pub(super) fn split_record(record: &[u8]) -> (&[u8], &[u8]) {
    record.split_at(memchr::memchr_iter(0, record).nth(1).map_or(record.len(), |end| end + 1))
}

/// The start of a key, up to the NUL after its host. It is a key itself, and sorts as its pages do.
pub(super) fn host_in(key: &[u8]) -> &[u8] {
    &key[..memchr::memchr(0, key).map_or(0, |end| end + 1)]
}

pub(super) fn address_in(key: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(&key[host_in(key).len()..key.len() - 1])
}

/// Records with distinct keys, written in order and scanned as often as need be.
pub(super) struct SortedTable {
    /// Each is a length of four bytes and a record.
    spool: Spool<u8>,
    /// A stretch of the spool, which starts at `offset` and is read up to `at`.
    window: Vec<u8>,
    offset: u64,
    at: usize,
}

impl SortedTable {
    pub(super) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        Ok(Self { spool: Spool::new(resources, bytes)?, window: Vec::new(), offset: 0, at: 0 })
    }

    pub(super) fn push(&mut self, record: &[u8]) -> Result<()> {
        self.spool.extend(&(record.len() as u32).to_le_bytes())?;
        self.spool.extend(record)
    }

    pub(super) fn rewind(&mut self) {
        (self.offset, self.at) = (0, 0);
        self.window.clear();
    }

    /// The value under `key`. Between rewinds, keys must not descend.
    pub(super) fn look_up(&mut self, key: &[u8]) -> Result<Option<&[u8]>> {
        while let Some(span) = self.peek()? {
            match split_record(&self.window[span.clone()]).0.cmp(key) {
                Ordering::Less => self.at = span.end,
                Ordering::Equal => return Ok(Some(&self.window[span.start + key.len()..span.end])),
                Ordering::Greater => break,
            }
        }
        Ok(None)
    }

    /// Where in the window the next record lies.
    fn peek(&mut self) -> Result<Option<Range<usize>>> {
        if self.window.len() - self.at < LONGEST_RECORD
            && self.offset + (self.window.len() as u64) < self.spool.len()
        {
            self.offset += std::mem::take(&mut self.at) as u64;
            self.window.resize((self.spool.len() - self.offset).min(WINDOW_BYTES as u64) as usize, 0);
            self.spool.read(self.offset, &mut self.window)?;
        }
        let len = self.window[self.at..].first_chunk().map(|len| u32::from_le_bytes(*len) as usize);
        Ok(len.map(|len| self.at + 4..self.at + 4 + len))
    }
}
