//! Percent-encoding, and the forms of Unicode.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A byte of an address, and whether it was written as an escape.
struct Octet {
    byte: u8,
    is_escaped: bool,
}

fn octets(text: &str) -> impl Iterator<Item = Octet> {
    let mut rest = text.as_bytes();
    std::iter::from_fn(move || {
        let (&first, after) = rest.split_first()?;
        let digit = |at: usize| char::from(*after.get(at)?).to_digit(16);
        if first == b'%'
            && let Some((high, low)) = digit(0).zip(digit(1))
        {
            rest = &after[2..];
            return Some(Octet { byte: (16 * high + low) as u8, is_escaped: true });
        }
        rest = after;
        Some(Octet { byte: first, is_escaped: false })
    })
}

fn is_unreserved(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~')
}

/// These may mean something else when they are escaped, so both forms stay.
fn is_reserved(byte: u8) -> bool {
    matches!(byte, b'/' | b':' | b'?' | b'@' | b'[' | b']' | b'!' | b'$' | b'&'..=b',' | b';' | b'=')
}

fn push_escape(text: &mut String, byte: u8) {
    let _ = write!(text, "%{byte:02X}");
}

/// Appends a path or query with no needless escapes, none missing, and all in upper case.
pub(super) fn push_normal(normal: &mut String, text: &str) {
    if text.bytes().all(|byte| is_unreserved(byte) || is_reserved(byte)) {
        return normal.push_str(text);
    }
    for Octet { byte, is_escaped } in octets(text) {
        if is_unreserved(byte) || (is_reserved(byte) && !is_escaped) {
            normal.push(byte.into());
        } else {
            push_escape(normal, byte);
        }
    }
}

/// Undoes all escapes but those of `kept`. Bytes that are no UTF-8 stay escaped.
fn unescape_except<'a>(text: &'a str, kept: &[u8]) -> Cow<'a, str> {
    if !text.contains('%') {
        return text.into();
    }
    let mut bytes = Vec::with_capacity(text.len());
    for Octet { byte, is_escaped } in octets(text) {
        // A tool that decodes addresses leaves a bare `%` of "%25".
        if kept.contains(&byte) && (is_escaped || byte == b'%') {
            bytes.extend(format!("%{byte:02X}").bytes());
        } else {
            bytes.push(byte);
        }
    }
    escape_invalid(&bytes).into()
}

/// Text for any bytes, such as a file's name, with escapes for those that are no UTF-8.
pub(in crate::site) fn escape_invalid(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        chunk.invalid().iter().for_each(|&byte| push_escape(&mut text, byte));
    }
    text
}

/// Whether text starts with an escape that [`escape_invalid`] might have written.
pub(in crate::site) fn starts_with_stray_byte(text: &str) -> bool {
    octets(text).next().is_some_and(|first| first.is_escaped && !first.byte.is_ascii())
}

/// The bytes that [`escape_invalid`] made this text of.
pub(in crate::site) fn with_stray_bytes(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let is_stray = starts_with_stray_byte(rest);
        let (piece, after) = rest.split_at(if is_stray { "%XX".len() } else { first.len_utf8() });
        bytes.extend(octets(piece).map(|octet| octet.byte));
        rest = after;
    }
    bytes
}

/// An address as reports spell it: only the escapes that would change its parts are left.
pub(crate) fn unescape_loosely(text: &str) -> Cow<'_, str> {
    unescape_except(text, b"/?#&=%")
}

/// The text that was escaped, as a server reads it to find a file.
pub(in crate::site) fn unescape(text: &str) -> Cow<'_, str> {
    unescape_except(text, b"")
}

/// A file's path as the path of an address.
pub(in crate::site) fn escape_path(path: &str) -> String {
    path.replace('%', "%25").replace('#', "%23").replace('?', "%3F").replace('\\', "%5C")
}

/// Unicode's composed form. macOS keeps the accents in file names apart from their letters.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect::<String>().into() }
}
