//! Gathers a crawl's redirects, and writes those that end at a node.

use super::draft::Draft;
use crate::error::Result;
use crate::resources::sort::TextSorter;
use crate::resources::{KIB, Resources, Share};
use crate::store::kind::Kind;
use crate::store::labels::LabelTable;
use crate::store::redirects::header;

/// Redirects are few beside links, and the sort lasts for the whole build.
const SORT_BYTES: usize = 512 * KIB;
/// How much text is looked up in the label table at a time.
const BATCH_BYTES: usize = 64 * KIB;
/// Parts the two addresses of a record. UTF-8 never holds it.
const SEPARATOR: u8 = 0xff;

/// Each record is where a redirect ends, and then where it starts.
#[derive(Default)]
pub(super) struct Redirects(Option<TextSorter>);

impl Redirects {
    pub(super) fn add(&mut self, resources: &Resources, from: &str, to: &str) -> Result<()> {
        let sorter = match &mut self.0 {
            Some(sorter) => sorter,
            none => {
                none.insert(TextSorter::new(resources, SORT_BYTES.min(resources.share(Share::ONE_OF_TWO)))?)
            }
        };
        sorter.push(&[to.as_bytes(), &[SEPARATOR], from.as_bytes()].concat())
    }

    /// Adds no section if no redirect ends at a node.
    pub(super) fn write(self, labels: &LabelTable, draft: &mut Draft) -> Result<()> {
        let Some(sorter) = self.0 else { return Ok(()) };
        let mut sorted = sorter.finish()?;
        let mut last = Vec::new();
        let mut section = None;
        loop {
            let mut ends = Vec::new();
            let mut starts = Vec::new();
            let mut bytes = 0;
            while bytes < BATCH_BYTES
                && let Some(record) = sorted.next()?
            {
                if record != last {
                    record.clone_into(&mut last);
                    let separator = memchr::memchr(SEPARATOR, record).expect("each record has one");
                    ends.push(String::from_utf8_lossy(&record[..separator]).into_owned());
                    starts.push(record[separator + 1..].to_vec());
                    bytes += record.len();
                }
            }
            if ends.is_empty() {
                return section.map_or(Ok(()), |section| draft.keep(section));
            }
            let ends: Vec<&str> = ends.iter().map(String::as_str).collect();
            for (start, place) in starts.iter().zip(labels.search(draft.resources(), &ends)?) {
                let Ok(node) = place else { continue };
                let section = match &mut section {
                    Some(section) => section,
                    none => none.insert(draft.appender(Kind::Redirects)?),
                };
                section.extend(&header(start, node))?;
                section.extend(start)?;
            }
        }
    }
}
