//! Turns bytes into UTF-8, and finds their encoding on the way.
//!
//! Unmarked text is taken for UTF-8. If the first byte beyond ASCII is not UTF-8, however late it
//! comes, the text is Windows-1252 provided that it looks Western and holds no UTF-8 further on.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

/// A cause and a remedy, for which the caller knows the line.
pub(super) type Fault = (String, &'static str);

pub(super) struct Decoder {
    inner: encoding_rs::Decoder,
    basis: Basis,
    mark_len: usize,
}

/// Why the text is read in its encoding.
#[derive(Clone, Copy, PartialEq)]
enum Basis {
    Declared,
    OnlyAsciiSoFar,
    SeenUtf8,
    Guessed,
}

impl Decoder {
    /// A byte-order mark wins over the encoding that is named.
    pub(super) fn new(head: &[u8], named: Option<&str>) -> Result<Self> {
        let named = named.map(encoding_by_name).transpose()?;
        let unmarked = named.or_else(|| unmarked_utf16(head)).or_else(|| declared_in_xml(head));
        let known = Encoding::for_bom(head).or(unmarked.map(|found| (found, 0)));
        let (encoding, mark_len) = known.unwrap_or((UTF_8, 0));
        let basis = if known.is_some() { Basis::Declared } else { Basis::OnlyAsciiSoFar };
        Ok(Self { inner: encoding.new_decoder_without_bom_handling(), basis, mark_len })
    }

    /// The encoding's name, unless it is UTF-8.
    pub(super) fn describe(&self) -> Option<String> {
        let guessed = if self.basis == Basis::Guessed { " (a guess; --encoding names another)" } else { "" };
        (self.inner.encoding() != UTF_8).then(|| format!("{}{guessed}", self.inner.encoding().name()))
    }

    /// Appends to `text`, which on a fault ends where the fault is.
    pub(super) fn decode(&mut self, block: &[u8], last: bool, text: &mut String) -> Result<(), Fault> {
        let block = block.get(std::mem::take(&mut self.mark_len)..).unwrap_or_default();
        let start = text.len();
        let outcome = self.convert(block, last, text);
        let Some(zero) = memchr::memchr(0, &text.as_bytes()[start..]) else { return outcome };
        text.truncate(start + zero);
        Err(binary())
    }

    fn convert(&mut self, mut block: &[u8], last: bool, text: &mut String) -> Result<(), Fault> {
        if self.basis == Basis::OnlyAsciiSoFar {
            let (ascii, rest) = block.split_at(Encoding::ascii_valid_up_to(block));
            self.append(ascii, false, text);
            block = rest;
            match rest.utf8_chunks().next() {
                None => return Ok(()),
                Some(chunk) if !chunk.valid().is_empty() => self.basis = Basis::SeenUtf8,
                Some(_) if rest.contains(&0) => return Err(binary()),
                Some(_) => {
                    self.basis = Basis::Guessed;
                    self.inner = WINDOWS_1252.new_decoder_without_bom_handling();
                }
            }
        }
        if self.basis == Basis::Guessed && holds_utf8(block) {
            return Err(mixed());
        }
        if self.basis == Basis::Guessed && !looks_western(block) {
            let cause = "the text is neither UTF-8 nor, by its look, Windows-1252".into();
            return Err((
                cause,
                "save it as UTF-8, or name an edge file's encoding, as in --encoding windows-1251",
            ));
        }
        if self.append(block, last, text) {
            Ok(())
        } else if self.basis == Basis::Declared {
            let cause = format!("the text is not valid {}", self.inner.encoding().name());
            Err((cause, "save the file again as UTF-8, or check --encoding"))
        } else {
            Err(mixed())
        }
    }

    /// Whether all of `block` was valid.
    fn append(&mut self, block: &[u8], last: bool, text: &mut String) -> bool {
        text.reserve(self.inner.max_utf8_buffer_length_without_replacement(block.len()).unwrap_or(0));
        self.inner.decode_to_string_without_replacement(block, text, last).0 == DecoderResult::InputEmpty
    }
}

fn binary() -> Fault {
    ("there is a NUL byte, so this is binary data and not text".into(), "give a text or Parquet file")
}

fn mixed() -> Fault {
    (
        "the text is only in part UTF-8, so its encoding is another or a mix".into(),
        "save it as UTF-8, or name an edge file's --encoding",
    )
}

pub(crate) fn encoding_by_name(name: &str) -> Result<&'static Encoding> {
    let lower = name.to_lowercase();
    // Python's and Windows's names, where the web's differ.
    let label = match lower.replace(['-', '_'], "").as_str() {
        "utf8sig" | "utf8bom" => "utf-8",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "latin1" | "ansi" => "windows-1252",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        _ => &lower,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let remedy = "use a name such as utf-8, utf-16le, windows-1252, shift_jis or gbk";
        Error::invalid(format!("--encoding {name:?} is not known"), remedy)
    })
}

/// The encoding in `<?xml version="1.0" encoding="..."?>`, which can be read only if it extends ASCII.
pub(crate) fn declared_in_xml(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    let name = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(name.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

/// In UTF-16, every other byte of digits and Latin letters is zero.
pub(crate) fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let units = head.as_chunks::<2>().0;
    let is_mostly_text = |unit_from: fn([u8; 2]) -> u16| {
        let count = |wanted: fn(u16) -> bool| units.iter().filter(|&&unit| wanted(unit_from(unit))).count();
        count(|unit| matches!(unit, 0..=8 | 14..=31)) == 0 && 2 * count(|unit| unit < 127) > units.len()
    };
    let little = is_mostly_text(u16::from_le_bytes).then_some(UTF_16LE);
    little.or(is_mostly_text(u16::from_be_bytes).then_some(UTF_16BE))
}

/// Whether there is UTF-8 that Windows-1252 text would hardly form by chance, as "ß“" does.
fn holds_utf8(block: &[u8]) -> bool {
    block.utf8_chunks().any(|chunk| {
        let mut wide = chunk.valid().chars().filter(|c| !c.is_ascii());
        let is_common = |c| matches!(c, '\u{a0}'..='\u{17f}' | '\u{2000}'..='\u{20cf}');
        !chunk.valid().is_ascii() && (wide.clone().any(is_common) || wide.nth(1).is_some())
    })
}

/// Western letters beyond ASCII come singly or in pairs. Other scripts come in runs, or use bytes
/// that Windows-1252 leaves undefined or all but unused.
fn looks_western(block: &[u8]) -> bool {
    let mut high = 0;
    let mut odd = 0;
    for run in block.split(u8::is_ascii) {
        let is_odd = |byte: &u8| matches!(byte, 0x81 | 0x83 | 0x8d | 0x8f | 0x90 | 0x9d);
        let letters = run.iter().filter(|&&byte| byte >= 0xb0).count();
        high += run.len();
        odd += if letters > 3 || run.iter().any(is_odd) { run.len() } else { 0 };
    }
    3 * odd <= high
}
