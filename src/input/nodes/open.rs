//! Opens a list or table of nodes, which may be one of several in an archive.

use std::path::Path;
use std::sync::Arc;

use super::IsNode;
use super::file::NodeFile;
use crate::error::Result;
use crate::files::Bytes;
use crate::resources::Resources;

impl<'a> NodeFile<'a> {
    pub(super) fn open(path: &Path, resources: &'a Resources, is_node: IsNode<'a>) -> Result<Self> {
        let bytes = Bytes::open(path, resources, Arc::default())?;
        #[cfg(feature = "archives")]
        let bytes = super::archive::member_if_archive(bytes, resources, is_node)?;
        Self::of(bytes, resources, is_node)
    }
}
