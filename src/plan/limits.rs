//! The limits on a plan's work. They shape its answer, so none depends on `--memory`.

use crate::words::Effort;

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
    /// The pages of terms that the targets follow: in all, and the least for each.
    pub all_term_pages: u64,
    pub least_term_pages: u64,
    /// The sources in each kind of shortlist: of all targets, and the least and the most for each.
    pub all_shortlisted: usize,
    pub least_shortlisted: usize,
    pub most_shortlisted: usize,
}

impl Limits {
    pub(crate) const USUAL: Self = Self {
        edges: 8192,
        parts: 4,
        part_len: 256,
        polishing_reads: 1 << 22,
        all_term_pages: 1 << 27,
        least_term_pages: 2048,
        all_shortlisted: 1 << 20,
        least_shortlisted: 16,
        most_shortlisted: 256,
    };

    /// A part must leave a choice among more sources than a target can take.
    pub(super) fn for_links_per_target(self, links: usize) -> Self {
        let least_shortlisted = self.least_shortlisted.max(4 * links);
        Self { part_len: self.part_len.max(4 * links), least_shortlisted, ..self }
    }

    pub(super) fn effort(&self, targets: usize) -> Effort {
        let pages = (self.all_term_pages / targets as u64).max(self.least_term_pages);
        Effort { pages, part_len: u32::try_from(self.part_len).unwrap_or(u32::MAX) }
    }

    pub(super) fn shortlist_len(&self, targets: usize) -> usize {
        (self.all_shortlisted / targets).min(self.most_shortlisted).max(self.least_shortlisted)
    }
}
