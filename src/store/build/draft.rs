//! The files of a store that is not yet finished.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use bytemuck::Pod;
use xxhash_rust::xxh3::Xxh3;

use super::streams::{Appender, Output, stream_len};
use crate::error::{Error, Result};
use crate::resources::{Resources, on_threads};
use crate::store::files::Files;
use crate::store::folder::Claim;
use crate::store::handle::Store;
use crate::store::kind::Kind;
use crate::store::labels::LabelForm;
use crate::store::manifest::{Manifest, SectionRecord};
use crate::store::paged::{PagedFile, file_len};

pub(super) struct Draft {
    resources: Resources,
    written: BTreeMap<Kind, Output>,
    /// `None` for a store in scratch files. It comes last, to be dropped once the files are closed.
    claim: Option<Claim>,
}

/// The sections, with their checksums, and on the disk if they are to last.
#[derive(Default)]
pub(super) struct Sealed {
    pub records: BTreeMap<Kind, SectionRecord>,
    pub files: Files,
}

impl Draft {
    pub(super) fn new(resources: &Resources, claim: Option<Claim>) -> Self {
        Self { resources: resources.clone(), written: BTreeMap::new(), claim }
    }

    pub(super) fn resources(&self) -> &Resources {
        &self.resources
    }

    /// The folder that the sections take space in.
    pub(super) fn place(&self) -> &Path {
        self.claim.as_ref().map_or(self.resources.temp_dir(), Claim::folder)
    }

    pub(super) fn create(&self, kind: Kind) -> Result<Output> {
        let Some(claim) = &self.claim else { return Output::scratch(&self.resources, kind) };
        let file = Arc::new(claim.create(&self.resources, kind)?);
        Ok(Output { resources: self.resources.clone(), kind, file, is_durable: true })
    }

    pub(super) fn appender<T: Pod>(&self, kind: Kind) -> Result<Appender<T>> {
        Appender::new(self.create(kind)?, 0, stream_len(&self.resources))
    }

    /// Makes all that was appended a section of the store.
    pub(super) fn keep<T: Pod>(&mut self, appender: Appender<T>) -> Result<()> {
        self.add(appender.finish()?);
        Ok(())
    }

    pub(super) fn add(&mut self, output: Output) {
        self.written.insert(output.kind, output);
    }

    pub(super) fn written(&self, kind: Kind) -> &Output {
        &self.written[&kind]
    }

    /// Moves all that has been written to `sealed`.
    pub(super) fn seal(&mut self, sealed: &mut Sealed) -> Result<()> {
        if self.written.is_empty() {
            return Ok(());
        }
        let resources = &self.resources;
        let stage = resources.stage("checksumming", Some(self.written.len() as u64));
        let queue = crossbeam::queue::SegQueue::new();
        std::mem::take(&mut self.written).into_values().for_each(|output| queue.push(output));
        let seal_next = |Output { kind, file, is_durable, .. }| {
            let file = Arc::into_inner(file).expect("every writer has finished");
            let bytes = file.file().metadata().map_err(Error::io("read", file.path()))?.len();
            let (file, digest) = PagedFile::seal(resources, file, bytes)?;
            if is_durable {
                file.file().sync(resources)?;
            }
            stage.advance(1);
            Ok((kind, SectionRecord { bytes, digest }, file))
        };
        let shares = on_threads(0..resources.threads().min(4), |_| {
            std::iter::from_fn(|| queue.pop()).map(seal_next).collect::<Result<Vec<_>>>()
        })?;
        for (kind, record, file) in shares.into_iter().flatten() {
            sealed.records.insert(kind, record);
            sealed.files.insert(kind, Arc::new(file));
        }
        Ok(())
    }

    pub(super) fn commit(mut self, manifest: Manifest, files: Files) -> Result<Store> {
        let Some(claim) = &mut self.claim else { return Store::assemble(manifest, files, self.place()) };
        drop(files);
        claim.commit(&self.resources, &manifest)?;
        Store::open(claim.folder())
    }
}

impl Sealed {
    pub(super) fn bytes(&self) -> u64 {
        self.records.values().map(|record| file_len(record.bytes)).sum()
    }

    /// `weights` has the digests that stand for the weights, if there are any.
    pub(super) fn fingerprint(&self, labels: LabelForm, weights: &[(Kind, String)]) -> String {
        let mut hash = Xxh3::new();
        if let LabelForm::Range { first } = labels {
            hash.update(&first.to_le_bytes());
        }
        for (kind, record) in self.records.iter().filter(|(kind, _)| kind.identifies_graph()) {
            hash.update(kind.file_name(&record.digest).as_bytes());
        }
        for (kind, digest) in weights {
            hash.update(kind.file_name(digest).as_bytes());
        }
        format!("{:016x}", hash.digest())
    }
}
