//! Walks reduced to what the estimate needs: their visits to the pool.
//!
//! A record is three words and then one for each visit, the hop above the member:
//!
//! | Word | Content |
//! |---|---|
//! | 0 | from the top: count of equal walks (11 bits), stuck flag (1), limit (10), visits (10) |
//! | 1 | the member that the walk started from, or all ones |
//! | 2 | the weight of one walk, as an `f32` |

use crate::error::Result;

const HEAD: usize = 3;
const FIELD_BITS: u32 = 10;
const FIELD: u32 = (1 << FIELD_BITS) - 1;
const STUCK: u32 = 1 << (2 * FIELD_BITS);
const ONE_WALK: u32 = STUCK << 1;
const MEMBER_BITS: u32 = 16;
/// Records are gathered and read in runs of about this many words.
pub(super) const RUN_WORDS: usize = 1 << 15;
const RECENT_RECORDS: usize = 1 << 13;

#[derive(Clone, Copy)]
pub(super) struct WalkRecord<'a>(pub &'a [u32]);

impl WalkRecord<'_> {
    pub(super) fn origin(&self) -> Option<usize> {
        (self.0[1] != u32::MAX).then_some(self.0[1] as usize)
    }

    pub(super) fn weight(&self) -> f64 {
        f64::from(f32::from_bits(self.0[2])) * f64::from(self.0[0] / ONE_WALK)
    }

    /// From this hop on, the walk is over or has reached the target without the pool's help.
    pub(super) fn limit(&self) -> usize {
        (self.0[0] >> FIELD_BITS & FIELD) as usize
    }

    /// Shows the hop and the member of each visit.
    #[inline]
    pub(super) fn each_visit(&self, mut visit: impl FnMut(usize, usize)) {
        let mut last = (0, 0);
        for &word in &self.0[HEAD..] {
            last = ((word >> MEMBER_BITS) as usize, usize::from(word as u16));
            visit(last.0, last.1);
        }
        if self.0[0] & STUCK != 0 {
            (last.0 + 1..self.limit()).for_each(|hop| visit(hop, last.1));
        }
    }

    /// The members whose gain the walk bears on, perhaps repeated.
    pub(super) fn members(&self) -> impl Iterator<Item = usize> {
        self.origin().into_iter().chain(self.0[HEAD..].iter().map(|&word| usize::from(word as u16)))
    }
}

/// Shows the whole records at the start of `words`, and returns their length.
pub(super) fn split(words: &[u32], mut visit: impl FnMut(WalkRecord<'_>) -> Result<()>) -> Result<usize> {
    let mut rest = words;
    while let Some(record) = rest.first().and_then(|head| rest.get(..HEAD + (head & FIELD) as usize)) {
        visit(WalkRecord(record))?;
        rest = &rest[record.len()..];
    }
    Ok(words.len() - rest.len())
}

/// Gathers records, and counts a walk that repeats a recent one in place of storing it again.
pub(super) struct Run {
    pub words: Vec<u32>,
    /// By hash, where a recent record starts.
    recent: Vec<u16>,
}

impl Run {
    pub(super) fn new() -> Self {
        Self { words: Vec::new(), recent: vec![u16::MAX; RECENT_RECORDS] }
    }

    pub(super) fn is_full(&self) -> bool {
        self.words.len() >= RUN_WORDS
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.recent.fill(u16::MAX);
    }

    /// Adds a walk, unless it has no visit before `limit`.
    pub(super) fn push(
        &mut self,
        origin: Option<usize>,
        weight: f32,
        visits: impl Iterator<Item = (u32, usize)>,
        is_stuck: bool,
        limit: u32,
    ) {
        let (start, mut stuck) = (self.words.len(), if is_stuck { STUCK } else { 0 });
        self.words.extend([0, origin.map_or(u32::MAX, |member| member as u32), weight.to_bits()]);
        for (hop, member) in visits {
            if hop < limit { self.words.push(hop << MEMBER_BITS | member as u32) } else { stuck = 0 }
        }
        let (earlier, record) = self.words.split_at_mut(start);
        let visits = (record.len() - HEAD) as u32;
        record[0] = ONE_WALK | stuck | limit << FIELD_BITS | visits;
        let hash =
            record.iter().fold(0u32, |hash, word| (hash.rotate_left(13) ^ word).wrapping_mul(0x9e37_79b1));
        let recent = &mut self.recent[(hash >> (u32::BITS - RECENT_RECORDS.ilog2())) as usize];
        match earlier.get_mut(usize::from(*recent)..usize::from(*recent) + record.len()) {
            _ if visits == 0 => {}
            Some([head, rest @ ..])
                if *head % ONE_WALK == record[0] % ONE_WALK
                    && *head < u32::MAX - ONE_WALK
                    && *rest == record[1..] =>
            {
                *head += ONE_WALK;
            }
            _ => return *recent = start as u16,
        }
        self.words.truncate(start);
    }
}
