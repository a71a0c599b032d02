//! Relevance by words as `docs/advice.md` states it, with maps and strings, for words between spaces.

use std::collections::{BTreeMap, BTreeSet};

use super::Page;

fn words(text: &str) -> Vec<String> {
    text.to_lowercase().split([' ', '.']).filter(|word| !word.is_empty()).map(String::from).collect()
}

fn counts(page: &Page) -> BTreeMap<String, f64> {
    let mut counts = BTreeMap::new();
    for word in words(&format!("{0} {0} {0} {1}", page.title, page.body)) {
        *counts.entry(word).or_default() += 1.0;
    }
    counts
}

pub(super) fn mentions(source: &Page, target: &Page) -> bool {
    let name = words(&target.title);
    source.body.split('.').any(|sentence| words(sentence).windows(name.len()).any(|run| run == name))
}

/// The relevance of each of `sources` that has any. `by_links` is that by links alone.
pub(super) fn relevance(
    pages: &[Page],
    target: &Page,
    sources: &[&Page],
    by_links: &BTreeMap<String, f64>,
) -> BTreeMap<String, f64> {
    let mut having = BTreeMap::<String, f64>::new();
    for word in pages.iter().flat_map(|page| counts(page).into_keys()) {
        *having.entry(word).or_default() += 1.0;
    }
    let unit_vector = |page: &Page| -> BTreeMap<String, f64> {
        let mut weights = counts(page);
        for (word, weight) in &mut weights {
            *weight = (1.0 + weight.ln()) * (pages.len() as f64 / having[word]).ln();
        }
        let length = weights.values().map(|weight| weight * weight).sum::<f64>().sqrt().max(1e-300);
        weights.into_iter().map(|(word, weight)| (word, weight / length)).collect()
    };
    let name = words(&target.title);
    let own_words = words(&target.body).into_iter().filter(|word| !name.contains(word));
    let own_words = own_words.collect::<BTreeSet<_>>().len() as f64;
    let has_text = own_words >= 5.0;
    let wanted = unit_vector(target);
    let merit = |source: &&Page| {
        let own = unit_vector(source);
        let parts: Vec<f64> =
            wanted.iter().map(|(word, weight)| weight * own.get(word).unwrap_or(&0.0)).collect();
        let likeness: f64 = parts.iter().sum();
        let strongest = parts.into_iter().fold(0.0, f64::max);
        let is_mentioned = mentions(source, target);
        let length = (own_words / 150.0).min(1.0);
        let support = likeness - length * strongest;
        let is_enough = !has_text || is_mentioned || likeness >= 0.25 || support >= 0.06 + 0.025 * length;
        if is_enough && likeness >= 0.01 { (f64::from(is_mentioned) + 0.01) * likeness.powi(3) } else { 0.0 }
    };
    let merits: Vec<f64> = sources.iter().map(merit).collect();
    let best = merits.iter().copied().fold(1e-300, f64::max);
    let trust = (0.05 + own_words / 40.0).min(1.0);
    let mut scores = BTreeMap::new();
    for (source, merit) in sources.iter().zip(merits) {
        let words = merit / best;
        let links = by_links.get(&source.label).copied().unwrap_or(0.0);
        let score = trust * words * (1.0 + links.cbrt()) + (1.0 - trust) * links * (1.0 + words.cbrt());
        if score > 0.0 && (merit > 0.0 || !has_text) {
            scores.insert(source.label.clone(), score);
        }
    }
    let best = scores.values().copied().fold(0.0, f64::max);
    scores.into_iter().map(|(label, score)| (label, score / best)).collect()
}
