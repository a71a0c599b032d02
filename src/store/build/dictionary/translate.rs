//! Turns references into nodes, from the last table to the first.
//!
//! A partition's references are rewritten in place. Its records came in the order of the references
//! that name it, so the table before it takes its nodes one after another.

use std::ops::Range;

use super::Provisional;
use super::overflow::IN_PARTITION;
use super::partitions::Listed;
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{Buffer, KIB, Resources, Share, Stage, prefetch_far};
use crate::store::build::edge_sorter::{EdgeSorter, key_of};
use crate::store::build::streams::{Output, Scan, replay};
use crate::store::layout::Node;

/// A label's place in the sort and its node share a word.
const NODE_BITS: u32 = 31;
const LOOKAHEAD: usize = 96;
const READ_LENGTHS: Range<usize> = 16..32 * KIB;

impl Provisional {
    /// The key under which a provisional number and its node are sorted for [`translate`](Self::translate).
    /// Later numbers come first.
    pub(in crate::store::build) fn key(number: u64, node: Node) -> u64 {
        !number << NODE_BITS | u64::from(node.0)
    }

    pub(in crate::store::build) fn translate(
        self,
        resources: &Resources,
        nodes_by_number: Sorter<u64>,
        weighted: bool,
    ) -> Result<EdgeSorter> {
        let references = self.tables.iter().map(|table| table.references.end - table.references.start);
        let stage = &resources.stage("translating edges", Some(references.sum()));
        let most = |count: fn(&Listed) -> usize| self.tables.iter().map(count).max().unwrap_or(0);
        let mut nodes =
            Buffer::<u32>::zeroed(resources, most(|table| table.labels as usize), "the label table")?;
        let readers = most(|table| table.partitions.len());
        let read_len = (resources.share(Share::PARTITION_READERS) / size_of::<u32>() / readers.max(1))
            .clamp(READ_LENGTHS.start, READ_LENGTHS.end);
        let sort_bytes = resources.spare().saturating_sub((readers + 1) * read_len * size_of::<u32>());
        let mut edges = EdgeSorter::new(resources, Share::BULK.of(sort_bytes), weighted)?;

        let mut tables = self.tables.iter().rev().filter(|table| table.labels > 0).peekable();
        let mut filled = 0;
        nodes_by_number.drain(|keys| {
            let nodes = &mut *nodes;
            let mut keys = keys.iter();
            while let Some(&table) = tables.peek() {
                let labels = table.labels as usize;
                for (node, key) in nodes[..labels - filled].iter_mut().rev().zip(&mut keys) {
                    *node = (key % (1 << NODE_BITS)) as u32;
                    filled += 1;
                }
                if filled < labels {
                    break;
                }
                let translator =
                    Translator::new(table, &nodes[..labels], self.references.as_ref(), read_len, stage)?;
                match &self.references {
                    Some(file) if !table.is_of_input => translator.rewrite(file, read_len)?,
                    _ => translator.sort_edges(resources, &self, &mut edges)?,
                }
                filled = 0;
                tables.next();
            }
            Ok(())
        })?;
        Ok(edges)
    }
}

/// Translates the references of one table.
struct Translator<'a> {
    references: Range<u64>,
    nodes: &'a [u32],
    partitions: Vec<Scan<'a, u32>>,
    stage: &'a Stage,
}

impl<'a> Translator<'a> {
    fn new(
        table: &Listed,
        nodes: &'a [u32],
        file: Option<&'a Output>,
        read_len: usize,
        stage: &'a Stage,
    ) -> Result<Self> {
        let ranges = table.partitions.iter().cloned();
        let scans = ranges.filter_map(|range| file.map(|file| Scan::new(file, range, read_len)));
        Ok(Self {
            references: table.references.clone(),
            nodes,
            partitions: scans.collect::<Result<_>>()?,
            stage,
        })
    }

    fn rewrite(mut self, file: &Output, read_len: usize) -> Result<()> {
        let Range { mut start, end } = self.references;
        let mut scan = Scan::new(file, start..end, read_len)?;
        let mut block = Vec::new();
        while start < end {
            scan.take(read_len)?.clone_into(&mut block);
            self.translate(&mut block)?;
            file.write(start, &block)?;
            start += block.len() as u64;
        }
        Ok(())
    }

    fn sort_edges(
        mut self,
        resources: &Resources,
        input: &Provisional,
        edges: &mut EdgeSorter,
    ) -> Result<()> {
        let mut next_edge = self.references.start / 2;
        let mut weights = Vec::new();
        let mut words = Vec::new();
        replay(resources, &input.ends, self.references.clone(), |ends| {
            self.translate(ends)?;
            let keys = ends.as_chunks().0.iter().map(|&[source, target]| key_of(source, target));
            words.clear();
            if edges.is_weighted() {
                weights.resize(keys.len(), 0.0);
                input.weights.read(next_edge, &mut weights)?;
                next_edge += keys.len() as u64;
                words.extend(keys.zip(&weights).flat_map(|(key, weight)| [key, weight.to_bits()]));
            } else {
                words.extend(keys);
            }
            edges.extend(&words)
        })
    }

    fn translate(&mut self, references: &mut [u32]) -> Result<()> {
        self.stage.advance(references.len() as u64);
        for index in 0..references.len() {
            let later = references.get(index + LOOKAHEAD).copied().unwrap_or(0);
            prefetch_far(self.nodes, (later & !IN_PARTITION) as usize);
            let reference = &mut references[index];
            *reference = match reference.checked_sub(IN_PARTITION) {
                None => self.nodes[*reference as usize],
                Some(partition) => self.partitions[partition as usize].next()?,
            };
        }
        Ok(())
    }
}
