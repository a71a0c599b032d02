//! The parts that a node can play in a problem.

/// The bits of [`Instance::roles`](super::Instance::roles).
pub(crate) struct Role;

impl Role {
    /// The node's link is already decided.
    pub(crate) const KEPT: u8 = 1;
    /// The node may be picked.
    pub(crate) const CANDIDATE: u8 = 2;
    /// The node is in the set being scored.
    pub(crate) const GIVEN: u8 = 4;
    pub(super) const LISTED: u8 = 8;
    pub(super) const EXCLUDED: u8 = 16;
    /// The node is the target, or links to it already.
    pub(super) const BARRED: u8 = 32;
    /// The problem allows a link from the node. It is a candidate too, unless the store knows it
    /// for a file or page that cannot be edited.
    pub(crate) const ALLOWED: u8 = 64;
    /// A pattern rules the node out, or it has no relevance.
    pub(super) const UNFIT: u8 = 128;
}
