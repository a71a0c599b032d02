//! Finds phrases in running text, any number of them in one pass.

use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::tokens::{NumberMap, Token, Tokens, combine, is_katakana};
use crate::site::text::is_mark;

const MOST_TOKENS: usize = 32;
/// An excerpt must hold it with room to spare.
const LONGEST_MENTION: usize = 200;
/// With fewer, as in "a" or "C", a phrase is mostly found by accident. A glyph takes three.
const LEAST_BYTES: usize = 4;
const LEAST_ASCII_BYTES: usize = 2;

/// A phrase, whatever its letter case, spaces and hyphens.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct PhraseKey {
    pub hash: u64,
    last_token: u64,
    pub tokens: u8,
}

impl PhraseKey {
    /// `None` if the text is too short or too long to be sought.
    pub(super) fn of(text: &str) -> Option<Self> {
        let tokens: VecDeque<Token> = Tokens::new(text).take(MOST_TOKENS + 1).collect();
        let last = tokens.back()?;
        let span = &text[tokens[0].bytes.start..last.bytes.end];
        let least = if span.is_ascii() { LEAST_ASCII_BYTES } else { LEAST_BYTES };
        let key = Self { hash: endings(&tokens).last()?, last_token: last.hash, tokens: tokens.len() as u8 };
        (tokens.len() <= MOST_TOKENS && span.len() >= least).then_some(key)
    }
}

/// The hashes of the last token, of the last two, and so on.
fn endings(tokens: &VecDeque<Token>) -> impl Iterator<Item = u64> {
    tokens.iter().rev().scan(0, |later, token| {
        let hash = combine(*later, token.hash);
        *later = hash ^ token.before.punctuation;
        Some(hash)
    })
}

/// Phrases to look for, numbered in the order in which they were first added.
#[derive(Default)]
pub(super) struct PhraseBook {
    numbers: NumberMap<u32>,
    /// For each token that ends a phrase, the most tokens of such a phrase.
    longest: NumberMap<u8>,
}

impl PhraseBook {
    pub(super) fn add(&mut self, key: PhraseKey) -> usize {
        let longest = self.longest.entry(key.last_token).or_default();
        *longest = key.tokens.max(*longest);
        let next = self.numbers.len() as u32;
        *self.numbers.entry(key.hash).or_insert(next) as usize
    }

    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Shows the number and the bytes of each mention that could become a link, in the order of their ends.
    pub(super) fn find(&self, text: &str, mut visit: impl FnMut(usize, Range<usize>)) {
        let mut recent = VecDeque::with_capacity(MOST_TOKENS);
        for token in Tokens::new(text) {
            if token.before.is_barrier || !token.is_open {
                recent.clear();
            }
            if !token.is_open {
                continue;
            }
            if recent.len() == MOST_TOKENS {
                recent.pop_front();
            }
            let longest = self.longest.get(&token.hash);
            let end = token.bytes.end;
            recent.push_back(token);
            let Some(&longest) = longest else { continue };
            for (hash, first) in endings(&recent).zip(recent.iter().rev()).take(longest.into()) {
                let bytes = first.bytes.start..end;
                if let Some(&number) = self.numbers.get(&hash)
                    && stands_alone(text, &bytes)
                {
                    visit(number as usize, bytes);
                }
            }
        }
    }
}

/// Whether these bytes are no part of something longer, such as "box-kite", a path or a loanword.
fn stands_alone(text: &str, bytes: &Range<usize>) -> bool {
    let mention = &text[bytes.clone()];
    let goes_on = |edge: Option<char>, outward: &mut dyn Iterator<Item = char>| {
        let mut outward = outward.filter(|&character| !is_mark(character));
        match outward.next() {
            Some('-' | '.' | '/' | '\\' | '@' | '=') => outward.next().is_some_and(char::is_alphanumeric),
            beside => beside.is_some_and(is_katakana) && edge.is_some_and(is_katakana),
        }
    };
    let before = &text[..bytes.start];
    mention.len() <= LONGEST_MENTION
        && !before.ends_with(['/', '\\', '@', '$', '#', '%'])
        && !goes_on(mention.chars().next(), &mut before.chars().rev())
        && !goes_on(mention.chars().next_back(), &mut text[bytes.end..].chars())
}
