//! The pairs of a plan that goes by words: the most promising sources of each target, beside those that
//! the links tie to it.
//!
//! Each thread takes a batch of targets at a time, and scans all sources for it. What one target gets
//! does not depend on the others in its batch.

use std::ops::Range;
use std::sync::Mutex;

use super::limits::Limits;
use super::pairs::{Pair, PairWriter, Pairs};
use super::shortlist::{Bar, Finding, Shortlist};
use crate::error::Result;
use crate::model::{Languages, Model, relevance};
use crate::problem::Role;
use crate::resources::sort::Sorter;
use crate::resources::{Column, Share, Spool, lock};
use crate::store::{Node, Words};
use crate::words::{Judge, Profiles, Scanner};

/// What is kept of each target until the last batch is done.
#[derive(Clone, Copy, Default)]
struct Standard {
    judge: Judge,
    /// Of its best source by words, and by links.
    best_merit: f64,
    best_closeness: f64,
}

pub(super) struct WordSearch<'a> {
    pub model: &'a Model,
    pub words: &'a Words,
    pub targets: &'a [Node],
    pub profiles: &'a Profiles,
    pub clicks: &'a Column<f64>,
    pub languages: Option<&'a Languages>,
    pub limits: &'a Limits,
    /// The pairs by links. Those of a source that links already have no score.
    pub by_links: Pairs,
    /// 1 for each site-wide node.
    pub site_wide: Column<u8>,
}

/// What the threads fill together.
struct Findings {
    sorter: Sorter<[u64; 4]>,
    standards: Vec<Standard>,
    is_cut: Vec<bool>,
}

impl WordSearch<'_> {
    /// Also gives the judge of each target.
    pub(super) fn run(mut self) -> Result<(Pairs, Vec<Judge>)> {
        let resources = &self.model.resources;
        let _lease =
            resources.lease(self.targets.len() * size_of::<Standard>(), "the list of targets and links")?;
        let findings = Mutex::new(Findings {
            sorter: Sorter::new(resources, resources.share(Share::SIDE_SORT))?,
            standards: vec![Standard::default(); self.targets.len()],
            is_cut: std::mem::take(&mut self.by_links.is_cut),
        });
        let list_len = self.limits.shortlist_len(self.targets.len());
        self.profiles.in_batches(self.words, resources, Shortlist::bytes(list_len), |batch| {
            self.scan(batch, list_len, &findings)
        })?;
        let findings = findings.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        self.weigh(findings)
    }

    fn scan(&self, batch: Range<usize>, list_len: usize, findings: &Mutex<Findings>) -> Result<()> {
        let Model { store, resources, instance, .. } = self.model;
        let profiles = self.profiles.read(batch.clone())?;
        let targets = &self.targets[batch.clone()];
        let has_text = &self.profiles.has_text[batch.clone()];
        let scanner =
            Scanner::new(self.words, &profiles, batch.start, self.limits.effort(self.targets.len()));
        let mut reading = scanner.reading(resources)?;
        let mut lists: Vec<Shortlist> = targets.iter().map(|_| Shortlist::new(list_len)).collect();
        let mut bars = vec![Bar::default(); targets.len()];
        let mut share_language = self.languages.map(|languages| languages.matcher(targets)).transpose()?;
        let mut roles = instance.roles.cursor();
        let mut clicks = self.clicks.cursor();
        let mut site_wide = self.site_wide.cursor();
        let mut tied = TiedPairs::new(&self.by_links.all);
        // For each target, the last source that links to it.
        let mut linked = vec![None; targets.len()];
        for source in (0..store.nodes() as u32).map(Node) {
            reading.read(source)?;
            while let Some(pair) = tied.next_from(source)? {
                if !batch.contains(&(pair.target as usize)) {
                    continue;
                }
                let target = pair.target as usize - batch.start;
                if pair.is_linked() {
                    linked[target] = Some(source);
                } else {
                    let finding = Finding::of_tie(pair, reading.evidence(target));
                    lists[target].see_tie(&finding);
                    lock(findings).sorter.push(finding.to_words())?;
                }
            }
            if roles.get(source.index())? & Role::CANDIDATE == 0 {
                continue;
            }
            let clicks = clicks.get(source.index())?;
            let is_site_wide = site_wide.get(source.index())? != 0;
            for target in reading.touched() {
                let promise = reading.followed_evidence(target).promise(has_text[target]);
                if !bars[target].may_admit(promise, clicks) {
                    continue;
                }
                let is_foreign = match &mut share_language {
                    Some(share_language) => !share_language(source, target)?,
                    None => false,
                };
                let is_menu = is_site_wide && !has_text[target];
                if !(is_foreign || is_menu || linked[target] == Some(source) || targets[target] == source) {
                    lists[target]
                        .offer(source, batch.start + target, promise, clicks, || reading.evidence(target));
                    bars[target] = lists[target].bar();
                }
            }
        }
        let counts = [reading.into_mention_counts()];
        let findings = &mut *lock(findings);
        for (target, list) in lists.into_iter().enumerate() {
            let place = batch.start + target;
            let judge = scanner.judge(target, &counts);
            let best_closeness = list.best_closeness;
            let (sources, is_cut) = list.finish(&judge);
            let mut best_merit = 0.0_f64;
            for (source, evidence) in sources {
                best_merit = best_merit.max(judge.merit(evidence));
                findings.sorter.push(Finding::by_words(source, place, evidence).to_words())?;
            }
            findings.standards[place] = Standard { judge, best_merit, best_closeness };
            findings.is_cut[place] |= is_cut || scanner.is_cut(target);
        }
        Ok(())
    }

    fn weigh(self, Findings { sorter, standards, is_cut }: Findings) -> Result<(Pairs, Vec<Judge>)> {
        drop(self.by_links);
        let mut writer = PairWriter::new(self.model, self.clicks)?;
        // Of two findings about one pair, that of the links comes last, and says all that the other does.
        let keep_last = |last: &mut [u64; 4], words: &[u64; 4]| *last = *words;
        sorter.fold_runs(keep_last, |_, words| {
            let Finding { source, target, closeness, neighbour, evidence } = Finding::from_words(&words);
            let Standard { judge, best_merit, best_closeness } = standards[target as usize];
            let closeness = judge.closeness(evidence, best_merit, relevance(closeness, best_closeness));
            writer.push(source, target, neighbour, closeness).map(drop)
        })?;
        Ok((writer.finish(is_cut), standards.into_iter().map(|standard| standard.judge).collect()))
    }
}

/// Reads the pairs by links, a source at a time.
struct TiedPairs<'a> {
    all: &'a Spool<Pair>,
    /// The next is last.
    held: Vec<Pair>,
    read: u64,
}

impl<'a> TiedPairs<'a> {
    const HELD: u64 = 1024;

    fn new(all: &'a Spool<Pair>) -> Self {
        Self { all, held: Vec::new(), read: 0 }
    }

    /// Sources must ascend, and leave none out.
    #[inline]
    fn next_from(&mut self, source: Node) -> Result<Option<Pair>> {
        if self.held.is_empty() && self.read < self.all.len() {
            let len = Self::HELD.min(self.all.len() - self.read);
            self.held.resize(len as usize, bytemuck::Zeroable::zeroed());
            self.all.read(self.read, &mut self.held)?;
            self.held.reverse();
            self.read += len;
        }
        Ok(self.held.pop_if(|pair| pair.source == source))
    }
}
