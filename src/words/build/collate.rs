//! Sorts all that was said by node, and makes one document of it for each.

use std::cmp::Reverse;

use super::gather::{Gathered, Saying};
use super::repeats::RepeatFinder;
use crate::error::Result;
use crate::resources::records::{Records, decode, encode};
use crate::resources::sort::{SortedText, TextSorter};
use crate::resources::{KIB, Resources, Share};
use crate::site::text::{CLOSES, LONGEST_TEXT, without_marks};
use crate::store::Store;
use crate::words::document::{Anchor, Document, MOST_ANCHORS};
use crate::words::phrases::PhraseKey;
use crate::words::titles::address_words;

/// The copies of one text that are in memory at once, on its way through the sort.
const COPIES: usize = 6;
/// Ends a label in a record. A label's own bytes are raised by one, which UTF-8 leaves room for.
const END_OF_LABEL: u8 = 0;

pub(super) struct Collated {
    /// A [`Document`] for each node, still with all of its title and blocks.
    pub documents: Records,
    pub longest_text: usize,
    pub has_text: bool,
    pub repeats: RepeatFinder,
}

pub(super) fn collate(
    gathered: Gathered,
    graph: &Store,
    is_numeric: bool,
    resources: &Resources,
) -> Result<Collated> {
    let _lease = resources.lease(COPIES * gathered.longest_text + 128 * KIB, "the text of a page")?;
    let mut collated = Collated {
        documents: Records::new(resources, resources.share(Share::BATCH))?,
        longest_text: 0,
        has_text: gathered.has_text,
        repeats: RepeatFinder::new(resources)?,
    };
    let mut sayings = SortedSayings::new(gathered, is_numeric, resources)?;
    let mut key = Vec::new();
    graph.scan_labels(resources, &mut |node, label| {
        write_key(label, is_numeric, &mut key);
        let mut draft = NodeDraft::default();
        sayings.each_of(&key, |phrase, saying| draft.add(phrase, saying))?;
        draft.end_anchor();
        let is_named_by_label = draft.title.is_empty() && (graph.candidates().is_some() || draft.has_text);
        let address = if is_named_by_label { address_words(label) } else { String::new() };
        let anchors = draft.anchors.iter().map(|anchor| Anchor { words: &anchor.words, links: anchor.links });
        let document = Document {
            title: &draft.title,
            aliases: &draft.aliases,
            address: &address,
            anchors: anchors.collect(),
            body: &draft.body,
        };
        collated.repeats.add(node, &document, draft.page_len)?;
        collated.longest_text = collated.longest_text.max(draft.body.len());
        collated.documents.push(&document)
    })?;
    Ok(collated)
}

/// Keys sort as the store's labels do, and none starts another.
fn write_key(label: &str, is_numeric: bool, key: &mut Vec<u8>) {
    key.clear();
    if is_numeric {
        key.extend((label.len() as u16).to_be_bytes());
    }
    key.extend(label.bytes().map(|byte| byte + 1));
    key.push(END_OF_LABEL);
}

/// A record is a label's key, the hash of an anchor's phrase or else 0, and a saying.
struct SortedSayings {
    sorted: SortedText,
    /// The next record, or nothing after the last.
    next: Vec<u8>,
}

impl SortedSayings {
    fn new(gathered: Gathered, is_numeric: bool, resources: &Resources) -> Result<Self> {
        let mut sorter = TextSorter::new(resources, resources.share(Share::ONE_OF_TWO))?;
        if let Some(sayings) = gathered.into_sayings()? {
            let mut sayings = sayings.scan(0..sayings.end());
            let mut record = Vec::new();
            while let Some((label, saying)) = sayings.next::<(&str, Saying<'_>)>()? {
                let phrase = match saying {
                    Saying::Anchor { words, .. } => PhraseKey::of(words).map(|key| key.hash),
                    _ => Some(0),
                };
                let Some(phrase) = phrase else { continue };
                write_key(label, is_numeric, &mut record);
                record.extend(phrase.to_be_bytes());
                encode(&saying, &mut record)?;
                sorter.push(&record)?;
            }
        }
        let mut sayings = Self { sorted: sorter.finish()?, next: Vec::new() };
        sayings.advance()?;
        Ok(sayings)
    }

    fn advance(&mut self) -> Result<()> {
        self.sorted.next()?.unwrap_or_default().clone_into(&mut self.next);
        Ok(())
    }

    /// Keys must ascend. The anchors of a link that was dropped may have no node, and are passed over.
    fn each_of(&mut self, key: &[u8], mut visit: impl FnMut(u64, Saying<'_>)) -> Result<()> {
        while !self.next.is_empty() && self.next[..] < *key {
            self.advance()?;
        }
        while let Some((phrase, saying)) = self.next.strip_prefix(key).and_then(<[u8]>::split_first_chunk) {
            visit(u64::from_be_bytes(*phrase), decode(saying)?);
            self.advance()?;
        }
        Ok(())
    }
}

/// What has been said of one node so far.
#[derive(Default)]
struct NodeDraft {
    has_text: bool,
    title: String,
    aliases: String,
    body: String,
    /// How much of the body is from a page. It comes first, so that its lines keep their numbers.
    page_len: usize,
    has_page: bool,
    has_row_title: bool,
    /// The commonest first.
    anchors: Vec<OwnedAnchor>,
    /// The one whose spellings are being counted.
    latest_anchor: Option<OwnedAnchor>,
}

struct OwnedAnchor {
    phrase: u64,
    words: String,
    links: u32,
}

impl NodeDraft {
    fn add(&mut self, phrase: u64, saying: Saying<'_>) {
        match saying {
            Saying::Page(page) => {
                self.title = page.title.into();
                self.aliases = page.aliases.into();
                self.body = page.body.into();
                self.page_len = page.body.len();
                self.has_page = true;
                self.has_text = true;
            }
            Saying::Row(row) => self.add_row(row.title, row.body),
            Saying::Anchor { words, links } => match &mut self.latest_anchor {
                Some(latest) if latest.phrase == phrase => latest.links = latest.links.saturating_add(links),
                _ => {
                    self.end_anchor();
                    self.latest_anchor = Some(OwnedAnchor { phrase, words: words.into(), links });
                }
            },
        }
    }

    /// A table's title overrules a page's. Its body is not in the page's file, so no link can go there.
    fn add_row(&mut self, title: &str, body: &str) {
        self.has_text = true;
        if !title.is_empty() && !std::mem::replace(&mut self.has_row_title, true) {
            self.title = title.into();
        }
        let closed;
        let body = if self.has_page {
            closed = format!("{CLOSES}{}", without_marks(body).replace('\n', " "));
            &closed
        } else {
            body
        };
        if self.body.ends_with(body) || self.body.len() >= LONGEST_TEXT {
            return;
        }
        if !self.body.is_empty() {
            self.body.push('\n');
        }
        self.body.push_str(&body[..body.floor_char_boundary(LONGEST_TEXT - self.body.len())]);
    }

    fn end_anchor(&mut self) {
        if let Some(anchor) = self.latest_anchor.take() {
            self.anchors.push(anchor);
            self.anchors.sort_by_key(|anchor| Reverse(anchor.links));
            self.anchors.truncate(MOST_ANCHORS);
        }
    }
}
