//! A label as the dictionary holds it, in memory and in its spool: a `u32` length, a `u32` number
//! whose top bit marks a candidate, and a key, which is the text or a marked `u64`.

use byteorder::{ByteOrder, LittleEndian};

use crate::store::labels::number_of;

const HEADER: usize = 2 * size_of::<u32>();
const CANDIDATE: u32 = 1 << 31;
/// Starts the key of a number, and no UTF-8 text.
const NUMBER_MARK: u8 = 0xff;

#[derive(Debug, Clone, Copy)]
pub(super) enum Label<'a> {
    Number(u64),
    /// Anything but a canonical decimal that fits in 64 bits.
    Text(&'a [u8]),
}

impl<'a> Label<'a> {
    pub(super) fn of(label: &'a str) -> Self {
        number_of(label).map_or(Self::Text(label.as_bytes()), Self::Number)
    }

    pub(super) fn append_key(self, keys: &mut Vec<u8>) {
        match self {
            Self::Text(text) => keys.extend_from_slice(text),
            Self::Number(number) => {
                keys.push(NUMBER_MARK);
                keys.extend_from_slice(&number.to_le_bytes());
            }
        }
    }
}

pub(super) struct Entry<'a> {
    pub key: &'a [u8],
    pub number: u32,
    pub is_candidate: bool,
}

impl<'a> Entry<'a> {
    /// The entry with which `bytes` start, if they hold all of it.
    pub(super) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (header, rest) = bytes.split_at_checked(HEADER)?;
        let [len, tag] = [header, &header[size_of::<u32>()..]].map(LittleEndian::read_u32);
        Some(Self {
            key: rest.get(..len as usize)?,
            number: tag & !CANDIDATE,
            is_candidate: tag & CANDIDATE != 0,
        })
    }

    pub(super) fn write(&self, bytes: &mut [u8]) {
        let tag = self.number | if self.is_candidate { CANDIDATE } else { 0 };
        LittleEndian::write_u32_into(&[self.key.len() as u32, tag], &mut bytes[..HEADER]);
        bytes[HEADER..self.size()].copy_from_slice(self.key);
    }

    pub(super) fn size(&self) -> usize {
        Self::size_with(self.key.len())
    }

    pub(super) fn size_with(key_len: usize) -> usize {
        HEADER + key_len
    }

    pub(super) fn label(&self) -> Label<'a> {
        match self.key {
            [NUMBER_MARK, number @ ..] => Label::Number(LittleEndian::read_u64(number)),
            text => Label::Text(text),
        }
    }
}
