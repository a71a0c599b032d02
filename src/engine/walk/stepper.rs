//! One thread's work on the walks at a loaded part of the graph.
//!
//! Walks advance in small batches, a phase at a time: each phase asks for the cache lines that the
//! next will read, so that the misses of a whole batch overlap.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;

use super::buckets::Buckets;
use super::dice::{Dice, below, fraction};
use super::packing::{EventLayout, Happening, WalkLayout};
use super::plan::{Mark, WalkPlan};
use super::router::Router;
use crate::engine::pipeline::lock;
use crate::engine::prefetch::prefetch;
use crate::engine::rows::{Edges, Part, link_chance, wide};
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{Buffer, Resources};
use crate::store::{Store, Window};

const BATCH: usize = 128;
const EVENTS_PER_HANDOVER: usize = 4096;

/// What the threads of one wave share.
pub(super) struct Wave<'a> {
    pub store: &'a Store,
    pub resources: &'a Resources,
    pub plan: WalkPlan<'a>,
    pub parts: &'a [Part],
    pub part_bytes: usize,
    pub router: &'a Router,
    pub first_serial: u64,
    pub dice: Dice,
    pub walks: WalkLayout,
    pub events: EventLayout,
    pub buckets: Buckets<'a>,
    pub sorter: Mutex<Sorter<u64>>,
}

/// A part in memory.
pub(super) struct Loaded<'a> {
    index: usize,
    offsets: Window<u64>,
    marks: Cow<'a, [u8]>,
    totals: Option<Window<f64>>,
    /// Absent for a hub.
    edges: Option<Edges>,
}

impl<'a> Wave<'a> {
    pub(super) fn load(&self, index: usize) -> Result<Loaded<'a>> {
        let (store, resources, Part { nodes, edges, is_hub }) =
            (self.store, self.resources, &self.parts[index]);
        let marks = match self.plan.marks.resident() {
            Some(all) => Cow::Borrowed(&all[nodes.clone()]),
            None => {
                let mut marks = vec![0; nodes.len()];
                self.plan.marks.read(nodes.start, &mut marks)?;
                Cow::Owned(marks)
            }
        };
        Ok(Loaded {
            index,
            offsets: store.out_offsets().map(resources, wide(&(nodes.start..nodes.end + 1)))?,
            marks,
            totals: store.weights().map(|weights| weights.totals.map(resources, wide(nodes))).transpose()?,
            edges: (!is_hub).then(|| Edges::load(store, resources, edges.clone())).transpose()?,
        })
    }
}

/// Aligned, and with counters in pages of their own, so that threads share no cache line.
#[repr(align(128))]
pub(super) struct Stepper<'a> {
    wave: &'a Wave<'a>,
    chunk_len: usize,
    /// A chunk in the making for each part, and how full each is.
    outgoing: Buffer<u64>,
    filled: Buffer<usize>,
    events: Vec<u64>,
    /// The draws and walks that wait for a hub's edges to stream by.
    at_hub: Vec<(u64, u64)>,
    moves: u64,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(wave: &'a Wave<'a>, chunk_len: usize) -> Result<Self> {
        let outgoing = Buffer::zeroed(wave.resources, wave.parts.len() * chunk_len, "the walk buckets")?;
        let filled = Buffer::zeroed(wave.resources, wave.parts.len(), "the walk buckets")?;
        Ok(Self { wave, chunk_len, outgoing, filled, events: Vec::new(), at_hub: Vec::new(), moves: 0 })
    }

    /// Starts the walks numbered `launch`, then moves them and all that wait here out of the part.
    pub(super) fn work(&mut self, part: &Loaded<'_>, launch: Range<u64>) -> Result<()> {
        let (wave, mut chunk) = (self.wave, vec![0; self.chunk_len]);
        let mut serial = launch.start;
        loop {
            wave.resources.check_cancelled()?;
            let mut len = wave.buckets.pop(part.index, &mut chunk)?;
            if len == 0 && serial < launch.end {
                len = self.launch(part, &mut serial, launch.end, &mut chunk);
            } else if len == 0 {
                self.cross_hub(part)?;
                len = std::mem::take(&mut self.filled[part.index]);
                if len == 0 {
                    break;
                }
                chunk[..len].copy_from_slice(&self.outgoing[part.index * self.chunk_len..][..len]);
            }
            self.advance(part, &chunk[..len])?;
        }
        wave.resources.counters().walk_steps.fetch_add(std::mem::take(&mut self.moves), Relaxed);
        Ok(())
    }

    /// Hands over all that this thread still holds.
    pub(super) fn flush(&mut self) -> Result<()> {
        for part in 0..self.filled.len() {
            if self.filled[part] > 0 {
                self.hand_over(part)?;
            }
        }
        self.hand_over_events()
    }

    fn launch(&self, part: &Loaded<'_>, serial: &mut u64, end: u64, chunk: &mut [u64]) -> usize {
        let (wave, per_source) = (self.wave, self.wave.plan.walks_per_source);
        let (mut len, mut source) = (0, *serial / per_source);
        while len < chunk.len() && *serial < end {
            let offset = wave.plan.origin(source) - wave.parts[part.index].nodes.start;
            source += 1;
            let mut stop = end.min(source * per_source);
            if part.marks[offset] & Mark::IDLE == 0 {
                stop = stop.min(*serial + (chunk.len() - len) as u64);
                for serial in *serial..stop {
                    chunk[len] = wave.walks.launch(serial - wave.first_serial, offset);
                    len += 1;
                }
            }
            *serial = stop;
        }
        len
    }

    /// Moves each walk one hop, or ends it.
    fn advance(&mut self, part: &Loaded<'_>, walks: &[u64]) -> Result<()> {
        let Wave { plan, dice, walks: layout, .. } = *self.wave;
        let (offsets, marks) = (&*part.offsets, &*part.marks);
        // Only a move onto an existing target can matter after the last visit.
        let moving_hops = plan.visits - u32::from(plan.target.is_none());
        let mut moves = [(0, 0); BATCH];
        for (index, batch) in walks.chunks(BATCH).enumerate() {
            let (mut ahead, mut count) = (walks.iter().skip(index * BATCH + BATCH / 4), 0);
            for &(mut walk) in batch {
                if let Some(&later) = ahead.next() {
                    prefetch(offsets, WalkLayout::offset(later));
                    prefetch(marks, WalkLayout::offset(later));
                }
                let (at, hop) = (WalkLayout::offset(walk), layout.hop(walk));
                let row = offsets[at]..offsets[at + 1];
                if marks[at] & (Mark::LINKED | Mark::WATCHED) != 0 && !self.visit(part, &mut walk, &row) {
                    continue;
                }
                let draw = dice.for_move(layout.serial(walk), hop);
                let choice = match &part.edges {
                    Some(edges) => choose(edges, &row, draw),
                    None => draw,
                };
                moves[count] = (choice, walk);
                count += usize::from((hop < moving_hops) & !row.is_empty());
            }
            match &part.edges {
                Some(edges) => self.follow(&edges.targets, &moves[..count])?,
                None => self.at_hub.extend(&moves[..count]),
            }
        }
        if self.events.len() >= EVENTS_PER_HANDOVER {
            self.hand_over_events()?;
        }
        if self.at_hub.len() * 64 >= self.wave.part_bytes {
            self.cross_hub(part)?;
        }
        Ok(())
    }

    /// Reports a visit to a marked node and flips its coin. Returns whether the walk goes on.
    #[inline(never)]
    fn visit(&mut self, part: &Loaded<'_>, walk: &mut u64, row: &Range<u64>) -> bool {
        let Wave { plan, dice, walks: layout, events, parts, .. } = self.wave;
        let (at, hop, serial) = (WalkLayout::offset(*walk), layout.hop(*walk), layout.serial(*walk));
        // A walk at a dead end makes all its remaining visits there.
        let hops = hop..if row.is_empty() { plan.visits } else { hop + 1 };
        let absorbed_from = (part.marks[at] & Mark::LINKED != 0).then(|| {
            let out = part.totals.as_ref().map_or((row.end - row.start).max(1) as f64, |totals| totals[at]);
            let chance = link_chance(plan.link_weight, out);
            hops.clone().find(|&hop| dice.for_coin(serial, hop) < chance)
        });
        let seen_at = hop.max(plan.watch_from);
        if part.marks[at] & Mark::WATCHED != 0
            && seen_at < absorbed_from.flatten().map_or(hops.end, |hop| hop + 1)
        {
            let node = (parts[part.index].nodes.start + at) as u32;
            self.events.push(events.pack(
                serial,
                seen_at,
                Happening::Sighted { node, is_dead_end: row.is_empty() },
            ));
            *walk |= layout.flag();
        }
        absorbed_from.flatten().map(|hop| self.absorb(*walk, hop)).is_none()
    }

    fn absorb(&mut self, walk: u64, hop: u32) {
        let Wave { plan, walks: layout, events, .. } = self.wave;
        if plan.report_every_arrival || walk & layout.flag() != 0 {
            self.events.push(events.pack(layout.serial(walk), hop, Happening::Absorbed));
        }
    }

    /// Takes each walk along the edge chosen for it, into the chunk for the part where it lands.
    #[inline(always)]
    fn follow(&mut self, targets: &[u32], moves: &[(u64, u64)]) -> Result<()> {
        let Wave { plan, walks: layout, router, .. } = *self.wave;
        let target = plan.target.map_or(u32::MAX, |node| node.0);
        self.moves += moves.len() as u64;
        for &(edge, walk) in moves {
            let node = targets[edge as usize];
            if node == target {
                self.absorb(walk, layout.hop(walk));
            } else if layout.hop(walk) + 1 < plan.visits {
                let (part, offset) = router.locate(node);
                let filled = self.filled[part];
                self.outgoing[part * self.chunk_len + filled] = WalkLayout::moved(walk, offset);
                self.filled[part] = filled + 1;
                if filled + 1 == self.chunk_len {
                    self.hand_over(part)?;
                }
            }
        }
        Ok(())
    }

    /// Sorted by their draws, the walks at a hub take its edges in the order that they lie on disk.
    fn cross_hub(&mut self, part: &Loaded<'_>) -> Result<()> {
        let (wave, mut waiting) = (self.wave, std::mem::take(&mut self.at_hub));
        waiting.sort_unstable();
        let (row, mut rest) = (wave.parts[part.index].edges.clone(), &mut waiting[..]);
        let mut stretches = Edges::in_turn(wave.store, wave.resources, row.clone(), wave.part_bytes / 2);
        while !rest.is_empty()
            && let Some(edges) = stretches.next().transpose()?
        {
            let local = |draw| match &edges.cumulative {
                Some(sums) => sums.partition_point(|&sum| sum <= fraction(draw)) as u64,
                None => row.start + below(draw, row.end - row.start) - edges.first,
            };
            let (now, later) = rest
                .split_at_mut(rest.partition_point(|&(draw, _)| local(draw) < edges.targets.len() as u64));
            now.iter_mut().for_each(|(choice, _)| *choice = local(*choice));
            self.follow(&edges.targets, now)?;
            rest = later;
        }
        Ok(())
    }

    fn hand_over(&mut self, part: usize) -> Result<()> {
        let len = std::mem::take(&mut self.filled[part]);
        self.wave.buckets.push(part, &self.outgoing[part * self.chunk_len..][..len])
    }

    fn hand_over_events(&mut self) -> Result<()> {
        lock(&self.wave.sorter).extend(&self.events)?;
        self.events.clear();
        Ok(())
    }
}

/// The index among `edges` that `draw` selects in `row`. Meaningless if the row is empty.
#[inline(always)]
fn choose(edges: &Edges, row: &Range<u64>, draw: u64) -> u64 {
    let (start, len) = (row.start - edges.first, row.end - row.start);
    let edge = start
        + match &edges.cumulative {
            Some(sums) => {
                sums[start as usize..][..len as usize].partition_point(|&sum| sum <= fraction(draw)) as u64
            }
            None => below(draw, len),
        };
    prefetch(&edges.targets, edge as usize);
    edge
}
