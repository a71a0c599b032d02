//! On a site in several languages, each one's commonest words are on only a part of the pages, and would
//! pass for rare. So rarity is measured against the pages of the largest language.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::resources::{Resources, pieces};
use crate::site::Language;
use crate::store::{Store, wide};

const PIECE_NODES: usize = 1 << 14;
/// Any that are met after these count as small.
const MOST_LANGUAGES: usize = 1024;

/// The pages that declare another language than the one that most do.
pub(super) fn pages_in_other_languages(graph: &Store, resources: &Resources) -> Result<u64> {
    let Some(section) = graph.languages() else { return Ok(0) };
    let mut counts = BTreeMap::<u32, u64>::new();
    let mut declared = 0;
    for nodes in pieces(0..graph.nodes(), PIECE_NODES) {
        let languages = section.map(resources, wide(&nodes))?;
        for &language in languages.iter().filter(|&&language| Language(language) != Language::NONE) {
            declared += 1;
            if counts.len() < MOST_LANGUAGES || counts.contains_key(&language) {
                *counts.entry(language).or_default() += 1;
            }
        }
    }
    Ok(declared - counts.into_values().max().unwrap_or(0))
}
