//! Each source's offers and each target's, by falling worth. There may be too many for memory, but a bid
//! reads a row only as far as the bidder's price, which is seldom far.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{Resources, Share, Spool};
use crate::store::Node;

/// An offer counts as at least this share of the best, so that a tolerance never rounds to nothing.
const LEAST_WORTH: f64 = 1e-280;
/// The bits of a position in the rows. A worth gives up its last few, so that both fit a record to sort.
const POSITION_BITS: u32 = 44;
const DROPPED_BITS: u32 = POSITION_BITS - u32::BITS;
/// The entries that are read at first, and the most that are held.
const FIRST_WINDOW: usize = 16;
const LONGEST_WINDOW: usize = 4096;

/// A possible link of some worth.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::plan) struct Offer {
    pub source: Node,
    /// The target's place among the targets.
    pub target: u32,
    pub worth: f64,
}

pub(in crate::plan) trait Offers {
    /// Shows all offers, by source.
    fn scan(&self, visit: impl FnMut(Offer) -> Result<()>) -> Result<()>;
}

/// An offer in a row. Before each row and after the last stands a *head*, which has no worth.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ListedOffer {
    /// In a source's row, the place of the target. In a target's, where the source's row starts. In the head
    /// of a source's row, its node.
    pub other: u64,
    /// A share of the best offer's.
    pub worth: f64,
}

/// An entry with its target, to be sorted into that target's row.
struct Filed {
    target: u32,
    entry: ListedOffer,
}

impl Filed {
    /// They sort by target, and then by falling worth.
    fn to_words(&self) -> [u64; 2] {
        let falling_worth = u128::from(!self.entry.worth.to_bits() >> DROPPED_BITS);
        let bits =
            u128::from(self.target) << 96 | falling_worth << POSITION_BITS | u128::from(self.entry.other);
        [(bits >> 64) as u64, bits as u64]
    }

    fn from_words(&[high, low]: &[u64; 2]) -> Self {
        let falling_worth = high << u32::BITS >> DROPPED_BITS | low >> POSITION_BITS;
        let worth = f64::from_bits(!falling_worth << DROPPED_BITS);
        Self {
            target: (high >> u32::BITS) as u32,
            entry: ListedOffer { other: low % (1 << POSITION_BITS), worth },
        }
    }
}

pub(super) struct Rows {
    entries: Spool<ListedOffer>,
    window: Vec<ListedOffer>,
    window_start: u64,
    /// The entries that have been asked for.
    pub reads: u64,
}

impl Rows {
    /// Also returns where each target's row starts.
    pub(super) fn build(
        offers: &impl Offers,
        target_count: usize,
        resources: &Resources,
    ) -> Result<(Self, Vec<u64>)> {
        let mut best = 0.0_f64;
        let mut count = 0;
        offers.scan(|offer| {
            best = best.max(offer.worth);
            count += 1;
            Ok(())
        })?;
        let most_bytes = (3 * count + target_count + 1) * size_of::<ListedOffer>();
        let mut entries = Spool::new(resources, resources.share(Share::ONE_OF_TWO).min(most_bytes))?;
        let by_target = write_source_rows(offers, best, &mut entries, resources)?;
        let starts = write_target_rows(by_target, target_count, &mut entries)?;
        Ok((Self { entries, window: Vec::new(), window_start: 0, reads: 0 }, starts))
    }

    pub(super) fn len(&self) -> u64 {
        self.entries.len()
    }

    #[inline]
    pub(super) fn get(&mut self, position: u64) -> Result<ListedOffer> {
        self.reads += 1;
        if position.wrapping_sub(self.window_start) >= self.window.len() as u64 {
            self.move_window(position)?;
        }
        Ok(self.window[(position - self.window_start) as usize])
    }

    /// The window grows while a row is read on.
    fn move_window(&mut self, position: u64) -> Result<()> {
        let reads_on = position == self.window_start + self.window.len() as u64;
        let len =
            if reads_on { (4 * self.window.len()).clamp(FIRST_WINDOW, LONGEST_WINDOW) } else { FIRST_WINDOW };
        self.window.resize((self.len() - position).min(len as u64) as usize, ListedOffer::zeroed());
        self.window_start = position;
        self.entries.read(position, &mut self.window)
    }

    /// The source whose row starts at `row`.
    pub(super) fn source(&mut self, row: u64) -> Result<Node> {
        Ok(Node(self.get(row - 1)?.other as u32))
    }

    /// The sum of the best `cap` offers of each row within `positions`.
    pub(super) fn sum_of_best(&self, positions: Range<u64>, cap: usize) -> Result<f64> {
        let mut sum = 0.0;
        let mut rank = 0;
        let mut window = Vec::new();
        for start in positions.clone().step_by(LONGEST_WINDOW) {
            window.resize((positions.end - start).min(LONGEST_WINDOW as u64) as usize, ListedOffer::zeroed());
            self.entries.read(start, &mut window)?;
            for entry in &window {
                rank = if entry.worth == 0.0 { 0 } else { rank + 1 };
                sum += if rank <= cap { entry.worth } else { 0.0 };
            }
        }
        Ok(sum)
    }
}

/// Returns the entries of the targets' rows, to be sorted.
fn write_source_rows(
    offers: &impl Offers,
    best: f64,
    entries: &mut Spool<ListedOffer>,
    resources: &Resources,
) -> Result<Sorter<[u64; 2]>> {
    let mut by_target = Sorter::new(resources, resources.share(Share::BULK))?;
    let mut row: Vec<ListedOffer> = Vec::new();
    let write = |row: &mut Vec<ListedOffer>, entries: &mut Spool<ListedOffer>| {
        row.sort_unstable_by(|a, b| b.worth.total_cmp(&a.worth).then(a.other.cmp(&b.other)));
        entries.extend(row).map(|()| row.clear())
    };
    let mut source = None;
    offers.scan(|offer| {
        if source.replace(offer.source) != Some(offer.source) {
            write(&mut row, entries)?;
            entries.extend(&[ListedOffer { other: offer.source.0.into(), worth: 0.0 }])?;
        }
        let share = (offer.worth / best).max(LEAST_WORTH);
        let worth = f64::from_bits(share.to_bits() >> DROPPED_BITS << DROPPED_BITS);
        row.push(ListedOffer { other: offer.target.into(), worth });
        by_target.push(
            Filed { target: offer.target, entry: ListedOffer { other: entries.len(), worth } }.to_words(),
        )
    })?;
    write(&mut row, entries)?;
    Ok(by_target)
}

fn write_target_rows(
    by_target: Sorter<[u64; 2]>,
    target_count: usize,
    entries: &mut Spool<ListedOffer>,
) -> Result<Vec<u64>> {
    let mut starts = Vec::with_capacity(target_count + 1);
    let mut open_rows_through = |target: usize, entries: &mut Spool<ListedOffer>| {
        while starts.len() <= target {
            entries.extend(&[ListedOffer::zeroed()])?;
            starts.push(entries.len());
        }
        Ok(())
    };
    by_target.drain(|records| {
        records.iter().map(Filed::from_words).try_for_each(|Filed { target, entry }| {
            open_rows_through(target as usize, entries)?;
            entries.extend(&[entry])
        })
    })?;
    open_rows_through(target_count, entries)?;
    starts.pop();
    Ok(starts)
}
