//! Settles all that the input says about an address, in any of its spellings, into one entry.

use serde::{Deserialize, Serialize};

use super::entry::{Entry, State, Version};
use crate::error::Result;
use crate::resources::Resources;
use crate::resources::records::{decode, encode};
use crate::resources::sort::TextSorter;

/// Ends the address that a record sorts by. UTF-8 never holds it.
const SEPARATOR: u8 = 0xff;

#[derive(Debug, Serialize, Deserialize)]
pub(in crate::site) enum Fact {
    Is(State, Version),
    /// A crawl's row that names the canonical page.
    Canonical(String),
    /// A crawl's row that names a translation.
    Translated,
    /// An old crawl's link with the anchor "Redirect", which is a hyperlink only on a page that has
    /// others. It has no weight if that hyperlink is not wanted.
    MayRedirect {
        to: String,
        weight: Option<f64>,
    },
}

/// What settling finds.
pub(super) enum Finding<'a> {
    Address(Settled<'a>),
    Hyperlink { ends: [&'a str; 2], weight: f64 },
}

pub(in crate::site) struct Settled<'a> {
    /// In its normal form.
    pub address: &'a str,
    pub entry: Entry,
    /// Whether it was read as a page, even if it is an error page.
    pub was_crawled: bool,
    pub is_translated: bool,
}

pub(super) struct Facts {
    /// Each record is an address, a spelling and a fact, so those of one spelling come together.
    sorter: TextSorter,
    record: Vec<u8>,
}

impl Facts {
    pub(super) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        Ok(Self { sorter: TextSorter::new(resources, bytes)?, record: Vec::new() })
    }

    pub(super) fn push(&mut self, address: &str, spelling: &str, fact: &Fact) -> Result<()> {
        self.record.clear();
        self.record.extend(address.as_bytes());
        self.record.push(SEPARATOR);
        encode(&((spelling != address).then_some(spelling), fact), &mut self.record)?;
        self.sorter.push(&self.record)
    }

    /// Tells of the addresses in an order that depends only on them.
    pub(super) fn settle(
        self,
        resources: &Resources,
        tell: &mut dyn FnMut(Finding<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut sorted = self.sorter.finish()?;
        let mut current: Option<Address> = None;
        while let Some(record) = sorted.next()? {
            let (key, value) = record.split_at(memchr::memchr(SEPARATOR, record).unwrap_or_default());
            let key = String::from_utf8_lossy(key);
            let (spelling, fact): (Option<&str>, Fact) = decode(&value[1..])?;
            if let Some(finished) = current.take_if(|address| address.text != key) {
                resources.check_cancelled()?;
                finished.finish(tell)?;
            }
            let address =
                current.get_or_insert_with(|| Address { text: key.to_string(), ..Address::default() });
            address.learn(spelling.unwrap_or(&key), fact, tell)?;
        }
        current.map_or(Ok(()), |address| address.finish(tell))
    }
}

#[derive(Default)]
struct Address {
    text: String,
    canonical: Option<String>,
    is_translated: bool,
    /// The spelling whose facts are being read, and what the earlier ones came to.
    latest: Option<Spelling>,
    earlier: Option<Spelling>,
}

#[derive(Default)]
struct Spelling {
    label: String,
    state: State,
    version: Version,
    was_crawled: bool,
}

impl Address {
    fn learn(
        &mut self,
        label: &str,
        fact: Fact,
        tell: &mut dyn FnMut(Finding<'_>) -> Result<()>,
    ) -> Result<()> {
        match fact {
            Fact::Is(state, version) => self.spelling(label).learn(state, version),
            Fact::Canonical(to) => self.canonical = self.canonical.take().max(Some(to)),
            Fact::Translated => self.is_translated = true,
            // These sort after the states, so it is known by now whether the page has other links.
            Fact::MayRedirect { to, weight } => {
                let spelling = self.spelling(label);
                if !spelling.was_crawled || spelling.state == State::Moved {
                    spelling.learn(State::Redirect(to), Version::default());
                } else if let Some(weight) = weight {
                    tell(Finding::Hyperlink { ends: [label, &to], weight })?;
                }
            }
        }
        Ok(())
    }

    fn spelling(&mut self, label: &str) -> &mut Spelling {
        if self.latest.as_ref().is_some_and(|latest| latest.label != label) {
            self.end_spelling();
        }
        self.latest.get_or_insert_with(|| Spelling { label: label.into(), ..Spelling::default() })
    }

    fn end_spelling(&mut self) {
        self.earlier = self.earlier.take().into_iter().chain(self.latest.take()).reduce(Spelling::merge);
    }

    fn finish(mut self, tell: &mut dyn FnMut(Finding<'_>) -> Result<()>) -> Result<()> {
        self.end_spelling();
        let Some(Spelling { label, mut state, was_crawled, .. }) = self.earlier else { return Ok(()) };
        if let State::Page(head) = &mut state {
            head.canonical = head.canonical.take().or(self.canonical);
        }
        let entry = Entry { label, state };
        tell(Finding::Address(Settled {
            address: &self.text,
            entry,
            was_crawled,
            is_translated: self.is_translated,
        }))
    }
}

impl Spelling {
    fn learn(&mut self, state: State, version: Version) {
        self.was_crawled |= matches!(state, State::Page(_) | State::Revisit(_));
        if (version, &state) > (self.version, &self.state) {
            self.state = state;
            self.version = version;
        }
    }

    fn is_page(&self) -> bool {
        matches!(self.state, State::Page(_) | State::Revisit(_))
    }

    /// The label is the crawled page's own, or else the first in byte order. A server may well
    /// redirect or refuse the other spellings of a page.
    fn merge(self, other: Self) -> Self {
        let rank = |spelling: &Self| (!spelling.is_page(), !spelling.was_crawled, spelling.label.clone());
        let (mut first, second) = if rank(&self) <= rank(&other) { (self, other) } else { (other, self) };
        if !first.is_page() {
            first.learn(second.state, second.version);
        }
        first
    }
}
