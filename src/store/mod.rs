//! The graph on disk: building a store, and reading it a window at a time.
//!
//! A store is a folder of immutable, checksummed *sections* and a manifest that names them.
//! `docs/store-format.md` gives the bytes.

mod build;
mod files;
mod folder;
mod generate;
mod handle;
mod kind;
mod labels;
mod layout;
mod manifest;
mod narrow;
mod nearest;
mod redirects;
mod section;
#[cfg(test)]
mod tests;
mod weights;

pub(crate) use build::BuildEstimate;
pub use build::{BuildOptions, Edge, GraphWriter};
pub(crate) use generate::{GraphModel, GraphShape, generate};
pub use handle::Store;
pub(crate) use layout::Node;
pub use manifest::StoreInfo;
pub(crate) use narrow::NarrowWindow;
pub(crate) use section::{Section, Window};
pub(crate) use weights::{Row, RowWeights, Weights};
