//! Finds the blocks that many pages repeat, the parts that titles share, and the anchors that many pages get.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::groups::{Occurrence, Occurrences};
use crate::error::Result;
use crate::resources::records::{Records, Scan};
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Resources, Share};
use crate::site::text::without_marks;
use crate::store::Node;
use crate::words::document::{Anchor, Document, MOST_ANCHORS};
use crate::words::titles::{MOST_PARTS, own_part, parts};

/// A block is boilerplate on more than half of a small site's pages, on so many of a middling one's...
const MANY_PAGES: std::ops::RangeInclusive<u64> = 3..=20;
/// ...and on one in so many of a large one's.
const LARGE_SITE_PAGES: u64 = 50;
const MOST_SHARED_PARTS: usize = 16;

/// Words that lead to this many pages, such as "Next" or "English", name none of them.
const MANY_TARGETS: u64 = 5;

/// Where in a document something is, in the order in which a [`RepeatRemover`] asks.
#[derive(Clone, Copy)]
enum Slot {
    TitlePart(usize),
    Anchor(usize),
    Line(usize),
}

impl Slot {
    const FIRST_LINE: usize = MOST_PARTS + MOST_ANCHORS;

    fn number(self) -> u32 {
        match self {
            Self::TitlePart(part) => part as u32,
            Self::Anchor(anchor) => (MOST_PARTS + anchor) as u32,
            Self::Line(line) => (Self::FIRST_LINE + line) as u32,
        }
    }

    fn numbered(number: u32) -> Self {
        match number as usize {
            part @ ..MOST_PARTS => Self::TitlePart(part),
            number @ ..Self::FIRST_LINE => Self::Anchor(number - MOST_PARTS),
            number => Self::Line(number - Self::FIRST_LINE),
        }
    }

    /// The same text is another thing in each kind of slot.
    fn seed(self) -> u64 {
        match self {
            Self::TitlePart(_) => 0,
            Self::Anchor(_) => 1,
            Self::Line(_) => 2,
        }
    }
}

pub(super) struct RepeatFinder {
    occurrences: Occurrences,
    titles: u64,
    pages: u64,
}

/// Something of a page that others have too.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Repeat {
    node: Node,
    slot: u32,
    pages: u32,
}

impl RepeatFinder {
    pub(super) fn new(resources: &Resources) -> Result<Self> {
        Ok(Self { occurrences: Occurrences::new(resources, Share::SIDE_SORT)?, titles: 0, pages: 0 })
    }

    /// The first `page_len` bytes of the body are from a page. A table's rows may well say the same.
    pub(super) fn add(&mut self, node: Node, document: &Document<'_>, page_len: usize) -> Result<()> {
        let title = document.title;
        let page_body = &document.body[..page_len];
        let mut push = |text: &str, slot: Slot| {
            let hash = xxh3_64_with_seed(text.as_bytes(), slot.seed());
            self.occurrences.push(Occurrence { hash, node, detail: slot.number() })
        };
        for (index, anchor) in document.anchors.iter().enumerate() {
            push(&anchor.words.to_lowercase(), Slot::Anchor(index))?;
        }
        self.titles += u64::from(!title.is_empty());
        if let parts @ [_, _, ..] = &parts(title)[..] {
            for (index, part) in parts.iter().enumerate() {
                push(&title[part.clone()], Slot::TitlePart(index))?;
            }
        }
        if !page_body.is_empty() {
            self.pages += 1;
            for (number, line) in page_body.split('\n').enumerate() {
                push(&without_marks(line), Slot::Line(number))?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, resources: &Resources) -> Result<Repeats> {
        let many = (self.pages / 2 + 1).clamp(*MANY_PAGES.start(), *MANY_PAGES.end());
        let many = many.max(self.pages / LARGE_SITE_PAGES);
        let many_titles = (self.titles / 10).clamp(2, *MANY_PAGES.end());
        let mut by_node = Sorter::new(resources, resources.share(Share::ONE_OF_TWO))?;
        self.occurrences.each_group(resources, |group| {
            group.each(|Occurrence { node, detail: slot, .. }| {
                let least = match Slot::numbered(slot) {
                    Slot::TitlePart(_) => many_titles,
                    Slot::Anchor(_) => MANY_TARGETS,
                    Slot::Line(_) => many,
                };
                let record = [pack(node.0, slot), group.pages.into()];
                if u64::from(group.pages) >= least { by_node.push(record) } else { Ok(()) }
            })
        })?;
        let mut repeats = Records::new(resources, resources.share(Share::BATCH))?;
        by_node.drain(|sorted| {
            sorted.iter().try_for_each(|&[place, pages]| {
                let (node, slot) = unpack(place);
                repeats.push(&Repeat { node: Node(node), slot, pages: pages as u32 })
            })
        })?;
        Ok(Repeats(repeats))
    }
}

/// Each [`Repeat`], by node and slot.
pub(super) struct Repeats(Records);

impl Repeats {
    pub(super) fn remover(&self) -> Result<RepeatRemover<'_>> {
        let mut rest = self.0.scan(0..self.0.end());
        Ok(RepeatRemover { next: rest.next()?, rest, shared_parts: Vec::new() })
    }
}

/// Takes each node in turn: its title, its anchors, and then its body.
pub(super) struct RepeatRemover<'a> {
    next: Option<Repeat>,
    rest: Scan<'a>,
    /// The commonest parts that were taken from titles, with their pages.
    shared_parts: Vec<(u32, String)>,
}

impl RepeatRemover<'_> {
    /// How many pages have what this one has in a slot, or 1 if that is not many.
    fn pages_with(&mut self, node: Node, slot: Slot) -> Result<u32> {
        let Some(repeat) = self.next.take_if(|next| (next.node, next.slot) == (node, slot.number())) else {
            return Ok(1);
        };
        self.next = self.rest.next()?;
        Ok(repeat.pages)
    }

    /// Copies of a page share every part of its title, so the rarest part always stays.
    pub(super) fn own_title<'t>(&mut self, node: Node, title: &'t str) -> Result<&'t str> {
        let parts = parts(title);
        let pages = (0..parts.len())
            .map(|index| self.pages_with(node, Slot::TitlePart(index)))
            .collect::<Result<Vec<_>>>()?;
        let least = pages.iter().copied().min().unwrap_or(1);
        for (part, &pages) in parts.into_iter().zip(&pages).filter(|(_, pages)| **pages > least) {
            self.remember(&title[part], pages);
        }
        Ok(own_part(title, |index, _| pages[index] > least))
    }

    fn remember(&mut self, part: &str, pages: u32) {
        if self.shared_parts.iter().all(|(_, known)| known != part) {
            self.shared_parts.push((pages, part.into()));
            self.shared_parts.sort_by_key(|(pages, _)| std::cmp::Reverse(*pages));
            self.shared_parts.truncate(MOST_SHARED_PARTS);
        }
    }

    pub(super) fn own_anchors<'t>(&mut self, node: Node, anchors: &[Anchor<'t>]) -> Result<Vec<Anchor<'t>>> {
        let mut own = Vec::new();
        for (index, &anchor) in anchors.iter().enumerate() {
            if self.pages_with(node, Slot::Anchor(index))? == 1 {
                own.push(anchor);
            }
        }
        Ok(own)
    }

    /// The lines that stay keep their numbers.
    pub(super) fn own_body(&mut self, node: Node, body: &str) -> Result<String> {
        let mut own = String::with_capacity(body.len());
        for (number, line) in body.split('\n').enumerate() {
            if number > 0 {
                own.push('\n');
            }
            if self.pages_with(node, Slot::Line(number))? == 1 {
                own.push_str(line);
            }
        }
        Ok(own)
    }

    pub(super) fn into_shared_parts(self) -> Vec<String> {
        self.shared_parts.into_iter().map(|(_, part)| part).collect()
    }
}
