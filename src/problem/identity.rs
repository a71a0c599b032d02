//! What sets one problem apart from another, for checkpoints.
//!
//! Checkpoints record these names and values, so they never change. An option that a release adds
//! appears only when it is used.

use xxhash_rust::xxh3::Xxh3;

use super::instance::Instance;
use super::role::Role;
use super::spec::{Problem, Strength};
use crate::error::Result;
use crate::resources::{Column, StepKey};
use crate::site::Draft;
use crate::store::Store;

const CRAWL_WORDS: &str = "the crawl's wording";
const LANGUAGES: &str = "the list of the pages' languages";
/// What version 0.2 neither read nor recorded, of input that it took. A record without these is of the same job.
pub(crate) const LATER_OPTIONS: [&str; 2] = [CRAWL_WORDS, LANGUAGES];

/// What relatedness depends on, and a store's fingerprint leaves out.
pub(crate) fn identity_of_pages(store: &Store, by_words: bool) -> Vec<(&'static str, String)> {
    let mut identity = Vec::new();
    if let Some(words) = store.words().filter(|_| by_words) {
        let option = if words.info.has_text { "the text" } else { CRAWL_WORDS };
        identity.push((option, format!("content {}", words.info.digest)));
    }
    if let Some(digest) = store.languages_digest() {
        identity.push((LANGUAGES, format!("content {digest}")));
    }
    identity
}

impl Instance {
    /// All that the answers to `problem` depend on, by option, with files as hashes of their content.
    pub(crate) fn identity(&self, problem: &Problem) -> Result<Vec<(&'static str, String)>> {
        let table = |column: &Option<Column<f64>>| match column {
            Some(column) => digest(column, |value| value),
            None => Ok("none".into()),
        };
        let list = |role: u8| digest(&self.roles, |roles| roles & role);
        let target = self.target.map(|node| self.store.label(&self.resources, node)).transpose()?;
        let target = target.map_or("a new node".into(), |label| format!("{label:?}"));
        let (alpha, beta) = self.objective.weights();
        let rounded = |weight: f64| weight / alpha.max(beta) * alpha.max(beta);
        let mut identity = vec![
            ("store", self.store.info().fingerprint.clone()),
            ("--target", target),
            ("--objective", format!("alpha {}, beta {}", rounded(alpha), rounded(beta))),
            ("--steps", self.steps.to_string()),
            ("--link-weight", problem.link_weight.to_string()),
            ("--start-weights", table(&self.start)?),
            ("--candidates", list(Role::LISTED)?),
            ("--exclude", list(Role::EXCLUDED)?),
            ("--keep", list(Role::KEPT)?),
            ("--costs", table(&self.costs)?),
        ];
        if let Some(leave) = self.leave {
            identity.push(("--leave", leave.to_string()));
        }
        if let Strength::Share(share) = self.strength {
            identity.push(("--link-share", share.to_string()));
        }
        if let Some(digest) = &self.given_relevance {
            identity.push(("--relevance", digest.clone()));
        }
        if self.related {
            identity.push(("--related", "given".into()));
            identity.extend(identity_of_pages(&self.store, self.by_words));
        }
        if let Some(Draft { title, aliases, body, language, .. }) = &self.draft {
            let content = [title, aliases, body]
                .iter()
                .fold(StepKey(language.0.into()), |key, text| key.with(text.as_bytes()));
            identity.push(("--about", format!("content {:016x}", content.0)));
        }
        for (option, words) in [
            ("--like", &problem.like),
            ("--exclude-matching", &problem.exclude_matching),
            ("--only-matching", &problem.only_matching),
        ] {
            if !words.is_empty() {
                identity.push((option, format!("{words:?}")));
            }
        }
        Ok(identity)
    }

    pub(super) fn digest_relevance(&self) -> Result<Option<String>> {
        let Some(relevance) = &self.relevance else { return Ok(None) };
        let unfit = digest(&self.roles, |roles| roles & Role::UNFIT)?;
        Ok(Some(format!("{}, {unfit}", digest(relevance, |value| value)?)))
    }
}

/// A hash of what `keep` leaves of a column, or "none" if that is all zeros.
pub(crate) fn digest<T: bytemuck::Pod>(column: &Column<T>, keep: impl Fn(T) -> T) -> Result<String> {
    let mut hash = Xxh3::new();
    let mut any = false;
    column.scan(|_, values| {
        let kept: Vec<T> = values.iter().map(|&value| keep(value)).collect();
        let bytes: &[u8] = bytemuck::cast_slice(&kept);
        any |= bytes.iter().fold(0, |bits, byte| bits | byte) != 0;
        hash.update(bytes);
        Ok(())
    })?;
    Ok(if any { format!("content {:016x}", hash.digest()) } else { "none".into() })
}
