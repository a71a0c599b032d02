//! What the files of one graph share while they are read.

use super::top::Header;
use crate::error::Result;
use crate::files::Place;
use crate::input::edges::Edges;
use crate::input::sink::ReadSummary;
use crate::resources::Resources;
use crate::site::Site;

pub(super) struct Reading {
    pub edges: Edges,
    pub resources: Resources,
    /// The links of site crawls, which wait until every page and redirect is known.
    pub crawl: Option<Site>,
    /// For the parts of a table that was cut up, of which only the first has the header.
    pub last_header: Option<Header>,
}

impl Reading {
    pub(super) fn new(edges: Edges, resources: &Resources) -> Self {
        Self { edges, resources: resources.clone(), crawl: None, last_header: None }
    }

    /// `input` names the files as the user did.
    pub(super) fn finish(mut self, input: Place<'_>) -> Result<ReadSummary> {
        if let Some(site) = self.crawl {
            site.resolve(&mut self.edges)?;
        }
        self.edges.finish(input)
    }
}
