//! Where a link ends, and what standing a page has.

use super::directory::Directory;
use super::entry::{Entry, Head, Link, State};
use super::tally::Remark;
use crate::error::Result;
use crate::site::address::ListPage;
use crate::site::language::Language;

/// Browsers give up here.
const MOST_REDIRECTS: usize = 20;

pub(in crate::site) enum Destination {
    Found(Entry),
    Outside,
    Missing,
    Loop,
}

/// How links find entries: by address on the web, and by path or name in a folder.
pub(in crate::site) trait Locator {
    /// Where a link leads, before any redirect.
    fn locate(&self, directory: &Directory, from: &Entry, link: Link<'_>) -> Result<Destination>;

    /// What else decides where a link leads, if that is less than its whole page. Links that are
    /// spelled alike within one scope end alike.
    fn scope<'a>(&self, from: &'a Entry, link: Link<'_>) -> Option<&'a str>;

    /// Where a page's canonical link leads.
    fn locate_canonical(&self, directory: &Directory, from: &Entry, link: &str) -> Result<Destination> {
        self.locate(directory, from, Link::to(link))
    }

    fn language(&self, _page: &Entry, head: &Head) -> Language {
        head.language
    }

    /// What else a visitor's address bar would show for an entry.
    fn other_addresses(&self, _directory: &Directory, _entry: &Entry) -> Result<Vec<String>> {
        Ok(Vec::new())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Guide<'a> {
    pub directory: &'a Directory,
    pub locator: &'a dyn Locator,
}

impl Guide<'_> {
    /// Where a link ends, after all redirects.
    pub(super) fn follow(&self, from: &Entry, link: Link<'_>) -> Result<Destination> {
        self.end_of(self.locator.locate(self.directory, from, link)?)
    }

    pub(super) fn end_of(&self, mut destination: Destination) -> Result<Destination> {
        for _ in 0..=MOST_REDIRECTS {
            let Destination::Found(entry) = &destination else { return Ok(destination) };
            let Some(next) = self.redirect_of(entry)? else { return Ok(destination) };
            destination = next;
        }
        Ok(Destination::Loop)
    }

    /// Where an entry sends its visitors, if it does. A page that refreshes to itself only reloads.
    pub(super) fn redirect_of(&self, entry: &Entry) -> Result<Option<Destination>> {
        let locate = |to| self.locator.locate(self.directory, entry, Link::to(to));
        match &entry.state {
            State::Redirect(to) => locate(to).map(Some),
            State::Page(Head { refresh: Some(to), .. }) => {
                Ok(Some(locate(to)?).filter(|next| !next.is(entry)))
            }
            _ => Ok(None),
        }
    }

    /// Why a page is neither a source nor listed as buried, if it is not.
    pub(super) fn objection_to(&self, page: &Entry, head: &Head) -> Result<Option<Remark>> {
        Ok(if head.is_draft {
            Some(Remark::Draft)
        } else if head.is_noindex {
            Some(Remark::Noindex)
        } else if self.is_duplicate(page, head)? {
            Some(Remark::Duplicate)
        } else {
            self.is_later_in_list(page)?.then_some(Remark::ListPage)
        })
    }

    /// A canonical link that is broken, or redirects back to its page, names no other.
    fn is_duplicate(&self, page: &Entry, head: &Head) -> Result<bool> {
        let Some(link) = &head.canonical else { return Ok(false) };
        Ok(match self.end_of(self.locator.locate_canonical(self.directory, page, link)?)? {
            Destination::Found(other) => other.label != page.label && other.state != State::Failed,
            Destination::Outside => true,
            Destination::Missing | Destination::Loop => false,
        })
    }

    fn is_later_in_list(&self, page: &Entry) -> Result<bool> {
        let firsts = match ListPage::of(&page.label) {
            None => return Ok(false),
            Some(ListPage::Sure) => return Ok(true),
            Some(ListPage::Unless { firsts }) => firsts,
        };
        // These links are from the page's address, whatever its `<base>`.
        let from = Entry { label: page.label.clone(), state: State::File };
        for first in firsts {
            if let Destination::Found(first) = self.locator.locate(self.directory, &from, Link::to(&first))?
                && first.head().is_some_and(|head| head.refresh.is_none())
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Destination {
    fn is(&self, entry: &Entry) -> bool {
        matches!(self, Self::Found(found) if found.label == entry.label)
    }
}
