//! From the dictionary's provisional numbers to nodes.
//!
//! Sorting the entries by label numbers the nodes. Sorting those back into the order of the
//! provisional numbers gives each of the dictionary's tables the nodes of its labels.

use super::dense::Ranks;
use super::dictionary::{Dictionary, Entries, Label, Provisional, Tag};
use super::draft::Draft;
use super::edge_sorter::EdgeSorter;
use super::label_writer::{NumberWriter, TextWriter};
use super::streams::Appender;
use crate::error::Result;
use crate::resources::sort::{Sorter, TextSorter};
use crate::resources::{Share, Stage};
use crate::store::kind::Kind;
use crate::store::labels::{LabelForm, LabelOrder};
use crate::store::layout::Node;

const ENTRIES_A_REPORT: u64 = 1 << 16;

/// A graph whose labels are written and whose edges are ready to be read in order.
pub(super) struct Numbered {
    pub nodes: usize,
    pub labels: LabelForm,
    pub edges: EdgeSorter,
    pub ranks: Ranks,
}

pub(super) fn number_nodes(dictionary: Dictionary, weighted: bool, draft: &mut Draft) -> Result<Numbered> {
    let resources = &draft.resources().clone();
    let (entries, edges) = dictionary.finish()?;
    let mut numbers = NodeNumbers {
        by_number: Sorter::new(resources, resources.share(Share::SIDE_SORT))?,
        nodes: 0,
        candidates: entries.has_candidates.then(|| draft.appender(Kind::Candidates)).transpose()?,
        is_candidate: false,
        stage: resources.stage("numbering nodes", Some(2 * entries.len)),
        unreported: 0,
    };
    let (nodes, labels) = if entries.all_numbers() {
        sort_numbers(entries, &mut numbers, draft)?
    } else {
        sort_text(entries, &mut numbers, draft)?
    };
    let edges = edges.translate(resources, numbers.finish(draft)?, weighted)?;
    Ok(Numbered { nodes, labels, edges, ranks: Ranks::From(0) })
}

fn sort_numbers(
    entries: Entries,
    numbers: &mut NodeNumbers,
    draft: &mut Draft,
) -> Result<(usize, LabelForm)> {
    let mut sorter = Sorter::new(draft.resources(), draft.resources().share(Share::BULK))?;
    entries.each(|label, tag| {
        numbers.count_entry();
        match label {
            Label::Number(number) => sorter.push([number, tag.0]),
            Label::Text(_) => unreachable!("all labels are numbers"),
        }
    })?;
    let mut writer = NumberWriter::default();
    let mut last = None;
    sorter.drain(|sorted| {
        sorted.iter().try_for_each(|&[number, tag]| {
            let is_new = last.replace(number) != Some(number);
            if is_new {
                writer.push(number, draft)?;
            }
            numbers.add(Tag(tag), is_new)
        })
    })?;
    writer.finish(draft)
}

/// A record is the label and then the tag. In numeric order the label follows its length. In byte
/// order each of its bytes is raised by one, which UTF-8 has room for, so that a 0 can end it.
fn sort_text(entries: Entries, numbers: &mut NodeNumbers, draft: &mut Draft) -> Result<(usize, LabelForm)> {
    let order = if entries.all_decimal { LabelOrder::Numeric } else { LabelOrder::Bytes };
    let mut writer = TextWriter::new(draft)?;
    let mut sorter = TextSorter::new(draft.resources(), draft.resources().share(Share::BULK))?;
    let mut record = Vec::new();
    let mut digits = itoa::Buffer::new();
    entries.each(|label, tag| {
        numbers.count_entry();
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
        record.extend(tag.0.to_be_bytes());
        sorter.push(&record)
    })?;
    let mut sorted = sorter.finish()?;
    let mut last = Vec::new();
    let mut text = Vec::new();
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
        numbers.add(Tag(u64::from_be_bytes(*tag)), is_new)?;
    }
    Ok((writer.finish(draft)?, LabelForm::Text { order }))
}

/// Takes the tags of the entries in the order of their labels.
struct NodeNumbers {
    by_number: Sorter<u64>,
    nodes: u32,
    candidates: Option<Appender<u8>>,
    /// Whether any entry so far has named the last node a candidate.
    is_candidate: bool,
    stage: Stage,
    unreported: u64,
}

impl NodeNumbers {
    #[inline]
    fn add(&mut self, tag: Tag, is_new_node: bool) -> Result<()> {
        if is_new_node {
            self.end_node()?;
            self.nodes += 1;
        }
        self.is_candidate |= tag.is_candidate();
        self.count_entry();
        tag.number()
            .map_or(Ok(()), |number| self.by_number.push(Provisional::key(number, Node(self.nodes - 1))))
    }

    /// An entry counts as it enters the sort, and again as it leaves.
    #[inline]
    fn count_entry(&mut self) {
        self.unreported += 1;
        if self.unreported == ENTRIES_A_REPORT {
            self.stage.advance(std::mem::take(&mut self.unreported));
        }
    }

    fn end_node(&mut self) -> Result<()> {
        match &mut self.candidates {
            Some(flags) if self.nodes > 0 => flags.push(std::mem::take(&mut self.is_candidate).into()),
            _ => Ok(()),
        }
    }

    fn finish(mut self, draft: &mut Draft) -> Result<Sorter<u64>> {
        self.end_node()?;
        if let Some(flags) = self.candidates {
            draft.keep(flags)?;
        }
        Ok(self.by_number)
    }
}
