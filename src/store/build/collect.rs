//! The sink of a build. It stays on the fast path for as long as every label is a small number.

use super::dense::{DenseIds, Ranks};
use super::dictionary::{Dictionary, Label};
use super::draft::Draft;
use super::edge_sorter::{EdgeSorter, ends_of, key_of, words_per_edge};
use super::label_writer::NumberWriter;
use super::languages::Languages;
use super::numbering::{Numbered, number_nodes};
use super::redirects::Redirects;
use super::streams::replay;
use crate::error::{Error, Result};
use crate::files::read_memory;
use crate::input::EdgeSink;
use crate::resources::{KIB, MIB, Resources, Share, Spool};
use crate::site::Language;
use crate::store::labels::LabelForm;

/// How many edges are packed at a time.
const BATCH: usize = 2048;

pub(super) struct Collector {
    resources: Resources,
    /// The memory that the reader has no claim to.
    share: usize,
    /// Known from the first edge on.
    weighted: Option<bool>,
    dense: Option<Dense>,
    /// Takes over from `dense` for good.
    dictionary: Option<Dictionary>,
    pub redirects: Redirects,
    pub languages: Languages,
}

struct Dense {
    ids: DenseIds,
    edges: Option<EdgeSorter>,
    bytes_for_edges: usize,
    packed: Vec<u64>,
}

impl Collector {
    pub(super) fn new(resources: &Resources) -> Self {
        let share = resources.spare().saturating_sub(read_memory(resources));
        Self {
            resources: resources.clone(),
            share,
            weighted: None,
            dense: None,
            dictionary: None,
            redirects: Redirects::default(),
            languages: Languages::default(),
        }
    }

    pub(super) fn finish(self, draft: &mut Draft) -> Result<Numbered> {
        match (self.dense, self.dictionary, self.weighted) {
            (Some(Dense { ids, edges: Some(edges), .. }), ..) => {
                let mut writer = NumberWriter::default();
                ids.iter().try_for_each(|id| writer.push(id, draft))?;
                let (nodes, labels) = writer.finish(draft)?;
                let ranks = match labels {
                    LabelForm::Range { first } => Ranks::From(first as u32),
                    _ => ids.into_ranks(),
                };
                Ok(Numbered { nodes, labels, edges, ranks })
            }
            (_, Some(dictionary), Some(weighted)) => number_nodes(dictionary, weighted, draft),
            _ => Err(Error::invalid("the graph has no edges", "give at least one")),
        }
    }

    /// A decoder may take more than the reader's share, so this is asked only once reading has
    /// begun, and leaves some over for later files.
    fn budget(&self) -> usize {
        Share::BULK.of(self.share.min(self.resources.spare()))
    }

    fn check_weighted(&mut self, weighted: bool) -> Result<()> {
        if *self.weighted.get_or_insert(weighted) != weighted {
            return Err(Error::invalid(
                "only some edges have weights",
                "give every edge one, or use --unweighted",
            ));
        }
        Ok(())
    }

    /// Adds the ids on the fast path, if it can take them.
    fn insert_dense(&mut self, ids: &[u64]) -> Result<bool> {
        if self.dense.is_none() && self.dictionary.is_none() {
            let budget = self.budget();
            let for_ids = (budget / 2).min(8 * MIB).max(budget / 4);
            let ids = DenseIds::new(&self.resources, for_ids)?;
            self.dense =
                Some(Dense { ids, edges: None, bytes_for_edges: budget - for_ids, packed: Vec::new() });
        }
        Ok(self.dense.as_mut().is_some_and(|dense| dense.ids.insert_all(ids)))
    }

    #[inline]
    fn dictionary(&mut self) -> Result<&mut Dictionary> {
        if self.dictionary.is_none() {
            self.dictionary = Some(self.leave_fast_path()?);
        }
        Ok(self.dictionary.as_mut().expect("it was just set"))
    }

    /// What the fast path holds goes by way of the disk, to free its memory for the dictionary.
    #[cold]
    fn leave_fast_path(&mut self) -> Result<Dictionary> {
        let Some(Dense { ids, edges, .. }) = self.dense.take() else {
            return Dictionary::new(&self.resources, self.budget());
        };
        let mut spool = Spool::new(&self.resources, self.resources.share(Share::LONG_LIVED).min(256 * KIB))?;
        ids.iter().try_for_each(|id| spool.extend(&[id]))?;
        drop(ids);
        let id_count = spool.len();
        edges.map(|edges| edges.drain(|words| spool.extend(words))).transpose()?;

        let mut dictionary = Dictionary::new(&self.resources, self.budget())?;
        replay(&self.resources, &spool, 0..id_count, |ids| {
            ids.iter().try_for_each(|&id| dictionary.add_node(Label::Number(id), false))
        })?;
        replay(&self.resources, &spool, id_count..spool.len(), |words| {
            words.chunks(words_per_edge(self.weighted == Some(true))).try_for_each(|edge| {
                let weight = bytemuck::cast_slice(&edge[1..]);
                dictionary.add_numeric_edges(&[ends_of(edge[0]).map(u64::from)], weight)
            })
        })?;
        Ok(dictionary)
    }

    fn add_batch(&mut self, edges: &[[u64; 2]], weights: Option<&[f64]>) -> Result<()> {
        if self.insert_dense(edges.as_flattened())?
            && let Some(dense) = &mut self.dense
        {
            return dense.add_edges(&self.resources, edges, weights);
        }
        self.dictionary()?.add_numeric_edges(edges, weights.unwrap_or_default())
    }
}

impl Dense {
    fn add_edges(
        &mut self,
        resources: &Resources,
        edges: &[[u64; 2]],
        weights: Option<&[f64]>,
    ) -> Result<()> {
        let sorter = match &mut self.edges {
            Some(sorter) => sorter,
            none => none.insert(EdgeSorter::new(resources, self.bytes_for_edges, weights.is_some())?),
        };
        let keys = edges.iter().map(|&[source, target]| key_of(source as u32, target as u32));
        self.packed.clear();
        match weights {
            Some(weights) => {
                self.packed.extend(keys.zip(weights).flat_map(|(key, weight)| [key, weight.to_bits()]))
            }
            None => self.packed.extend(keys),
        }
        sorter.extend(&self.packed)
    }
}

impl EdgeSink for Collector {
    fn numeric_edges(&mut self, edges: &[[u64; 2]], weights: Option<&[f64]>) -> Result<()> {
        edges.chunks(BATCH).enumerate().try_for_each(|(index, batch)| {
            self.check_weighted(weights.is_some())?;
            self.add_batch(batch, weights.map(|weights| &weights[index * BATCH..][..batch.len()]))
        })
    }

    fn edge(&mut self, source: &str, target: &str, weight: Option<f64>) -> Result<()> {
        self.check_weighted(weight.is_some())?;
        match [source, target].map(Label::of) {
            [Label::Number(source), Label::Number(target)] => {
                self.add_batch(&[[source, target]], weight.as_ref().map(std::slice::from_ref))
            }
            _ => self.dictionary()?.add_text_edge([source, target], weight),
        }
    }

    fn node(&mut self, label: &str) -> Result<()> {
        match Label::of(label) {
            Label::Number(id) if self.insert_dense(&[id])? => Ok(()),
            label => self.dictionary()?.add_node(label, false),
        }
    }

    fn candidate(&mut self, label: &str) -> Result<()> {
        self.dictionary()?.add_node(Label::of(label), true)
    }

    fn language(&mut self, label: &str, language: Language) -> Result<()> {
        self.languages.add(&self.resources, label, language)
    }

    fn redirect(&mut self, from: &str, to: &str) -> Result<()> {
        self.redirects.add(&self.resources, from, to)
    }
}
