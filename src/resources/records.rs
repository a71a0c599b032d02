//! Records of any length in a spool, read in order or by position.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{KIB, Resources, Spool};
use crate::error::{Error, Result};

const HEADER: usize = size_of::<u32>();
/// Most single records are read whole at the first try.
const SINGLE_BYTES: usize = 256;
const SCAN_BYTES: usize = 64 * KIB;

/// Each record follows its length.
pub(crate) struct Records {
    spool: Spool<u8>,
    encoded: Vec<u8>,
}

impl Records {
    pub(crate) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        Ok(Self { spool: Spool::new(resources, bytes)?, encoded: Vec::new() })
    }

    /// Where the next record will start.
    pub(crate) fn end(&self) -> u64 {
        self.spool.len()
    }

    pub(crate) fn push(&mut self, record: &impl Serialize) -> Result<()> {
        self.encoded.clear();
        encode(record, &mut self.encoded)?;
        self.spool.extend(&(self.encoded.len() as u32).to_le_bytes())?;
        self.spool.extend(&self.encoded)
    }

    pub(crate) fn scan(&self, range: Range<u64>) -> Scan<'_> {
        Scan { spool: &self.spool, unread: range, read_ahead: SCAN_BYTES, window: Vec::new(), taken: 0 }
    }

    pub(crate) fn get<T: for<'a> Deserialize<'a>>(&self, position: u64) -> Result<T> {
        Scan { read_ahead: SINGLE_BYTES, ..self.scan(position..self.end()) }.next()?.ok_or_else(altered)
    }
}

pub(crate) struct Scan<'a> {
    spool: &'a Spool<u8>,
    unread: Range<u64>,
    read_ahead: usize,
    window: Vec<u8>,
    taken: usize,
}

impl Scan<'_> {
    pub(crate) fn next<'a, T: Deserialize<'a>>(&'a mut self) -> Result<Option<T>> {
        if self.taken == self.window.len() && self.unread.is_empty() {
            return Ok(None);
        }
        let header = self.take(HEADER)?.first_chunk().copied().ok_or_else(altered)?;
        decode(self.take(u32::from_le_bytes(header) as usize)?).map(Some)
    }

    fn take(&mut self, len: usize) -> Result<&[u8]> {
        if self.window.len() - self.taken < len {
            self.window.drain(..std::mem::take(&mut self.taken));
            let held = self.window.len();
            let more = (len.max(self.read_ahead) as u64).min(self.unread.end - self.unread.start);
            self.window.resize(held + more as usize, 0);
            self.spool.read(self.unread.start, &mut self.window[held..])?;
            self.unread.start += more;
        }
        self.taken += len;
        self.window.get(self.taken - len..self.taken).ok_or_else(altered)
    }
}

/// Appends a record to `bytes`.
pub(crate) fn encode(record: &impl Serialize, bytes: &mut Vec<u8>) -> Result<()> {
    postcard::to_io(record, bytes).map(drop).map_err(|_| altered())
}

pub(crate) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| altered())
}

fn altered() -> Error {
    Error::io("read", "a scratch file".as_ref())(std::io::ErrorKind::InvalidData.into())
}
