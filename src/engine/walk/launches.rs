//! Where walks start, as a list that may be as long as the graph.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::resources::{Resources, Share, Spool};
use crate::store::Node;

/// The launches that a finder reads at a time.
const WINDOW: usize = 1024;

/// Walks that start together.
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Launch {
    pub node: Node,
    /// The hop of their first visit.
    pub hop: u32,
    /// The weight of each walk. The engine does not use it, and returns it with the trail.
    pub weight: f64,
    /// The serial that follows their last.
    pub(super) end: u64,
}

/// Launches in node order. Their walks have consecutive serials from 0.
pub(crate) struct Launches {
    list: Spool<Launch>,
    walks: u64,
}

impl Launches {
    pub(crate) fn new(resources: &Resources) -> Result<Self> {
        Ok(Self { list: Spool::new(resources, resources.share(Share::BATCH))?, walks: 0 })
    }

    /// Nodes must come in ascending order.
    pub(crate) fn push(&mut self, node: Node, hop: u32, walks: u64, weight: f64) -> Result<()> {
        if walks == 0 {
            return Ok(());
        }
        self.walks += walks;
        self.list.extend(&[Launch { node, hop, weight, end: self.walks }])
    }

    pub(crate) fn walks(&self) -> u64 {
        self.walks
    }

    /// The first serial that starts at `node` or later.
    pub(super) fn first_serial(&self, node: usize) -> Result<u64> {
        let earlier = self.partition_point(|launch| launch.node.index() < node)?;
        earlier.checked_sub(1).map_or(Ok(0), |last| Ok(self.get(last)?.end))
    }

    pub(super) fn finder(&self) -> LaunchFinder<'_> {
        LaunchFinder { launches: self, window: Vec::new(), at: 0 }
    }

    fn get(&self, index: u64) -> Result<Launch> {
        let mut launch = [Launch::default()];
        self.list.read(index, &mut launch)?;
        Ok(launch[0])
    }

    fn partition_point(&self, is_before: impl Fn(&Launch) -> bool) -> Result<u64> {
        let (mut low, mut high) = (0, self.list.len());
        while low < high {
            let middle = low.midpoint(high);
            if is_before(&self.get(middle)?) { low = middle + 1 } else { high = middle }
        }
        Ok(low)
    }
}

/// Finds the launches of ascending serials.
pub(super) struct LaunchFinder<'a> {
    launches: &'a Launches,
    window: Vec<Launch>,
    at: usize,
}

impl LaunchFinder<'_> {
    #[inline]
    pub(super) fn seek(&mut self, serial: u64) -> Result<Launch> {
        if self.window.last().is_none_or(|last| last.end <= serial) {
            self.load(serial)?;
        }
        while self.window[self.at].end <= serial {
            self.at += 1;
        }
        Ok(self.window[self.at])
    }

    fn load(&mut self, serial: u64) -> Result<()> {
        let list = &self.launches.list;
        let first = self.launches.partition_point(|launch| launch.end <= serial)?;
        self.window.resize((list.len() - first).min(WINDOW as u64) as usize, Launch::default());
        self.at = 0;
        list.read(first, &mut self.window)
    }
}
