//! From labelled edges to a store, in a fixed amount of memory.
//!
//! 1. [`collect`] takes the edges. Small numeric labels go straight into the sort; other labels get
//!    provisional numbers from a [`dictionary`], which [`numbering`] later replaces.
//! 2. [`rows`] reads the edges in sorted order, merges repeats, and writes the out-neighbour shards.
//!    [`weights`] then narrows their weights.
//! 3. [`transpose`] reads those back and deals each edge to the in-neighbour shard of its target.
//!    [`pack`] then packs those shards.
//! 4. [`draft`] checksums and syncs the files. A join of the two kinds of shard adds the two-step
//!    returns, the caller adds any [`words`], and the manifest is written last.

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
mod words;
mod writer;

use std::path::Path;
use std::sync::Arc;

use self::collect::Collector;
use self::draft::{Draft, Sealed};
pub use self::edge::Edge;
pub(crate) use self::estimate::BuildEstimate;
use self::numbering::Numbered;
pub(crate) use self::words::WordsDraft;
pub use self::writer::GraphWriter;
use super::files::Sections;
use super::folder::Claim;
use super::handle::Store;
use super::kind::Kind;
use super::labels::{LabelForm, LabelOrder, LabelTable};
use super::layout::{Layout, MOST_INTERVAL_BITS};
use super::manifest::{FORMAT_VERSION, Manifest, StoreInfo};
use super::shards::find_two_step_returns;
use super::words::WordsInfo;
use crate::error::{Error, Result};
use crate::files::ReadOptions;
use crate::input::{EdgeSink, ReadSummary};
use crate::resources::Resources;
use crate::table::Frame;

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
    /// The nodes' words as a table in memory, in place of [`ReadOptions::text`].
    pub text_frame: Option<Arc<Frame>>,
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
pub(crate) type Feed<'a> = Box<dyn FnOnce(&mut dyn EdgeSink) -> Result<ReadSummary> + 'a>;

/// Writes the words of a finished graph, if it has any.
type AddWords<'a> = &'a dyn Fn(&Store, &mut WordsDraft<'_>) -> Result<Option<WordsInfo>>;

/// Builds a store without words in `folder`, or else in scratch files.
pub(crate) fn build_graph(
    folder: Option<&Path>,
    feed: Feed<'_>,
    options: &BuildOptions,
    resources: &Resources,
) -> Result<Store> {
    build_with_words(folder, feed, &|_, _| Ok(None), options, resources)
}

pub(crate) fn build_with_words(
    folder: Option<&Path>,
    feed: Feed<'_>,
    add_words: AddWords<'_>,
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
    let layout = Layout::new(nodes, interval_bits);
    let weighted = graph.edges.is_weighted();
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
        words: None,
        sections: sealed.records.clone(),
    };
    let graph = Store::assemble(manifest.clone(), sealed.files.clone(), draft.place())?;
    write_returns(&graph, &mut draft)?;
    let has_numeric_labels = labels != LabelForm::Text { order: LabelOrder::Bytes };
    manifest.words = add_words(&graph, &mut WordsDraft { draft: &mut draft, has_numeric_labels })?;
    drop(graph);
    draft.seal(&mut sealed)?;
    manifest.info.bytes = sealed.bytes();
    manifest.sections = sealed.records;
    draft.commit(manifest, sealed.files)
}

fn write_returns(store: &Store, draft: &mut Draft) -> Result<()> {
    let output = draft.create(Kind::TwoStepReturns)?;
    find_two_step_returns(store, draft.resources(), |first, chances| output.write(first as u64, chances))?;
    draft.add(output);
    Ok(())
}
