//! The labels that the dictionary has met, waiting to be sorted.

use byteorder::{ByteOrder, LittleEndian};

use crate::error::Result;
use crate::resources::{KIB, Resources, Spool};
use crate::store::build::streams::replay;
use crate::store::labels::{is_decimal, number_of};

/// Before a text: its tag and its length.
const HEADER: usize = size_of::<u64>() + size_of::<u32>();
const BLOCK_BYTES: u64 = 128 * KIB as u64;

#[derive(Debug, Clone, Copy)]
pub(in crate::store::build) enum Label<'a> {
    Number(u64),
    Text(&'a [u8]),
}

impl<'a> Label<'a> {
    /// A number if the label is a canonical decimal that fits in 64 bits.
    pub(in crate::store::build) fn of(label: &'a str) -> Self {
        number_of(label).map_or(Self::Text(label.as_bytes()), Self::Number)
    }
}

/// Why a label is listed: as a node, as a candidate, or as the one with some provisional number.
#[derive(Debug, Clone, Copy)]
pub(in crate::store::build) struct Tag(pub u64);

impl Tag {
    const CANDIDATE: u64 = 1;
    const FIRST_NUMBER: u64 = 2;

    /// No edge waits for this entry's node.
    pub(super) fn unused(is_candidate: bool) -> Self {
        Self(if is_candidate { Self::CANDIDATE } else { 0 })
    }

    /// Numbers run on from one table to the next.
    pub(super) fn numbered(number: u64) -> Self {
        Self(Self::FIRST_NUMBER + number)
    }

    pub(in crate::store::build) fn is_candidate(self) -> bool {
        self.0 == Self::CANDIDATE
    }

    pub(in crate::store::build) fn number(self) -> Option<u64> {
        self.0.checked_sub(Self::FIRST_NUMBER)
    }
}

/// Labels with their tags. A label may be here more than once.
pub(in crate::store::build) struct Entries {
    resources: Resources,
    numbers: Spool<[u64; 2]>,
    texts: Spool<u8>,
    pub len: u64,
    pub all_decimal: bool,
    pub has_candidates: bool,
}

impl Entries {
    pub(super) fn new(resources: &Resources, spool_bytes: usize) -> Result<Self> {
        Ok(Self {
            resources: resources.clone(),
            numbers: Spool::new(resources, spool_bytes)?,
            texts: Spool::new(resources, spool_bytes)?,
            len: 0,
            all_decimal: true,
            has_candidates: false,
        })
    }

    #[inline]
    pub(super) fn push(&mut self, label: Label<'_>, tag: Tag) -> Result<()> {
        self.len += 1;
        self.has_candidates |= tag.is_candidate();
        match label {
            Label::Number(id) => self.numbers.extend(&[[id, tag.0]]),
            Label::Text(text) => {
                self.all_decimal &= is_decimal(text);
                let mut header = [0; HEADER];
                LittleEndian::write_u64(&mut header, tag.0);
                LittleEndian::write_u32(&mut header[size_of::<u64>()..], text.len() as u32);
                self.texts.extend(&header)?;
                self.texts.extend(text)
            }
        }
    }

    pub(in crate::store::build) fn all_numbers(&self) -> bool {
        self.texts.len() == 0
    }

    pub(in crate::store::build) fn each(
        self,
        mut visit: impl FnMut(Label<'_>, Tag) -> Result<()>,
    ) -> Result<()> {
        replay(&self.resources, &self.numbers, 0..self.numbers.len(), |entries| {
            entries.iter().try_for_each(|&[id, tag]| visit(Label::Number(id), Tag(tag)))
        })?;
        let mut pending = Vec::new();
        for start in (0..self.texts.len()).step_by(BLOCK_BYTES as usize) {
            self.resources.check_cancelled()?;
            let kept = pending.len();
            pending.resize(kept + BLOCK_BYTES.min(self.texts.len() - start) as usize, 0);
            self.texts.read(start, &mut pending[kept..])?;
            let mut rest = &pending[..];
            while let Some((text, tag, later)) = split_entry(rest) {
                visit(Label::Text(text), tag)?;
                rest = later;
            }
            pending.drain(..pending.len() - rest.len());
        }
        Ok(())
    }
}

/// The entry with which `bytes` start, if they hold all of it, and what follows it.
fn split_entry(bytes: &[u8]) -> Option<(&[u8], Tag, &[u8])> {
    let (header, rest) = bytes.split_at_checked(HEADER)?;
    let (text, later) = rest.split_at_checked(LittleEndian::read_u32(&header[size_of::<u64>()..]) as usize)?;
    Some((text, Tag(LittleEndian::read_u64(header)), later))
}
