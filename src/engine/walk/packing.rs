//! Walks, and what happens to them, as packed `u64`s.
//!
//! Field widths are derived for each job. A walk is known by its *serial*, counted from the start of
//! the wave.

/// The widest offset of a node in its part of the graph.
pub(super) const OFFSET_BITS: u32 = 24;

/// From the top: serial, flag, hop, offset. The flag says that the walk has visited a watched node.
#[derive(Debug, Clone, Copy)]
pub(super) struct WalkLayout {
    hop_bits: u32,
}

fn bits_for(largest: u64) -> u32 {
    u64::BITS - largest.leading_zeros()
}

fn low(value: u64, bits: u32) -> u64 {
    value & ((1 << bits) - 1)
}

impl WalkLayout {
    /// For hops below `visits`.
    pub(super) fn new(visits: u32) -> Self {
        Self { hop_bits: bits_for(u64::from(visits.saturating_sub(1))) }
    }

    pub(super) fn serial_bits(self) -> u32 {
        u64::BITS - 1 - self.hop_bits - OFFSET_BITS
    }

    pub(super) fn launch(self, serial: u64, hop: u32, offset: usize) -> u64 {
        serial << (u64::BITS - self.serial_bits()) | u64::from(hop) << OFFSET_BITS | offset as u64
    }

    #[inline(always)]
    pub(super) fn serial(self, walk: u64) -> u64 {
        walk >> (u64::BITS - self.serial_bits())
    }

    #[inline(always)]
    pub(super) fn hop(self, walk: u64) -> u32 {
        low(walk >> OFFSET_BITS, self.hop_bits) as u32
    }

    #[inline(always)]
    pub(super) fn offset(walk: u64) -> usize {
        low(walk, OFFSET_BITS) as usize
    }

    pub(super) fn flag(self) -> u64 {
        1 << (OFFSET_BITS + self.hop_bits)
    }

    /// The walk one hop later, at `offset`.
    #[inline(always)]
    pub(super) fn moved(walk: u64, offset: usize) -> u64 {
        ((walk >> OFFSET_BITS) + 1) << OFFSET_BITS | offset as u64
    }
}

/// Something that happened to a walk.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Happening {
    /// It is at a watched node, whose coin wins or not.
    Sighted { node: u32, wins: bool },
    /// It leaves for the target.
    Absorbed,
}

/// What happened to which walk, and when.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct WalkEvent {
    pub serial: u64,
    pub hop: u32,
    pub what: Happening,
}

/// From the top: serial, hop, what happened. Sorting puts each walk's events together, in order.
#[derive(Debug, Clone, Copy)]
pub(super) struct EventLayout {
    hop_bits: u32,
    what_bits: u32,
    absorbed: u64,
}

impl EventLayout {
    pub(super) fn new(visits: u32, nodes: usize) -> Self {
        let absorbed = 2 * nodes as u64;
        Self { hop_bits: WalkLayout::new(visits).hop_bits, what_bits: bits_for(absorbed), absorbed }
    }

    pub(super) fn serial_bits(self) -> u32 {
        u64::BITS - self.hop_bits - self.what_bits
    }

    pub(super) fn pack(self, serial: u64, hop: u32, what: Happening) -> u64 {
        let what = match what {
            Happening::Sighted { node, wins } => u64::from(node) << 1 | u64::from(wins),
            Happening::Absorbed => self.absorbed,
        };
        (serial << self.hop_bits | u64::from(hop)) << self.what_bits | what
    }

    pub(super) fn unpack(self, event: u64) -> WalkEvent {
        let what = match low(event, self.what_bits) {
            what if what == self.absorbed => Happening::Absorbed,
            what => Happening::Sighted { node: (what >> 1) as u32, wins: what & 1 == 1 },
        };
        let when = event >> self.what_bits;
        WalkEvent { serial: when >> self.hop_bits, hop: low(when, self.hop_bits) as u32, what }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VISITS: [u32; 7] = [1, 2, 3, 16, 17, 1000, 1024];

    #[test]
    fn a_walk_keeps_every_field_at_its_limit() {
        for visits in VISITS {
            let layout = WalkLayout::new(visits);
            for serial in [0, (1 << layout.serial_bits()) - 1] {
                for (offset, flag) in
                    [0, (1 << OFFSET_BITS) - 1].into_iter().flat_map(|at| [(at, 0), (at, layout.flag())])
                {
                    let mut walk = layout.launch(serial, 0, offset) | flag;
                    for hop in 0..visits {
                        let fields = (layout.serial(walk), layout.hop(walk), WalkLayout::offset(walk));
                        assert_eq!((fields, walk & layout.flag()), ((serial, hop, offset), flag));
                        walk = WalkLayout::moved(walk, offset);
                    }
                }
            }
        }
    }

    #[test]
    fn events_keep_every_field_at_its_limit_and_sort_by_walk_then_time() {
        for (visits, nodes) in
            VISITS.into_iter().flat_map(|visits| [2, 255, 256, 1 << 31].map(|n| (visits, n)))
        {
            let layout = EventLayout::new(visits, nodes);
            let first = Happening::Sighted { node: 0, wins: false };
            let last = Happening::Sighted { node: (nodes - 1) as u32, wins: true };
            let mut events = Vec::new();
            for serial in [0, (1 << layout.serial_bits()) - 1] {
                for hop in (0..visits).step_by((visits as usize - 1).max(1)) {
                    events.extend([first, last, Happening::Absorbed].map(|what| WalkEvent {
                        serial,
                        hop,
                        what,
                    }));
                }
            }
            let packed: Vec<u64> = events
                .iter()
                .map(|&WalkEvent { serial, hop, what }| layout.pack(serial, hop, what))
                .collect();
            assert!(packed.is_sorted());
            assert_eq!(packed.iter().map(|&event| layout.unpack(event)).collect::<Vec<_>>(), events);
        }
    }
}
