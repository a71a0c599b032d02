//! The graph on disk: building a store, and reading it a window at a time.
//!
//! A store is a folder of immutable, checksummed *sections* and a manifest that names them.
//! `docs/store-format.md` gives the bytes.

mod build;
mod files;
mod folder;
mod generate;
mod handle;
mod in_edges;
mod kind;
mod labels;
mod layout;
mod manifest;
mod narrow;
mod nearest;
mod node_records;
mod paged;
mod redirects;
mod section;
mod shards;
#[cfg(test)]
mod tests;
mod vbyte;
mod weights;
mod window;
mod words;

pub(crate) use build::{BuildEstimate, Feed, WordsDraft, build_graph, build_with_words};
pub use build::{BuildOptions, Edge, GraphWriter};
pub(crate) use generate::{GraphModel, GraphShape, generate};
pub use handle::Store;
pub(crate) use layout::Node;
pub use manifest::StoreInfo;
pub(crate) use narrow::NarrowWindow;
pub(crate) use node_records::{RecordReader, push_varint, take_varint};
pub(crate) use section::{Section, wide};
pub(crate) use shards::{OutEdges, OutWeights, Run, Slab, Slabs, find_two_step_returns, split};
pub(crate) use weights::{OutRow, RowWeights, Weights};
pub(crate) use window::{BufferPool, Window};
pub(crate) use words::{Words, WordsInfo};
