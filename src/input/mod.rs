//! Files to labelled edges: decoding, dialects, formats, node tables.

mod options;
mod plain;
mod sink;

pub use options::{InputFormat, ReadOptions};
pub(crate) use plain::{
    MAX_LABEL_BYTES, MAX_NODES, neutralise, read_edges, read_memory, read_node_list, read_node_table,
};
pub(crate) use sink::{EdgeSink, ReadSummary};
