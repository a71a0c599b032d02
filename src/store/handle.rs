//! An open store.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;
use std::sync::Arc;

use bytemuck::Pod;

use super::folder;
use super::kind::Kind;
use super::labels::{LabelForm, LabelTable};
use super::layout::{Layout, Node};
use super::manifest::{self, MANIFEST, Manifest, StoreInfo};
use super::nearest::nearest_labels;
use super::section::{PagedFile, Section};
use crate::error::{Error, Result};
use crate::resources::{DiskFile, Resources};

/// A graph, sharded on disk.
///
/// Its files are opened once and never change, so any number of threads and processes can read it,
/// even while it is being rebuilt. Clones are cheap.
#[derive(Clone)]
pub struct Store(Arc<Contents>);

struct Contents {
    info: StoreInfo,
    layout: Layout,
    labels: LabelTable,
    candidates: Option<Section<u8>>,
    degrees: Section<u32>,
    loop_chances: Section<f32>,
    out_offsets: Section<u64>,
    out_targets: Section<u32>,
    in_directory: Section<u64>,
    in_edges: Section<u32>,
    weights: Option<Weights>,
}

/// The sections that only a weighted graph has.
pub(crate) struct Weights {
    /// Each node's out-weight; 1 for a dead end.
    pub totals: Section<f64>,
    /// Beside `out_targets`: the running sum of the row's transition chances, which ends at exactly 1.
    pub out_cumulative: Section<f64>,
    /// Beside `in_edges`: each edge's transition chance.
    pub in_chances: Section<f64>,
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
        let mut files = BTreeMap::new();
        for (&kind, record) in &manifest.sections {
            let path = folder.join(kind.file_name(&record.digest));
            let file = File::open(&path).map_err(|error| match error.kind() {
                ErrorKind::NotFound => Error::damaged(&path, "it is missing"),
                _ => Error::io("open", &path)(error),
            })?;
            files.insert(kind, PagedFile::open(DiskFile::new(file, path), record.bytes, &record.digest)?);
        }
        Self::assemble(manifest, files, &path)
    }

    pub(super) fn assemble(
        manifest: Manifest,
        files: BTreeMap<Kind, PagedFile>,
        path: &Path,
    ) -> Result<Self> {
        let (layout, Manifest { info, labels, .. }) = (manifest.layout(), manifest);
        let (nodes, edges, in_edges) = (info.nodes, info.edges, info.edges.saturating_add(info.dead_ends));
        let length_of = |kind| files.get(&kind).map(PagedFile::bytes);
        let (text_bytes, has_candidates) =
            (length_of(Kind::LabelText), length_of(Kind::Candidates).is_some());
        let mut files = Unclaimed { files, manifest: path };
        let labels = match labels {
            LabelForm::Range { first } => LabelTable::Range { first, nodes },
            LabelForm::Numbers => LabelTable::Numbers(files.take(Kind::LabelNumbers, nodes)?),
            LabelForm::Text { order } => LabelTable::Text {
                order,
                offsets: files.take(Kind::LabelOffsets, nodes + 1)?,
                text: files.take(Kind::LabelText, text_bytes.unwrap_or(0))?,
            },
        };
        let take_weights = || {
            Ok::<_, Error>(Weights {
                totals: files.take(Kind::OutTotals, nodes)?,
                out_cumulative: files.take(Kind::OutCumulative, edges)?,
                in_chances: files.take(Kind::InChances, in_edges)?,
            })
        };
        Ok(Self(Arc::new(Contents {
            weights: info.weighted.then(take_weights).transpose()?,
            candidates: has_candidates.then(|| files.take(Kind::Candidates, nodes)).transpose()?,
            degrees: files.take(Kind::Degrees, nodes)?,
            loop_chances: files.take(Kind::LoopChances, nodes)?,
            out_offsets: files.take(Kind::OutOffsets, nodes + 1)?,
            out_targets: files.take(Kind::OutTargets, edges)?,
            in_directory: files
                .take(Kind::InDirectory, layout.intervals() as u64 * layout.groups() as u64 + 1)?,
            in_edges: files.take(Kind::InEdges, in_edges)?,
            info,
            layout,
            labels,
        })))
    }

    /// Whether the path is a folder that holds a store, be it damaged or unfinished.
    pub fn is_store(path: impl AsRef<Path>) -> bool {
        folder::is_store(path.as_ref())
    }

    /// Reads every byte of the store and checks it. The error names the first damaged file.
    pub fn verify(&self, resources: &Resources) -> Result<()> {
        let store = &*self.0;
        let mut files = store.labels.files();
        files.extend(store.candidates.as_ref().map(Section::data));
        files.extend([store.degrees.data(), store.loop_chances.data(), store.out_offsets.data()]);
        files.extend([store.out_targets.data(), store.in_directory.data(), store.in_edges.data()]);
        if let Some(Weights { totals, out_cumulative, in_chances }) = &store.weights {
            files.extend([totals, out_cumulative, in_chances].map(Section::data));
        }
        let stage = resources.stage("verifying", Some(files.iter().map(|file| file.bytes()).sum()));
        files.iter().try_for_each(|file| file.verify(resources, |bytes| stage.advance(bytes)))
    }

    /// The counts of nodes and edges, and how the input was read.
    pub fn info(&self) -> &StoreInfo {
        &self.0.info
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
    pub(crate) fn in_edges(&self) -> &Section<u32> {
        &self.0.in_edges
    }

    pub(crate) fn weights(&self) -> Option<&Weights> {
        self.0.weights.as_ref()
    }

    /// 1 for each node that can take a new link, if the input says which can.
    pub(crate) fn candidates(&self) -> Option<&Section<u8>> {
        self.0.candidates.as_ref()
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

/// The files of a store that are not yet typed sections.
struct Unclaimed<'a> {
    files: BTreeMap<Kind, PagedFile>,
    manifest: &'a Path,
}

impl Unclaimed<'_> {
    fn take<T: Pod>(&mut self, kind: Kind, len: u64) -> Result<Section<T>> {
        match self.files.remove(&kind) {
            Some(file) if Some(file.bytes()) == len.checked_mul(size_of::<T>() as u64) => {
                Ok(Section::new(file))
            }
            _ => Err(Error::damaged(self.manifest, format!("it lists no {} of {len} items", kind.name()))),
        }
    }
}
