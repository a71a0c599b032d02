//! Files to labelled edges: decoding, dialects, formats, node tables.
//!
//! [`parts`] finds the files in folders and archives, [`text`] turns each into UTF-8, [`table`] turns
//! that into rows, and [`formats`] turns rows into edges, which [`edges`] checks and [`relay`] carries to
//! the sink. [`exporters`] knows what is peculiar to each program that writes them. [`nodes`] reads lists
//! and tables of nodes through `text` and `table`.

#[cfg(any(feature = "parquet", feature = "workbooks"))]
mod dates;
mod edges;
mod exporters;
mod formats;
mod limits;
mod lookalikes;
mod nodes;
mod notes;
mod options;
mod parts;
mod place;
mod read;
mod relay;
mod sink;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use limits::{MAX_LABEL_BYTES, MAX_NODES, read_memory};
pub(crate) use nodes::{Quantity, has_column, neutralise, read_node_list, read_node_pairs, read_node_table};
pub use options::{InputFormat, ReadOptions};
pub(crate) use read::read_edges;
pub(crate) use sink::{EdgeSink, ReadSummary};
