//! A site that is known by its addresses, from crawl exports or WARC files.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_128_with_seed;

use super::account::{
    Account, Destination, Directory, Entry, Fact, Link, Locator, Name, Namespace, Settled, State, Version,
};
use super::address::{host_of, joined, normalised, path_of};
use super::language::Language;
use super::sink::SiteSink;
use crate::error::Result;
use crate::files::Place;
use crate::resources::Resources;

const RECENT_MENTIONS: usize = 1 << 13;

/// What all the files have said so far. It waits until every page and redirect is known.
pub(crate) struct Site {
    pub(super) account: Account,
    /// Whether a crawl shows translations, so that the codes in its addresses stand for languages.
    pub(super) has_translations: bool,
    /// Hashes of recent mentions. Most rows of a crawl repeat one, as menus do.
    mentioned: Vec<u128>,
    path: PathBuf,
}

impl Site {
    pub(crate) fn new(path: &Path, resources: &Resources) -> Result<Self> {
        let account = Account::new(resources)?;
        Ok(Self { account, has_translations: false, mentioned: vec![0; RECENT_MENTIONS], path: path.into() })
    }

    pub(super) fn learn(&mut self, address: &str, fact: &Fact) -> Result<()> {
        self.account.learn(&normalised(address), address, fact)
    }

    /// Learns a state that says nothing more than its kind.
    pub(super) fn mention(&mut self, address: &str, state: State) -> Result<()> {
        let kind = BuildHasherDefault::<DefaultHasher>::new().hash_one(std::mem::discriminant(&state));
        let hash = xxh3_128_with_seed(address.as_bytes(), kind);
        if std::mem::replace(&mut self.mentioned[hash as usize % RECENT_MENTIONS], hash) == hash {
            return Ok(());
        }
        self.learn(address, &Fact::Is(state, Version::default()))
    }

    pub(crate) fn resolve(self, sink: &mut dyn SiteSink) -> Result<()> {
        let mut last_host = None;
        let survey = self.account.settle(&mut |Settled { address, entry, was_crawled }| {
            let mut names = vec![Name { key: Namespace::Address.key(address), rank: 0 }];
            if *was_crawled && matches!(entry.state, State::Page(_) | State::Revisit(_) | State::Failed) {
                let host = host_of(address);
                if host != last_host {
                    names
                        .extend(host.as_deref().map(|host| Name { key: Namespace::Host.key(host), rank: 0 }));
                    last_host = host;
                }
            }
            if let State::Page(head) = &mut entry.state
                && self.has_translations
                && head.language == Language::NONE
            {
                head.language = Language::of_address(address);
            }
            names
        })?;
        survey.tell(&ByAddress, Place::file(&self.path), sink)
    }
}

/// A link stays within the site if it ends on a host that has a crawled page.
struct ByAddress;

impl Locator for ByAddress {
    fn locate(&self, directory: &Directory, from: &Entry, link: Link<'_>) -> Result<Destination> {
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
