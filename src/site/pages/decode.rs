//! Finds a page's encoding as a browser does, and turns the page into UTF-8.

use encoding_rs::{CoderResult, Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::html::declared_encoding;
use super::markup::Markup;
use crate::files::{declared_in_xml, unmarked_utf16};
use crate::resources::KIB;

const HEAD_BYTES: usize = KIB;
/// The start of an image or an archive has more.
const MOST_STRAY_ZEROS: usize = 2;
/// ISO-2022-JP is the one encoding that is written in ASCII without being it.
const ESCAPE: u8 = 0x1b;
/// Makes ISO-2022-JP read ASCII. Its other escapes have the same length.
const TO_ASCII: &[u8] = b"\x1b(B";

/// What is known of the encoding from outside the page.
#[derive(Clone, Copy, Default)]
pub(super) struct Hints {
    /// What its server said, which only a byte-order mark overrules.
    pub served: Option<&'static Encoding>,
    /// What the user named, for pages that declare none and are not UTF-8.
    pub fallback: Option<&'static Encoding>,
}

pub(super) struct Detected {
    encoding: &'static Encoding,
    pub is_guess: bool,
}

impl Detected {
    /// `None` if the bytes are not text.
    pub(super) fn of(bytes: &[u8], markup: Markup, hints: Hints) -> Option<Self> {
        let head = &bytes[..bytes.len().min(HEAD_BYTES)];
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
        let known = marked.or(hints.served).or_else(|| unmarked_utf16(head));
        let zeros = head.iter().filter(|&&byte| byte == 0).count();
        if zeros > MOST_STRAY_ZEROS && known.is_none_or(Encoding::is_ascii_compatible) {
            return None;
        }
        let is_plain = || bytes.is_ascii() && memchr::memchr(ESCAPE, bytes).is_none();
        let declared = || match markup {
            Markup::Html if !is_plain() => declared_encoding(bytes).or_else(|| declared_in_xml(head)),
            _ => None,
        };
        let known =
            known.or_else(declared).or_else(|| is_mostly_utf8(bytes).then_some(UTF_8)).or(hints.fallback);
        Some(Self { encoding: known.unwrap_or(WINDOWS_1252), is_guess: known.is_none() })
    }

    /// The page, if it can stay as it is.
    pub(super) fn unchanged(&self, mut bytes: Vec<u8>) -> Result<String, Vec<u8>> {
        if self.encoding != UTF_8 {
            return Err(bytes);
        }
        bytes.drain(..mark_len(&bytes));
        String::from_utf8(bytes).map_err(|error| error.into_bytes())
    }

    /// Like [`Self::unchanged`], for bytes that are borrowed.
    pub(super) fn as_it_is<'a>(&self, bytes: &'a [u8]) -> Option<&'a str> {
        if self.encoding == UTF_8 { str::from_utf8(&bytes[mark_len(bytes)..]).ok() } else { None }
    }

    /// Turns ascending offsets in the decoded page into offsets in its bytes.
    pub(super) fn move_to_bytes<'a>(&self, bytes: &[u8], offsets: impl Iterator<Item = &'a mut usize>) {
        let mut read = mark_len(bytes);
        if self.as_it_is(bytes).is_some() {
            return offsets.for_each(|offset| *offset += read);
        }
        let mut decoder = self.encoding.new_decoder_without_bom_handling();
        let mut written = 0;
        for offset in offsets {
            while written < *offset && read < bytes.len() {
                written += decoder.decode_to_utf8(&bytes[read..=read], &mut [0; 32], false).2;
                read += 1;
            }
            // A broken character shows only at the byte after it.
            *offset = read - usize::from(written > *offset);
        }
    }

    /// The bytes that read as `text` when they are inserted at `at`, if the encoding has its letters.
    pub(super) fn encode_at(&self, bytes: &[u8], at: usize, text: &str) -> Option<Vec<u8>> {
        if self.encoding == UTF_16LE || self.encoding == UTF_16BE {
            let unit_bytes = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Some(text.encode_utf16().flat_map(unit_bytes).collect());
        }
        let (encoded, _, lacks_letters) = self.encoding.encode(text);
        if self.encoding != ISO_2022_JP {
            return (!lacks_letters).then(|| encoded.into());
        }
        let last_escape =
            memchr::memrchr(ESCAPE, &bytes[..at]).and_then(|start| bytes[start..].get(..TO_ASCII.len()));
        let (enter, leave) = match last_escape.filter(|&escape| escape != TO_ASCII) {
            None => (&[][..], &[][..]),
            // Two escapes in a row are an error.
            Some(_) if bytes.get(at) == Some(&ESCAPE) => (TO_ASCII, &[][..]),
            Some(escape) => (TO_ASCII, escape),
        };
        text.is_ascii().then(|| [enter, text.as_bytes(), leave].concat())
    }

    /// The page with U+FFFD for what is not valid, unless that is longer than `limit`.
    pub(super) fn convert(&self, bytes: &[u8], limit: usize) -> Option<String> {
        let mut decoder = self.encoding.new_decoder_with_bom_removal();
        // The decoder needs room for one more character than it writes.
        let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len())?.min(limit + 8));
        let (outcome, ..) = decoder.decode_to_string(bytes, &mut text, true);
        text.shrink_to_fit();
        (outcome == CoderResult::InputEmpty && text.len() <= limit).then_some(text)
    }
}

fn mark_len(bytes: &[u8]) -> usize {
    Encoding::for_bom(bytes).map_or(0, |(_, len)| len)
}

/// A stray byte, as where a generator cut a summary, does not make a page Windows-1252.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() {
        return true;
    }
    let mut wide = 0;
    let mut broken = 0;
    for chunk in bytes.utf8_chunks() {
        wide += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += chunk.invalid().len();
    }
    wide > 2 * broken
}
