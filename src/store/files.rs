//! The open files of a store, and their types.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use bytemuck::Pod;

use super::kind::Kind;
use super::paged::PagedFile;
use super::section::Section;
use crate::error::{Error, Result};

pub(super) type Files = BTreeMap<Kind, Arc<PagedFile>>;

/// Hands out files as typed sections, once their lengths agree with the manifest's counts.
#[derive(Clone, Copy)]
pub(super) struct Sections<'a> {
    pub files: &'a Files,
    pub manifest: &'a Path,
}

impl Sections<'_> {
    pub(super) fn has(self, kind: Kind) -> bool {
        self.files.contains_key(&kind)
    }

    pub(super) fn array<T: Pod>(self, kind: Kind, len: u64) -> Result<Section<T>> {
        match self.files.get(&kind) {
            Some(file) if Some(file.bytes()) == len.checked_mul(size_of::<T>() as u64) => {
                Ok(Section::new(file.clone()))
            }
            _ => Err(Error::damaged(self.manifest, format!("it lists no {} of {len} items", kind.name()))),
        }
    }

    /// A section of any length.
    pub(super) fn any_array<T: Pod>(self, kind: Kind) -> Result<Section<T>> {
        self.array(kind, self.files.get(&kind).map_or(0, |file| file.bytes() / size_of::<T>() as u64))
    }
}
