//! Node lists and node tables.
//!
//! The graph is at hand here, so what a file leaves in doubt (header or label, comma or delimiter)
//! is settled by asking which reading names nodes.

mod analytics;
#[cfg(any(feature = "archives", feature = "workbooks"))]
mod choice;
mod file;
mod formula;
mod json;
mod labels;
mod list;
mod open;
mod pairs;
mod probe;
mod quantity;
mod rows;
mod table;
mod texts;
mod values;

pub(crate) use formula::neutralise;
pub(crate) use list::read_node_list;
pub(crate) use open::NodeInput;
pub(crate) use pairs::{has_column, read_node_pairs};
pub(crate) use quantity::Quantity;
pub(crate) use table::read_node_table;
pub(crate) use texts::{NodeText, read_node_texts};

/// Tells whether a label names a node. It may read the disk, so it is for doubtful rows only.
type IsNode<'a> = &'a dyn Fn(&str) -> crate::error::Result<bool>;
