//! Follows a crawl's links through its redirects, and keeps those that end on a crawled host.
//!
//! None of it need fit in memory. Facts about addresses and links to addresses are both sorted by
//! host and address, and joined in one scan. Links that meet a redirect are sorted again for the next.
//! Each redirecting address travels among them, to find the end of its own chain.

use std::path::{Path, PathBuf};

use super::address::{host_of, is_asset};
use super::crawlers::Kind;
use super::facts::{FAILED, Facts, Fate, Finding, HAS_LINKS, MAY_REDIRECT, MOVED, REDIRECTS, split_weight};
use super::link::Link;
use super::records::{address_in, record, split_record};
use crate::error::Result;
use crate::files::{Notes, Place, check_label, room_to_sort, shown};
use crate::resources::Resources;
use crate::resources::sort::TextSorter;
use crate::site::sink::SiteSink;

/// Browsers give up here.
const MOST_REDIRECTS: usize = 20;

const OUTSIDE: &str = "dropped as a link that leaves the crawled hosts";

// The first byte of a traveller's value. Eight bytes of weight follow, and then where it started.
const HYPERLINK: u8 = b'H';
const REDIRECT: u8 = b'R';

pub(crate) struct Site {
    path: PathBuf,
    resources: Resources,
    room: usize,
    facts: TextSorter,
    /// Links and redirects, each with the address that it has reached for its key.
    travellers: TextSorter,
    /// The rows of a page mostly come together, and need only one fact.
    last_page: String,
    record: Vec<u8>,
}

impl Site {
    pub(crate) fn new(path: &Path, resources: &Resources) -> Result<Self> {
        let room = room_to_sort(resources);
        Ok(Self {
            path: path.into(),
            resources: resources.clone(),
            room,
            facts: TextSorter::new(resources, room / 4)?,
            travellers: TextSorter::new(resources, room / 2)?,
            last_page: String::new(),
            record: Vec::new(),
        })
    }

    /// Learns from every row, and keeps a followed hyperlink if `weigh` wants it and gives its weight.
    pub(crate) fn add(
        &mut self,
        place: Place<'_>,
        link: Link<'_>,
        notes: &mut Notes,
        weigh: impl FnOnce(&mut Notes) -> Result<Option<f64>>,
    ) -> Result<()> {
        let Link { source, destination, kind, unknown_kind, statuses, followed } = link;
        check_label(place, source, "source")?;
        if let Some(word) = unknown_kind {
            notes.count_with("dropped as of a kind not known to be a hyperlink", || Some(shown(word)));
            return Ok(());
        }
        // Crawlers also read the head of an outside page, so its hreflang or canonical row shows nothing.
        if kind == Kind::Hyperlink && source != self.last_page && !is_asset(source) {
            source.clone_into(&mut self.last_page);
            self.facts.push(record(&mut self.record, source, &[&[HAS_LINKS]]))?;
            self.add_status(source, statuses[0])?;
        }
        let destination = match destination {
            _ if kind == Kind::Other => Err("dropped as an image, script or other row that is no hyperlink"),
            None => Err("dropped for having no destination"),
            Some(address) if host_of(address).is_some() || kind == Kind::Redirect || address.is_empty() => {
                Ok(address)
            }
            Some(_) => Err(OUTSIDE),
        };
        let Ok(destination) = destination.inspect_err(|reason| notes.count(reason, None)) else {
            return Ok(());
        };
        check_label(place, destination, "destination")?;
        self.add_status(destination, statuses[1])?;
        match kind {
            Kind::Redirect | Kind::Href if source == destination => notes.count("read as a redirect", None),
            Kind::Redirect => {
                notes.count("read as a redirect", None);
                self.facts.push(record(&mut self.record, source, &[&[REDIRECTS], destination.as_bytes()]))?;
            }
            Kind::Href => {
                notes.count(
                    "with the anchor \"Redirect\" read as one, unless on a page with other links",
                    None,
                );
                let weight = if followed { weigh(&mut Notes::default())?.unwrap_or(0.0) } else { 0.0 };
                let value = [&[MAY_REDIRECT], &weight.to_le_bytes()[..], destination.as_bytes()];
                self.facts.push(record(&mut self.record, source, &value))?;
            }
            _ if !followed => notes.count("dropped as nofollow", None),
            _ => {
                if let Some(weight) = weigh(notes)? {
                    self.travellers.push(traveller(
                        &mut self.record,
                        HYPERLINK,
                        [source, destination],
                        weight,
                    ))?;
                }
            }
        }
        Ok(())
    }

    fn add_status(&mut self, address: &str, status: Option<u16>) -> Result<()> {
        match status {
            None | Some(200..300 | 304) => Ok(()),
            Some(300..400) => self.facts.push(record(&mut self.record, address, &[&[MOVED]])),
            Some(_) => self.facts.push(record(&mut self.record, address, &[&[FAILED]])),
        }
    }

    pub(crate) fn resolve(self, sink: &mut dyn SiteSink) -> Result<()> {
        let Self { path, resources, room, facts, mut travellers, record: mut buffer, .. } = self;
        let mut facts = Facts::settle(facts, &resources, room / 4, |finding| match finding {
            Finding::Candidate(address) => sink.candidate(address),
            Finding::Redirecting(address) => {
                travellers.push(traveller(&mut buffer, REDIRECT, [address; 2], 0.0))
            }
            Finding::Hyperlink { ends, weight } => {
                travellers.push(traveller(&mut buffer, HYPERLINK, ends, weight))
            }
        })?;
        for redirects in 0..=MOST_REDIRECTS {
            let (mut sorted, mut is_done) = (travellers.finish()?, true);
            travellers = TextSorter::new(&resources, room / 4)?;
            facts.rewind();
            while let Some((key, value)) = sorted.next()?.map(split_record) {
                resources.check_cancelled()?;
                let ((weight, start), reached) = (split_weight(&value[1..]), address_in(key));
                match (facts.fate_of(key)?, value[0]) {
                    (Fate::Redirected(next), _) if redirects < MOST_REDIRECTS => {
                        travellers.push(record(&mut buffer, &next, &[value]))?;
                        is_done = false;
                    }
                    (Fate::Redirected(_) | Fate::Outside, REDIRECT) => {}
                    (_, REDIRECT) => sink.redirect(&start, &reached)?,
                    (fate, _) => arrive(Place::file(&path), [&start, &reached], weight, fate, sink)?,
                }
            }
            if is_done {
                break;
            }
        }
        Ok(())
    }
}

fn traveller<'a>(buffer: &'a mut Vec<u8>, tag: u8, [start, reached]: [&str; 2], weight: f64) -> &'a [u8] {
    record(buffer, reached, &[&[tag], &weight.to_le_bytes(), start.as_bytes()])
}

/// Makes an edge of a hyperlink that has met its last redirect, or says why not.
fn arrive(
    file: Place<'_>,
    ends: [&str; 2],
    weight: f64,
    fate: Fate<'_>,
    sink: &mut dyn SiteSink,
) -> Result<()> {
    let (remark, is_kept) = match fate {
        Fate::Redirected(_) => (Some("dropped for a redirect loop"), false),
        Fate::Outside => (Some(OUTSIDE), false),
        _ if ends[0] == ends[1] => (Some("dropped as a link from a page to itself"), false),
        Fate::Failed => (Some("kept as a link to an error or blocked page"), true),
        Fate::Moved => (Some("kept as a link to a redirect whose end is not in the export"), true),
        Fate::Reached => (None, true),
    };
    if let Some(remark) = remark {
        let is_trouble = is_kept || matches!(fate, Fate::Redirected(_));
        sink.notes().count_with(remark, || is_trouble.then(|| format!("to {}", shown(ends[1]))));
    }
    if is_kept { sink.link(file, ends, weight) } else { Ok(()) }
}
