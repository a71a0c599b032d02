//! One thread's work on the walks at a loaded part of the graph.
//!
//! Walks advance in small batches, a phase at a time: each phase asks for the cache lines that the
//! next will read, so that the misses of a whole batch overlap.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::launches::LaunchFinder;
use super::packing::{Happening, WalkLayout};
use super::plan::{Mark, Reports};
use super::random::{below, fraction};
use super::wave::{Loaded, Wave};
use crate::error::Result;
use crate::resources::{Buffer, lock, prefetch};
use crate::store::{Node, OutEdges};

const BATCH: usize = 256;
/// How far ahead a row, and a place in an outgoing chunk, are fetched.
const LOOKAHEAD: usize = 24;
const EVENTS_PER_HANDOVER: usize = 4096;

/// A walk that is about to take an edge.
#[derive(Clone, Copy, Default)]
struct Move {
    /// A random draw at first, and then the edge that it chooses, counted from the first one loaded.
    choice: u64,
    walk: u64,
}

/// Aligned, and with counters in pages of their own, so that threads share no cache line.
#[repr(align(128))]
pub(super) struct Stepper<'a> {
    wave: &'a Wave<'a>,
    chunk_len: usize,
    /// The chunk being filled for each part, and how full each is.
    outgoing: Buffer<u64>,
    filled: Buffer<usize>,
    events: Vec<u64>,
    /// The walks that wait for a hub's edges to stream by.
    at_hub: Vec<Move>,
    moves: u64,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(wave: &'a Wave<'a>, chunk_len: usize) -> Result<Self> {
        let outgoing = Buffer::zeroed(wave.resources, wave.parts.len() * chunk_len, "the walk buckets")?;
        let filled = Buffer::zeroed(wave.resources, wave.parts.len(), "the walk buckets")?;
        Ok(Self { wave, chunk_len, outgoing, filled, events: Vec::new(), at_hub: Vec::new(), moves: 0 })
    }

    /// Starts the walks numbered `launch`, then moves them and all that wait here out of the part.
    pub(super) fn work(&mut self, index: usize, part: Option<&Loaded>, mut launch: Range<u64>) -> Result<()> {
        let wave = self.wave;
        let mut chunk = vec![0; self.chunk_len];
        let mut launches = wave.plan.launches.finder();
        loop {
            wave.resources.check_cancelled()?;
            let mut len = wave.buckets.pop(index, &mut chunk)?;
            if len == 0 && !launch.is_empty() {
                len = self.launch(index, &mut launches, &mut launch, &mut chunk)?;
            } else if len == 0 {
                if let Some(part) = part {
                    self.cross_hub(part)?;
                }
                len = std::mem::take(&mut self.filled[index]);
                if len == 0 {
                    break;
                }
                chunk[..len].copy_from_slice(&self.outgoing[index * self.chunk_len..][..len]);
            }
            match part {
                Some(part) => self.advance(part, &chunk[..len])?,
                None => self.advance_by_rows(index, &mut chunk[..len])?,
            }
        }
        wave.resources.counters().walk_steps.fetch_add(std::mem::take(&mut self.moves), Relaxed);
        Ok(())
    }

    /// Hands over all that this thread still holds.
    pub(super) fn flush(&mut self) -> Result<()> {
        for (part, filled) in self.filled.iter_mut().enumerate().filter(|(_, filled)| **filled > 0) {
            self.wave
                .buckets
                .push(part, &self.outgoing[part * self.chunk_len..][..std::mem::take(filled)])?;
        }
        self.hand_over_events()
    }

    /// Fills `chunk` with new walks from the front of `serials`, and returns their number.
    fn launch(
        &self,
        index: usize,
        launches: &mut LaunchFinder<'_>,
        serials: &mut Range<u64>,
        chunk: &mut [u64],
    ) -> Result<usize> {
        let wave = self.wave;
        let first = serials.start;
        let end = serials.end.min(first + chunk.len() as u64);
        while serials.start < end {
            let launch = launches.seek(serials.start)?;
            let offset = launch.node.index() - wave.parts[index].nodes.start;
            let stop = end.min(launch.end);
            for serial in serials.start..stop {
                chunk[(serial - first) as usize] =
                    wave.walks.launch(serial - wave.first_serial, launch.hop, offset);
            }
            serials.start = stop;
        }
        Ok((end - first) as usize)
    }

    /// Moves a few walks of a part that is not loaded, fetching only the rows at which they stand.
    fn advance_by_rows(&mut self, index: usize, walks: &mut [u64]) -> Result<()> {
        walks.sort_unstable_by_key(|&walk| WalkLayout::offset(walk));
        for together in walks.chunk_by_mut(|&a, &b| WalkLayout::offset(a) == WalkLayout::offset(b)) {
            let offset = WalkLayout::offset(together[0]);
            let node = self.wave.parts[index].nodes.start + offset;
            together.iter_mut().for_each(|walk| *walk -= offset as u64);
            self.advance(&self.wave.load_nodes(node..node + 1, true)?, together)?;
        }
        Ok(())
    }

    /// Moves each walk one hop, or ends it.
    fn advance(&mut self, part: &Loaded, walks: &[u64]) -> Result<()> {
        let mut moves = [Move::default(); BATCH];
        for first in (0..walks.len()).step_by(BATCH) {
            let walks = &walks[first..];
            let moves = &mut moves;
            let Some(OutEdges { first: first_edge, targets, weights }) = &part.edges else {
                let count = self.choose(part, walks, moves, |_, _, draw| draw)?;
                self.at_hub.extend(&moves[..count]);
                continue;
            };
            let targets: &[u32] = targets;
            let first_edge = *first_edge;
            let fetched = |edge: u64| {
                prefetch(targets, edge as usize);
                edge
            };
            let evenly = |row: &Range<u64>, draw| row.start + below(draw, row.end - row.start);
            let count = match (weights, &part.totals) {
                (Some(weights), Some(totals)) => {
                    // The edge is likely near the one that equal weights would give.
                    let count = self.choose(part, walks, moves, |at, row, draw| {
                        totals.prefetch(at);
                        weights.prefetch(evenly(row, draw));
                        draw
                    })?;
                    for Move { choice, walk } in &mut moves[..count] {
                        let row = part.row(WalkLayout::offset(*walk));
                        *choice = fetched(weights.choose(&row, fraction(*choice)) - first_edge);
                    }
                    count
                }
                _ => {
                    self.choose(part, walks, moves, |_, row, draw| fetched(evenly(row, draw) - first_edge))?
                }
            };
            self.follow(targets, &moves[..count])?;
        }
        if self.events.len() >= EVENTS_PER_HANDOVER {
            self.hand_over_events()?;
        }
        if self.at_hub.len() * 64 >= self.wave.part_bytes {
            self.cross_hub(part)?;
        }
        Ok(())
    }

    /// Visits the nodes of the first batch of `walks`, and lists those that move on, each with what
    /// `edge` makes of its offset, its row and its draw. Returns their number.
    #[inline(never)]
    fn choose(
        &mut self,
        part: &Loaded,
        walks: &[u64],
        moves: &mut [Move; BATCH],
        edge: impl Fn(usize, &Range<u64>, u64) -> u64,
    ) -> Result<usize> {
        let Wave { plan, random, walks: layout, .. } = *self.wave;
        let offsets = &*part.offsets;
        let marks = &*part.marks;
        let mut count = 0;
        // Only a move onto an existing target can matter after the last visit.
        let moving_hops = plan.visits - u32::from(plan.target.is_none());
        for (index, &walk) in walks.iter().take(BATCH).enumerate() {
            let later = WalkLayout::offset(walks.get(index + LOOKAHEAD).copied().unwrap_or(0));
            prefetch(offsets, later);
            prefetch(marks, later);
            let at = WalkLayout::offset(walk);
            let hop = layout.hop(walk);
            let row = offsets[at]..offsets[at + 1];
            let survivor = if marks[at] == Mark::NONE { Some(walk) } else { self.visit(part, walk)? };
            let Some(walk) = survivor else { continue };
            let choice = edge(at, &row, random.for_move(layout.serial(walk), hop));
            moves[count % BATCH] = Move { choice, walk };
            count += usize::from((hop < moving_hops) & !row.is_empty());
        }
        Ok(count)
    }

    /// Flips the coin of a marked node, and reports the visit. Returns the walk if it goes on.
    #[cold]
    fn visit(&mut self, part: &Loaded, walk: u64) -> Result<Option<u64>> {
        let Wave { plan, random, walks: layout, events, .. } = self.wave;
        let at = WalkLayout::offset(walk);
        let hop = layout.hop(walk);
        let serial = layout.serial(walk);
        let node = (part.first_node + at) as u32;
        let is_first_watched = part.marks[at] == Mark::WATCHED && walk & layout.flag() == 0;
        if is_first_watched && plan.reports == Reports::WinsAndArrivals {
            return Ok(Some(walk | layout.flag()));
        }
        let row = part.row(at);
        let chance = (plan.link_chance)(Node(node), row.total)?;
        // A walk that a dead end holds makes all its remaining visits there.
        let end = if row.edges.is_empty() && plan.dead_ends_hold { plan.visits } else { hop + 1 };
        let win = (hop..end).find(|&hop| random.for_coin(serial, hop) < chance);
        if part.marks[at] == Mark::LINKED {
            let Some(hop) = win else { return Ok(Some(walk)) };
            self.absorb(walk, hop);
            return Ok(None);
        }
        if plan.reports == Reports::Visits && win != Some(hop) {
            self.events.push(events.pack(serial, hop, Happening::Sighted { node, wins: false }));
        }
        if let Some(hop) = win {
            self.events.push(events.pack(serial, hop, Happening::Sighted { node, wins: true }));
        }
        Ok(Some(walk | layout.flag()))
    }

    fn absorb(&mut self, walk: u64, hop: u32) {
        let Wave { plan, walks: layout, events, .. } = self.wave;
        if plan.reports == Reports::WinsAndArrivals || walk & layout.flag() != 0 {
            self.events.push(events.pack(layout.serial(walk), hop, Happening::Absorbed));
        }
    }

    /// Takes each walk along the edge chosen for it, into the chunk for the part where it lands.
    #[inline(never)]
    fn follow(&mut self, targets: &[u32], moves: &[Move]) -> Result<()> {
        let Wave { plan, walks: layout, router, buckets, .. } = self.wave;
        let layout = *layout;
        let visits = plan.visits;
        let target = plan.target.map_or(u32::MAX, |node| node.0);
        let outgoing = &mut *self.outgoing;
        let filled = &mut *self.filled;
        let chunk_len = self.chunk_len;
        let locate = router.locator();
        let mut arrived = Vec::new();
        for &Move { choice: edge, walk } in moves {
            let node = targets[edge as usize];
            if node == target {
                arrived.push(walk);
            } else if layout.hop(walk) + 1 < visits {
                let (part, offset) = locate(node);
                let chunk = part * chunk_len;
                let filled = &mut filled[part];
                prefetch(outgoing, chunk + *filled + LOOKAHEAD);
                outgoing[chunk + *filled] = WalkLayout::moved(walk, offset);
                *filled += 1;
                if *filled == chunk_len {
                    *filled = 0;
                    buckets.push(part, &outgoing[chunk..chunk + chunk_len])?;
                }
            }
        }
        self.moves += moves.len() as u64;
        arrived.into_iter().for_each(|walk| self.absorb(walk, layout.hop(walk)));
        Ok(())
    }

    /// Sorted by their draws, the walks at a hub take its edges in the order that they lie on disk.
    fn cross_hub(&mut self, part: &Loaded) -> Result<()> {
        let wave = self.wave;
        let mut waiting = std::mem::take(&mut self.at_hub);
        waiting.sort_unstable_by_key(|next| (next.choice, next.walk));
        let row = part.row(0);
        let mut rest = &mut waiting[..];
        let mut loads = OutEdges::in_turn(wave.store, wave.resources, row.edges.clone(), wave.part_bytes / 2);
        while !rest.is_empty()
            && let Some(edges) = loads.next().transpose()?
        {
            let local = |draw| match &edges.weights {
                Some(weights) => weights.choose(&row, fraction(draw)) - edges.first,
                None => row.edges.start + below(draw, row.edges.end - row.edges.start) - edges.first,
            };
            let loaded = rest.partition_point(|next| local(next.choice) < edges.targets.len() as u64);
            let (now, later) = rest.split_at_mut(loaded);
            now.iter_mut().for_each(|next| next.choice = local(next.choice));
            self.follow(&edges.targets, now)?;
            rest = later;
        }
        Ok(())
    }

    fn hand_over_events(&mut self) -> Result<()> {
        lock(&self.wave.sorter).extend(&self.events)?;
        self.events.clear();
        Ok(())
    }
}
