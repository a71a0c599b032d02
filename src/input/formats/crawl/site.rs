//! Follows a crawl's links through its redirects, and keeps those that end on a crawled host.
//!
//! None of it need fit in memory. Facts about addresses and links to addresses are both sorted by
//! host and address, and joined in one scan. Links that meet a redirect are sorted again for the next.

use std::path::{Path, PathBuf};

use super::facts::{CRAWLED, FAILED, Facts, MOVED, REDIRECTS, address_in, record, split_record};
use super::{Kind, Link, host_of, is_asset};
use crate::error::Result;
use crate::input::edges::{Edges, check_label};
use crate::input::limits::room_to_sort;
use crate::input::notes::Notes;
use crate::input::place::{Place, shown};
use crate::resources::Resources;
use crate::resources::sort::TextSorter;

/// Browsers give up here.
const MOST_REDIRECTS: usize = 20;

const OUTSIDE: &str = "dropped as a link that leaves the crawled hosts";

pub(in crate::input::formats) struct Site {
    path: PathBuf,
    resources: Resources,
    room: usize,
    facts: TextSorter,
    /// Each has the destination for its key and the source for its value.
    links: TextSorter,
    /// The rows of a page mostly come together, and need only one fact.
    last_page: String,
    record: Vec<u8>,
}

impl Site {
    pub(in crate::input::formats) fn new(path: &Path, resources: &Resources) -> Result<Self> {
        let room = room_to_sort(resources);
        Ok(Self {
            path: path.into(),
            resources: resources.clone(),
            room,
            facts: TextSorter::new(resources, room / 4)?,
            links: TextSorter::new(resources, room / 2)?,
            last_page: String::new(),
            record: Vec::new(),
        })
    }

    /// Learns from every row, and keeps a followed hyperlink if `is_wanted` agrees.
    pub(in crate::input::formats) fn add(
        &mut self,
        place: Place<'_>,
        link: Link<'_>,
        notes: &mut Notes,
        is_wanted: impl FnOnce(&mut Notes) -> bool,
    ) -> Result<()> {
        let Link { source, destination, kind, status, followed } = link;
        check_label(place, source, "source")?;
        if kind != Kind::Redirect && source != self.last_page && !is_asset(source) {
            source.clone_into(&mut self.last_page);
            self.facts.push(record(&mut self.record, source, "", &[CRAWLED], ""))?;
            self.facts.push(record(&mut self.record, source, source, &[CRAWLED], ""))?;
        }
        if kind == Kind::Other {
            notes.count("dropped as an image, script or other row that is no hyperlink", None);
            return Ok(());
        }
        if host_of(destination).is_some() || kind == Kind::Redirect || destination.is_empty() {
            check_label(place, destination, "destination")?;
        } else {
            notes.count(OUTSIDE, None);
            return Ok(());
        }
        if let Some(status) = status.filter(|status| !matches!(status, 200..300 | 304)) {
            let fact = if (300..400).contains(&status) { MOVED } else { FAILED };
            self.facts.push(record(&mut self.record, destination, destination, &[fact], ""))?;
        }
        if kind == Kind::Redirect {
            notes.count("read as a redirect", None);
            if source != destination {
                self.facts.push(record(&mut self.record, source, source, &[REDIRECTS], destination))?;
            }
        } else if !followed {
            notes.count("dropped as nofollow", None);
        } else if is_wanted(notes) {
            self.links.push(record(&mut self.record, destination, destination, &[], source))?;
        }
        Ok(())
    }

    pub(in crate::input::formats) fn resolve(mut self, edges: &mut Edges) -> Result<()> {
        let mut facts = Facts::gather(self.facts, &self.resources, self.room / 8)?;
        while let Some(address) = facts.next_address()? {
            if facts.known.is_candidate() {
                edges.candidate(&address)?;
            }
        }
        let (mirror, mut links) = (edges.mirrors(false), self.links);
        for redirects in 0.. {
            let (mut sorted, mut is_done) = (links.finish()?, true);
            links = TextSorter::new(&self.resources, self.room / 4)?;
            facts.rewind();
            while let Some(link) = sorted.next()? {
                self.resources.check_cancelled()?;
                let (key, source) = split_record(link);
                let (source, destination) = (String::from_utf8_lossy(source), address_in(key));
                let (known, is_inside) = facts.look_up(key)?;
                let example = || Some(format!("to {}", shown(&destination)));
                match &known.redirect {
                    Some(_) if redirects == MOST_REDIRECTS => {
                        edges.notes.count_with("dropped for a redirect loop", example)
                    }
                    Some(next) => {
                        links.push(record(&mut self.record, next, next, &[], &source))?;
                        is_done = false;
                    }
                    None if !is_inside => edges.notes.count(OUTSIDE, None),
                    None if source == destination => {
                        edges.notes.count("dropped as a link from a page to itself", None)
                    }
                    None => {
                        if known.failed {
                            edges.notes.count_with("kept as a link to an error or blocked page", example);
                        } else if known.moved {
                            edges.notes.count_with(
                                "kept as a link to a redirect whose end is not in the export",
                                example,
                            );
                        }
                        edges.add(Place::file(&self.path), [&source, &destination], None, mirror)?;
                    }
                }
            }
            if is_done {
                break;
            }
        }
        Ok(())
    }
}
