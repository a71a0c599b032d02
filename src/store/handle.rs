//! An open store.

use std::fmt;
use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use super::files::{Files, Sections};
use super::folder;
use super::in_edges::InEdges;
use super::kind::Kind;
use super::labels::LabelTable;
use super::layout::{Layout, Node};
use super::manifest::{self, MANIFEST, Manifest, StoreInfo};
use super::nearest::nearest_labels;
use super::paged::PagedFile;
use super::redirects;
use super::section::Section;
use super::weights::Weights;
use super::words::Words;
use crate::error::{Error, Result};
use crate::resources::{Cached, DiskFile, Resources, Share};

/// What a job on walks of ten steps holds for each node at full speed. A mapping leaves room for that.
const JOB_NODE_BYTES: usize = 128;

/// A graph, sharded on disk.
///
/// Its files are opened once and never change, so any number of threads and processes can read it,
/// even while it is being rebuilt. Clones are cheap.
#[derive(Clone)]
pub struct Store(Arc<Contents>);

struct Contents {
    info: StoreInfo,
    layout: Layout,
    files: Files,
    labels: LabelTable,
    redirects: Option<Section<u8>>,
    candidates: Option<Section<u8>>,
    languages: Option<Section<u32>>,
    languages_digest: Option<String>,
    degrees: Section<u32>,
    loop_chances: Section<f32>,
    two_step_returns: Option<Section<f32>>,
    out_offsets: Section<u64>,
    out_targets: Section<u32>,
    in_directory: Section<u64>,
    in_edges: InEdges,
    weights: Option<Weights>,
    words: Option<Words>,
}

impl Store {
    /// Opens the store in a folder, which may be read-only.
    ///
    /// A missing or truncated file is found at once, and altered bytes before they are used.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        if !folder::is_store(folder) {
            if let Err(error) = folder.read_dir()
                && error.kind() == ErrorKind::PermissionDenied
            {
                return Err(Error::io("open", folder)(error));
            }
            let cause = if folder.exists() { "it is not a store" } else { "there is no such store" };
            return Err(Error::bad_input(
                folder,
                None,
                cause,
                "make one with `findable build FILE -o STORE`",
            ));
        }
        let mut text = manifest::read_text(folder)?;
        loop {
            let error = match Self::open_as(folder, text.as_deref()) {
                Ok(store) => return Ok(store),
                Err(error) => error,
            };
            // A rebuild may have replaced the files since the manifest was read.
            let earlier = std::mem::replace(&mut text, manifest::read_text(folder)?);
            if text == earlier {
                return Err(error);
            }
        }
    }

    fn open_as(folder: &Path, text: Option<&[u8]>) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let text = text.ok_or_else(|| Error::damaged(&path, "it is missing, or the build did not finish"))?;
        let manifest = Manifest::decode(text, &path)?;
        let mut files = Files::new();
        for (&kind, record) in &manifest.sections {
            let path = folder.join(kind.file_name(&record.digest));
            let file = File::open(&path).map_err(|error| match error.kind() {
                ErrorKind::NotFound => Error::damaged(&path, "it is missing"),
                _ => Error::io("open", &path)(error),
            })?;
            let file = PagedFile::open(DiskFile::new(file, path), record.bytes, &record.digest)?;
            files.insert(kind, Arc::new(file));
        }
        Self::assemble(manifest, files, &path)
    }

    pub(super) fn assemble(manifest: Manifest, files: Files, path: &Path) -> Result<Self> {
        let layout = manifest.layout();
        let languages_digest = manifest.sections.get(&Kind::Languages).map(|record| record.digest.clone());
        let Manifest { info, labels, weight_types, words, .. } = manifest;
        let StoreInfo { nodes, edges, .. } = info;
        let in_edges = edges.saturating_add(info.dead_ends);
        let sections = Sections { files: &files, manifest: path };
        let weights = || Weights::open(sections, weight_types.unwrap_or_default(), &info);
        let candidates = sections.has(Kind::Candidates).then(|| sections.array(Kind::Candidates, nodes));
        let redirects = sections.has(Kind::Redirects).then(|| sections.any_array(Kind::Redirects));
        let languages = sections.has(Kind::Languages).then(|| sections.array(Kind::Languages, nodes));
        let returns = sections.has(Kind::TwoStepReturns).then(|| sections.array(Kind::TwoStepReturns, nodes));
        let tiles = layout.intervals() as u64 * layout.groups() as u64;
        Ok(Self(Arc::new(Contents {
            labels: LabelTable::open(labels, nodes, sections)?,
            weights: info.weighted.then(weights).transpose()?,
            candidates: candidates.transpose()?,
            redirects: redirects.transpose()?,
            languages: languages.transpose()?,
            degrees: sections.array(Kind::Degrees, nodes)?,
            loop_chances: sections.array(Kind::LoopChances, nodes)?,
            two_step_returns: returns.transpose()?,
            out_offsets: sections.array(Kind::OutOffsets, nodes + 1)?,
            out_targets: sections.array(Kind::OutTargets, edges)?,
            in_directory: sections.array(Kind::InDirectory, tiles + 1)?,
            in_edges: InEdges::open(sections, in_edges)?,
            words: words.map(|words| Words::open(sections, words)).transpose()?,
            languages_digest,
            info,
            layout,
            files,
        })))
    }

    /// Whether the path is a folder that holds a store, be it damaged or unfinished.
    pub fn is_store(path: impl AsRef<Path>) -> bool {
        folder::is_store(path.as_ref())
    }

    /// Reads every byte of the store and checks it. The error names the first damaged file.
    pub fn verify(&self, resources: &Resources) -> Result<()> {
        let files = || self.0.files.values();
        let stage = resources.stage("verifying", Some(files().map(|file| file.bytes()).sum()));
        files().try_for_each(|file| file.verify(resources, |bytes| stage.advance(bytes)))
    }

    /// The counts of nodes and edges, and how the input was read.
    pub fn info(&self) -> &StoreInfo {
        &self.0.info
    }

    /// Maps the shards once for as long as the result lives, if they fit in memory that a whole job has no
    /// better use for. Otherwise each scan reads them again.
    pub(crate) fn keep_mapped(&self, resources: &Resources) -> Result<Option<Cached>> {
        let beside_vectors = resources.spare().saturating_sub(self.nodes().saturating_mul(JOB_NODE_BYTES));
        let room = beside_vectors.min(resources.share(Share::ONE_OF_TWO));
        self.map_within(resources, room, |kind| kind.is_swept() || kind.is_walked())
    }

    /// The same for what sweeps read, in the memory that their vectors have left.
    pub(crate) fn keep_mapped_for_sweeps(&self, resources: &Resources) -> Result<Option<Cached>> {
        self.map_within(resources, resources.share(Share::BULK), Kind::is_swept)
    }

    fn map_within(
        &self,
        resources: &Resources,
        room: usize,
        wanted: fn(Kind) -> bool,
    ) -> Result<Option<Cached>> {
        let scanned = || self.0.files.iter().filter(|(kind, _)| wanted(**kind)).map(|(_, file)| file);
        // The system cannot release pages that stay mapped.
        if resources.drops_cache() || scanned().map(|file| file.bytes()).sum::<u64>() > room as u64 {
            return Ok(None);
        }
        let mut mappings = Vec::new();
        for file in scanned() {
            if let Some(mapping) = file.keep_mapped()? {
                mappings.push((mapping, resources.lease(file.bytes() as usize, "a shard")?));
            }
        }
        Ok(Some(resources.cache(mappings)))
    }

    pub(crate) fn nodes(&self) -> usize {
        self.0.layout.nodes
    }

    pub(crate) fn layout(&self) -> Layout {
        self.0.layout
    }

    /// Each node's out-degree; 0 for a dead end.
    pub(crate) fn degrees(&self) -> &Section<u32> {
        &self.0.degrees
    }

    /// Each node's chance of staying put, rounded down; 1 for a dead end.
    pub(crate) fn loop_chances(&self) -> &Section<f32> {
        &self.0.loop_chances
    }

    /// Each node's chance of being back after two steps through another node, rounded down. Formats 1
    /// and 2 do not keep it.
    pub(crate) fn two_step_returns(&self) -> Option<&Section<f32>> {
        self.0.two_step_returns.as_ref()
    }

    /// Where each node's row starts in `out_targets`, and where the last ends.
    pub(crate) fn out_offsets(&self) -> &Section<u64> {
        &self.0.out_offsets
    }

    /// The rows of out-neighbours, each ascending. A dead end's is empty.
    pub(crate) fn out_targets(&self) -> &Section<u32> {
        &self.0.out_targets
    }

    /// At `interval * groups + group`: where the edges from that group into that interval start.
    pub(crate) fn in_directory(&self) -> &Section<u64> {
        &self.0.in_directory
    }

    /// The edges into each interval, by source and then target, with the self-loops of dead ends.
    /// Each is `(source % group_len) << interval_bits | target % interval_len`.
    pub(crate) fn in_edges(&self) -> &InEdges {
        &self.0.in_edges
    }

    pub(crate) fn weights(&self) -> Option<&Weights> {
        self.0.weights.as_ref()
    }

    /// 1 for each node that can take a new link, if the input says which can.
    pub(crate) fn candidates(&self) -> Option<&Section<u8>> {
        self.0.candidates.as_ref()
    }

    /// Each node's [`Language`](crate::site::Language), if the pages of a site have several.
    pub(crate) fn languages(&self) -> Option<&Section<u32>> {
        self.0.languages.as_ref()
    }

    pub(crate) fn languages_digest(&self) -> Option<&str> {
        self.0.languages_digest.as_deref()
    }

    /// A site has words, and so has a graph that was built with a table of them.
    pub(crate) fn words(&self) -> Option<&Words> {
        self.0.words.as_ref()
    }

    pub(crate) fn label(&self, resources: &Resources, node: Node) -> Result<String> {
        self.0.labels.label(resources, node.0.into())
    }

    /// Shows the labels of `nodes`, which ascend.
    pub(crate) fn labels_of(
        &self,
        resources: &Resources,
        nodes: &[Node],
        visit: &mut dyn FnMut(Node, &str) -> Result<()>,
    ) -> Result<()> {
        self.0.labels.labels_of(resources, nodes, visit)
    }

    /// Shows every label, in the order of the nodes.
    pub(crate) fn scan_labels(
        &self,
        resources: &Resources,
        visit: &mut dyn FnMut(Node, &str) -> Result<()>,
    ) -> Result<()> {
        let labels = &self.0.labels;
        labels.scan(resources, 0..labels.len(), |node, label| visit(node, label).map(|()| true))
    }

    /// Shows each address of a crawl that redirects, with the node where it ends. An address on which
    /// the files disagree comes once for each end. A store of format 1 has none.
    pub(crate) fn scan_redirects(
        &self,
        resources: &Resources,
        visit: &mut dyn FnMut(&str, Node) -> Result<()>,
    ) -> Result<()> {
        self.0.redirects.as_ref().map_or(Ok(()), |records| redirects::scan(records, resources, visit))
    }

    pub(crate) fn find(&self, resources: &Resources, label: &str) -> Result<Option<Node>> {
        Ok(self.find_all(resources, &[label])?[0])
    }

    /// The node of each label. They may come in any order.
    pub(crate) fn find_all(&self, resources: &Resources, labels: &[&str]) -> Result<Vec<Option<Node>>> {
        let places = self.0.labels.search(resources, labels)?;
        Ok(places.into_iter().map(Result::ok).collect())
    }

    /// Up to `count` labels that look like `label`, the most alike first.
    pub(crate) fn nearest_labels(
        &self,
        resources: &Resources,
        label: &str,
        count: usize,
    ) -> Result<Vec<String>> {
        nearest_labels(&self.0.labels, resources, label, count)
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Store").field(self.info()).finish()
    }
}
