//! Says where in its source each link goes.

use std::cmp::Reverse;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::document::DocumentReader;
use super::excerpt::Excerpt;
use super::judge::Judge;
use super::phrases::PhraseBook;
use super::profile::Profile;
use super::shared::Overlap;
use super::tokens::Tokens;
use crate::error::Result;
use crate::resources::{Lease, Resources};
use crate::site::text::Spot;
use crate::store::{Node, Words};

/// Of each phrase, only so many mentions are considered.
const MOST_MENTIONS: usize = 16;
/// With fewer bytes around it, a mention is more likely a caption or a table's cell than in a sentence.
const LEAST_CONTEXT: usize = 20;
/// The copies of a sentence that an excerpt is cut from, where one sentence is the whole text.
const COPIES: usize = 3;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Placement {
    pub anchor: Option<String>,
    pub excerpt: Option<String>,
    pub shared_words: Vec<String>,
    pub spot: Option<Spot>,
}

impl Placement {
    /// What one takes as a record, at most.
    pub(crate) const MOST_BYTES: usize = 2200;

    /// What its texts take in memory.
    pub(crate) fn bytes(&self) -> usize {
        let texts = self.anchor.iter().chain(&self.excerpt).chain(&self.shared_words);
        texts.map(|text| text.capacity() + 2 * size_of::<String>()).sum()
    }
}

pub(crate) struct Placer<'a> {
    documents: DocumentReader<'a>,
    all_pages: u64,
    _lease: Lease,
}

/// A way to anchor one of a source's links.
struct Claim {
    link: usize,
    /// The phrase's number in the book.
    phrase: usize,
    tokens: u8,
    strength: f32,
    is_name: bool,
}

impl<'a> Placer<'a> {
    pub(crate) fn new(words: &'a Words, resources: &'a Resources) -> Result<Self> {
        Ok(Self {
            documents: DocumentReader::new(words, resources)?,
            all_pages: words.info.pages,
            _lease: resources.lease(COPIES * words.texts.longest_block(), "the text of a page")?,
        })
    }

    /// Places the links from one source to `targets`. Where two want the same words, the earlier has them.
    pub(crate) fn place(&mut self, source: Node, targets: &[(&Profile, Judge)]) -> Result<Vec<Placement>> {
        let document = self.documents.get(source)?;
        let body = document.body;
        let placement = |(&(profile, _), anchor): (&(&Profile, Judge), Option<Range<usize>>)| {
            let Overlap { words, closest } = Overlap::of(&document, profile, self.all_pages);
            let first_word = || Tokens::new(body).next().map(|token| token.bytes);
            let focus = anchor.clone().or(closest).or_else(first_word);
            let excerpt = focus.map(|focus| Excerpt::around(body, focus));
            let spot =
                anchor.as_ref().zip(excerpt.as_ref()).map(|(anchor, excerpt)| spot_of(body, anchor, excerpt));
            Placement {
                anchor: anchor.map(|bytes| body[bytes].into()),
                excerpt: excerpt.map(|excerpt| excerpt.text),
                shared_words: words,
                spot,
            }
        };
        Ok(targets.iter().zip(choose_anchors(body, targets)).map(placement).collect())
    }
}

/// The bytes of each link's anchor. No two overlap, or are the same phrase.
fn choose_anchors(body: &str, targets: &[(&Profile, Judge)]) -> Vec<Option<Range<usize>>> {
    let mut book = PhraseBook::default();
    let mut claims = Vec::new();
    for (link, (profile, judge)) in targets.iter().enumerate() {
        for (phrase, strength) in
            profile.phrases.iter().zip(judge.strengths).filter(|(_, strength)| *strength > 0.0)
        {
            let number = book.add(phrase.key);
            claims.push(Claim {
                link,
                phrase: number,
                tokens: phrase.key.tokens,
                strength,
                is_name: phrase.is_name,
            });
        }
    }
    let mut mentions: Vec<Vec<Range<usize>>> = vec![Vec::new(); book.len()];
    if !claims.is_empty() {
        book.find(body, |phrase, bytes| {
            if mentions[phrase].len() < MOST_MENTIONS {
                mentions[phrase].push(bytes);
            }
        });
    }
    // "Box kite" goes before "kite", which could take its place.
    claims.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    claims.sort_by_key(|claim| (Reverse(claim.tokens), !claim.is_name));
    let mut anchors: Vec<Option<Range<usize>>> = vec![None; targets.len()];
    for Claim { link, phrase, .. } in claims {
        if anchors[link].is_some() {
            continue;
        }
        let is_free = |bytes: &&Range<usize>| {
            anchors.iter().flatten().all(|taken| taken.end <= bytes.start || bytes.end <= taken.start)
        };
        let mut free = mentions[phrase].iter().filter(is_free);
        let best = free.clone().find(|bytes| is_in_sentence(body, bytes)).or(free.next()).cloned();
        if best.is_some() {
            mentions[phrase].clear();
            anchors[link] = best;
        }
    }
    anchors
}

fn is_in_sentence(body: &str, bytes: &Range<usize>) -> bool {
    let in_line = |byte: &u8| *byte != b'\n';
    let before = body[..bytes.start].bytes().rev().take(LEAST_CONTEXT).take_while(in_line);
    let after = body[bytes.end..].bytes().take(LEAST_CONTEXT).take_while(in_line);
    before.count() + after.count() >= LEAST_CONTEXT
}

fn spot_of(body: &str, anchor: &Range<usize>, excerpt: &Excerpt) -> Spot {
    let before = &body[..anchor.start];
    Spot {
        line: memchr::memchr_iter(b'\n', before.as_bytes()).count() as u32,
        start: before.rsplit('\n').next().unwrap_or_default().len() as u32,
        start_in_excerpt: excerpt.focus_start as u32,
    }
}
