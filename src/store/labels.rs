//! The label table: from nodes to labels by position, and back by binary search on disk.

use std::cmp::Ordering;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::files::Sections;
use super::kind::Kind;
use super::layout::Node;
use super::paged::PagedFile;
use super::section::Section;
use super::window::Window;
use crate::error::{Error, Result};
use crate::resources::{KIB, Resources};

/// The most labels that are read at once, and the most bytes, unless one label has more.
const BLOCK_LABELS: u64 = 1024;
const BLOCK_BYTES: u64 = 128 * KIB as u64;

/// How the labels are stored: in the first of these forms that can hold them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "form", rename_all = "kebab-case")]
pub(super) enum LabelForm {
    /// Consecutive numbers, which need no file.
    Range {
        first: u64,
    },
    Numbers,
    Text {
        order: LabelOrder,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum LabelOrder {
    /// By length and then by bytes, which for canonical decimals is by value.
    Numeric,
    Bytes,
}

impl LabelOrder {
    fn compare(self, a: &str, b: &str) -> Ordering {
        match self {
            Self::Numeric => (a.len(), a).cmp(&(b.len(), b)),
            Self::Bytes => a.cmp(b),
        }
    }
}

/// Whether the label is a whole number as a program would write it, with no sign and no padding.
pub(super) fn is_decimal(label: &[u8]) -> bool {
    matches!(label, [b'0'] | [b'1'..=b'9', ..]) && label.iter().all(u8::is_ascii_digit)
}

/// The value of a canonical decimal that fits in 64 bits.
pub(super) fn number_of(label: &str) -> Option<u64> {
    is_decimal(label.as_bytes()).then(|| label.parse().ok())?
}

pub(super) enum LabelTable {
    Range { first: u64, nodes: u64 },
    Numbers(Section<u64>),
    Text { order: LabelOrder, offsets: Section<u64>, text: Section<u8> },
}

/// A label's node, or else the first node after where it would be.
type Place = Result<Node, Node>;

impl LabelTable {
    pub(super) fn open(form: LabelForm, nodes: u64, sections: Sections<'_>) -> Result<Self> {
        Ok(match form {
            LabelForm::Range { first } => Self::Range { first, nodes },
            LabelForm::Numbers => Self::Numbers(sections.array(Kind::LabelNumbers, nodes)?),
            LabelForm::Text { order } => Self::Text {
                order,
                offsets: sections.array(Kind::LabelOffsets, nodes + 1)?,
                text: sections.any_array(Kind::LabelText)?,
            },
        })
    }

    pub(super) fn len(&self) -> u64 {
        match self {
            Self::Range { nodes, .. } => *nodes,
            Self::Numbers(numbers) => numbers.len(),
            Self::Text { offsets, .. } => offsets.len() - 1,
        }
    }

    fn order(&self) -> LabelOrder {
        if let Self::Text { order, .. } = self { *order } else { LabelOrder::Numeric }
    }

    pub(super) fn label(&self, resources: &Resources, node: u64) -> Result<String> {
        Ok(self.block(resources, node..node + 1)?.label(node)?.to_owned())
    }

    pub(super) fn labels_of(
        &self,
        resources: &Resources,
        mut nodes: &[Node],
        visit: &mut dyn FnMut(Node, &str) -> Result<()>,
    ) -> Result<()> {
        while let [Node(first), ..] = *nodes {
            let first = u64::from(first);
            let within =
                |end: u64| nodes.iter().take_while(|node| (first..end).contains(&node.0.into())).count();
            let last = nodes[..within(first + BLOCK_LABELS)]
                .iter()
                .fold(first, |last, node| last.max(node.0.into()));
            let mut block = self.block(resources, first..last + 1)?;
            let (now, later) = nodes.split_at(within(block.nodes.end));
            now.iter().try_for_each(|&node| visit(node, block.label(node.0.into())?))?;
            nodes = later;
        }
        Ok(())
    }

    /// Shows the labels of a range of nodes in order, for as long as `visit` returns true.
    pub(super) fn scan(
        &self,
        resources: &Resources,
        mut nodes: Range<u64>,
        mut visit: impl FnMut(Node, &str) -> Result<bool>,
    ) -> Result<()> {
        while !nodes.is_empty() {
            let mut block = self.block(resources, nodes.clone())?;
            for node in block.nodes.clone() {
                if !visit(Node(node as u32), block.label(node)?)? {
                    return Ok(());
                }
            }
            nodes.start = block.nodes.end;
        }
        Ok(())
    }

    /// One binary search for all the labels together, which reads no part of the table twice.
    pub(super) fn search(&self, resources: &Resources, labels: &[&str]) -> Result<Vec<Place>> {
        let order = self.order();
        let mut wanted: Vec<u32> = (0..labels.len() as u32).collect();
        wanted.sort_unstable_by(|&a, &b| order.compare(labels[a as usize], labels[b as usize]));
        let mut places = vec![Err(Node(0)); labels.len()];
        let mut tasks = vec![(0..self.len(), &wanted[..])];
        let mut loaded = None::<Block>;
        while let Some((nodes, wanted)) = tasks.pop() {
            if nodes.is_empty() || wanted.is_empty() {
                wanted.iter().for_each(|&index| places[index as usize] = Err(Node(nodes.start as u32)));
                continue;
            }
            let middle = nodes.start.midpoint(nodes.end);
            let block = match &mut loaded {
                Some(block) if block.nodes.contains(&middle) => block,
                stale => stale.insert(self.block_around(resources, middle, nodes.clone())?),
            };
            let pivot = block.label(middle)?;
            let before =
                wanted.partition_point(|&index| order.compare(labels[index as usize], pivot).is_lt());
            let equal = wanted[before..].iter().take_while(|&&index| labels[index as usize] == pivot).count();
            for &index in &wanted[before..][..equal] {
                places[index as usize] = Ok(Node(middle as u32));
            }
            tasks.push((middle + 1..nodes.end, &wanted[before + equal..]));
            tasks.push((nodes.start..middle, &wanted[..before]));
        }
        Ok(places)
    }

    /// All of `nodes` if they make one block, and otherwise `middle` alone.
    fn block_around(&self, resources: &Resources, middle: u64, nodes: Range<u64>) -> Result<Block<'_>> {
        let is_small = nodes.end - nodes.start <= BLOCK_LABELS
            && match self {
                Self::Text { offsets, .. } => {
                    let start = offsets.get(resources, nodes.start)?;
                    let end = offsets.get(resources, nodes.end)?;
                    end.saturating_sub(start) <= BLOCK_BYTES
                }
                _ => true,
            };
        self.block(resources, if is_small { nodes } else { middle..middle + 1 })
    }

    /// Reads as many of the first of `nodes` as make a block, and at least one.
    fn block(&self, resources: &Resources, mut nodes: Range<u64>) -> Result<Block<'_>> {
        resources.check_cancelled()?;
        nodes.end = nodes.end.min(nodes.start + BLOCK_LABELS);
        let content = match self {
            Self::Range { first, .. } => Content::Range { first: *first },
            Self::Numbers(numbers) => Content::Numbers(numbers.map(resources, nodes.clone())?),
            Self::Text { offsets, text, .. } => {
                let offsets = offsets.map(resources, nodes.start..nodes.end + 1)?;
                let len =
                    offsets[1..].partition_point(|end| end.saturating_sub(offsets[0]) <= BLOCK_BYTES).max(1);
                nodes.end = nodes.start + len as u64;
                Content::Text {
                    bytes: text.map(resources, offsets[0]..offsets[len])?,
                    offsets,
                    file: text.data(),
                }
            }
        };
        Ok(Block { nodes, content, digits: itoa::Buffer::new() })
    }
}

/// The labels of consecutive nodes, in memory.
struct Block<'a> {
    nodes: Range<u64>,
    content: Content<'a>,
    digits: itoa::Buffer,
}

enum Content<'a> {
    Range { first: u64 },
    Numbers(Window<u64>),
    Text { offsets: Window<u64>, bytes: Window<u8>, file: &'a PagedFile },
}

impl Block<'_> {
    fn label(&mut self, node: u64) -> Result<&str> {
        let index = (node - self.nodes.start) as usize;
        match &self.content {
            Content::Range { first } => Ok(self.digits.format(first.wrapping_add(node))),
            Content::Numbers(numbers) => Ok(self.digits.format(numbers[index])),
            Content::Text { offsets, bytes, file } => {
                let [start, end] = [index, index + 1].map(|at| offsets[at].wrapping_sub(offsets[0]) as usize);
                let label = bytes.get(start..end).and_then(|label| str::from_utf8(label).ok());
                label.ok_or_else(|| Error::damaged(file.file().path(), format!("label {node} is not text")))
            }
        }
    }
}
