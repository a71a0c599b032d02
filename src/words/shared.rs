//! The words that tie a source to a target, and the source's sentence that has the most of them.

use std::ops::Range;

use super::document::Document;
use super::excerpt::sentences;
use super::profile::Profile;
use super::terms::{frequency, is_telling};
use super::tokens::{NumberMap, Word, each_word, is_katakana};
use crate::site::text::{CLOSES, OPENS, without_marks};

const MOST_WORDS: usize = 5;
/// A word that ties the two less than this share of the best one is not worth showing.
const LEAST_SHARE: f64 = 0.1;
/// What a heading or a line of code counts beside running text.
const CLOSED_SHARE: f64 = 0.1;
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
    pub(super) fn of(source: &Document<'_>, target: &Profile, all_pages: u64) -> Self {
        let places: NumberMap<usize> = target.terms.iter().map(|term| term.hash).zip(0..).collect();
        let weight_at = |place: usize| f64::from(target.terms[place].weight);
        let mut tallies = vec![Tally::default(); target.terms.len()];
        let mut closest = None;
        let mut closest_weight = 0.0;
        let mut is_open = true;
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
            let is_running_text = (is_open && !text.starts_with(CLOSES)) || text.contains(OPENS);
            is_open =
                text.rmatches([CLOSES, OPENS, '\n']).next().map_or(is_open, |mark| !mark.starts_with(CLOSES));
            sentence_weight *= readability(words) * if is_running_text { 1.0 } else { CLOSED_SHARE };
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
        let tie = |(place, tally): (usize, &Tally<'_>)| Tie {
            weight: weight_at(place) * frequency(tally.count),
            word: without_marks(tally.spelling),
            is_rare: is_telling(target.terms[place].pages, all_pages),
        };
        let ties = tallies.iter().enumerate().filter(|(_, tally)| tally.count > 0).map(tie);
        Self { words: strongest(ties.collect()), closest }
    }
}

/// A table's cell is no sentence to put a link in, and a long list has every word.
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

/// A pair with katakana has only a piece of their word.
fn whole_word(text: &str, bytes: Range<usize>) -> &str {
    if !text[bytes.clone()].contains(is_katakana) {
        return &text[bytes];
    }
    let run_len = |characters: &mut dyn Iterator<Item = char>| -> usize {
        characters.take(LONGEST_WORD).take_while(|&kana| is_katakana(kana)).map(char::len_utf8).sum()
    };
    let first_kana = bytes.start + text[bytes].find(is_katakana).unwrap_or(0);
    let before = run_len(&mut text[..first_kana].chars().rev());
    let after = run_len(&mut text[first_kana..].chars());
    &text[first_kana - before..first_kana + after]
}

struct Tie {
    weight: f64,
    word: String,
    is_rare: bool,
}

impl Tie {
    /// A number or a very short word says little to a reader, and a pair with a Japanese ending or particle is no word.
    fn says_something(&self) -> bool {
        let is_hiragana = |character| matches!(character, '\u{3041}'..='\u{309f}');
        let Self { word, is_rare, .. } = self;
        *is_rare
            && (word.len() > 2 || word.bytes().filter(u8::is_ascii_uppercase).count() == 2)
            && word.contains(char::is_alphabetic)
            && !word.contains(is_hiragana)
    }
}

fn strongest(mut ties: Vec<Tie>) -> Vec<String> {
    ties.retain(|tie| tie.word.len() <= LONGEST_WORD);
    if ties.iter().any(Tie::says_something) {
        ties.retain(Tie::says_something);
    }
    ties.sort_by(|a, b| b.weight.total_cmp(&a.weight).then(b.word.len().cmp(&a.word.len())));
    let least = ties.first().map_or(0.0, |tie| tie.weight * LEAST_SHARE);
    let mut words = Vec::new();
    for Tie { word, .. } in ties.into_iter().take_while(|tie| tie.weight >= least) {
        if words.len() < MOST_WORDS && !words.contains(&word) {
            words.push(word);
        }
    }
    words
}
