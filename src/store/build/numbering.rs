//! From the dictionary's provisional numbers to nodes.
//!
//! Sorting the entries of all epochs by label numbers the nodes. Sorting those numbers back into
//! the order of the entries gives each epoch a table, through which its edges are then translated.

use std::ops::Range;

use super::dense::Ranks;
use super::dictionary::Provisional;
use super::draft::Draft;
use super::edge_sorter::{EdgeSorter, ends_of, key_of, words_per_edge};
use super::entry::{Entry, Label};
use super::label_writer::{NumberWriter, TextWriter};
use super::streams::Appender;
use crate::error::{Error, Result};
use crate::resources::sort::{Sorter, TextSorter};
use crate::resources::{Buffer, KIB, Resources, Spool, Stage};
use crate::store::kind::Kind;
use crate::store::labels::{LabelForm, LabelOrder};

/// An entry's index and its node share a word.
const NODE_BITS: u32 = 31;
const MOST_ENTRIES: u64 = 1 << (u64::BITS - NODE_BITS);
/// Even, so that a piece holds whole edges.
const REPLAY_WORDS: u64 = 8192;
const ENTRIES_A_REPORT: u64 = 1 << 16;

/// A graph whose labels are written and whose edges are ready to be read in order.
pub(super) struct Numbered {
    pub nodes: usize,
    pub labels: LabelForm,
    pub edges: EdgeSorter,
    pub ranks: Ranks,
}

pub(super) fn number_nodes(seen: Provisional, weighted: bool, draft: &mut Draft) -> Result<Numbered> {
    let resources = &draft.resources().clone();
    let Provisional { entries, edges, epochs, longest_entry, all_numbers, all_decimal, has_candidates } =
        seen;
    let count: u64 = epochs.iter().map(|epoch| u64::from(epoch.labels)).sum();
    if count > MOST_ENTRIES {
        let limit = resources.memory_limit();
        return Err(Error::OutOfMemory {
            purpose: "the label table",
            limit,
            needed: limit.saturating_mul(8),
        });
    }

    let stage = resources.stage("numbering nodes", Some(2 * count));
    let entries = Entries { spool: entries, longest: longest_entry, resources, stage: &stage };
    let mut numbers = NodeNumbers {
        by_entry: Sorter::new(resources, resources.spare() / 4)?,
        nodes: 0,
        candidates: has_candidates.then(|| draft.appender(Kind::Candidates)).transpose()?,
        is_candidate: false,
        stage: &stage,
    };
    let order = if all_decimal { LabelOrder::Numeric } else { LabelOrder::Bytes };
    let (nodes, labels) = match all_numbers {
        true => sort_numbers(entries, &mut numbers, draft)?,
        false => sort_text(entries, order, &mut numbers, draft)?,
    };
    let by_entry = numbers.finish(draft)?;
    drop(stage);

    let stage = resources.stage("translating edges", Some(edges.len()));
    let longest_epoch = epochs.iter().map(|epoch| epoch.labels as usize).max().unwrap_or(0);
    let mut table = Buffer::<u32>::zeroed(resources, longest_epoch, "the label table")?;
    let mut sorter = EdgeSorter::new(resources, resources.spare() / 8 * 7, weighted)?;
    let (mut epochs, mut filled, mut edges_start) =
        (epochs.iter().filter(|epoch| epoch.labels > 0).peekable(), 0, 0);
    by_entry.drain(|numbers| {
        for number in numbers {
            table[filled] = (number % (1 << NODE_BITS)) as u32;
            filled += 1;
            let Some(epoch) = epochs.next_if(|epoch| epoch.labels as usize == filled) else { continue };
            replay(resources, &edges, edges_start..epoch.edges_end, |words| {
                for key in words.iter_mut().step_by(words_per_edge(weighted)) {
                    let [source, target] = ends_of(*key).map(|number| table[number as usize]);
                    *key = key_of(source, target);
                }
                stage.advance(words.len() as u64);
                sorter.extend(words)
            })?;
            (filled, edges_start) = (0, epoch.edges_end);
        }
        Ok(())
    })?;
    Ok(Numbered { nodes, labels, edges: sorter, ranks: Ranks::From(0) })
}

/// Shows a range of a spool, an even number of words at a time.
pub(super) fn replay(
    resources: &Resources,
    spool: &Spool<u64>,
    range: Range<u64>,
    mut visit: impl FnMut(&mut [u64]) -> Result<()>,
) -> Result<()> {
    let mut words = Vec::new();
    range.clone().step_by(REPLAY_WORDS as usize).try_for_each(|start| {
        resources.check_cancelled()?;
        words.resize(REPLAY_WORDS.min(range.end - start) as usize, 0);
        spool.read(start, &mut words)?;
        visit(&mut words)
    })
}

fn sort_numbers(
    entries: Entries,
    numbers: &mut NodeNumbers,
    draft: &mut Draft,
) -> Result<(usize, LabelForm)> {
    let mut sorter = Sorter::new(entries.resources, entries.resources.spare() / 4 * 3)?;
    entries.each(|label, tag| match label {
        Label::Number(number) => sorter.push([number, tag]),
        Label::Text(_) => unreachable!("all labels are numbers"),
    })?;
    let (mut writer, mut last) = (NumberWriter::default(), None);
    sorter.drain(|sorted| {
        sorted.iter().try_for_each(|&[number, tag]| {
            let is_new = last.replace(number) != Some(number);
            if is_new {
                writer.push(number, draft)?;
            }
            numbers.add(tag, is_new)
        })
    })?;
    writer.finish(draft)
}

/// A record is the label and then the tag. In numeric order the label follows its length. In byte
/// order each of its bytes is raised by one, which UTF-8 has room for, so that a 0 can end it.
fn sort_text(
    entries: Entries,
    order: LabelOrder,
    numbers: &mut NodeNumbers,
    draft: &mut Draft,
) -> Result<(usize, LabelForm)> {
    let mut writer = TextWriter::new(draft)?;
    let mut sorter = TextSorter::new(entries.resources, entries.resources.spare() / 8 * 7)?;
    let (mut record, mut digits) = (Vec::new(), itoa::Buffer::new());
    entries.each(|label, tag| {
        let text = match label {
            Label::Number(number) => digits.format(number).as_bytes(),
            Label::Text(text) => text,
        };
        record.clear();
        match order {
            LabelOrder::Numeric => record.extend((text.len() as u32).to_be_bytes().iter().chain(text)),
            LabelOrder::Bytes => {
                record.extend(text.iter().map(|byte| byte + 1));
                record.push(0);
            }
        }
        record.extend(tag.to_be_bytes());
        sorter.push(&record)
    })?;
    let (mut sorted, mut last, mut text) = (sorter.finish()?, Vec::new(), record);
    while let Some((key, tag)) = sorted.next()?.and_then(<[u8]>::split_last_chunk) {
        let is_new = key != last;
        if is_new {
            key.clone_into(&mut last);
            text.clear();
            match order {
                LabelOrder::Numeric => text.extend(&key[size_of::<u32>()..]),
                LabelOrder::Bytes => text.extend(key[..key.len() - 1].iter().map(|byte| byte - 1)),
            }
            writer.push(&text)?;
        }
        numbers.add(u64::from_be_bytes(*tag), is_new)?;
    }
    Ok((writer.finish(draft)?, LabelForm::Text { order }))
}

/// The entries of all epochs.
struct Entries<'a> {
    spool: Spool<u8>,
    longest: usize,
    resources: &'a Resources,
    stage: &'a Stage,
}

impl Entries<'_> {
    /// Shows each label with its tag: twice the entry's index, plus one for a candidate.
    fn each(self, mut visit: impl FnMut(Label<'_>, u64) -> Result<()>) -> Result<()> {
        let (mut block, mut start, mut index) = (Vec::new(), 0, 0);
        while start < self.spool.len() {
            self.resources.check_cancelled()?;
            block.resize((self.spool.len() - start).min(self.longest.max(128 * KIB) as u64) as usize, 0);
            self.spool.read(start, &mut block)?;
            let (mut offset, first) = (0, index);
            while let Some(entry) = Entry::parse(&block[offset..]) {
                visit(entry.label(), index << 1 | u64::from(entry.is_candidate))?;
                (offset, index) = (offset + entry.size(), index + 1);
            }
            start += offset as u64;
            self.stage.advance(index - first);
        }
        Ok(())
    }
}

/// Takes the tags of the entries in the order of their labels.
struct NodeNumbers<'a> {
    by_entry: Sorter<u64>,
    nodes: u64,
    candidates: Option<Appender<u8>>,
    /// Whether any entry so far has named the last node a candidate.
    is_candidate: bool,
    stage: &'a Stage,
}

impl NodeNumbers<'_> {
    fn add(&mut self, tag: u64, is_new_node: bool) -> Result<()> {
        if is_new_node {
            self.end_node()?;
            self.nodes += 1;
        }
        self.is_candidate |= tag & 1 == 1;
        self.by_entry.push(tag >> 1 << NODE_BITS | (self.nodes - 1))?;
        if self.by_entry.len().is_multiple_of(ENTRIES_A_REPORT) {
            self.stage.advance(ENTRIES_A_REPORT);
        }
        Ok(())
    }

    fn end_node(&mut self) -> Result<()> {
        match &mut self.candidates {
            Some(flags) if self.nodes > 0 => flags.push(std::mem::take(&mut self.is_candidate).into()),
            _ => Ok(()),
        }
    }

    fn finish(mut self, draft: &mut Draft) -> Result<Sorter<u64>> {
        self.end_node()?;
        self.candidates.map(|flags| draft.keep(flags)).transpose()?;
        Ok(self.by_entry)
    }
}
