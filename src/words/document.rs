//! All that the store keeps of one node's words.

use serde::{Deserialize, Serialize};

use super::titles::name_of;
use super::tokens::each_word;
use crate::error::Result;
use crate::resources::{KIB, Lease, Resources};
use crate::store::{Node, RecordReader, Store, Words};

pub(super) const MOST_ANCHORS: usize = 6;
/// What a block's decompressor takes.
const DECOMPRESSOR_BYTES: usize = 192 * KIB;
/// What counting the words of a text takes, for each of its bytes.
const COUNTING_FACTOR: usize = 6;
/// How many times the words of its name count.
const NAME_COUNT: usize = 3;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Document<'a> {
    /// Without the parts that other titles share.
    pub title: &'a str,
    /// One a line.
    pub aliases: &'a str,
    /// The words of its label, if it has no title.
    pub address: &'a str,
    /// The commonest words of the links to it, commonest first.
    #[serde(borrow)]
    pub anchors: Vec<Anchor<'a>>,
    /// With its [marks](crate::site::text). A block that many pages repeat is an empty line.
    pub body: &'a str,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct Anchor<'a> {
    pub words: &'a str,
    pub links: u32,
}

impl<'a> Document<'a> {
    pub(super) fn name(&self) -> &'a str {
        match self.title {
            "" => self.address.rsplit('\n').next().unwrap_or_default(),
            title => name_of(title),
        }
    }

    /// Each piece of its text, with how many times its words count.
    pub(super) fn fields(&self) -> impl Iterator<Item = (&'a str, usize)> {
        let own = [(self.body, 1), (self.name(), NAME_COUNT), (self.aliases, 1), (self.address, 1)];
        own.into_iter().chain(self.anchors.iter().map(|anchor| (anchor.words, 1)))
    }

    /// The hash of each of its words and how often it counts, by ascending hash. `hashes` is a buffer.
    pub(super) fn count_words<'h>(
        &self,
        hashes: &'h mut Vec<u64>,
    ) -> impl Iterator<Item = (u64, u32)> + use<'h> {
        hashes.clear();
        for (text, times) in self.fields() {
            each_word(text, |word| hashes.extend(std::iter::repeat_n(word.hash, times)));
        }
        hashes.sort_unstable();
        hashes.chunk_by(u64::eq).map(|run| (run[0], run.len() as u32))
    }
}

/// Covers [`Document::count_words`] on a text of this length.
pub(super) fn lease_to_count(resources: &Resources, text_bytes: usize) -> Result<Lease> {
    resources.lease(COUNTING_FACTOR * text_bytes + 64 * KIB, "the words of a page")
}

/// Reads documents in any order, and fastest in that of the nodes.
pub(super) struct DocumentReader<'a> {
    words: &'a Words,
    records: RecordReader<'a>,
    _lease: Lease,
}

impl<'a> DocumentReader<'a> {
    pub(super) fn new(words: &'a Words, resources: &'a Resources) -> Result<Self> {
        let lease = resources.lease(Self::bytes(words), "the text of a page")?;
        Ok(Self { words, records: words.texts.reader(resources), _lease: lease })
    }

    pub(super) fn bytes(words: &Words) -> usize {
        2 * words.texts.longest_block() + DECOMPRESSOR_BYTES
    }

    pub(super) fn get(&mut self, node: Node) -> Result<Document<'_>> {
        postcard::from_bytes(self.records.get(node.index())?).map_err(|_| self.words.texts.broken())
    }
}

/// The titles of nodes, for showing them to people.
pub(crate) struct Titles<'a> {
    store: &'a Store,
    resources: &'a Resources,
    documents: Option<DocumentReader<'a>>,
}

impl<'a> Titles<'a> {
    pub(crate) fn new(store: &'a Store, resources: &'a Resources) -> Result<Self> {
        let words = store.words().filter(|words| words.info.has_text);
        let documents = words.map(|words| DocumentReader::new(words, resources)).transpose()?;
        Ok(Self { store, resources, documents })
    }

    /// The title of the node with this label, without the parts that other titles share.
    pub(crate) fn of(&mut self, label: &str) -> Result<Option<String>> {
        let Some(documents) = &mut self.documents else { return Ok(None) };
        let Some(node) = self.store.find(self.resources, label)? else { return Ok(None) };
        let title = documents.get(node)?.title;
        Ok((!title.is_empty()).then(|| title.into()))
    }
}
