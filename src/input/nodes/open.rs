//! Opens a list or table of nodes: text, Parquet, a frame, or one of several sheets or members.

use std::path::Path;
use std::sync::Arc;

use super::IsNode;
use super::file::NodeFile;
use super::probe::Wanted;
use crate::error::Result;
use crate::files::{Bytes, Text};
use crate::resources::Resources;
use crate::table::{Frame, Source};

/// Where a list or table of nodes is.
#[derive(Clone, Copy)]
pub(crate) enum NodeInput<'a> {
    File(&'a Path),
    Frame(&'a Arc<Frame>),
}

impl<'a> NodeInput<'a> {
    /// What messages call it.
    pub(crate) fn path(self) -> &'a Path {
        match self {
            Self::File(path) => path,
            Self::Frame(frame) => frame.path(),
        }
    }

    /// Opens the table for `read`, whose errors then count its rows as its owner does.
    pub(super) fn read<T>(
        self,
        wanted: Wanted,
        resources: &Resources,
        is_node: IsNode<'_>,
        read: impl FnOnce(&mut NodeFile<'_>) -> Result<T>,
    ) -> Result<T> {
        let source = match self {
            Self::Frame(frame) => frame.source(resources)?,
            Self::File(path) => {
                let opener = Opener { wanted, resources, is_node, is_inside: false };
                opener.open(Bytes::open(path, resources, Arc::default())?)?
            }
        };
        let numbering = source.numbering();
        read(&mut NodeFile::new(source, resources, is_node)?).map_err(|error| numbering.reword(error))
    }
}

#[derive(Clone, Copy)]
struct Opener<'a> {
    wanted: Wanted,
    resources: &'a Resources,
    is_node: IsNode<'a>,
    /// Whether the file is a member of an archive.
    is_inside: bool,
}

impl Opener<'_> {
    fn open(self, bytes: Bytes) -> Result<Source> {
        #[cfg(any(feature = "archives", feature = "workbooks"))]
        if crate::files::is_zip(&bytes.head) {
            return self.open_zip(crate::files::Zip::open(bytes)?);
        }
        if crate::files::is_parquet(&bytes.head) {
            #[cfg(feature = "parquet")]
            return crate::table::parquet::source(bytes);
            #[cfg(not(feature = "parquet"))]
            return Err(crate::files::needs_feature(&bytes.path, "a Parquet file", "parquet"));
        }
        Ok(Text::new(bytes, None, self.resources)?.into())
    }

    #[cfg(any(feature = "archives", feature = "workbooks"))]
    fn open_zip(self, zip: crate::files::Zip) -> Result<Source> {
        let choice =
            super::choice::Choice { wanted: self.wanted, resources: self.resources, is_node: self.is_node };
        if zip.is_workbook()? {
            #[cfg(feature = "workbooks")]
            return choice.among_sheets(&crate::table::Workbook::open(zip)?);
            #[cfg(not(feature = "workbooks"))]
            return Err(crate::files::needs_feature(&zip.path, "a workbook", "workbooks"));
        }
        #[cfg(feature = "archives")]
        if !self.is_inside {
            return choice.among_members(&zip, |bytes| Self { is_inside: true, ..self }.open(bytes));
        }
        Err(crate::files::Place::file(&zip.path)
            .error("this is a zip archive", "unpack it and name the file inside"))
    }
}
