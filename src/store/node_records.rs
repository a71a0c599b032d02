//! A record of any length for each node, in blocks that may be compressed.
//!
//! A block holds the records of consecutive nodes, each after its length. A second section says at which
//! node and byte each block starts, and where the last ends.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::section::Section;
use crate::error::{Error, Result};
use crate::resources::Resources;

/// How many starts a reader holds at a time.
const HELD_STARTS: u64 = 256;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct BlockStart {
    pub node: u64,
    pub byte: u64,
}

pub(crate) struct NodeRecords {
    pub(super) starts: Section<BlockStart>,
    pub(super) blocks: Section<u8>,
    pub(super) is_compressed: bool,
    /// In bytes, unpacked.
    pub(super) longest_block: usize,
}

impl NodeRecords {
    /// The caller holds a lease for twice the longest block.
    pub(crate) fn reader<'a>(&'a self, resources: &'a Resources) -> RecordReader<'a> {
        RecordReader {
            records: self,
            resources,
            starts: Vec::new(),
            nodes: 0..0,
            block: Vec::new(),
            packed: Vec::new(),
            decompressor: None,
            next_node: 0,
            next_byte: 0,
        }
    }

    pub(crate) fn longest_block(&self) -> usize {
        self.longest_block
    }

    pub(crate) fn broken(&self) -> Error {
        self.blocks.damaged("it holds a broken record")
    }
}

/// Reads records in any order, and fastest in that of the nodes.
pub(crate) struct RecordReader<'a> {
    records: &'a NodeRecords,
    resources: &'a Resources,
    starts: Vec<BlockStart>,
    /// The nodes of `block`.
    nodes: Range<usize>,
    block: Vec<u8>,
    packed: Vec<u8>,
    decompressor: Option<zstd::bulk::Decompressor<'static>>,
    next_node: usize,
    next_byte: usize,
}

impl RecordReader<'_> {
    #[inline]
    pub(crate) fn get(&mut self, node: usize) -> Result<&[u8]> {
        if !self.nodes.contains(&node) {
            self.load(node as u64)?;
        }
        if !(self.nodes.start..=node).contains(&self.next_node) || self.next_byte == 0 {
            self.next_node = self.nodes.start;
            self.next_byte = 0;
        }
        let mut rest = &self.block[self.next_byte..];
        let mut record = &rest[..0];
        for _ in self.next_node..=node {
            let split = take_varint(&mut rest).and_then(|len| rest.split_at_checked(len as usize));
            (record, rest) = split.ok_or_else(|| self.records.broken())?;
        }
        self.next_node = node + 1;
        self.next_byte = self.block.len() - rest.len();
        Ok(record)
    }

    fn load(&mut self, node: u64) -> Result<()> {
        let NodeRecords { blocks, is_compressed, longest_block, .. } = self.records;
        let [start, end] = self.block_around(node)?;
        let len = end.byte.checked_sub(start.byte).filter(|&len| len <= 2 * *longest_block as u64 + 64);
        self.nodes = 0..0;
        self.packed.resize(len.ok_or_else(|| self.records.broken())? as usize, 0);
        blocks.read(self.resources, start.byte, &mut self.packed)?;
        if *is_compressed {
            self.block.clear();
            self.block.reserve_exact(*longest_block);
            let decompressor = self.decompressor.get_or_insert_default();
            let unpacked = decompressor.decompress_to_buffer(&self.packed, &mut self.block);
            unpacked.map_err(|_| self.records.broken())?;
        } else {
            std::mem::swap(&mut self.packed, &mut self.block);
        }
        self.nodes = start.node as usize..end.node as usize;
        self.next_byte = 0;
        Ok(())
    }

    fn block_around(&mut self, node: u64) -> Result<[BlockStart; 2]> {
        if let Some(held) = self.held_block(node) {
            return Ok(held);
        }
        let section = &self.records.starts;
        let mut range = 0..section.len();
        while range.end - range.start > HELD_STARTS / 2 {
            let middle = range.start.midpoint(range.end);
            if section.get(self.resources, middle)?.node <= node {
                range.start = middle;
            } else {
                range.end = middle;
            }
        }
        self.starts.resize(HELD_STARTS.min(section.len() - range.start) as usize, BlockStart::zeroed());
        section.read(self.resources, range.start, &mut self.starts)?;
        self.held_block(node).ok_or_else(|| section.damaged(format!("it has no block for node {node}")))
    }

    fn held_block(&self, node: u64) -> Option<[BlockStart; 2]> {
        let after = self.starts.partition_point(|start| start.node <= node);
        Some([*self.starts.get(after.checked_sub(1)?)?, *self.starts.get(after)?])
    }
}

/// Appends a number in groups of seven bits, the lowest first.
#[inline]
pub(crate) fn push_varint(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
pub(crate) fn take_varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}
