//! The addresses of a crawl that redirect. Each is a record of a `u32` node, a `u32` length and the
//! address.

use byteorder::{ByteOrder, LittleEndian};

use super::layout::Node;
use super::section::Section;
use crate::error::{Error, Result};
use crate::resources::{KIB, Resources};

const HEADER: usize = 2 * size_of::<u32>();
const BLOCK_BYTES: u64 = 64 * KIB as u64;

pub(super) fn header(address: &[u8], end: Node) -> [u8; HEADER] {
    let mut header = [0; HEADER];
    LittleEndian::write_u32_into(&[end.0, address.len() as u32], &mut header);
    header
}

pub(super) fn scan(
    records: &Section<u8>,
    resources: &Resources,
    visit: &mut dyn FnMut(&str, Node) -> Result<()>,
) -> Result<()> {
    let damaged = || Error::damaged(records.data().file().path(), "it holds a broken record");
    let mut pending = Vec::new();
    for start in (0..records.len()).step_by(BLOCK_BYTES as usize) {
        pending.extend_from_slice(&records.map(resources, start..records.len().min(start + BLOCK_BYTES))?);
        let mut rest = &pending[..];
        while let Some((address, end, later)) = split_record(rest) {
            visit(str::from_utf8(address).map_err(|_| damaged())?, end)?;
            rest = later;
        }
        pending.drain(..pending.len() - rest.len());
    }
    if pending.is_empty() { Ok(()) } else { Err(damaged()) }
}

/// The record with which `bytes` start, if they hold all of it, and what follows it.
fn split_record(bytes: &[u8]) -> Option<(&[u8], Node, &[u8])> {
    let (header, rest) = bytes.split_at_checked(HEADER)?;
    let [node, len] = [header, &header[size_of::<u32>()..]].map(LittleEndian::read_u32);
    let (address, later) = rest.split_at_checked(len as usize)?;
    Some((address, Node(node), later))
}
