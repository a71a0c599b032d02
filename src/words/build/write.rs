//! Writes each node's document and terms into the store.

use xxhash_rust::xxh3::Xxh3;

use super::collate::Collated;
use super::groups::{Occurrence, Occurrences};
use crate::error::Result;
use crate::resources::records::encode;
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Resources, Share};
use crate::store::{Node, WordsDraft, WordsInfo};
use crate::words::document::{Document, lease_to_count};
use crate::words::terms::{CountedTerm, TermEncoder, rarity};

/// The copies of one text that are in memory at once, on its way to the store.
const COPIES: usize = 4;
/// Among fewer pages than this, a language's common words cannot be told from its others.
const LEAST_PAGES: u64 = 20;

pub(super) fn write(
    collated: Collated,
    foreign_pages: u64,
    draft: &mut WordsDraft<'_>,
    resources: &Resources,
) -> Result<WordsInfo> {
    let Collated { documents, longest_text, has_text, repeats } = collated;
    let repeats = repeats.finish(resources)?;
    let _copies = resources.lease(COPIES * longest_text, "the text of a page")?;
    let counting = lease_to_count(resources, longest_text)?;
    let mut texts = draft.texts()?;
    let mut words = Occurrences::new(resources, Share::ONE_OF_TWO)?;
    let mut remover = repeats.remover()?;
    let mut documents = documents.scan(0..documents.end());
    let mut digest = Xxh3::new();
    let mut pages = 0_u64;
    let mut record = Vec::new();
    let mut hashes = Vec::new();
    while let Some(whole) = documents.next::<Document<'_>>()? {
        resources.check_cancelled()?;
        let node = Node(texts.len() as u32);
        let title = remover.own_title(node, whole.title)?;
        let anchors = remover.own_anchors(node, &whole.anchors)?;
        let body = remover.own_body(node, whole.body)?;
        let document = Document { title, anchors, body: &body, ..whole };
        for (hash, count) in document.count_words(&mut hashes) {
            words.push(Occurrence { hash, node, detail: count })?;
        }
        pages += u64::from(!hashes.is_empty());
        record.clear();
        encode(&document, &mut record)?;
        digest.update(&record);
        texts.push(&record)?;
    }
    drop((hashes, record, counting));
    let nodes = texts.len();
    let pages = pages.saturating_sub(foreign_pages).max(pages.min(LEAST_PAGES));
    Ok(WordsInfo {
        pages,
        has_text,
        digest: format!("{:016x}", digest.digest()),
        shared_title_parts: remover.into_shared_parts(),
        longest_text_block: draft.keep_records(texts)?,
        longest_term_block: write_terms(words, nodes, pages, draft, resources)?,
    })
}

/// A term of a node. They sort by node, and then by term.
struct NodeTerm {
    node: Node,
    counted: CountedTerm,
    pages: u32,
}

impl NodeTerm {
    fn to_words(&self) -> [u64; 2] {
        [pack(self.node.0, self.counted.term), pack(self.pages, self.counted.count)]
    }

    fn from_words(&[place, counts]: &[u64; 2]) -> Self {
        let (node, term) = unpack(place);
        let (pages, count) = unpack(counts);
        Self { node: Node(node), counted: CountedTerm { term, count }, pages }
    }
}

/// Returns the length of the longest block.
fn write_terms(
    words: Occurrences,
    nodes: u64,
    all_pages: u64,
    draft: &mut WordsDraft<'_>,
    resources: &Resources,
) -> Result<usize> {
    let mut vocabulary = draft.vocabulary()?;
    let mut terms = draft.terms()?;
    let mut by_node = Sorter::new(resources, resources.share(Share::ONE_OF_TWO))?;
    words.each_group(resources, |group| {
        let term = vocabulary.push(group.hash, group.pages)?;
        group.each(|Occurrence { node, detail: count, .. }| {
            by_node
                .push(NodeTerm { node, counted: CountedTerm { term, count }, pages: group.pages }.to_words())
        })
    })?;
    draft.keep_vocabulary(vocabulary)?;

    let mut encoder = TermEncoder::default();
    by_node.drain(|sorted| {
        for NodeTerm { node, counted, pages } in sorted.iter().map(NodeTerm::from_words) {
            while terms.len() < node.0.into() {
                terms.push(&encoder.finish())?;
            }
            encoder.push(counted, rarity(pages.into(), all_pages));
        }
        Ok(())
    })?;
    while terms.len() < nodes {
        terms.push(&encoder.finish())?;
    }
    draft.keep_records(terms)
}
