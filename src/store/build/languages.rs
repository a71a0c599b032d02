//! Gathers the languages of a site's pages, and writes them if they keep any pages apart.

use super::draft::Draft;
use crate::error::Result;
use crate::resources::sort::TextSorter;
use crate::resources::{KIB, Resources, Share};
use crate::site::Language;
use crate::store::kind::Kind;
use crate::store::labels::LabelTable;

/// The sort lasts for the whole build.
const SORT_BYTES: usize = 512 * KIB;
/// Ends a record's label, so that labels sort as they do in the label table.
const SEPARATOR: u8 = 0;

/// Each record is a label, and then its language.
#[derive(Default)]
pub(super) struct Languages {
    sorter: Option<TextSorter>,
    /// The most exact of the languages so far, which all go with it unless they are mixed.
    shared: Language,
    are_mixed: bool,
}

impl Languages {
    pub(super) fn add(&mut self, resources: &Resources, label: &str, language: Language) -> Result<()> {
        self.are_mixed |= !language.goes_with(self.shared);
        self.shared = self.shared.max(language);
        let sorter = match &mut self.sorter {
            Some(sorter) => sorter,
            none => {
                none.insert(TextSorter::new(resources, SORT_BYTES.min(resources.share(Share::ONE_OF_TWO)))?)
            }
        };
        sorter.push(&[label.as_bytes(), &[SEPARATOR], &language.0.to_le_bytes()].concat())
    }

    /// Pages' labels are no numbers, so the table has them in byte order too.
    pub(super) fn write(self, labels: &LabelTable, draft: &mut Draft) -> Result<()> {
        let Some(sorter) = self.sorter.filter(|_| self.are_mixed) else { return Ok(()) };
        let mut sorted = sorter.finish()?;
        let mut next = || Ok(sorted.next()?.and_then(split_record));
        let mut pending = next()?;
        let mut section = draft.appender(Kind::Languages)?;
        labels.scan(draft.resources(), 0..labels.len(), |_, label| {
            let mut language = Language::NONE;
            while let Some((page, own)) = pending.take_if(|(page, _)| &page[..] <= label.as_bytes()) {
                if page == label.as_bytes() {
                    language = own;
                }
                pending = next()?;
            }
            section.push(language.0).map(|()| true)
        })?;
        draft.keep(section)
    }
}

fn split_record(record: &[u8]) -> Option<(Vec<u8>, Language)> {
    let (label, language) = record.split_last_chunk()?;
    Some((label.strip_suffix(&[SEPARATOR])?.into(), Language(u32::from_le_bytes(*language))))
}
