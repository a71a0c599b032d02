//! From labelled edges to a store, in a fixed amount of memory.
//!
//! 1. [`collect`] takes the edges. Small numeric labels go straight into the sort; other labels get
//!    provisional numbers from a [`dictionary`], which [`numbering`] later replaces.
//! 2. [`rows`] reads the edges in sorted order, merges repeats, and writes the out-neighbour shards.
//!    [`weights`] then narrows their weights.
//! 3. [`transpose`] reads those back and deals each edge to the in-neighbour shard of its target.
//!    [`pack`] then packs those shards.
//! 4. [`draft`] checksums and syncs the files. A join of the two kinds of shard adds the two-step
//!    returns, and the manifest is written last.

mod collect;
mod dense;
mod dictionary;
mod draft;
mod edge;
mod edge_sorter;
mod estimate;
mod label_writer;
mod languages;
mod numbering;
mod pack;
mod redirects;
mod rows;
mod streams;
mod transpose;
mod weights;
mod writer;

use std::path::{Path, PathBuf};

use self::collect::Collector;
use self::draft::{Draft, Sealed};
pub use self::edge::Edge;
pub(crate) use self::estimate::BuildEstimate;
use self::numbering::Numbered;
pub use self::writer::GraphWriter;
use super::files::Sections;
use super::folder::Claim;
use super::handle::Store;
use super::kind::Kind;
use super::labels::LabelTable;
use super::layout::{Layout, MOST_INTERVAL_BITS};
use super::manifest::{FORMAT_VERSION, Manifest, StoreInfo};
use super::shards::find_two_step_returns;
use crate::error::{Error, Result};
use crate::files::ReadOptions;
use crate::input::{EdgeSink, ReadSummary, read_edges};
use crate::resources::Resources;

/// The directory of the in-neighbour shards grows with the square of this.
const MOST_INTERVALS: usize = 1 << 14;
/// A manifest stays small however many files were read.
const MOST_NOTES: usize = 100;
const LONGEST_NOTE: usize = 1000;

/// How to build a store.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// How to read the edges.
    pub reading: ReadOptions,
    /// Replaces a store that is already there. A folder that is not a store is never replaced.
    pub force: bool,
    /// The nodes in an interval: a power of two up to 131,072. The default suits the graph's size.
    pub interval_nodes: Option<u32>,
}

impl BuildOptions {
    fn interval_bits(&self) -> Result<Option<u32>> {
        match self.interval_nodes {
            Some(nodes) if !nodes.is_power_of_two() || nodes.ilog2() > MOST_INTERVAL_BITS => {
                Err(Error::invalid(
                    format!("an interval cannot have {nodes} nodes"),
                    format!("give a power of two up to {}", 1 << MOST_INTERVAL_BITS),
                ))
            }
            nodes => Ok(nodes.map(u32::ilog2)),
        }
    }
}

/// Puts a graph into a sink.
type Feed<'a> = Box<dyn FnOnce(&mut dyn EdgeSink) -> Result<ReadSummary> + 'a>;

impl Store {
    /// Shards the graph in `files` into `folder`. The file `-` is standard input.
    ///
    /// Whatever stops the build, the folder keeps the store that it had, or none.
    pub fn build(
        files: &[impl AsRef<Path>],
        folder: impl AsRef<Path>,
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        let folder = folder.as_ref();
        build(Some(folder), feed_of_files(files, Some(folder), options, resources), options, resources)
    }

    /// Like [`build`](Self::build), from tuples of two labels and perhaps a weight.
    ///
    /// Of the reading options, `directed`, `reverse` and `weighted` apply.
    ///
    /// ```
    /// use findable::{BuildOptions, Resources, Store};
    ///
    /// let (folder, resources) = (tempfile::tempdir()?, Resources::builder().build()?);
    /// let edges = [("home", "shop", 3.0), ("home", "blog", 1.0), ("blog", "shop", 1.0)];
    /// let store = Store::build_from_edges(edges, &folder, &BuildOptions::default(), &resources)?;
    /// assert_eq!((store.info().nodes, store.info().dead_ends), (3, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn build_from_edges(
        edges: impl IntoIterator<Item = impl Into<Edge>>,
        folder: impl AsRef<Path>,
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        Self::build_with(Some(folder.as_ref()), options, resources, |writer| edge::write_all(edges, writer))
    }

    /// Like [`build_from_edges`](Self::build_from_edges), from whatever `write` gives, which may fail
    /// and may include isolated nodes. Without a folder, the store is [`temporary`](Self::temporary).
    ///
    /// ```
    /// use findable::{BuildOptions, Resources, Store};
    ///
    /// let store = Store::build_with(None, &BuildOptions::default(), &Resources::builder().build()?, |graph| {
    ///     graph.numeric_edge([1, 2], Some(0.5))?;
    ///     graph.edge(["2", "3"], Some(0.0))?;
    ///     graph.node("alone")
    /// })?;
    /// assert_eq!((store.info().nodes, store.info().edges), (4, 1));
    /// # Ok::<(), findable::Error>(())
    /// ```
    pub fn build_with(
        folder: Option<&Path>,
        options: &BuildOptions,
        resources: &Resources,
        write: impl FnOnce(&mut GraphWriter<'_>) -> Result<()>,
    ) -> Result<Self> {
        let feed: Feed = Box::new(|sink| writer::feed(write, &options.reading, resources, sink));
        build(folder, feed, options, resources)
    }

    /// Like [`build`](Self::build), in scratch files that vanish with the last clone of the store.
    pub fn temporary(
        files: &[impl AsRef<Path>],
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        build(None, feed_of_files(files, None, options, resources), options, resources)
    }

    #[cfg(test)]
    pub(crate) fn temporary_from_edges(
        edges: impl IntoIterator<Item = impl Into<Edge>>,
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        Self::build_with(None, options, resources, |writer| edge::write_all(edges, writer))
    }
}

fn feed_of_files<'a>(
    files: &[impl AsRef<Path>],
    folder: Option<&'a Path>,
    options: &'a BuildOptions,
    resources: &'a Resources,
) -> Feed<'a> {
    let files: Vec<PathBuf> = files.iter().map(|file| file.as_ref().into()).collect();
    Box::new(move |sink| {
        // There is no telling how few rows a filter keeps.
        if options.reading.filters.is_empty() {
            let estimate = Store::estimate_build(&files, resources)?;
            resources.require_disk(folder.unwrap_or(resources.temp_dir()), estimate.store_bytes)?;
            resources.require_disk(resources.temp_dir(), estimate.scratch_bytes)?;
        }
        read_edges(&files, &options.reading, resources, sink)
    })
}

/// Builds in `folder`, or else in scratch files.
pub(super) fn build(
    folder: Option<&Path>,
    feed: Feed<'_>,
    options: &BuildOptions,
    resources: &Resources,
) -> Result<Store> {
    let interval_bits = options.interval_bits()?;
    let claim = folder.map(|folder| Claim::new(resources, folder, options.force)).transpose()?;
    let mut draft = Draft::new(resources, claim);
    let mut collector = Collector::new(resources);
    let ReadSummary { mut notes, mirrored } = feed(&mut collector)?;
    let redirects = std::mem::take(&mut collector.redirects);
    let languages = std::mem::take(&mut collector.languages);
    let graph = collector.finish(&mut draft)?;

    let Numbered { nodes, labels, .. } = graph;
    let (layout, weighted) = (Layout::new(nodes, interval_bits), graph.edges.is_weighted());
    if layout.intervals() > MOST_INTERVALS {
        let cause =
            format!("{nodes} nodes make more than {MOST_INTERVALS} intervals of {}", layout.interval_len());
        return Err(Error::invalid(cause, "make the intervals longer"));
    }
    let rows = rows::write(graph, layout, &mut draft)?;
    resources.require_disk(draft.place(), transpose::bytes_needed(layout, &rows))?;
    let weight_digests = match &rows.weights {
        Some(wide) => weights::write(wide, nodes as u64, rows.edges, &mut draft)?.into(),
        None => Vec::new(),
    };
    transpose::write(layout, &rows, &mut draft)?;

    notes.truncate(MOST_NOTES);
    notes.iter_mut().for_each(|note| note.truncate(note.floor_char_boundary(LONGEST_NOTE)));
    if rows.merged > 0 {
        let plural = if rows.merged == 1 { "" } else { "s" };
        let how = if weighted { ", adding up the weights" } else { "" };
        notes.push(format!("merged {} repeated edge{plural}{how}", rows.merged));
        resources.note(&notes[notes.len() - 1]);
    }
    let mut sealed = Sealed::default();
    draft.seal(&mut sealed)?;
    let sections = Sections { files: &sealed.files, manifest: draft.place() };
    let label_table = LabelTable::open(labels, nodes as u64, sections)?;
    if let Some(node) = rows.overflowed {
        let label = label_table.label(resources, node.0.into())?;
        let cause = format!("the weights of the edges from {label:?} add up to more than {:e}", f64::MAX);
        return Err(Error::invalid(cause, "scale the weights down"));
    }
    redirects.write(&label_table, &mut draft)?;
    languages.write(&label_table, &mut draft)?;
    drop(label_table);
    draft.seal(&mut sealed)?;
    let info = StoreInfo {
        format_version: FORMAT_VERSION,
        nodes: nodes as u64,
        edges: rows.edges,
        weighted,
        mirrored,
        dead_ends: rows.dead_ends,
        self_loops: rows.self_loops,
        intervals: layout.intervals() as u64,
        bytes: sealed.bytes(),
        fingerprint: sealed.fingerprint(labels, &weight_digests),
        reading: options.reading.clone(),
        notes,
    };
    let weight_types = rows.weights.map(|wide| wide.types);
    let mut manifest = Manifest {
        info,
        interval_bits: layout.interval_bits,
        labels,
        weight_types,
        sections: sealed.records.clone(),
    };
    write_returns(Store::assemble(manifest.clone(), sealed.files.clone(), draft.place())?, &mut draft)?;
    draft.seal(&mut sealed)?;
    manifest.info.bytes = sealed.bytes();
    manifest.sections = sealed.records;
    draft.commit(manifest, sealed.files)
}

/// `store` is whole but for this section.
fn write_returns(store: Store, draft: &mut Draft) -> Result<()> {
    let output = draft.create(Kind::TwoStepReturns)?;
    find_two_step_returns(&store, draft.resources(), |first, chances| output.write(first as u64, chances))?;
    draft.add(output);
    Ok(())
}
