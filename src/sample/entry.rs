//! One member's claim on one walk, in four bytes.

use bytemuck::{Pod, Zeroable};

/// The level of an entry that wins all that a walk can be worth.
pub(crate) const FULL: u16 = u16::MAX;
const LAST: u16 = 1 << 15;

#[derive(Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    /// The member, and in the top bit whether this is the walk's last entry.
    tag: u16,
    /// What the member wins, in parts of [`FULL`]. Within a walk, levels never rise.
    pub level: u16,
}

impl Entry {
    pub(super) const MOST_MEMBERS: usize = LAST as usize;

    pub(super) fn new(member: usize, level: u16) -> Self {
        Self { tag: member as u16, level }
    }

    pub(super) fn end_walk(&mut self) {
        self.tag |= LAST;
    }

    #[inline]
    pub(crate) fn ends_walk(self) -> bool {
        self.tag & LAST != 0
    }

    #[inline]
    pub(crate) fn member(self) -> usize {
        usize::from(self.tag & !LAST)
    }
}
