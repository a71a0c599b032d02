//! Where recent links ended. Menus make most links repeats, and each would take reads of the directory.

use std::rc::Rc;

use xxhash_rust::xxh3::{xxh3_64, xxh3_128_with_seed};

use super::entry::{Entry, Link, State};
use super::guide::{Destination, Guide};
use crate::error::Result;
use crate::resources::{Lease, Resources};

/// An end with a longer label is not kept.
const LONGEST_LABEL: usize = 200;
const SLOT_BYTES: usize = LONGEST_LABEL + 88;
const MOST_SLOTS: usize = 1 << 16;

/// All that matters of a [`Destination`] once a link has reached it.
#[derive(Clone)]
pub(super) enum Arrival {
    Page(Rc<str>),
    /// A node that is no page.
    DeadEnd(Rc<str>, Reason),
    Outside,
    Missing,
    Loop,
}

#[derive(Clone, Copy)]
pub(super) enum Reason {
    OnlyLinked,
    Failed,
    Moved,
    File,
}

impl Arrival {
    fn at(destination: Destination) -> Self {
        let Entry { label, state } = match destination {
            Destination::Found(entry) => entry,
            Destination::Outside => return Self::Outside,
            Destination::Missing => return Self::Missing,
            Destination::Loop => return Self::Loop,
        };
        let reason = match state {
            State::Page(_) => return Self::Page(label.into()),
            State::Linked => Reason::OnlyLinked,
            State::Failed => Reason::Failed,
            State::Moved => Reason::Moved,
            _ => Reason::File,
        };
        Self::DeadEnd(label.into(), reason)
    }

    pub(super) fn label(&self) -> Option<&str> {
        if let Self::Page(label) | Self::DeadEnd(label, _) = self { Some(label) } else { None }
    }
}

/// Each link has one slot by its hash, which it takes from the link before.
pub(super) struct Arrivals {
    slots: Vec<Option<(u128, Arrival)>>,
    _lease: Lease,
}

impl Arrivals {
    pub(super) fn new(resources: &Resources, bytes: usize) -> Result<Self> {
        let len = (bytes / SLOT_BYTES).clamp(1, MOST_SLOTS);
        Ok(Self { _lease: resources.lease(len * SLOT_BYTES, "the index of pages")?, slots: vec![None; len] })
    }

    pub(super) fn of(&mut self, guide: Guide<'_>, from: &Entry, link: Link<'_>) -> Result<Arrival> {
        let Some(scope) = guide.locator.scope(from, link) else {
            return guide.follow(from, link).map(Arrival::at);
        };
        let is_note = from.head().is_some_and(|head| head.is_markdown);
        let seed = xxh3_64(scope.as_bytes()) ^ (2 * link.kind as u64 + u64::from(is_note));
        let hash = xxh3_128_with_seed(link.to.as_bytes(), seed);
        let place = hash as usize % self.slots.len();
        if let Some((_, arrival)) = self.slots[place].as_ref().filter(|(known, _)| *known == hash) {
            return Ok(arrival.clone());
        }
        let arrival = Arrival::at(guide.follow(from, link)?);
        if arrival.label().is_none_or(|label| label.len() <= LONGEST_LABEL) {
            self.slots[place] = Some((hash, arrival.clone()));
        }
        Ok(arrival)
    }
}
