//! Provisional numbers for labels of any kind, in any memory.
//!
//! A hash [`table`] numbers labels as they come. Once it is full it still knows the labels that it
//! has, and the others [`overflow`] to *partitions* on disk, by their hash. After the input, each
//! partition gets a table of its own, and perhaps partitions in turn. A label is thus listed once,
//! in the [`entries`], however often it is used.
//!
//! Each use of a label leaves a *reference*: the label's number in the table, or else its partition.
//! When the entries have their nodes, [`translate`] turns the references into those.

mod entries;
mod number_table;
mod overflow;
mod partitions;
mod probing;
mod table;
mod text_table;
mod translate;

pub(super) use self::entries::{Entries, Label, Tag};
use self::overflow::Overflow;
use self::partitions::{Catalogue, Listed, Pending};
use self::probing::append_text;
use self::table::{Form, Numberer};
use super::streams::Output;
use crate::error::Result;
use crate::resources::{KIB, MIB, Resources, Spool};

/// Labels wait until they fill this much, so that their cache misses overlap.
const QUEUE_BYTES: usize = 32 * KIB;

/// The edges, as references.
pub(super) struct Provisional {
    /// For the tables that saw the input: the source and then the target of each edge.
    ends: Spool<u32>,
    weights: Spool<f64>,
    /// For the tables of partitions, if there are any.
    references: Option<Output>,
    tables: Vec<Listed>,
}

pub(super) struct Dictionary {
    resources: Resources,
    table_bytes: usize,
    /// Numbers have a quicker table than text. At the first text, one for both takes its place.
    numberer: Option<Numberer>,
    /// Where the numberer's references start in `ends`.
    first_end: u64,
    queue: Vec<u8>,
    ends: Spool<u32>,
    weights: Spool<f64>,
    catalogue: Catalogue,
    pending: Vec<Pending>,
}

impl Dictionary {
    pub(super) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        const SPOOLS: usize = 4;
        // Much memory keeps the spools off the disk; little is better spent on the table.
        let spool_bytes = if bytes > 512 * MIB { bytes / 16 } else { (bytes / 64).min(256 * KIB) };
        Ok(Self {
            resources: resources.clone(),
            table_bytes: bytes - SPOOLS * spool_bytes,
            numberer: None,
            first_end: 0,
            queue: Vec::new(),
            ends: Spool::new(resources, spool_bytes)?,
            weights: Spool::new(resources, spool_bytes)?,
            catalogue: Catalogue::new(Entries::new(resources, spool_bytes)?),
            pending: Vec::new(),
        })
    }

    /// With a weight for each or for none.
    pub(super) fn add_numeric_edges(&mut self, edges: &[[u64; 2]], weights: &[f64]) -> Result<()> {
        if self.form() == Some(Form::Text) {
            let mut digits = itoa::Buffer::new();
            for &id in edges.as_flattened() {
                append_text(&mut self.queue, digits.format(id).as_bytes());
            }
        } else {
            self.use_table(Form::Numbers)?;
            self.queue.extend_from_slice(bytemuck::cast_slice(edges));
        }
        self.end_edges(weights)
    }

    /// At least one of the ends is no number.
    pub(super) fn add_text_edge(&mut self, ends: [&str; 2], weight: Option<f64>) -> Result<()> {
        self.use_table(Form::Text)?;
        for label in ends {
            append_text(&mut self.queue, label.as_bytes());
        }
        self.end_edges(weight.as_slice())
    }

    pub(super) fn add_node(&mut self, label: Label<'_>, is_candidate: bool) -> Result<()> {
        self.catalogue.entries.push(label, Tag::unused(is_candidate))
    }

    pub(super) fn finish(mut self) -> Result<(Entries, Provisional)> {
        self.close_table()?;
        let references = partitions::number_all(&self.resources, self.pending, &mut self.catalogue)?;
        let Catalogue { entries, tables, .. } = self.catalogue;
        Ok((entries, Provisional { ends: self.ends, weights: self.weights, references, tables }))
    }

    fn form(&self) -> Option<Form> {
        self.numberer.as_ref().map(Numberer::form)
    }

    #[inline]
    fn use_table(&mut self, form: Form) -> Result<()> {
        if self.form() != Some(form) {
            self.close_table()?;
            let overflow = Overflow::of_input(&self.resources, self.table_bytes);
            self.numberer = Some(Numberer::new(&self.resources, form, self.table_bytes, 0, overflow)?);
        }
        Ok(())
    }

    #[inline]
    fn end_edges(&mut self, weights: &[f64]) -> Result<()> {
        self.weights.extend(weights)?;
        if self.queue.len() >= QUEUE_BYTES { self.empty_queue() } else { Ok(()) }
    }

    fn empty_queue(&mut self) -> Result<()> {
        let Some(numberer) = &mut self.numberer else { return Ok(()) };
        self.ends.extend(numberer.number(&mut self.queue)?)
    }

    fn close_table(&mut self) -> Result<()> {
        self.empty_queue()?;
        let Some(numberer) = self.numberer.take() else { return Ok(()) };
        let ends = std::mem::replace(&mut self.first_end, self.ends.len())..self.ends.len();
        self.pending.extend(self.catalogue.list(numberer, ends)?);
        Ok(())
    }
}
