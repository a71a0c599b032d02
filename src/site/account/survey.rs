//! Goes through a settled site, and tells the sink of its pages, texts, links and redirects.

use std::collections::HashSet;
use std::rc::Rc;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::arrivals::{Arrival, Arrivals, Reason};
use super::directory::{Directory, Key, Namespace};
use super::entry::{Entry, Head, Link, ListedLink, PageLink, State, TextRecord};
use super::guide::{Destination, Guide, Locator};
use super::tally::{Remark, Tallies, quoted};
use crate::error::Result;
use crate::files::{Allowance, MAX_LABEL_BYTES, Place};
use crate::resources::Resources;
use crate::resources::records::{Records, Scan};
use crate::resources::sort::Sorter;
use crate::site::address::{looks_like_page, normalised};
use crate::site::sink::SiteSink;

/// What a hash takes in a set, with the room for the set to grow.
const BYTES_PER_ANCHOR: usize = 32;
/// A set of no more than this is among the small allocations.
const FEW_ANCHORS: usize = 1024;

pub(in crate::site) struct Survey {
    pub(super) resources: Resources,
    pub(super) directory: Directory,
    pub(super) page_links: Records,
    pub(super) texts: Records,
    pub(super) listed_links: Records,
    pub(super) tallies: Tallies,
    /// The memory that it may take besides.
    pub(super) room: usize,
}

impl Survey {
    pub(in crate::site) fn has(&self, key: Key) -> Result<bool> {
        Ok(self.directory.rank(key)?.is_some())
    }

    pub(in crate::site) fn find(&self, key: Key) -> Result<Option<Entry>> {
        self.directory.find(key)
    }

    pub(in crate::site) fn entries(&self) -> impl Iterator<Item = Result<Entry>> {
        self.directory.entries().map(|entry| self.resources.check_cancelled().and(entry))
    }

    /// Where a link ends, after all redirects.
    pub(in crate::site) fn follow(
        &self,
        locator: &dyn Locator,
        from: &Entry,
        link: Link<'_>,
    ) -> Result<Destination> {
        Guide { directory: &self.directory, locator }.follow(from, link)
    }

    /// Whether any page has a link that ends at another.
    pub(in crate::site) fn has_links(&self, locator: &dyn Locator) -> Result<bool> {
        for entry in self.entries() {
            let entry = entry?;
            let Some(head) = entry.head() else { continue };
            let mut links = self.links_of(head);
            while let Some(PageLink { link, .. }) = links.next()? {
                if let Destination::Found(end) = self.follow(locator, &entry, link)?
                    && end.head().is_some()
                    && end.label != entry.label
                {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Messages call the input `place`.
    pub(in crate::site) fn tell(
        mut self,
        locator: &dyn Locator,
        place: Place<'_>,
        sink: &mut dyn SiteSink,
    ) -> Result<()> {
        let tallies = std::mem::take(&mut self.tallies);
        let guide = Guide { directory: &self.directory, locator };
        let mut teller = Teller {
            survey: &self,
            guide,
            place,
            sink,
            tallies,
            arrivals: Arrivals::new(&self.resources, self.room / 4 * 3)?,
            not_crawled: Sorter::new(&self.resources, self.room / 4)?,
            heeds_objections: !objects_to_all(guide)?,
        };
        for entry in self.entries() {
            teller.tell_entry(&entry?)?;
        }
        teller.tell_listed_links()?;
        teller.finish()
    }

    /// Its records are [`PageLink`]s.
    pub(in crate::site) fn links_of(&self, head: &Head) -> Scan<'_> {
        let [start, end] = head.links;
        self.page_links.scan(start..end)
    }
}

/// Whether there are pages, and none could be a source. A staging copy is `noindex` throughout.
fn objects_to_all(guide: Guide<'_>) -> Result<bool> {
    let mut has_pages = false;
    for entry in guide.directory.entries() {
        let entry = entry?;
        if let Some(head) = entry.head()
            && guide.redirect_of(&entry)?.is_none()
        {
            if guide.objection_to(&entry, head)?.is_none() {
                return Ok(false);
            }
            has_pages = true;
        }
    }
    Ok(has_pages)
}

struct Teller<'a> {
    survey: &'a Survey,
    guide: Guide<'a>,
    place: Place<'a>,
    sink: &'a mut dyn SiteSink,
    tallies: Tallies,
    arrivals: Arrivals,
    /// A hash of the label for each link to such a page.
    not_crawled: Sorter<[u64; 1]>,
    heeds_objections: bool,
}

impl Teller<'_> {
    fn tell_entry(&mut self, entry: &Entry) -> Result<()> {
        if let Some(next) = self.guide.redirect_of(entry)? {
            self.tallies.add(Remark::Redirects, entry.head().is_some().into());
            let Destination::Found(end) = self.guide.end_of(next)? else { return Ok(()) };
            self.sink.redirect(&entry.label, &end.label)?;
            return self.tell_other_addresses(entry, &end.label);
        }
        match &entry.state {
            State::Page(head) => self.tell_page(entry, head)?,
            State::Revisit(_) => self.tallies.add_case(Remark::NoOriginal, quoted(&entry.label)),
            _ => {}
        }
        Ok(())
    }

    fn tell_page(&mut self, page: &Entry, head: &Head) -> Result<()> {
        let objection = if self.heeds_objections { self.guide.objection_to(page, head)? } else { None };
        if let Some(remark) = objection {
            self.tallies.add_case(remark, quoted(&page.label));
        }
        self.sink.page(&page.label, objection.is_none(), self.guide.locator.language(page, head))?;
        self.tell_other_addresses(page, &page.label)?;
        self.tell_text(page, head)?;
        self.tell_links(page, head)
    }

    fn tell_text(&mut self, page: &Entry, head: &Head) -> Result<()> {
        let [start, end] = head.text;
        let mut records = self.survey.texts.scan(start..end);
        while let Some(record) = records.next()? {
            match record {
                TextRecord::Body(piece) => self.sink.body(piece)?,
                TextRecord::Names { title, aliases } => self.sink.text(&page.label, title, aliases)?,
            }
        }
        Ok(())
    }

    fn tell_links(&mut self, page: &Entry, head: &Head) -> Result<()> {
        // Links that are spelled differently may have the same target and words.
        let mut anchors = HashSet::new();
        let mut allowance = Allowance::new(&self.survey.resources, "the links of a page");
        let mut links = self.survey.links_of(head);
        let mut end = None;
        while let Some(PageLink { link, words, is_repeat }) = links.next()? {
            if !is_repeat {
                end = self.tell_link(page, link, 1.0)?;
            }
            if let Some(target) = &end
                && !words.is_empty()
                && anchors.insert(xxh3_64_with_seed(words.as_bytes(), xxh3_64(target.as_bytes())))
            {
                if anchors.len() % FEW_ANCHORS == 0 {
                    let bytes = anchors.len() * BYTES_PER_ANCHOR;
                    allowance.grow_to(bytes, 2 * bytes)?;
                }
                self.sink.anchor(target, words)?;
            }
        }
        Ok(())
    }

    fn tell_other_addresses(&mut self, entry: &Entry, node: &str) -> Result<()> {
        let addresses = self.guide.locator.other_addresses(self.guide.directory, entry)?;
        addresses.iter().try_for_each(|address| self.sink.redirect(address, node))
    }

    fn tell_listed_links(&mut self) -> Result<()> {
        let records = &self.survey.listed_links;
        let mut links = records.scan(0..records.end());
        let mut source = None;
        while let Some(ListedLink { from, link, words, weight }) = links.next()? {
            if !from.is_empty() {
                self.survey.resources.check_cancelled()?;
                source = self.guide.directory.find(Namespace::Address.key(&normalised(from)))?;
            }
            match &source {
                Some(source) if !matches!(source.state, State::Redirect(_)) => {
                    if let Some(target) = self.tell_link(source, link, weight)?
                        && !words.is_empty()
                        && weight > 0.0
                    {
                        self.sink.anchor(&target, words)?;
                    }
                }
                _ => self.tallies.add(Remark::FromRedirect, 1),
            }
        }
        Ok(())
    }

    /// Makes an edge of a link, or counts why not. Returns the edge's end, if that is a page.
    fn tell_link(&mut self, from: &Entry, link: Link<'_>, weight: f64) -> Result<Option<Rc<str>>> {
        let case = || format!("{} on {}", quoted(link.to), quoted(&from.label));
        match self.arrivals.of(self.guide, from, link)? {
            end if end.label() == Some(&from.label) => self.tallies.add(Remark::ToItself, 1),
            Arrival::Page(end) => {
                self.sink.link(self.place, [&from.label, &end], weight)?;
                return Ok(Some(end));
            }
            _ if link.is_embed() => self.tallies.add(Remark::Embedded, 1),
            Arrival::DeadEnd(end, reason) if end.len() <= MAX_LABEL_BYTES => {
                self.note_dead_end(&end, reason)?;
                self.sink.link(self.place, [&from.label, &end], weight)?;
                return Ok((matches!(reason, Reason::OnlyLinked) && looks_like_page(&end)).then_some(end));
            }
            Arrival::DeadEnd(..) | Arrival::Missing => self.tallies.add_case(Remark::Missing, case()),
            Arrival::Outside => self.tallies.add(Remark::Outside, 1),
            Arrival::Loop => self.tallies.add_case(Remark::Loop, case()),
        }
        Ok(None)
    }

    fn note_dead_end(&mut self, label: &str, reason: Reason) -> Result<()> {
        match reason {
            Reason::Failed => self.tallies.add_case(Remark::ToFailed, quoted(label)),
            Reason::Moved => self.tallies.add_case(Remark::ToMoved, quoted(label)),
            Reason::OnlyLinked if looks_like_page(label) => {
                self.tallies.name(Remark::NotCrawled, quoted(label));
                self.not_crawled.push([xxh3_64(label.as_bytes())])?;
            }
            Reason::OnlyLinked | Reason::File => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        let mut last = None;
        self.not_crawled.drain(|hashes| {
            let distinct = hashes.iter().filter(|&&hash| last.replace(hash) != Some(hash)).count();
            self.tallies.add(Remark::NotCrawled, distinct as u64);
            Ok(())
        })?;
        if !self.heeds_objections {
            let note =
                "every page is a draft, noindex, a duplicate or late in a list, so none is left out for that";
            self.sink.notes().conclude(note.into());
        }
        self.tallies.tell(self.sink.notes());
        Ok(())
    }
}
