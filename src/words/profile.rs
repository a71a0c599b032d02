//! What sources are compared with: a target's heaviest terms, and the phrases that name it.

use serde::{Deserialize, Serialize};

use super::document::{Document, DocumentReader, lease_to_count};
use super::phrases::PhraseKey;
use super::terms::{frequency, is_telling, rarity};
use super::titles::{name_of, own_part, parts};
use super::tokens::each_word;
use super::vocabulary::Vocabulary;
use crate::error::Result;
use crate::resources::{KIB, Resources};
use crate::site::text::{LONGEST_TEXT, PageText};
use crate::store::{Node, Words};

/// More find hidden links no better.
const MOST_TERMS: usize = 256;
pub(super) const MOST_PHRASES: usize = 8;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct WeightedTerm {
    pub hash: u64,
    pub number: u32,
    /// How many nodes have it.
    pub pages: u32,
    /// What it adds to a cosine, before the source's own frequency and scale.
    pub weight: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Phrase {
    pub key: PhraseKey,
    /// The links to the target that have these words, and one more for a name or an alias.
    pub links: u32,
    pub is_name: bool,
    /// Every mention has these terms. The rarest is first.
    pub terms: Vec<u32>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Profile {
    /// The heaviest first.
    pub(super) terms: Vec<WeightedTerm>,
    pub(super) phrases: Vec<Phrase>,
    /// The different words of its body that its name and anchors lack.
    pub(super) body_words: u32,
}

impl Profile {
    /// What one takes in memory at most.
    pub(crate) const MOST_BYTES: usize = 12 * KIB;

    /// Of a page that is not in the store.
    pub(crate) fn of_draft(words: &Words, resources: &Resources, draft: PageText<'_>) -> Result<Self> {
        let is_shared = |_, part: &str| words.info.shared_title_parts.iter().any(|shared| shared == part);
        let title = own_part(draft.title, is_shared);
        let document = Document { title, aliases: draft.aliases, body: draft.body, ..Document::default() };
        Self::of_document(words, resources, &document, true)
    }

    /// Of a new node that is like these, which ascend. It has their words, and no name.
    pub(crate) fn of_likes(words: &Words, resources: &Resources, likes: &[Node]) -> Result<Self> {
        let mut documents = DocumentReader::new(words, resources)?;
        let _lease = resources.lease(
            LONGEST_TEXT.min(likes.len() * 4 * words.texts.longest_block()),
            "the words of the targets",
        )?;
        let mut body = String::new();
        for &node in likes {
            let own: Vec<&str> = documents.get(node)?.fields().map(|(text, _)| text).collect();
            let own = own.join("\n");
            body.push_str(&own[..own.floor_char_boundary(LONGEST_TEXT / likes.len())]);
            body.push('\n');
        }
        let profile =
            Self::of_document(words, resources, &Document { body: &body, ..Document::default() }, true)?;
        Ok(Self { body_words: 0, ..profile })
    }

    pub(crate) fn of_node(words: &Words, resources: &Resources, node: Node) -> Result<Self> {
        Self::of_document(words, resources, &DocumentReader::new(words, resources)?.get(node)?, false)
    }

    fn of_document(
        words: &Words,
        resources: &Resources,
        document: &Document<'_>,
        is_new: bool,
    ) -> Result<Self> {
        let _lease = lease_to_count(resources, document.body.len())?;
        let sketch = Sketch::of(document, is_new);
        let vocabulary = Vocabulary::look_up(words, resources, sketch.hashes().collect())?;
        Ok(sketch.finish(&vocabulary, words.info.pages))
    }

    /// Whether no other node has any of its telling words.
    pub(crate) fn is_empty(&self) -> bool {
        self.terms.is_empty()
    }

    /// What it takes in memory, with its part of a scanner.
    pub(super) fn scanning_bytes(&self) -> usize {
        let phrases = self.phrases.iter().map(|phrase| 256 + size_of_val(&phrase.terms[..]));
        256 + 80 * self.terms.len() + phrases.sum::<usize>()
    }
}

/// A profile whose words are yet to be looked up.
pub(super) struct Sketch {
    /// Each word's hash and count.
    counts: Vec<(u64, u32)>,
    phrases: Vec<SketchedPhrase>,
    body_words: u32,
    /// Whether the store's counts of pages leave it out.
    is_new: bool,
}

struct SketchedPhrase {
    key: PhraseKey,
    links: u32,
    is_name: bool,
    hashes: Vec<u64>,
}

impl Sketch {
    pub(super) fn of(document: &Document<'_>, is_new: bool) -> Self {
        let counts: Vec<(u64, u32)> = document.count_words(&mut Vec::new()).collect();
        let other_words = Document { body: "", ..document.clone() }.count_words(&mut Vec::new()).count();
        let body_words = (counts.len() - other_words) as u32;
        let mut sketch = Self { counts, phrases: Vec::new(), body_words, is_new };
        let name = document.name();
        for name in [name].into_iter().chain(document.aliases.lines().take(MOST_PHRASES / 2 - 1)) {
            sketch.add_phrase(name, 1, true);
        }
        for anchor in &document.anchors {
            sketch.add_phrase(anchor.words, anchor.links, false);
        }
        if let [first, _, ..] = &parts(name)[..] {
            sketch.add_phrase(name_of(&name[first.clone()]), 1, false);
        }
        sketch
    }

    fn add_phrase(&mut self, text: &str, links: u32, is_name: bool) {
        let Some(key) = PhraseKey::of(text).filter(|_| text.contains(char::is_alphabetic)) else { return };
        if let Some(known) = self.phrases.iter_mut().find(|phrase| phrase.key == key) {
            known.links = known.links.saturating_add(links);
        } else if self.phrases.len() < MOST_PHRASES {
            let mut hashes = Vec::new();
            each_word(text, |word| {
                if !word.is_lone_glyph {
                    hashes.push(word.hash);
                }
            });
            self.phrases.push(SketchedPhrase { key, links, is_name, hashes });
        }
    }

    /// What it takes in memory, with its part of a lookup.
    pub(super) fn bytes(&self) -> usize {
        KIB + 40 * self.counts.len()
    }

    /// The words of its phrases are among them.
    pub(super) fn hashes(&self) -> impl Iterator<Item = u64> {
        self.counts.iter().map(|&(hash, _)| hash)
    }

    pub(super) fn finish(self, vocabulary: &Vocabulary, stored_pages: u64) -> Profile {
        let unstored = u64::from(self.is_new);
        let mut terms = Vec::new();
        let mut squares = 0.0;
        for &(hash, count) in &self.counts {
            let known = vocabulary.get(hash);
            let pages = known.map_or(0, |term| u64::from(term.pages)) + unstored;
            let rarity = rarity(pages.max(1), stored_pages + unstored);
            let weight = frequency(count) * rarity;
            squares += weight * weight;
            if let Some(known) = known.filter(|_| pages > 1 && rarity > 0.0) {
                let term = WeightedTerm { hash, number: known.number, pages: known.pages, weight: 0.0 };
                terms.push((weight, rarity, term));
            }
        }
        terms.sort_by(|a, b| b.0.total_cmp(&a.0));
        terms.truncate(MOST_TERMS);
        let scaled = |(weight, rarity, term): (f64, f64, WeightedTerm)| WeightedTerm {
            weight: (weight * rarity / f64::sqrt(squares)) as f32,
            ..term
        };
        let phrases = self.phrases.into_iter().filter_map(|phrase| phrase.finish(vocabulary, stored_pages));
        Profile {
            terms: terms.into_iter().map(scaled).collect(),
            phrases: phrases.collect(),
            body_words: self.body_words,
        }
    }
}

impl SketchedPhrase {
    /// `None` if no node has one of its words, or if they are all as common as in "this section".
    fn finish(self, vocabulary: &Vocabulary, all_pages: u64) -> Option<Phrase> {
        let mut terms = self.hashes.iter().map(|&hash| vocabulary.get(hash)).collect::<Option<Vec<_>>>()?;
        terms.sort_unstable_by_key(|term| (term.pages, term.number));
        if !(self.is_name || is_telling(terms.first()?.pages, all_pages)) {
            return None;
        }
        let terms: Vec<u32> = terms.into_iter().map(|term| term.number).collect();
        (!terms.is_empty()).then_some(Phrase {
            key: self.key,
            links: self.links,
            is_name: self.is_name,
            terms,
        })
    }
}
