//! The bytes of a checkpoint's header and of a step's head.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use byteorder::{ByteOrder, LittleEndian};

use super::identity::Identity;
use crate::error::{Error, Result};
use crate::resources::{MIB, StepKey};

const MAGIC: &[u8; 16] = b"findable-ckpt\r\n\x1a";
const VERSION: u32 = 1;
/// The magic, the version and the identity's length.
const PREAMBLE_BYTES: usize = 24;
const LONGEST_IDENTITY: usize = MIB;

/// The start of the file, which says whose checkpoint it is.
pub(super) struct Header {
    pub identity: Identity,
    pub bytes: Vec<u8>,
}

/// What is at the path of a checkpoint.
pub(super) enum Existing {
    Nothing,
    /// A checkpoint whose header is cut short or altered.
    Damaged,
    Intact(Header),
}

impl Header {
    pub(super) fn new(identity: &[(&str, String)]) -> Self {
        let text = serde_json::json!(identity).to_string();
        let mut bytes =
            [MAGIC, &VERSION.to_le_bytes()[..], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Self {
            identity: identity.iter().map(|(name, value)| (name.to_string(), value.clone())).collect(),
            bytes,
        }
    }

    /// Fails on a file that is not a checkpoint, or is of a newer format.
    pub(super) fn read(path: &Path) -> Result<Existing> {
        if !path.exists() {
            return Ok(Existing::Nothing);
        }
        let file = File::open(path).map_err(Error::io("open", path))?;
        let read_more = |bytes: &mut Vec<u8>, count: usize| {
            let read = (&file).take(count as u64).read_to_end(bytes).map_err(Error::io("read", path))?;
            Ok(read == count)
        };
        let mut bytes = Vec::new();
        let whole = read_more(&mut bytes, PREAMBLE_BYTES)?;
        if !MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())]) {
            return Err(Error::damaged(path, "it does not begin as a checkpoint does"));
        }
        if !whole {
            return Ok(Existing::Damaged);
        }
        let found = LittleEndian::read_u32(&bytes[16..]);
        if found > VERSION {
            return Err(Error::NewerFormat { path: path.into(), found, supported: VERSION });
        }
        let length = LittleEndian::read_u32(&bytes[20..]) as usize;
        if length > LONGEST_IDENTITY || !read_more(&mut bytes, length + 4)? {
            return Ok(Existing::Damaged);
        }
        let (guarded, checksum) = bytes.split_at(PREAMBLE_BYTES + length);
        if crc32fast::hash(guarded) != LittleEndian::read_u32(checksum) {
            return Ok(Existing::Damaged);
        }
        let identity = serde_json::from_slice(&guarded[PREAMBLE_BYTES..]).ok();
        Ok(identity.map_or(Existing::Damaged, |identity| Existing::Intact(Self { identity, bytes })))
    }

    /// Ties steps to this header, so that those of another checkpoint never pass for its own.
    pub(super) fn salt(&self) -> u32 {
        LittleEndian::read_u32(&self.bytes[self.bytes.len() - 4..])
    }
}

/// What precedes the body of a step.
#[derive(Clone, Copy)]
pub(super) struct StepHead {
    pub key: StepKey,
    pub body_bytes: u64,
    pub body_checksum: u32,
}

impl StepHead {
    pub(super) const BYTES: usize = 24;

    pub(super) fn encode(self, salt: u32) -> [u8; Self::BYTES] {
        let mut bytes = [0; Self::BYTES];
        LittleEndian::write_u64_into(&[self.key.0, self.body_bytes], &mut bytes[..16]);
        LittleEndian::write_u32(&mut bytes[16..], self.body_checksum);
        let checksum = crc32fast::hash(&bytes[..20]) ^ salt;
        LittleEndian::write_u32(&mut bytes[20..], checksum);
        bytes
    }

    pub(super) fn decode(bytes: &[u8; Self::BYTES], salt: u32) -> Option<Self> {
        let head = Self {
            key: StepKey(LittleEndian::read_u64(bytes)),
            body_bytes: LittleEndian::read_u64(&bytes[8..]),
            body_checksum: LittleEndian::read_u32(&bytes[16..]),
        };
        (head.encode(salt) == *bytes).then_some(head)
    }
}
