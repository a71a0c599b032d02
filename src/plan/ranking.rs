//! Ranks among the visits of all pages, found by counting rather than sorting.

use crate::error::Result;
use crate::resources::{Column, Resources};
use crate::store::{Node, Store, wide};

/// Each scan settles this many more bits of a value.
const DIGIT_BITS: u32 = 16;

/// The visits of the nodes that can be advised on: on a site its pages, and otherwise all.
#[derive(Clone, Copy)]
pub(super) struct Pages<'a> {
    pub store: &'a Store,
    pub resources: &'a Resources,
    pub visits: &'a Column<f64>,
    /// Not 0 for the nodes that may stay buried, which are left out.
    pub exempt: Option<&'a Column<u8>>,
}

/// Divides the pages after some rank. Among equals, lower labels come first.
#[derive(Clone, Copy)]
pub(super) struct RankCut {
    pub value: f64,
    /// The pages of just that value that come before the cut.
    pub ties: u64,
}

impl RankCut {
    /// Whether the next page, in label order, comes before the cut.
    pub(super) fn admits(&mut self, visits: f64) -> bool {
        let is_tie = visits == self.value && self.ties > 0;
        self.ties -= u64::from(is_tie);
        is_tie || visits < self.value
    }
}

impl Pages<'_> {
    /// Shows the pages in label order.
    #[inline]
    pub(super) fn scan(&self, mut visit: impl FnMut(Node, f64) -> Result<()>) -> Result<()> {
        let mut buffer = Vec::new();
        self.visits.scan(|first, visits| {
            let nodes = first..first + visits.len();
            let is_page =
                self.store.candidates().map(|flags| flags.map(self.resources, wide(&nodes))).transpose()?;
            let is_page = is_page.as_deref();
            let exempt = self.exempt.map(|flags| flags.view(nodes, &mut buffer)).transpose()?;
            let mut pages = (0..visits.len())
                .filter(|&at| is_page.is_none_or(|is_page| is_page[at] != 0))
                .filter(|&at| exempt.is_none_or(|exempt| exempt[at] == 0));
            pages.try_for_each(|at| visit(Node((first + at) as u32), visits[at]))
        })
    }

    /// The share of all visits that go to the pages after the `count` least visited.
    pub(super) fn share_after(&self, count: u64) -> Result<f64> {
        let mut cut = self.cut_after(count)?;
        let mut after = 0.0;
        let mut all = 0.0;
        self.scan(|_, visits| {
            all += visits;
            after += if cut.admits(visits) { 0.0 } else { visits };
            Ok(())
        })?;
        Ok(if all > 0.0 { after / all } else { 0.0 })
    }

    /// The cut after the `count` least visited, or after all if there are no more.
    pub(super) fn cut_after(&self, mut count: u64) -> Result<RankCut> {
        // Numbers that are not negative are in the order of their bits.
        let mut settled = 0u64;
        for shift in (0..u64::BITS).step_by(DIGIT_BITS as usize).rev() {
            let mut counts = vec![0u32; 1 << DIGIT_BITS];
            self.scan(|_, visits| {
                let leading = visits.to_bits() >> shift;
                if leading >> DIGIT_BITS == settled {
                    counts[usize::from(leading as u16)] += 1;
                }
                Ok(())
            })?;
            let mut digit = 0;
            while digit < counts.len() && u64::from(counts[digit]) < count {
                count -= u64::from(counts[digit]);
                digit += 1;
            }
            if digit == counts.len() {
                return Ok(RankCut { value: f64::INFINITY, ties: 0 });
            }
            settled = settled << DIGIT_BITS | digit as u64;
        }
        Ok(RankCut { value: f64::from_bits(settled), ties: count })
    }
}
