//! Cuts text into tokens, in any language.
//!
//! A token is a word, or one character of a script that has no spaces. It goes by a hash of its letters,
//! in which letter case, Unicode forms and a final "s" make no difference.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::site::text::{CLOSES, OPENS, SEAM, is_mark};

/// A shorter word that ends in "s" is seldom a plural.
const SHORTEST_PLURAL: usize = 4;

#[derive(Clone)]
pub(super) struct Token {
    pub bytes: Range<usize>,
    pub hash: u64,
    /// Whether it is a character of a script without spaces.
    pub is_glyph: bool,
    /// Whether it may be part of an anchor.
    pub is_open: bool,
    pub before: Gap,
}

/// What lies between a token and the one before.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    /// A hash of its punctuation, in which spaces and hyphens count as none.
    pub punctuation: u64,
    pub is_visible: bool,
    /// Whether it has a mark or a line end, which no anchor may span.
    pub is_barrier: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Letter,
    Glyph,
    /// It belongs to the character before.
    Accent,
    /// A mark, a soft hyphen or the like, which does not end a word.
    Unseen,
    Separator,
}

#[inline]
fn class_of(character: char) -> Class {
    match character {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => Class::Letter,
        SEAM | CLOSES | OPENS | '\u{ad}' | '\u{200c}' | '\u{200d}' | '\u{2060}' => Class::Unseen,
        ..='\u{7f}' => Class::Separator,
        // The later parts of a Hangul syllable, and the voicing of half-width kana.
        '\u{1160}'..='\u{11ff}' | '\u{ff9e}' | '\u{ff9f}' => Class::Accent,
        _ if is_combining_mark(character) => Class::Accent,
        _ if !character.is_alphanumeric() => Class::Separator,
        _ if has_no_spaces(character) => Class::Glyph,
        _ => Class::Letter,
    }
}

/// Thai, Lao, Tibetan, Burmese, Khmer, kana and Han; and Hangul, which joins particles to its words.
fn has_no_spaces(character: char) -> bool {
    matches!(character,
        '\u{e00}'..='\u{11ff}' | '\u{1780}'..='\u{17ff}' | '\u{3005}'..='\u{9fff}' | '\u{ac00}'..='\u{d7ff}'
        | '\u{f900}'..='\u{faff}' | '\u{ff66}'..='\u{ffdc}' | '\u{20000}'..='\u{3ffff}')
        && !matches!(character, '\u{10a0}'..='\u{10ff}') // Georgian
}

/// Japanese spells each loanword in a run of these.
pub(super) fn is_katakana(character: char) -> bool {
    matches!(character, '\u{30a1}'..='\u{30fa}' | '\u{30fc}' | '\u{3099}' | '\u{309a}' | '\u{ff66}'..='\u{ff9f}')
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    position: usize,
    is_open: bool,
    letters: String,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, position: 0, is_open: true, letters: String::new() }
    }

    #[inline]
    fn peek(&self) -> Option<char> {
        self.text[self.position..].chars().next()
    }

    #[inline]
    fn heed(&mut self, character: char) {
        match character {
            CLOSES => self.is_open = false,
            OPENS | '\n' => self.is_open = true,
            _ => {}
        }
    }

    /// Moves to the next token, if there is one, and tells whether that is a glyph.
    #[inline]
    fn cross_gap(&mut self) -> Option<(Gap, bool)> {
        let mut gap = Gap::default();
        loop {
            let character = self.peek()?;
            let class = class_of(character);
            match (class, character) {
                (Class::Letter | Class::Glyph, _) => return Some((gap, class == Class::Glyph)),
                (Class::Unseen | Class::Accent, _) | (_, ' ' | '-' | '\u{2010}' | '\u{2011}') => {}
                (_, '\u{2019}') => gap.punctuation = combine(gap.punctuation, '\''.into()),
                _ if character.is_whitespace() => {}
                _ => gap.punctuation = combine(gap.punctuation, character.into()),
            }
            gap.is_visible |= class == Class::Separator;
            gap.is_barrier |= character == '\n' || is_mark(character);
            self.heed(character);
            self.position += character.len_utf8();
        }
    }

    /// Moves to the end of the token, and gathers its letters.
    #[inline]
    fn cross_token(&mut self, is_glyph: bool) {
        let rest = &self.text[self.position..];
        let plain = rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
        self.letters.clear();
        self.letters.push_str(&rest[..plain]);
        let mut len = plain;
        for (at, character) in rest[plain..].char_indices() {
            match class_of(character) {
                Class::Unseen => continue,
                Class::Glyph if self.letters.is_empty() => {}
                Class::Letter if !is_glyph => {}
                Class::Accent => {}
                _ => break,
            }
            self.letters.push(character);
            len = plain + at + character.len_utf8();
        }
        self.position += len;
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let (before, is_glyph) = self.cross_gap()?;
        let start = self.position;
        self.cross_token(is_glyph);
        let mut is_open = self.is_open;
        if self.letters.len() < self.position - start {
            for mark in self.text[start..self.position].chars().filter(|&character| is_mark(character)) {
                is_open = false;
                self.heed(mark);
            }
        }
        Some(Token {
            bytes: start..self.position,
            hash: hash_of(&mut self.letters),
            is_glyph,
            is_open,
            before,
        })
    }
}

#[inline]
fn hash_of(letters: &mut String) -> u64 {
    if letters.is_ascii() {
        letters.make_ascii_lowercase();
    } else {
        // By way of capitals, ß meets ss, ς meets σ and ı meets i.
        let small = letters.nfkd().flat_map(char::to_lowercase);
        let folded = small.flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        *letters = folded.collect::<String>().replace("i\u{307}", "i");
    }
    let is_plural = letters.len() >= SHORTEST_PLURAL && letters.ends_with('s') && !letters.ends_with("ss");
    xxh3_64(&letters.as_bytes()[..letters.len() - usize::from(is_plural)])
}

#[inline]
pub(super) fn combine(first: u64, second: u64) -> u64 {
    xxh3_64_with_seed(&second.to_le_bytes(), first)
}

/// What likeness counts: a word, or two glyphs in a row.
pub(super) struct Word {
    pub bytes: Range<usize>,
    pub hash: u64,
    /// Whether it is a glyph with no other beside it.
    pub is_lone_glyph: bool,
}

pub(super) fn each_word(text: &str, mut visit: impl FnMut(Word)) {
    let mut tokens = Tokens::new(text).peekable();
    let mut is_paired = false;
    while let Some(Token { bytes, hash, is_glyph, .. }) = tokens.next() {
        let next = tokens.peek().filter(|next| is_glyph && next.is_glyph && !next.before.is_visible);
        match next {
            Some(next) => visit(Word {
                bytes: bytes.start..next.bytes.end,
                hash: combine(hash, next.hash),
                is_lone_glyph: false,
            }),
            None if is_paired => {}
            None => visit(Word { bytes, hash, is_lone_glyph: is_glyph }),
        }
        is_paired = next.is_some();
    }
}

/// A map whose keys are hashes or terms' numbers, and need little mixing.
pub(super) type NumberMap<V> = HashMap<u64, V, BuildHasherDefault<NumberHasher>>;

#[derive(Default)]
pub(super) struct NumberHasher(u64);

impl Hasher for NumberHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_64_with_seed(bytes, self.0);
    }

    #[inline]
    fn write_u64(&mut self, number: u64) {
        self.0 = (number ^ number >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
