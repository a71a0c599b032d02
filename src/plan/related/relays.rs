//! Choosing the neighbours through which each target's second step goes.

use super::claim::{Claim, ClaimWords, Fact};
use crate::error::Result;
use crate::plan::limits::Limits;
use crate::resources::sort::{Sorter, pack, unpack};
use crate::store::Node;

/// A neighbour that passes a target's walk on.
#[derive(Clone, Copy)]
pub(super) struct Relay {
    pub neighbour: Node,
    /// The target's place among the targets.
    pub target: u32,
    /// `x₁ / g`.
    pub flow: f64,
}

impl Relay {
    /// What it passes to a source that is tied to it by `weight`.
    pub(super) fn claim(&self, source: Node, weight: f64) -> ClaimWords {
        let fact = Fact::Passes { through: self.neighbour, amount: self.flow * weight };
        Claim { source, target: self.target, fact }.to_words()
    }

    /// Relays sort by neighbour.
    fn to_words(self) -> [u64; 2] {
        [pack(self.neighbour.0, self.target), self.flow.to_bits()]
    }

    pub(super) fn from_words(&[ends, flow]: &[u64; 2]) -> Self {
        let (neighbour, target) = unpack(ends);
        Self { neighbour: Node(neighbour), target, flow: f64::from_bits(flow) }
    }
}

/// A possible relay, and the edges that following it would take.
pub(super) struct Route {
    pub relay: Relay,
    pub edges: u32,
}

impl Route {
    /// Routes sort by target, and then by falling flow.
    pub(super) fn to_words(&self) -> [u64; 3] {
        let Relay { neighbour, target, flow } = self.relay;
        [target.into(), !flow.to_bits(), pack(neighbour.0, self.edges)]
    }

    fn from_words(&[target, falling_flow, rest]: &[u64; 3]) -> Self {
        let (neighbour, edges) = unpack(rest);
        let flow = f64::from_bits(!falling_flow);
        Self { relay: Relay { neighbour: Node(neighbour), target: target as u32, flow }, edges }
    }
}

pub(super) struct Relays {
    /// Those whose edges are all followed.
    pub whole: Sorter<[u64; 2]>,
    /// Those of which only a part is followed, by neighbour.
    pub hubs: Vec<Relay>,
    /// For each target, whether some edges are not followed.
    pub is_cut: Vec<bool>,
}

/// What one target has used of its limits.
#[derive(Default)]
struct Used {
    target: u32,
    edges: u64,
    parts: usize,
}

impl Relays {
    /// Takes each target's `routes` whole while they fit, and then a part of the first few that do not.
    /// `whole` is empty.
    pub(super) fn choose(
        routes: Sorter<[u64; 3]>,
        whole: Sorter<[u64; 2]>,
        target_count: usize,
        limits: &Limits,
    ) -> Result<Self> {
        let mut relays = Self { whole, hubs: Vec::new(), is_cut: vec![false; target_count] };
        let mut used = Used::default();
        routes.drain(|routes| {
            routes.iter().try_for_each(|route| relays.consider(Route::from_words(route), &mut used, limits))
        })?;
        relays.hubs.sort_unstable_by_key(|relay| (relay.neighbour, relay.target));
        Ok(relays)
    }

    fn consider(&mut self, Route { relay, edges }: Route, used: &mut Used, limits: &Limits) -> Result<()> {
        if used.target != relay.target {
            *used = Used { target: relay.target, ..Used::default() };
        }
        if used.edges + u64::from(edges) <= limits.edges {
            used.edges += u64::from(edges);
            return self.whole.push(relay.to_words());
        }
        used.parts += 1;
        if used.parts <= limits.parts {
            if edges as usize <= limits.part_len {
                return self.whole.push(relay.to_words());
            }
            self.hubs.push(relay);
        }
        self.is_cut[relay.target as usize] = true;
        Ok(())
    }
}
