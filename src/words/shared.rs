//! The words that tie a source to a target, and the source's sentence that has the most of them.

use std::ops::Range;

use super::document::Document;
use super::excerpt::sentences;
use super::profile::Profile;
use super::terms::frequency;
use super::tokens::{NumberMap, Word, each_word, is_katakana};
use crate::site::text::without_marks;

const MOST_WORDS: usize = 5;
/// A word that ties the two less than this share of the best one is not worth showing.
const LEAST_SHARE: f64 = 0.1;
const LONGEST_WORD: usize = 60;

pub(super) struct Overlap {
    /// As the source spells them, the strongest tie first.
    pub words: Vec<String>,
    /// In the body: the heaviest word of the closest sentence.
    pub closest: Option<Range<usize>>,
}

/// What the source has of one of the target's terms.
#[derive(Clone, Default)]
struct Tally<'a> {
    count: u32,
    spelling: &'a str,
    /// The number, from 1, of the last sentence that had it.
    sentence: usize,
}

impl Overlap {
    pub(super) fn of(source: &Document<'_>, target: &Profile) -> Self {
        let places: NumberMap<usize> = target.terms.iter().map(|term| term.hash).zip(0..).collect();
        let weight_at = |place: usize| f64::from(target.terms[place].weight);
        let mut tallies = vec![Tally::default(); target.terms.len()];
        let mut closest = None;
        let mut closest_weight = 0.0;
        for (sentence, bytes) in (1..).zip(sentences(source.body)) {
            let text = &source.body[bytes.clone()];
            let mut sentence_weight = 0.0;
            let mut words = 0_u32;
            let mut heaviest: Option<(usize, Range<usize>)> = None;
            each_word(text, |word| {
                words += 1;
                let Some(&place) = places.get(&word.hash) else { return };
                tallies[place].add(text, &word, 1);
                if std::mem::replace(&mut tallies[place].sentence, sentence) != sentence {
                    sentence_weight += weight_at(place);
                }
                if heaviest.as_ref().is_none_or(|(best, _)| place < *best) {
                    heaviest = Some((place, bytes.start + word.bytes.start..bytes.start + word.bytes.end));
                }
            });
            sentence_weight *= readability(words);
            if sentence_weight > closest_weight {
                closest_weight = sentence_weight;
                closest = heaviest.map(|(_, bytes)| bytes);
            }
        }
        for (text, times) in (Document { body: "", ..source.clone() }).fields() {
            each_word(text, |word| {
                if let Some(&place) = places.get(&word.hash) {
                    tallies[place].add(text, &word, times as u32);
                }
            });
        }
        let tie = |(place, tally): (usize, &Tally<'_>)| {
            (weight_at(place) * frequency(tally.count), without_marks(tally.spelling))
        };
        let ties = tallies.iter().enumerate().filter(|(_, tally)| tally.count > 0).map(tie);
        Self { words: strongest(ties.collect()), closest }
    }
}

/// A heading or a table's cell is no sentence to put a link in, and a long list has every word.
fn readability(words: u32) -> f64 {
    const USUAL: std::ops::RangeInclusive<f64> = 8.0..=50.0;
    let words = f64::from(words.max(1));
    (words / USUAL.start()).min(USUAL.end() / words).min(1.0)
}

impl<'a> Tally<'a> {
    fn add(&mut self, text: &'a str, word: &Word, times: u32) {
        self.count += times;
        // A capital may only mark the start of a sentence.
        if self.spelling.is_empty() || self.spelling.starts_with(char::is_uppercase) {
            self.spelling = whole_word(text, word.bytes.clone());
        }
    }
}

/// Two katakana are only a piece of their word.
fn whole_word(text: &str, bytes: Range<usize>) -> &str {
    if !text[bytes.clone()].chars().all(is_katakana) {
        return &text[bytes];
    }
    let before = text[..bytes.start].chars().rev().take(LONGEST_WORD).take_while(|&kana| is_katakana(kana));
    let after = text[bytes.end..].chars().take(LONGEST_WORD).take_while(|&kana| is_katakana(kana));
    &text[bytes.start - before.map(char::len_utf8).sum::<usize>()
        ..bytes.end + after.map(char::len_utf8).sum::<usize>()]
}

fn strongest(mut ties: Vec<(f64, String)>) -> Vec<String> {
    // A number says little to a reader, and a pair with a Japanese ending or particle is no word.
    let is_hiragana = |character| matches!(character, '\u{3041}'..='\u{309f}');
    let is_word = |word: &str| word.contains(char::is_alphabetic) && !word.contains(is_hiragana);
    ties.retain(|(_, word)| word.len() <= LONGEST_WORD);
    if ties.iter().any(|(_, word)| is_word(word)) {
        ties.retain(|(_, word)| is_word(word));
    }
    ties.sort_by(|a, b| b.0.total_cmp(&a.0));
    let least = ties.first().map_or(0.0, |(tie, _)| tie * LEAST_SHARE);
    let mut words = Vec::new();
    for (_, word) in ties.into_iter().take_while(|(tie, _)| *tie >= least) {
        if words.len() < MOST_WORDS && !words.contains(&word) {
            words.push(word);
        }
    }
    words
}
