//! Graph formats and node tables, to labelled edges and values.
//!
//! [`formats`] turns files and rows into edges, which [`edges`] checks and [`relay`] carries to the
//! sink. [`nodes`] reads lists and tables of nodes.

mod edges;
mod formats;
mod lookalikes;
mod nodes;
mod read;
mod relay;
mod sink;
#[cfg(test)]
mod tests;

pub(crate) use nodes::{
    NodeInput, NodeText, Quantity, has_column, neutralise, read_node_list, read_node_pairs, read_node_table,
    read_node_texts,
};
pub(crate) use read::{read_edges, read_frame};
pub(crate) use sink::{EdgeSink, ReadSummary};
