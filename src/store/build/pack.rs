//! Packs the entries of the in-neighbour shards.

use super::draft::Draft;
use super::streams::{Output, Scan, stream_len};
use crate::error::Result;
use crate::store::in_edges::CHUNK_LEN;
use crate::store::kind::Kind;
use crate::store::vbyte;

/// The most that `len` entries take, with the starts of their chunks.
pub(super) fn most_bytes(len: u64) -> u64 {
    (len.div_ceil(CHUNK_LEN as u64) + 1) * size_of::<u64>() as u64 + vbyte::most_bytes(len as usize) as u64
}

/// `plain` holds `len` entries.
pub(super) fn write(plain: &Output, len: u64, draft: &mut Draft) -> Result<()> {
    let stage = draft.resources().stage("packing in-neighbours", Some(len));
    let mut entries =
        Scan::<u32>::new(plain, 0..len, stream_len(draft.resources()).next_multiple_of(CHUNK_LEN))?;
    let mut bytes = draft.appender::<u8>(Kind::InPacked)?;
    let mut starts = draft.appender::<u64>(Kind::InChunks)?;
    let mut chunk = Vec::new();
    for _ in 0..len.div_ceil(CHUNK_LEN as u64) {
        let values = entries.take(CHUNK_LEN)?;
        chunk.clear();
        vbyte::encode(values, &mut chunk);
        starts.push(bytes.position())?;
        bytes.extend(&chunk)?;
        stage.advance(values.len() as u64);
    }
    starts.push(bytes.position())?;
    draft.keep(bytes)?;
    draft.keep(starts)
}
