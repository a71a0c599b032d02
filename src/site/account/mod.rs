//! The one account of a site, however it was read. None of it need fit in memory.
//!
//! 1. Readers give it [`facts`] about addresses, and links as their pages spell them.
//! 2. The facts are sorted and settled into a [`directory`] with an [`entry`] for each address.
//! 3. A [`survey`] follows each link through the directory, and tells the sink what is left.

// Much of what a page can say of itself is never in a crawl export.
#![cfg_attr(not(feature = "pages"), allow(dead_code, unused_imports))]

mod arrivals;
mod directory;
mod entry;
mod facts;
mod guide;
mod survey;
mod tally;

use self::directory::DirectoryWriter;
pub(super) use self::directory::{Directory, Key, Name, Namespace};
pub(super) use self::entry::{Entry, Head, Link, LinkKind, LinkTag, PageLink, State, Version};
use self::entry::{ListedLink, TextRecord};
pub(super) use self::facts::{Fact, Settled};
use self::facts::{Facts, Finding};
pub(super) use self::guide::{Destination, Locator};
pub(super) use self::survey::Survey;
pub(super) use self::tally::{Remark, Tallies, quoted};
use crate::error::Result;
use crate::files::room_to_sort;
use crate::resources::records::Records;
use crate::resources::{MIB, Resources};
use crate::site::sink::LONGEST_PIECE;
use crate::site::text::PageText;

pub(super) struct Account {
    pub tallies: Tallies,
    resources: Resources,
    /// The memory that it may hold. It takes a quarter for each sort, and for the index.
    room: usize,
    facts: Facts,
    page_links: Records,
    texts: Records,
    listed: ListedLinks,
}

struct ListedLinks {
    records: Records,
    last_source: String,
}

impl ListedLinks {
    fn push(&mut self, source: &str, link: Link<'_>, words: &str, weight: f64) -> Result<()> {
        let from = if source == self.last_source { "" } else { source };
        source.clone_into(&mut self.last_source);
        self.records.push(&ListedLink { from, link, words, weight })
    }
}

impl Account {
    pub(super) fn new(resources: &Resources) -> Result<Self> {
        let room = room_to_sort(resources);
        let records = || Records::new(resources, (room / 32).min(16 * MIB));
        Ok(Self {
            tallies: Tallies::default(),
            resources: resources.clone(),
            room,
            facts: Facts::new(resources, room / 4)?,
            page_links: records()?,
            texts: records()?,
            listed: ListedLinks { records: records()?, last_source: String::new() },
        })
    }

    /// `address` is the normal form of `spelling`.
    pub(super) fn learn(&mut self, address: &str, spelling: &str, fact: &Fact) -> Result<()> {
        self.facts.push(address, spelling, fact)
    }

    /// Keeps the links of a page, and returns [`Head::links`].
    pub(super) fn keep_links<'a>(
        &mut self,
        mut links: impl Iterator<Item = PageLink<'a>>,
    ) -> Result<[u64; 2]> {
        let start = self.page_links.end();
        links.try_for_each(|link| self.page_links.push(&link))?;
        Ok([start, self.page_links.end()])
    }

    /// Keeps the text of a page, and returns [`Head::text`].
    pub(super) fn keep_text(
        &mut self,
        PageText { title, aliases, mut body }: PageText<'_>,
    ) -> Result<[u64; 2]> {
        let start = self.texts.end();
        while !body.is_empty() {
            let (piece, rest) = body.split_at(body.floor_char_boundary(LONGEST_PIECE));
            self.texts.push(&TextRecord::Body(piece))?;
            body = rest;
        }
        self.texts.push(&TextRecord::Names { title, aliases })?;
        Ok([start, self.texts.end()])
    }

    /// Keeps a link that comes apart from its page. Something must be learnt of `source` too.
    pub(super) fn list_link(&mut self, source: &str, link: Link<'_>, words: &str, weight: f64) -> Result<()> {
        self.listed.push(source, link, words, weight)
    }

    /// `admit` gives the names by which links find each entry, which it may amend.
    pub(super) fn settle(self, admit: &mut dyn FnMut(&mut Settled<'_>) -> Vec<Name>) -> Result<Survey> {
        let Self { tallies, resources, room, facts, page_links, texts, mut listed } = self;
        let mut writer = DirectoryWriter::new(&resources, room / 8 * 3, room / 4)?;
        facts.settle(&resources, &mut |finding| match finding {
            Finding::Address(mut settled) => {
                let names = admit(&mut settled);
                writer.push(&settled.entry, &names)
            }
            Finding::Hyperlink { ends: [source, to], weight } => {
                listed.push(source, Link::to(to), "Redirect", weight)
            }
        })?;
        let directory = writer.finish(&resources, room / 4)?;
        Ok(Survey {
            resources,
            directory,
            page_links,
            texts,
            listed_links: listed.records,
            tallies,
            room: room / 4,
        })
    }
}
