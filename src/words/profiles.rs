//! The profiles of many targets, and the batches in which they are scanned.

use std::ops::Range;
use std::sync::Mutex;

use super::document::{DocumentReader, lease_to_count};
use super::profile::{Profile, Sketch};
use super::scan::Scanner;
use super::vocabulary::Vocabulary;
use crate::error::Result;
use crate::files::release_freed_memory;
use crate::resources::records::Records;
use crate::resources::{KIB, MIB, Resources, Share, lock, on_threads};
use crate::store::{Node, Words};

const PURPOSE: &str = "the words of the targets";
/// A thread's cursors and small buffers.
const THREAD_BYTES: usize = 512 * KIB;
/// With a smaller batch, another thread would cost more scans than it takes on.
const LEAST_BATCH_BYTES: usize = 2 * MIB;

/// They need not fit in memory.
pub(crate) struct Profiles {
    records: Records,
    /// Where each starts, and the last ends.
    positions: Vec<u64>,
    scanning_bytes: Vec<u32>,
    pub has_text: Vec<bool>,
}

impl Profiles {
    /// What it holds in memory for each target. The caller has a lease for that.
    pub(crate) const TARGET_BYTES: usize = size_of::<u64>() + size_of::<u32>() + size_of::<bool>();

    /// `targets` ascend.
    pub(crate) fn of_nodes(words: &Words, resources: &Resources, targets: &[Node]) -> Result<Self> {
        let mut documents = DocumentReader::new(words, resources)?;
        let mut profiles = Self {
            records: Records::new(resources, resources.share(Share::BATCH))?,
            positions: Vec::with_capacity(targets.len() + 1),
            scanning_bytes: Vec::with_capacity(targets.len()),
            has_text: Vec::with_capacity(targets.len()),
        };
        profiles.positions.push(0);
        let _counting = lease_to_count(resources, words.texts.longest_block())?;
        let room = resources.share(Share::SIDE_SORT).min(16 * MIB);
        let _sketches = resources.lease(room, PURPOSE)?;
        let mut sketches = Vec::new();
        let mut held = 0;
        for &target in targets {
            let sketch = Sketch::of(&documents.get(target)?, false);
            held += sketch.bytes();
            sketches.push(sketch);
            if held >= room {
                profiles.add(words, resources, std::mem::take(&mut sketches))?;
                held = 0;
            }
        }
        profiles.add(words, resources, sketches)?;
        Ok(profiles)
    }

    fn add(&mut self, words: &Words, resources: &Resources, sketches: Vec<Sketch>) -> Result<()> {
        let hashes = sketches.iter().flat_map(Sketch::hashes).collect();
        let vocabulary = Vocabulary::look_up(words, resources, hashes)?;
        for sketch in sketches {
            let profile = sketch.finish(&vocabulary, words.info.pages);
            self.records.push(&profile)?;
            self.has_text.push(profile.has_text());
            self.positions.push(self.records.end());
            self.scanning_bytes.push(profile.scanning_bytes() as u32);
        }
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.scanning_bytes.len()
    }

    pub(crate) fn get(&self, place: usize) -> Result<Profile> {
        self.records.get(self.positions[place])
    }

    /// The profiles at these places among the targets.
    pub(crate) fn read(&self, places: Range<usize>) -> Result<Vec<Profile>> {
        let mut records = self.records.scan(self.positions[places.start]..self.positions[places.end]);
        std::iter::from_fn(|| records.next().transpose()).collect()
    }

    /// Has `scan` take every target once, in batches on all threads. It may use `more` bytes for each.
    pub(crate) fn in_batches(
        &self,
        words: &Words,
        resources: &Resources,
        more: usize,
        scan: impl Fn(Range<usize>) -> Result<()> + Sync,
    ) -> Result<()> {
        let reading_bytes = Scanner::reading_bytes(words) + THREAD_BYTES;
        let room = resources.share(Share::BULK);
        let threads = (room / (reading_bytes + LEAST_BATCH_BYTES)).clamp(1, resources.threads());
        let batch_bytes = (room / threads).saturating_sub(reading_bytes);
        let _lease = resources.lease(threads * (batch_bytes + THREAD_BYTES), PURPOSE)?;
        let batches = self.batches(batch_bytes, more, self.len().div_ceil(threads));
        let stage = resources.stage("comparing words", Some(self.len() as u64));
        let waiting = Mutex::new(batches.into_iter());
        let outcome = on_threads(0..threads, |_| {
            while let Some(batch) = { lock(&waiting).next() } {
                scan(batch.clone())?;
                stage.advance(batch.len() as u64);
            }
            Ok(())
        });
        release_freed_memory();
        outcome.map(drop)
    }

    /// A batch has at least one target, and at most `longest`.
    fn batches(&self, room: usize, more: usize, longest: usize) -> Vec<Range<usize>> {
        let mut batches: Vec<Range<usize>> = Vec::new();
        let mut held = 0;
        for (place, &bytes) in self.scanning_bytes.iter().enumerate() {
            let bytes = bytes as usize + more;
            match batches.last_mut() {
                Some(batch) if held + bytes <= room && batch.len() < longest => batch.end += 1,
                _ => {
                    batches.push(place..place + 1);
                    held = 0;
                }
            }
            held += bytes;
        }
        batches
    }
}
