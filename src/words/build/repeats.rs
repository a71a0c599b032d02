//! Finds the blocks that many pages repeat, and the parts that titles share.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::groups::{Occurrence, Occurrences};
use crate::error::Result;
use crate::resources::records::{Records, Scan};
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Resources, Share};
use crate::site::text::without_marks;
use crate::store::Node;
use crate::words::titles::{MOST_PARTS, own_part, parts};

/// A block is boilerplate on more than half of a small site's pages, on so many of a middling one's...
const MANY_PAGES: std::ops::RangeInclusive<u64> = 3..=20;
/// ...and on one in so many of a large one's.
const LARGE_SITE_PAGES: u64 = 50;
const MOST_SHARED_PARTS: usize = 16;

/// Where on a page something is. The parts of the title come before the lines of the body.
fn slot_of_line(line: usize) -> u32 {
    (MOST_PARTS + line) as u32
}

fn is_in_title(slot: u32) -> bool {
    slot < slot_of_line(0)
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

    pub(super) fn add(&mut self, node: Node, title: &str, page_body: &str) -> Result<()> {
        let mut push = |text: &str, slot| {
            let hash = xxh3_64_with_seed(text.as_bytes(), is_in_title(slot).into());
            self.occurrences.push(Occurrence { hash, node, detail: slot })
        };
        self.titles += u64::from(!title.is_empty());
        if let parts @ [_, _, ..] = &parts(title)[..] {
            for (slot, part) in (0..).zip(parts) {
                push(&title[part.clone()], slot)?;
            }
        }
        if !page_body.is_empty() {
            self.pages += 1;
            for (number, line) in page_body.split('\n').enumerate() {
                push(&without_marks(line), slot_of_line(number))?;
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
                let least = if is_in_title(slot) { many_titles } else { many };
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

/// Takes each node in turn: its title, and then its body.
pub(super) struct RepeatRemover<'a> {
    next: Option<Repeat>,
    rest: Scan<'a>,
    /// The commonest parts that were taken from titles, with their pages.
    shared_parts: Vec<(u32, String)>,
}

impl RepeatRemover<'_> {
    /// How many pages have what this one has in a slot, or 1 if that is not many.
    fn pages_with(&mut self, node: Node, slot: u32) -> Result<u32> {
        let Some(repeat) = self.next.take_if(|next| (next.node, next.slot) == (node, slot)) else {
            return Ok(1);
        };
        self.next = self.rest.next()?;
        Ok(repeat.pages)
    }

    /// Copies of a page share every part of its title, so the rarest part always stays.
    pub(super) fn own_title<'t>(&mut self, node: Node, title: &'t str) -> Result<&'t str> {
        let parts = parts(title);
        let pages =
            (0..parts.len() as u32).map(|slot| self.pages_with(node, slot)).collect::<Result<Vec<_>>>()?;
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

    /// The lines that stay keep their numbers.
    pub(super) fn own_body(&mut self, node: Node, body: &str) -> Result<String> {
        let mut own = String::with_capacity(body.len());
        for (number, line) in body.split('\n').enumerate() {
            if number > 0 {
                own.push('\n');
            }
            if self.pages_with(node, slot_of_line(number))? == 1 {
                own.push_str(line);
            }
        }
        Ok(own)
    }

    pub(super) fn into_shared_parts(self) -> Vec<String> {
        self.shared_parts.into_iter().map(|(_, part)| part).collect()
    }
}
