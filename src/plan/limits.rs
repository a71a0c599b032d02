//! The limits on a plan's work. They shape its answer, so none depends on `--memory`.

#[derive(Debug, Clone, Copy)]
pub(crate) struct Limits {
    /// The most edges that one target's second step follows through whole neighbours.
    pub edges: u64,
    /// Of how many more neighbours it follows a part.
    pub parts: usize,
    /// The edges in such a part.
    pub part_len: usize,
    /// The offers that an auction may read in all before it settles for a plan that is good enough.
    pub polishing_reads: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { edges: 8192, parts: 4, part_len: 256, polishing_reads: 1 << 22 }
    }
}

impl Limits {
    /// A part must leave a choice among more sources than a target can take.
    pub(super) fn for_links_per_target(self, links: usize) -> Self {
        Self { part_len: self.part_len.max(4 * links), ..self }
    }
}
