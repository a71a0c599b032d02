//! Node lists and node tables, from labels to node numbers, a batch at a time.

use std::ops::Range;
use std::path::Path;

use super::spec::{NodeList, NodeValues};
use crate::error::{Error, Result};
use crate::input::{Quantity, read_node_list, read_node_table};
use crate::resources::{KIB, MIB, Resources};
use crate::store::{Node, Store};

/// The memory of a row beyond its label: in the batch, in the lookup, and once found.
const ROW_BYTES: usize = 128;
const SUGGESTIONS: usize = 3;

/// Turns the labels that one option gives into nodes.
pub(crate) struct Lookup<'a> {
    pub store: &'a Store,
    pub resources: &'a Resources,
    /// The option, for messages.
    pub option: &'static str,
}

/// A row whose node is in the graph.
pub(crate) struct Found {
    pub node: Node,
    pub value: f64,
    pub line: Option<u64>,
}

#[derive(Default)]
struct Batch {
    text: String,
    rows: Vec<(Range<usize>, f64, Option<u64>)>,
}

type AddRow<'a> = &'a mut dyn FnMut(&str, f64, Option<u64>) -> Result<()>;

impl Lookup<'_> {
    pub(crate) fn one(&self, label: &str, remedy: &str) -> Result<Node> {
        let found = self.store.find(self.resources, label)?;
        found.ok_or(()).or_else(|()| self.unknown(self.option.into(), label, remedy))
    }

    /// Shows the listed nodes in batches, each ascending. An unknown one is an error.
    pub(crate) fn list(&self, list: &NodeList, visit: impl FnMut(&[Found]) -> Result<()>) -> Result<()> {
        let read = |add: AddRow<'_>| match list {
            NodeList::Labels(labels) => labels.iter().try_for_each(|label| add(label, 0.0, None)),
            NodeList::File(path) => {
                let is_node = |label: &str| self.is_node(label);
                read_node_list(path, self.resources, &is_node, &mut |label, line| add(label, 0.0, Some(line)))
            }
        };
        self.resolve(read, visit, |label, line| {
            let role = match (list, line) {
                (NodeList::File(path), Some(line)) => format!("{}, line {line}: node", path.display()),
                _ => format!("{} node", self.option),
            };
            self.unknown(role, label, "correct it, or take it off the list")
        })
    }

    /// Shows the rows in batches, each ascending by node and then by row. Unknown nodes are counted.
    /// `refuse` says what is wrong with a value, if anything is.
    pub(crate) fn table(
        &self,
        table: &NodeValues,
        quantity: &Quantity,
        refuse: impl Fn(f64) -> Option<(String, &'static str)>,
        mut visit: impl FnMut(&[Found]) -> Result<()>,
    ) -> Result<()> {
        let read = |add: AddRow<'_>| {
            let mut add = |label: &str, value, line| match refuse(value) {
                Some((cause, remedy)) => Err(self.bad_row(table, line, format!("{label:?} {cause}"), remedy)),
                None => add(label, value, line),
            };
            let (path, column) = match table {
                NodeValues::Pairs(pairs) => {
                    return pairs.iter().try_for_each(|(label, value)| add(label, *value, None));
                }
                NodeValues::File(path) => (path, None),
                NodeValues::Column { path, column } => (path, Some(column.as_str())),
            };
            let is_node = |label: &str| self.is_node(label);
            let mut add = |label: &str, value, line| add(label, value, Some(line));
            read_node_table(path, self.resources, quantity, column, &is_node, &mut add)
        };
        let (mut known, mut unknown, mut first_unknown) = (0, 0u64, None);
        let count = |found: &[Found]| {
            known += found.len();
            visit(found)
        };
        self.resolve(read, count, |label, _| {
            unknown += 1;
            first_unknown.get_or_insert_with(|| label.to_owned());
            Ok(())
        })?;
        let example = first_unknown.map(|label| format!(", such as {label:?}")).unwrap_or_default();
        if known == 0 {
            let cause = format!("the table matches no node of the graph ({unknown} rows{example})");
            return Err(self.bad_row(table, None, cause, "write the labels as they stand in the edge list"));
        }
        if unknown > 0 {
            let (option, rows) = (self.option, if unknown == 1 { "row" } else { "rows" });
            self.resources.note(&format!("{option}: skipped {unknown} {rows} for unknown nodes{example}"));
        }
        Ok(())
    }

    pub(crate) fn bad_row(
        &self,
        table: &NodeValues,
        line: Option<u64>,
        cause: String,
        remedy: &str,
    ) -> Error {
        let place = match table {
            NodeValues::File(path) | NodeValues::Column { path, .. } => path.as_path(),
            NodeValues::Pairs(_) => Path::new(self.option),
        };
        Error::bad_input(place, line, cause, remedy)
    }

    fn is_node(&self, label: &str) -> Result<bool> {
        Ok(self.store.find(self.resources, label)?.is_some())
    }

    fn unknown<T>(&self, role: String, label: &str, remedy: &str) -> Result<T> {
        let nearest = self.store.nearest_labels(self.resources, label, SUGGESTIONS)?;
        Err(Error::UnknownNode { role, label: label.into(), nearest, remedy: remedy.into() })
    }

    fn resolve(
        &self,
        read: impl FnOnce(AddRow<'_>) -> Result<()>,
        mut visit: impl FnMut(&[Found]) -> Result<()>,
        mut missing: impl FnMut(&str, Option<u64>) -> Result<()>,
    ) -> Result<()> {
        let capacity = (self.resources.spare() / 12).clamp(KIB, 32 * MIB);
        // Growing vectors may hold twice what they use.
        let _lease = self.resources.lease(2 * capacity, "a node list")?;
        let mut batch = Batch::default();
        let mut flush = |batch: &mut Batch| {
            let labels: Vec<&str> = batch.rows.iter().map(|row| &batch.text[row.0.clone()]).collect();
            let mut found = Vec::with_capacity(labels.len());
            for (row, node) in self.store.find_all(self.resources, &labels)?.into_iter().enumerate() {
                let (_, value, line) = batch.rows[row];
                match node {
                    Some(node) => found.push(Found { node, value, line }),
                    None => missing(labels[row], line)?,
                }
            }
            found.sort_by_key(|found| found.node);
            batch.text.clear();
            batch.rows.clear();
            visit(&found)
        };
        read(&mut |label, value, line| {
            batch.rows.push((batch.text.len()..batch.text.len() + label.len(), value, line));
            batch.text.push_str(label);
            if batch.text.len() + batch.rows.len() * ROW_BYTES >= capacity {
                flush(&mut batch)
            } else {
                Ok(())
            }
        })?;
        flush(&mut batch)
    }
}
