//! The targets of a plan and its possible links, from labels to node numbers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::lookup::{Found, Lookup};
use super::matching::{Match, Matcher};
use super::spec::{NodeList, NodeValues};
use super::tables::{RELEVANCE, one_value_each};
use super::unmatched::Unmatched;
use crate::error::{Error, Result};
use crate::input::{NodeInput, Quantity, has_column, read_node_pairs};
use crate::resources::{Column, Share, Spool};
use crate::store::Node;
use crate::table::Frame;

const PRIORITY: Quantity = Quantity::new(&["priority"], "a heading priority");
/// The memory of a label in a batch, beyond its text.
const LABEL_BYTES: usize = 96;

/// Possible links.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NodePairs {
    /// A table with the columns `source`, `target` and optionally `relevance` (1).
    File(PathBuf),
    /// The label of each source and target, and the relevance.
    Rows(Vec<(String, String, f64)>),
    /// A table in memory, which is read as its file would be.
    Frame(Arc<Frame>),
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct GivenPair {
    pub source: Node,
    pub target: Node,
    pub relevance: f64,
}

/// A possible link as the user wrote it.
struct LabelPair {
    /// The source's and the target's.
    labels: [String; 2],
    relevance: f64,
    line: Option<u64>,
}

impl Lookup<'_> {
    /// The priority of each node on a list, which may be a table with such a column. Others get NaN.
    pub(crate) fn priorities_in(&self, list: &NodeList) -> Result<Column<f64>> {
        let matcher = Matcher::new(self.store, self.resources);
        let has_priorities =
            |input| has_column(input, self.resources, PRIORITY.name(), &|label| matcher.is_node(label));
        match list {
            // A pipe can be read only once.
            NodeList::File(path) if path.is_file() && has_priorities(NodeInput::File(path))? => {
                return self.priorities(&NodeValues::File(path.clone()));
            }
            NodeList::Frame(frame) if has_priorities(NodeInput::Frame(frame))? => {
                return self.priorities(&NodeValues::Frame { frame: frame.clone(), column: None });
            }
            _ => {}
        }
        let mut priorities = Column::filled(self.resources, self.store.nodes(), f64::NAN)?;
        let set = |_: &Found, priority: &mut f64| {
            *priority = 1.0;
            Ok(())
        };
        self.known_in(list, |found| priorities.edit_sorted(found, |found| found.node.index(), set))?;
        Ok(priorities)
    }

    pub(crate) fn priorities(&self, table: &NodeValues) -> Result<Column<f64>> {
        let refuse = |priority: f64| {
            (!(0.0..=1e100).contains(&priority))
                .then(|| (format!("has the priority {priority}"), "give 0 to 1e100"))
        };
        one_value_each(self, table, &PRIORITY, "has the priority", refuse)
    }

    /// The pairs of known nodes; others are counted in a note. `refuse` says what is wrong with a
    /// relevance, if anything is.
    pub(crate) fn pairs(
        &self,
        pairs: &NodePairs,
        refuse: impl Fn(f64) -> Option<(String, &'static str)>,
    ) -> Result<Spool<GivenPair>> {
        let resources = self.resources;
        let matcher = Matcher::new(self.store, self.resources);
        let place = if let NodePairs::File(path) = pairs { path } else { Path::new(self.option) };
        let capacity = resources.share(Share::BATCH);
        let _lease = resources.lease(2 * capacity, "a node list")?;
        let mut known = Spool::new(resources, resources.share(Share::BATCH))?;
        let mut unknown = Unmatched::default();
        let mut resolve = |rows: Vec<LabelPair>| {
            let labels: Vec<&str> = rows.iter().flat_map(|row| &row.labels).map(String::as_str).collect();
            let matches = matcher.find_all(&labels)?;
            for (LabelPair { labels, relevance, line }, ends) in rows.iter().zip(matches.chunks(2)) {
                match *ends {
                    [Match::One(source), Match::One(target)] => {
                        known.extend(&[GivenPair { source, target, relevance: *relevance }])?
                    }
                    [Match::Several(nodes), _] => {
                        return Err(self.ambiguous_row(place, *line, &labels[0], nodes)?);
                    }
                    [_, Match::Several(nodes)] => {
                        return Err(self.ambiguous_row(place, *line, &labels[1], nodes)?);
                    }
                    _ => unknown.add(&labels[usize::from(ends[0] != Match::None)], 0.0, *line),
                }
            }
            Ok(())
        };
        let mut batch = Vec::new();
        let mut bytes = 0;
        let mut add = |[source, target]: [&str; 2], relevance: f64, line| {
            if let Some((cause, remedy)) = refuse(relevance) {
                return Err(Error::bad_input(
                    place,
                    line,
                    format!("the link from {source:?} to {target:?} {cause}"),
                    remedy,
                ));
            }
            batch.push(LabelPair { labels: [source.into(), target.into()], relevance, line });
            bytes += source.len() + target.len() + 2 * LABEL_BYTES;
            if bytes < capacity {
                return Ok(());
            }
            bytes = 0;
            resolve(std::mem::take(&mut batch))
        };
        let is_node = |label: &str| matcher.is_node(label);
        match pairs {
            NodePairs::Rows(rows) => rows
                .iter()
                .try_for_each(|(source, target, relevance)| add([source, target], *relevance, None))?,
            NodePairs::File(path) => {
                read_node_pairs(NodeInput::File(path), resources, &RELEVANCE, &is_node, &mut add)?
            }
            NodePairs::Frame(frame) => {
                read_node_pairs(NodeInput::Frame(frame), resources, &RELEVANCE, &is_node, &mut add)?
            }
        }
        resolve(batch)?;
        if known.len() == 0 {
            let cause = format!("no row names two nodes of the graph ({})", unknown.rows());
            return Err(Error::bad_input(place, None, cause, "write the labels as they stand in the graph"));
        }
        if unknown.example().is_some() {
            resources.note(&format!("{}: {}", self.option, unknown.sentence()));
        }
        Ok(known)
    }
}
