//! Files to labelled edges: decoding, dialects, formats, node tables.

mod options;
mod sink;

pub use options::{InputFormat, ReadOptions};
pub(crate) use sink::{EdgeSink, ReadSummary};
