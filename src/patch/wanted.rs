//! The links of a job that have an anchor, sorted by the page to edit.

use super::{Advice, EachLink};
use crate::error::Result;
use crate::files::Allowance;
use crate::resources::records::{decode, encode};
use crate::resources::sort::{SortedText, TextSorter};
use crate::resources::{MIB, Resources, Share};
use crate::site::WantedLink;

/// Ends the source's label in a record. No path holds it.
const SEPARATOR: u8 = 0;
const MOST_SORTED_BYTES: usize = 16 * MIB;
/// What the editor holds for a link, beside a few copies of its text.
const BYTES_PER_LINK: usize = 512;

pub(super) struct Wanted {
    pub anchored: u64,
    pub without_anchor: u64,
    sorted: SortedText,
    /// The first link of the next page, with its source.
    ahead: Option<(String, WantedLink)>,
    /// For the links of one page.
    allowance: Allowance,
}

impl Wanted {
    pub(super) fn gather(each_link: EachLink<'_>, resources: &Resources) -> Result<Self> {
        let mut sorter = TextSorter::new(resources, resources.share(Share::BATCH).min(MOST_SORTED_BYTES))?;
        let mut anchored = 0;
        let mut without_anchor = 0;
        let mut record = Vec::new();
        each_link(&mut |Advice { source, target, anchor, spot }| {
            let Some((anchor, spot)) = anchor.zip(spot) else {
                without_anchor += 1;
                return Ok(());
            };
            anchored += 1;
            source.as_bytes().clone_into(&mut record);
            record.push(SEPARATOR);
            encode(&WantedLink { target: target.into(), anchor: anchor.into(), spot }, &mut record)?;
            sorter.push(&record)
        })?;
        let allowance = Allowance::new(resources, "the new links of a page");
        let mut wanted = Self { anchored, without_anchor, sorted: sorter.finish()?, ahead: None, allowance };
        wanted.ahead = wanted.next_link()?;
        Ok(wanted)
    }

    /// A source and its links.
    pub(super) fn next_page(&mut self) -> Result<Option<(String, Vec<WantedLink>)>> {
        let Some(page) = self.ahead.as_ref().map(|(source, _)| source.clone()) else { return Ok(None) };
        let mut links = Vec::new();
        let mut bytes = 0;
        while let Some((_, link)) = self.ahead.take_if(|(source, _)| *source == page) {
            bytes += BYTES_PER_LINK + 8 * link.target.len();
            self.allowance.grow_to(bytes, 2 * bytes)?;
            links.push(link);
            self.ahead = self.next_link()?;
        }
        Ok(Some((page, links)))
    }

    fn next_link(&mut self) -> Result<Option<(String, WantedLink)>> {
        let Some(record) = self.sorted.next()? else { return Ok(None) };
        let (source, link) = record.split_at(memchr::memchr(SEPARATOR, record).unwrap_or_default());
        Ok(Some((String::from_utf8_lossy(source).into(), decode(&link[1..])?)))
    }
}
