//! What a report needs of the graph's words: the titles, and what relatedness went by.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::problem::{Problem, RelatedBy};
use crate::resources::Resources;
use crate::select::Source;
use crate::store::Store;
use crate::words::Titles;

/// What relates a source to its target.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Basis {
    #[default]
    Links,
    /// Links, and the words of a crawl's addresses and anchors.
    Addresses,
    Text,
}

impl Basis {
    pub(crate) fn of(store: &Store, related_by: RelatedBy) -> Self {
        match related_by.words_in(store) {
            Some(words) if words.info.has_text => Self::Text,
            Some(_) => Self::Addresses,
            None => Self::Links,
        }
    }
}

/// A batch keeps these in a job's record, so that it can write the report without the graph.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Captions {
    pub basis: Basis,
    /// The [`edition`](Self::edition_of) of the text that the titles are from.
    pub edition: u64,
    /// By label.
    titles: BTreeMap<String, String>,
}

impl Captions {
    /// The sources that a report lists.
    pub(crate) const MOST_SOURCES: usize = 1000;

    /// Reads the titles of the target, the first sources, and the neighbours that tie those to it.
    pub(crate) fn read(
        store: &Store,
        problem: &Problem,
        sources: &[Source],
        resources: &Resources,
    ) -> Result<Self> {
        let mut reader = Titles::new(store, resources)?;
        let mut titles = BTreeMap::new();
        let sources = sources.iter().take(Self::MOST_SOURCES);
        let labels = sources.flat_map(|source| [Some(&source.node), source.shared_neighbour.as_ref()]);
        for label in labels.chain([problem.target.as_ref()]).flatten() {
            if let Some(title) = reader.of(label)? {
                titles.insert(label.clone(), title);
            }
        }
        Ok(Self { basis: Basis::of(store, problem.related_by), edition: Self::edition_of(store), titles })
    }

    /// A hash of the graph's words, or 0 if it has none.
    pub(crate) fn edition_of(store: &Store) -> u64 {
        store.words().map_or(0, |words| xxhash_rust::xxh3::xxh3_64(words.info.digest.as_bytes()))
    }

    pub(crate) fn title(&self, label: &str) -> Option<&str> {
        self.titles.get(label).map(String::as_str)
    }
}
