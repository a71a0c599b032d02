//! What the files of one graph share while they are read.

use std::path::PathBuf;

use super::agreement::Agreement;
use super::top::Header;
use crate::error::Result;
use crate::files::{Bytes, Place};
use crate::input::edges::Edges;
use crate::input::sink::ReadSummary;
use crate::resources::Resources;
use crate::site::Site;

pub(super) struct Reading {
    pub edges: Edges,
    pub resources: Resources,
    pub agreement: Agreement,
    /// The links of site crawls and WARC files, which wait until every page and redirect is known.
    pub crawl: Option<Site>,
    /// For the parts of a table that was cut up, of which only the first has the header.
    pub last_header: Option<Header>,
}

impl Reading {
    /// `paths` are those that the user gave.
    pub(super) fn new(paths: &[PathBuf], edges: Edges, resources: &Resources) -> Self {
        Self {
            edges,
            resources: resources.clone(),
            agreement: Agreement::new(paths),
            crawl: None,
            last_header: None,
        }
    }

    #[cfg(feature = "pages")]
    pub(super) fn read_warc(&mut self, bytes: Bytes) -> Result<()> {
        let file = Place::file(&bytes.path);
        self.edges.expect_pages(file)?;
        let site = match &mut self.crawl {
            Some(site) => site,
            none => none.insert(Site::new(file.path, &self.resources)?),
        };
        crate::site::read_warc(site, bytes, &self.edges.options, &self.resources, &mut self.edges.notes)
    }

    #[cfg(not(feature = "pages"))]
    pub(super) fn read_warc(&mut self, bytes: Bytes) -> Result<()> {
        Err(crate::files::needs_feature(&bytes.path, "a WARC file", "pages"))
    }

    /// `input` names the files as the user did.
    pub(super) fn finish(mut self, input: Place<'_>) -> Result<ReadSummary> {
        if let Some(site) = self.crawl {
            site.resolve(&mut self.edges)?;
        }
        self.edges.finish(input)
    }
}
