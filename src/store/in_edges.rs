//! The entries of all in-neighbour shards, as one array of `u32`, however a format stores it.

use std::ops::Range;

use super::files::Sections;
use super::kind::Kind;
use super::section::Section;
use super::vbyte;
use super::window::{BufferPool, Window};
use crate::error::{Error, Result};
use crate::resources::Resources;

/// The entries in a packed chunk. Decoded, they stay in the processor's nearest cache.
pub(super) const CHUNK_LEN: usize = 4096;
/// Plain entries can be cut anywhere, but fewer than this are not worth a read.
const PLAIN_CHUNK_LEN: usize = 16;

pub(crate) struct InEdges {
    len: u64,
    stored: Stored,
}

enum Stored {
    /// Formats 1 and 2.
    Plain(Section<u32>),
    /// The chunks, and where each starts among their bytes.
    Packed { bytes: Section<u8>, starts: Section<u64> },
}

/// A range of entries, in memory as they are stored.
pub(crate) struct Entries<'a> {
    all: &'a InEdges,
    range: Range<u64>,
    loaded: Loaded,
}

enum Loaded {
    Plain(Window<u32>),
    /// The whole chunks that hold the range.
    Packed {
        bytes: Window<u8>,
        starts: Window<u64>,
    },
}

impl InEdges {
    pub(super) fn open(sections: Sections<'_>, len: u64) -> Result<Self> {
        let stored = if sections.has(Kind::InEdges) {
            Stored::Plain(sections.array(Kind::InEdges, len)?)
        } else {
            let starts = sections.array(Kind::InChunks, len.div_ceil(CHUNK_LEN as u64) + 1)?;
            Stored::Packed { bytes: sections.any_array(Kind::InPacked)?, starts }
        };
        Ok(Self { len, stored })
    }

    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// What a scan of them all reads.
    pub(super) fn bytes(&self) -> u64 {
        match &self.stored {
            Stored::Plain(entries) => entries.data().bytes(),
            Stored::Packed { bytes, starts } => bytes.data().bytes() + starts.data().bytes(),
        }
    }

    /// Ranges that end at multiples of this are loaded without waste.
    pub(super) fn chunk_len(&self) -> usize {
        match self.stored {
            Stored::Plain(_) => PLAIN_CHUNK_LEN,
            Stored::Packed { .. } => CHUNK_LEN,
        }
    }

    pub(super) fn most_chunk_bytes(&self) -> usize {
        match self.stored {
            Stored::Plain(_) => PLAIN_CHUNK_LEN * size_of::<u32>(),
            Stored::Packed { .. } => vbyte::most_bytes(CHUNK_LEN) + size_of::<u64>(),
        }
    }

    /// Brings a range into memory, for which the caller holds a lease.
    pub(super) fn load(
        &self,
        resources: &Resources,
        range: Range<u64>,
        buffers: Option<&BufferPool>,
    ) -> Result<Entries<'_>> {
        if range.end > self.len {
            return Err(self.damaged(format!("entries {range:?} are wanted of it, and it has {}", self.len)));
        }
        let loaded = match &self.stored {
            Stored::Plain(entries) => Loaded::Plain(entries.load(resources, range.clone(), buffers)?),
            Stored::Packed { bytes, starts: all_starts } => {
                let chunks = range.start / CHUNK_LEN as u64..range.end.div_ceil(CHUNK_LEN as u64);
                let starts = all_starts.map(resources, chunks.start..chunks.end + 1)?;
                let possible = 0..=vbyte::most_bytes(CHUNK_LEN) as u64;
                let is_possible =
                    |ends: &[u64]| ends[1].checked_sub(ends[0]).is_some_and(|len| possible.contains(&len));
                if !starts.windows(2).all(is_possible) {
                    return Err(all_starts.damaged("a chunk has an impossible length"));
                }
                Loaded::Packed {
                    bytes: bytes.load(resources, starts[0]..starts[starts.len() - 1], buffers)?,
                    starts,
                }
            }
        };
        Ok(Entries { all: self, range, loaded })
    }

    fn damaged(&self, detail: impl Into<String>) -> Error {
        match &self.stored {
            Stored::Plain(entries) => entries.damaged(detail),
            Stored::Packed { bytes, .. } => bytes.damaged(detail),
        }
    }
}

impl Entries<'_> {
    /// Shows the entries in order, some at a time.
    pub(super) fn decode(&self, visit: &mut dyn FnMut(&[u32]) -> Result<()>) -> Result<()> {
        let (bytes, starts) = match &self.loaded {
            Loaded::Plain(entries) => return entries.chunks(CHUNK_LEN).try_for_each(visit),
            Loaded::Packed { bytes, starts } => (bytes, starts),
        };
        let mut chunk = [0; CHUNK_LEN];
        for (number, ends) in (self.range.start / CHUNK_LEN as u64..).zip(starts.windows(2)) {
            let first = number * CHUNK_LEN as u64;
            let chunk = &mut chunk[..(self.all.len - first).min(CHUNK_LEN as u64) as usize];
            let packed = &bytes[(ends[0] - starts[0]) as usize..(ends[1] - starts[0]) as usize];
            vbyte::decode(packed, chunk)
                .ok_or_else(|| self.damaged(format!("chunk {number} does not decode")))?;
            let start = self.range.start.saturating_sub(first) as usize;
            let end = (self.range.end - first).min(chunk.len() as u64) as usize;
            visit(&chunk[start..end])?;
        }
        Ok(())
    }

    pub(super) fn damaged(&self, detail: impl Into<String>) -> Error {
        self.all.damaged(detail)
    }
}
