//! Node lists and node tables, from labels to node numbers, a batch at a time.

use std::ops::Range;
use std::path::Path;

use super::matching::{Match, Matcher};
use super::spec::{NodeList, NodeValues, Problem};
use super::unmatched::Unmatched;
use crate::error::{Error, Result};
use crate::input::{NodeInput, Quantity, read_node_list, read_node_table};
use crate::resources::{KIB, MIB, Resources, Share};
use crate::store::{Node, Store};

/// The memory of a row beyond its label: in the batch, in the lookup, and once found.
const ROW_BYTES: usize = 128;
const SUGGESTIONS: usize = 3;
const SPELL_IT_OUT: &str = "give one of these labels";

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
    rows: Vec<BatchRow>,
}

struct BatchRow {
    /// Where its label is in the batch's text.
    label: Range<usize>,
    value: f64,
    line: Option<u64>,
}

/// A row as the user wrote it.
struct LabelRow<'a> {
    label: &'a str,
    value: f64,
    line: Option<u64>,
}

type AddRow<'a> = &'a mut dyn FnMut(LabelRow<'_>) -> Result<()>;

impl Lookup<'_> {
    pub(crate) fn one(&self, label: &str, remedy: &str) -> Result<Node> {
        match self.matcher().find(label)? {
            Match::One(node) => Ok(node),
            Match::Several(nodes) => {
                Err(Error::invalid(self.ambiguity(self.option, label, nodes)?, SPELL_IT_OUT))
            }
            Match::None => Err(self.unknown(self.option.into(), label, remedy)?),
        }
    }

    /// Shows the listed nodes in batches, each ascending. An unknown one is an error.
    pub(crate) fn list(&self, list: &NodeList, visit: impl FnMut(&[Found]) -> Result<()>) -> Result<()> {
        self.resolve_list(list, visit, |row| Err(self.unknown_in(list, row.label, row.line)?))
    }

    /// Like [`list`](Self::list), but unknown nodes are counted in a note, unless all are unknown.
    pub(super) fn known_in(
        &self,
        list: &NodeList,
        mut visit: impl FnMut(&[Found]) -> Result<()>,
    ) -> Result<()> {
        let mut known = 0;
        let mut unknown = Unmatched::default();
        let count = |found: &[Found]| {
            known += found.len();
            visit(found)
        };
        self.resolve_list(list, count, |row| {
            unknown.add(row.label, 0.0, row.line);
            Ok(())
        })?;
        match unknown.example() {
            Some((label, line)) if known == 0 => return Err(self.unknown_in(list, label, line)?),
            Some(_) => self.resources.note(&format!("{}: {}", self.option, unknown.sentence())),
            None => {}
        }
        Ok(())
    }

    /// Shows the labels in a list as they are written, whether or not they name nodes.
    pub(crate) fn labels_in(&self, path: &Path, mut visit: impl FnMut(&str) -> Result<()>) -> Result<()> {
        let matcher = self.matcher();
        read_node_list(
            NodeInput::File(path),
            self.resources,
            &|label| matcher.is_node(label),
            &mut |label, _| visit(label),
        )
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
        let matcher = self.matcher();
        let mut total = 0.0;
        let read = |add: AddRow<'_>| {
            let mut add = |label: &str, value, line| {
                if let Some((cause, remedy)) = refuse(value) {
                    return Err(self.bad_row(table, line, format!("{label:?} {cause}"), remedy));
                }
                total += value;
                add(LabelRow { label, value, line })
            };
            let (input, column) = match table {
                NodeValues::Pairs(pairs) => {
                    return pairs.iter().try_for_each(|(label, value)| add(label, *value, None));
                }
                NodeValues::File(path) => (NodeInput::File(path), None),
                NodeValues::Column { path, column } => (NodeInput::File(path), Some(column.as_str())),
                NodeValues::Frame { frame, column } => (NodeInput::Frame(frame), column.as_deref()),
            };
            read_node_table(
                input,
                self.resources,
                quantity,
                column,
                &|label| matcher.is_node(label),
                &mut add,
            )
        };
        let mut known = 0;
        let mut unknown = Unmatched::default();
        let count = |found: &[Found]| {
            known += found.len();
            visit(found)
        };
        let amount = |value| if quantity.adds_up { value } else { 0.0 };
        let missing = |row: LabelRow<'_>| {
            unknown.add(row.label, amount(row.value), row.line);
            Ok(())
        };
        self.resolve(&matcher, self.place_of(table), read, count, missing)?;
        if known == 0 {
            let cause = format!("the table matches no node of the graph ({})", unknown.rows());
            let remedy = match self.store.candidates() {
                Some(_) => "name the pages by their addresses or paths",
                None => "write the labels as they stand in the edge list",
            };
            return Err(self.bad_row(table, None, cause, remedy));
        }
        if unknown.example().is_some() {
            let share = unknown.share_of(total).filter(|_| quantity.adds_up);
            let share = share.map(|share| format!("; {share} of the {} matched no node", quantity.name()));
            self.resources.note(&format!(
                "{}: {}{}",
                self.option,
                unknown.sentence(),
                share.unwrap_or_default()
            ));
        }
        Ok(())
    }

    pub(super) fn bad_row(
        &self,
        table: &NodeValues,
        line: Option<u64>,
        cause: String,
        remedy: &str,
    ) -> Error {
        Error::bad_input(self.place_of(table), line, cause, remedy)
    }

    fn place_of<'t>(&self, table: &'t NodeValues) -> &'t Path {
        match table {
            NodeValues::File(path) | NodeValues::Column { path, .. } => path,
            NodeValues::Pairs(_) | NodeValues::Frame { .. } => Path::new(self.option),
        }
    }

    fn matcher(&self) -> Matcher<'_> {
        Matcher::new(self.store, self.resources)
    }

    fn unknown(&self, role: String, label: &str, remedy: &str) -> Result<Error> {
        let nearest = self.store.nearest_labels(self.resources, label, SUGGESTIONS)?;
        Ok(Error::UnknownNode { role, label: label.into(), nearest, remedy: remedy.into() })
    }

    fn unknown_in(&self, list: &NodeList, label: &str, line: Option<u64>) -> Result<Error> {
        let role = match (list, line) {
            (NodeList::File(path), Some(line)) => format!("{}, line {line}: node", path.display()),
            _ => format!("{} node", self.option),
        };
        self.unknown(role, label, "correct it, or take it off the list")
    }

    pub(crate) fn ambiguous_row(
        &self,
        place: &Path,
        line: Option<u64>,
        label: &str,
        nodes: [Node; 2],
    ) -> Result<Error> {
        Ok(Error::bad_input(place, line, self.ambiguity("node", label, nodes)?, SPELL_IT_OUT))
    }

    fn ambiguity(&self, role: &str, label: &str, nodes: [Node; 2]) -> Result<String> {
        let [first, second] = nodes.map(|node| self.store.label(self.resources, node));
        Ok(format!("{role} {label:?} could be {:?} or {:?}", first?, second?))
    }

    fn resolve_list(
        &self,
        list: &NodeList,
        visit: impl FnMut(&[Found]) -> Result<()>,
        missing: impl FnMut(LabelRow<'_>) -> Result<()>,
    ) -> Result<()> {
        let matcher = self.matcher();
        let read = |add: AddRow<'_>| {
            let mut add = |label: &str, line| add(LabelRow { label, value: 0.0, line });
            let input = match list {
                NodeList::Labels(labels) => return labels.iter().try_for_each(|label| add(label, None)),
                NodeList::File(path) => NodeInput::File(path),
                NodeList::Frame(frame) => NodeInput::Frame(frame),
            };
            read_node_list(input, self.resources, &|label| matcher.is_node(label), &mut add)
        };
        let place = if let NodeList::File(path) = list { path } else { Path::new(self.option) };
        self.resolve(&matcher, place, read, visit, missing)
    }

    fn resolve(
        &self,
        matcher: &Matcher<'_>,
        place: &Path,
        read: impl FnOnce(AddRow<'_>) -> Result<()>,
        mut visit: impl FnMut(&[Found]) -> Result<()>,
        mut missing: impl FnMut(LabelRow<'_>) -> Result<()>,
    ) -> Result<()> {
        let capacity = self.resources.share(Share::BATCH).clamp(KIB, 32 * MIB);
        // Growing vectors may hold twice what they use.
        let _lease = self.resources.lease(2 * capacity, "a node list")?;
        let mut batch = Batch::default();
        let mut flush = |batch: &mut Batch| {
            let labels: Vec<&str> = batch.rows.iter().map(|row| &batch.text[row.label.clone()]).collect();
            let mut found = Vec::with_capacity(labels.len());
            for (row, matched) in matcher.find_all(&labels)?.into_iter().enumerate() {
                let label = labels[row];
                let BatchRow { value, line, .. } = batch.rows[row];
                match matched {
                    Match::One(node) => found.push(Found { node, value, line }),
                    Match::Several(nodes) => return Err(self.ambiguous_row(place, line, label, nodes)?),
                    Match::None => missing(LabelRow { label, value, line })?,
                }
            }
            found.sort_by_key(|found| found.node);
            batch.text.clear();
            batch.rows.clear();
            visit(&found)
        };
        read(&mut |LabelRow { label, value, line }| {
            let start = batch.text.len();
            batch.text.push_str(label);
            batch.rows.push(BatchRow { label: start..batch.text.len(), value, line });
            if batch.text.len() + batch.rows.len() * ROW_BYTES >= capacity {
                flush(&mut batch)
            } else {
                Ok(())
            }
        })?;
        flush(&mut batch)
    }
}

impl Problem {
    /// Gives the target the label that it has in the graph, which is what outputs show.
    pub(crate) fn adopt_target_label(&mut self, store: &Store, resources: &Resources) -> Result<()> {
        if let Some(target) = &mut self.target
            && let Match::One(node) = Matcher::new(store, resources).find(target)?
        {
            *target = store.label(resources, node)?;
        }
        Ok(())
    }
}
