//! Compares every source with a batch of targets, in one scan of the terms.
//!
//! Each target *follows* its terms, and a source's likeness adds up over the followers of its own. Its text
//! is read only if it has all the words of some phrase.

use std::ops::Range;

use super::document::DocumentReader;
use super::judge::{Evidence, Judge};
use super::phrases::PhraseBook;
use super::profile::{MOST_PHRASES, Profile};
use super::terms::{CountedTerm, Terms, frequency};
use super::tokens::NumberMap;
use crate::error::Result;
use crate::resources::sort::pack;
use crate::resources::{Lease, Resources};
use crate::store::{Node, RecordReader, Words};

/// Reading a text costs less than checking for more phrases than this.
const MOST_CHECKED_PHRASES: usize = 8;
const NO_PHRASE: u32 = u32::MAX;
const FILTER_BITS_PER_TERM: usize = 16;
/// A block of terms, and a node's terms once they are decoded.
const TERM_READER_FACTOR: usize = 8;

/// Limits on the sources that one target is compared with.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    /// A target follows its heaviest terms while they are on so many pages in all.
    pub pages: u64,
    /// Of the heaviest term that is too common for that, it follows about so many pages.
    pub part_len: u32,
}

impl Effort {
    pub(crate) const UNLIMITED: Self = Self { pages: u64::MAX, part_len: u32::MAX };
    /// Follows no term, and only counts mentions.
    pub(crate) const NONE: Self = Self { pages: 0, part_len: 0 };
}

#[derive(Clone, Copy)]
struct Follower {
    /// Its term, and 0 for all of its pages or else 1 more than the number of its part.
    key: u64,
    target: u32,
    weight: f32,
}

/// What a term, or a part of its pages, is wanted for.
#[derive(Default)]
struct Wanted {
    followers: Range<u32>,
    /// Into how many parts its pages fall by the remainder of their node, if any follower takes a part.
    parts: u32,
    /// Those of `by_rarest_term` that have this one.
    phrases: Range<u32>,
}

pub(crate) struct Scanner<'a> {
    words: &'a Words,
    profiles: &'a [Profile],
    /// Most terms are not wanted, and a bit says so sooner than the map.
    filter: Vec<u64>,
    wanted: NumberMap<Wanted>,
    followers: Vec<Follower>,
    is_cut: Vec<bool>,
    book: PhraseBook,
    /// The numbers in the book of each target's phrases.
    phrase_numbers: Vec<[u32; MOST_PHRASES]>,
    /// The terms of each phrase in the book.
    by_rarest_term: Vec<&'a [u32]>,
}

impl<'a> Scanner<'a> {
    /// `first` is the place of the first of `profiles` among all the targets.
    pub(crate) fn new(words: &'a Words, profiles: &'a [Profile], first: usize, effort: Effort) -> Self {
        let mut scanner = Self {
            words,
            profiles,
            filter: Vec::new(),
            wanted: NumberMap::default(),
            followers: Vec::with_capacity(profiles.iter().map(|profile| profile.terms.len()).sum()),
            is_cut: Vec::new(),
            book: PhraseBook::default(),
            phrase_numbers: Vec::new(),
            by_rarest_term: Vec::new(),
        };
        for (target, profile) in profiles.iter().enumerate() {
            scanner.follow_terms(target as u32, (first + target) as u32, effort);
            scanner.seek_phrases(profile);
        }
        scanner.index();
        scanner
    }

    fn follow_terms(&mut self, target: u32, place: u32, effort: Effort) {
        let mut pages_left = effort.pages;
        let mut is_cut = false;
        for term in &self.profiles[target as usize].terms {
            let part = if let Some(left) = pages_left.checked_sub(term.pages.into()) {
                pages_left = left;
                0
            } else if !std::mem::replace(&mut is_cut, true) && effort.part_len > 0 {
                let parts = term.pages.div_ceil(effort.part_len);
                self.wanted.entry(pack(0, term.number)).or_default().parts = parts;
                1 + place % parts
            } else {
                continue;
            };
            self.followers.push(Follower { key: pack(part, term.number), target, weight: term.weight });
        }
        self.is_cut.push(is_cut);
    }

    fn seek_phrases(&mut self, profile: &'a Profile) {
        let mut numbers = [NO_PHRASE; MOST_PHRASES];
        for (number, phrase) in numbers.iter_mut().zip(&profile.phrases) {
            *number = self.book.add(phrase.key) as u32;
            if self.by_rarest_term.len() < self.book.len() {
                self.by_rarest_term.push(&phrase.terms);
            }
        }
        self.phrase_numbers.push(numbers);
    }

    fn index(&mut self) {
        self.followers.sort_unstable_by_key(|follower| (follower.key, follower.target));
        let mut start = 0;
        for run in self.followers.chunk_by(|a, b| a.key == b.key) {
            self.wanted.entry(run[0].key).or_default().followers = start..start + run.len() as u32;
            start += run.len() as u32;
        }
        self.by_rarest_term.sort_unstable();
        let mut start = 0;
        for run in self.by_rarest_term.chunk_by(|a, b| a[0] == b[0]) {
            self.wanted.entry(pack(0, run[0][0])).or_default().phrases = start..start + run.len() as u32;
            start += run.len() as u32;
        }
        self.filter = vec![0; (self.wanted.len() * FILTER_BITS_PER_TERM / 64).next_power_of_two().max(64)];
        for &key in self.wanted.keys() {
            let (word, bit) = filter_bit(&self.filter, key as u32);
            self.filter[word] |= bit;
        }
    }

    /// Whether the target at this place in the batch left some of its terms unfollowed.
    pub(crate) fn is_cut(&self, target: usize) -> bool {
        self.is_cut[target]
    }

    /// What each thread's [`Reading`] leases.
    pub(crate) fn reading_bytes(words: &Words) -> usize {
        DocumentReader::bytes(words) + TERM_READER_FACTOR * words.terms.longest_block()
    }

    pub(crate) fn reading<'r>(&'r self, resources: &'r Resources) -> Result<Reading<'r>> {
        let term_bytes = TERM_READER_FACTOR * self.words.terms.longest_block();
        Ok(Reading {
            scanner: self,
            records: self.words.terms.reader(resources),
            documents: DocumentReader::new(self.words, resources)?,
            terms: Terms::default(),
            sums: vec![Product::default(); self.profiles.len()],
            touched: Vec::new(),
            is_mentioned: vec![false; self.book.len()],
            mentioned: Vec::new(),
            mentioning_pages: vec![0; self.book.len()],
            _lease: resources.lease(term_bytes, "the words of a page")?,
        })
    }

    /// The judge of a target's evidence, from the counts of readings that have seen every node between them.
    pub(crate) fn judge(&self, target: usize, counts: &[MentionCounts]) -> Judge {
        let profile = &self.profiles[target];
        let pages = |&number: &u32| counts.iter().map(|counts| counts.0[number as usize]).sum();
        Judge::new(profile, self.phrase_numbers[target][..profile.phrases.len()].iter().map(pages))
    }

    /// The judge of each target, by a scan of its own.
    pub(crate) fn judges(&self, nodes: usize, resources: &Resources) -> Result<Vec<Judge>> {
        let mut reading = self.reading(resources)?;
        (0..nodes as u32).try_for_each(|node| reading.read(Node(node)))?;
        let counts = [reading.into_mention_counts()];
        Ok((0..self.profiles.len()).map(|target| self.judge(target, &counts)).collect())
    }
}

/// For each phrase of a batch, the pages that mention it.
pub(crate) struct MentionCounts(Vec<u32>);

#[inline]
fn filter_bit(filter: &[u64], term: u32) -> (usize, u64) {
    ((term as usize / 64) & (filter.len() - 1), 1 << (term % 64))
}

/// The product of two vectors of terms, and the most that one term adds to it.
#[derive(Clone, Copy, Default)]
struct Product {
    total: f64,
    strongest: f64,
}

impl Product {
    #[inline]
    fn add(&mut self, part: f64) {
        self.total += part;
        self.strongest = self.strongest.max(part);
    }
}

/// One thread's part of a scan. It tells of the source that it has read last.
pub(crate) struct Reading<'a> {
    scanner: &'a Scanner<'a>,
    records: RecordReader<'a>,
    documents: DocumentReader<'a>,
    terms: Terms,
    /// For each target, the product of the two vectors over the terms that it follows.
    sums: Vec<Product>,
    touched: Vec<u32>,
    /// By the phrase's number in the book.
    is_mentioned: Vec<bool>,
    mentioned: Vec<usize>,
    mentioning_pages: Vec<u32>,
    _lease: Lease,
}

impl Reading<'_> {
    #[inline]
    pub(crate) fn read(&mut self, source: Node) -> Result<()> {
        for target in self.touched.drain(..) {
            self.sums[target as usize] = Product::default();
        }
        for number in self.mentioned.drain(..) {
            self.is_mentioned[number] = false;
        }
        let scanner = self.scanner;
        let record = self.records.get(source.index())?;
        self.terms.decode(record).ok_or_else(|| scanner.words.terms.broken())?;
        let mut may_mention = false;
        for at in 0..self.terms.counted.len() {
            let CountedTerm { term, count } = self.terms.counted[at];
            let (word, bit) = filter_bit(&scanner.filter, term);
            if scanner.filter[word] & bit == 0 {
                continue;
            }
            let Some(wanted) = scanner.wanted.get(&pack(0, term)) else { continue };
            self.add(&wanted.followers, count);
            if wanted.parts > 0
                && let Some(part) = scanner.wanted.get(&pack(1 + source.0 % wanted.parts, term))
            {
                self.add(&part.followers, count);
            }
            may_mention = may_mention || self.has_words_of_any(&wanted.phrases);
        }
        if may_mention { self.find_mentions(source) } else { Ok(()) }
    }

    #[inline]
    fn add(&mut self, followers: &Range<u32>, count: u32) {
        let frequency = frequency(count);
        for follower in &self.scanner.followers[followers.start as usize..followers.end as usize] {
            let sum = &mut self.sums[follower.target as usize];
            if sum.total == 0.0 {
                self.touched.push(follower.target);
            }
            sum.add(frequency * f64::from(follower.weight));
        }
    }

    #[inline]
    fn has_words_of_any(&self, phrases: &Range<u32>) -> bool {
        let phrases = &self.scanner.by_rarest_term[phrases.start as usize..phrases.end as usize];
        let has_words = |terms: &&[u32]| terms[1..].iter().all(|&term| self.terms.count_of(term).is_some());
        phrases.len() > MOST_CHECKED_PHRASES || phrases.iter().any(has_words)
    }

    fn find_mentions(&mut self, source: Node) -> Result<()> {
        self.scanner.book.find(self.documents.get(source)?.body, |number, _| {
            if !std::mem::replace(&mut self.is_mentioned[number], true) {
                self.mentioned.push(number);
                self.mentioning_pages[number] += 1;
            }
        });
        Ok(())
    }

    pub(crate) fn into_mention_counts(self) -> MentionCounts {
        MentionCounts(self.mentioning_pages)
    }

    /// The places in the batch of the targets that follow one of the source's terms.
    pub(crate) fn touched(&self) -> impl Iterator<Item = usize> {
        self.touched.iter().map(|&target| target as usize)
    }

    /// The evidence in the terms that the target follows.
    #[inline]
    pub(crate) fn followed_evidence(&self, target: usize) -> Evidence {
        self.evidence_of(self.sums[target], target)
    }

    /// The evidence in all of its terms.
    pub(crate) fn evidence(&self, target: usize) -> Evidence {
        if !self.scanner.is_cut[target] {
            return self.followed_evidence(target);
        }
        let products = self.scanner.profiles[target]
            .terms
            .iter()
            .filter_map(|term| Some(frequency(self.terms.count_of(term.number)?) * f64::from(term.weight)));
        let mut sum = Product::default();
        for product in products {
            sum.add(product);
        }
        self.evidence_of(sum, target)
    }

    #[inline]
    fn evidence_of(&self, Product { total, strongest }: Product, target: usize) -> Evidence {
        Evidence {
            likeness: (total * self.terms.scale) as f32,
            mentions: self.mentions(target),
            strongest_share: (strongest / total * f64::from(u16::MAX)) as u16,
        }
    }

    #[inline]
    fn mentions(&self, target: usize) -> u16 {
        if self.mentioned.is_empty() {
            return 0;
        }
        let numbers = self.scanner.phrase_numbers[target].iter().take_while(|&&number| number != NO_PHRASE);
        numbers
            .zip(0..)
            .fold(0, |bits, (&number, bit)| bits | u16::from(self.is_mentioned[number as usize]) << bit)
    }
}
