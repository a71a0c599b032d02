//! A site that is known by its addresses, from crawl exports or WARC files.

use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::account::{
    Account, Destination, Directory, Entry, Fact, Head, Link, Locator, Name, Namespace, Settled, State,
    Version,
};
use super::address::{host_of, is_address, joined, normalised, path_of};
use super::language::Language;
use super::sink::SiteSink;
use crate::error::Result;
use crate::files::{Place, room_to_sort};
use crate::resources::{Buffer, Resources, Share};

const MOST_MENTIONS: usize = 1 << 18;

/// The states that say no more than their names.
#[derive(Clone, Copy)]
pub(super) enum Mention {
    Linked,
    Page,
    File,
    Failed,
    Moved,
}

/// What all the files have said so far. It waits until every page and redirect is known.
pub(crate) struct Site {
    pub(super) account: Account,
    /// Hashes of recent mentions. Most rows of a crawl repeat one, as menus do.
    mentioned: Buffer<[u64; 2]>,
    /// The source of the last hyperlink, since the rows of a page mostly come together.
    pub(super) last_source: String,
    path: PathBuf,
}

impl Site {
    pub(crate) fn new(path: &Path, resources: &Resources) -> Result<Self> {
        let account = Account::new(resources)?;
        let len = (Share::BATCH.of(room_to_sort(resources)) / size_of::<[u64; 2]>()).clamp(1, MOST_MENTIONS);
        let mentioned = Buffer::zeroed(resources, len, "the addresses of a crawl")?;
        Ok(Self { account, mentioned, last_source: String::new(), path: path.into() })
    }

    pub(super) fn learn(&mut self, address: &str, fact: &Fact) -> Result<()> {
        self.account.learn(&normalised(address), address, fact)
    }

    /// Learns what a row of a crawl shows of an address, unless a recent row has.
    pub(super) fn mention(&mut self, address: &str, mention: Mention) -> Result<()> {
        let hash: [u64; 2] = bytemuck::cast(xxh3_128_with_seed(address.as_bytes(), mention as u64));
        let place = hash[0] as usize % self.mentioned.len();
        if std::mem::replace(&mut self.mentioned[place], hash) == hash {
            return Ok(());
        }
        let state = match mention {
            Mention::Linked => State::Linked,
            Mention::Page => State::Page(Head::default()),
            Mention::File => State::File,
            Mention::Failed => State::Failed,
            Mention::Moved => State::Moved,
        };
        self.learn(address, &Fact::Is(state, Version::default()))
    }

    pub(crate) fn resolve(self, sink: &mut dyn SiteSink) -> Result<()> {
        drop(self.mentioned);
        let mut last_host = String::new();
        let mut has_translations = false;
        let survey = self.account.settle(&mut |Settled { address, entry, was_crawled, is_translated }| {
            let mut names = vec![Name { key: Namespace::Address.key(address), rank: 0 }];
            if *was_crawled && matches!(entry.state, State::Page(_) | State::Revisit(_) | State::Failed) {
                let host = host_of(address).unwrap_or_default();
                if host != last_host && !host.is_empty() {
                    names.push(Name { key: Namespace::Host.key(&host), rank: 0 });
                    last_host = host;
                }
                has_translations |= *is_translated;
            }
            names
        })?;
        if has_translations {
            let note =
                "the crawl has hreflang rows, so a code that leads a path or host stands for a language";
            sink.notes().conclude(note.into());
        }
        survey.tell(&ByAddress { has_translations }, Place::file(&self.path), sink)
    }
}

/// A link stays within the site if it ends on a host that has a crawled page.
struct ByAddress {
    /// Whether a crawl's own pages name translations, so that the codes in its addresses stand for languages.
    has_translations: bool,
}

impl Locator for ByAddress {
    fn locate(&self, directory: &Directory, from: &Entry, link: Link<'_>) -> Result<Destination> {
        // Most of a crawl's addresses are in their normal form already.
        if is_address(link.to)
            && let Some(page) =
                directory.find(Namespace::Address.key(link.to))?.filter(|entry| entry.head().is_some())
        {
            return Ok(Destination::Found(page));
        }
        let base = from.head().and_then(|head| joined(&from.label, head.base.as_ref()?));
        let Some(address) = joined(base.as_ref().unwrap_or(&from.label), link.to) else {
            return Ok(Destination::Outside);
        };
        let entry = match directory.find(Namespace::Address.key(&address))? {
            Some(entry @ Entry { state: State::Page(_) | State::Redirect(_), .. }) => {
                return Ok(Destination::Found(entry));
            }
            entry => entry,
        };
        if directory.rank(Namespace::Host.key(&host_of(&address).unwrap_or_default()))?.is_none() {
            return Ok(Destination::Outside);
        }
        Ok(Destination::Found(entry.unwrap_or(Entry { label: address, state: State::Linked })))
    }

    fn scope<'a>(&self, _: &'a Entry, link: Link<'_>) -> Option<&'a str> {
        is_address(link.to).then_some("")
    }

    fn language(&self, page: &Entry, head: &Head) -> Language {
        let is_inferred = self.has_translations && head.language == Language::NONE;
        if is_inferred { Language::of_address(&page.label) } else { head.language }
    }

    /// A crawl of a staging host names each page's twin on the real one, which is no other page.
    fn locate_canonical(&self, directory: &Directory, from: &Entry, link: &str) -> Result<Destination> {
        let path = |address: &str| path_of(&normalised(address)).map(String::from);
        Ok(match self.locate(directory, from, Link::to(link))? {
            Destination::Found(Entry { state: State::Linked, .. }) | Destination::Outside
                if path(link) == path(&from.label) =>
            {
                Destination::Found(from.clone())
            }
            other => other,
        })
    }
}
