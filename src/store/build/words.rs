//! Writes the sections that hold the nodes' words.

use super::draft::Draft;
use super::streams::Appender;
use crate::error::{Error, Result};
use crate::resources::{KIB, Lease, MIB};
use crate::store::kind::Kind;
use crate::store::node_records::{BlockStart, push_varint};

/// A block ends with the record that takes it past this. Reading one text unpacks its whole block.
const BLOCK_BYTES: usize = 32 * KIB;
const COMPRESSION_LEVEL: i32 = 1;
const COMPRESSOR_BYTES: usize = MIB;

/// A store whose graph is finished, and that may yet get words.
pub(crate) struct WordsDraft<'a> {
    pub(super) draft: &'a mut Draft,
    /// Whether the labels are in the order of numbers, and not of bytes.
    pub has_numeric_labels: bool,
}

impl WordsDraft<'_> {
    pub(crate) fn texts(&self) -> Result<RecordWriter> {
        let compressor = zstd::bulk::Compressor::new(COMPRESSION_LEVEL).map_err(cannot_compress)?;
        RecordWriter::new(self.draft, [Kind::TextStarts, Kind::Texts], Some(compressor))
    }

    pub(crate) fn terms(&self) -> Result<RecordWriter> {
        RecordWriter::new(self.draft, [Kind::TermStarts, Kind::Terms], None)
    }

    pub(crate) fn vocabulary(&self) -> Result<VocabularyWriter> {
        Ok(VocabularyWriter {
            hashes: self.draft.appender(Kind::TermHashes)?,
            pages: self.draft.appender(Kind::TermPages)?,
        })
    }

    /// Returns the length of the longest block, unpacked.
    pub(crate) fn keep_records(&mut self, mut writer: RecordWriter) -> Result<usize> {
        writer.end_block()?;
        self.draft.keep(writer.starts)?;
        self.draft.keep(writer.blocks)?;
        Ok(writer.longest_block)
    }

    pub(crate) fn keep_vocabulary(&mut self, writer: VocabularyWriter) -> Result<()> {
        self.draft.keep(writer.hashes)?;
        self.draft.keep(writer.pages)
    }
}

/// Takes a record for each node, in order. The caller holds a lease for twice the longest.
pub(crate) struct RecordWriter {
    starts: Appender<BlockStart>,
    blocks: Appender<u8>,
    compressor: Option<zstd::bulk::Compressor<'static>>,
    block: Vec<u8>,
    nodes: u64,
    longest_block: usize,
    _lease: Lease,
}

impl RecordWriter {
    fn new(
        draft: &Draft,
        [starts, blocks]: [Kind; 2],
        compressor: Option<zstd::bulk::Compressor<'static>>,
    ) -> Result<Self> {
        let mut starts = draft.appender(starts)?;
        starts.push(BlockStart { node: 0, byte: 0 })?;
        Ok(Self {
            starts,
            blocks: draft.appender(blocks)?,
            compressor,
            block: Vec::new(),
            nodes: 0,
            longest_block: 0,
            _lease: draft.resources().lease(COMPRESSOR_BYTES, "a write buffer")?,
        })
    }

    /// The records so far.
    pub(crate) fn len(&self) -> u64 {
        self.nodes
    }

    pub(crate) fn push(&mut self, record: &[u8]) -> Result<()> {
        push_varint(record.len() as u64, &mut self.block);
        self.block.extend_from_slice(record);
        self.nodes += 1;
        if self.block.len() >= BLOCK_BYTES { self.end_block() } else { Ok(()) }
    }

    fn end_block(&mut self) -> Result<()> {
        if self.block.is_empty() {
            return Ok(());
        }
        match &mut self.compressor {
            Some(compressor) => {
                self.blocks.extend(&compressor.compress(&self.block).map_err(cannot_compress)?)?
            }
            None => self.blocks.extend(&self.block)?,
        }
        self.longest_block = self.longest_block.max(self.block.len());
        self.block.clear();
        self.starts.push(BlockStart { node: self.nodes, byte: self.blocks.position() })
    }
}

pub(crate) struct VocabularyWriter {
    hashes: Appender<u64>,
    pages: Appender<u32>,
}

impl VocabularyWriter {
    /// Hashes must ascend. Returns the term's number.
    pub(crate) fn push(&mut self, hash: u64, pages: u32) -> Result<u32> {
        let number = u32::try_from(self.hashes.position()).map_err(|_| {
            Error::invalid(format!("the text has more than {} different words", u32::MAX), "give less of it")
        })?;
        self.hashes.push(hash)?;
        self.pages.push(pages)?;
        Ok(number)
    }
}

fn cannot_compress(error: std::io::Error) -> Error {
    Error::io("compress", "the text".as_ref())(error)
}
