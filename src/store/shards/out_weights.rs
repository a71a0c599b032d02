//! Each node's out-degree and out-weight, and what they make of an edge's stored weight.

use std::ops::Range;

use crate::error::Result;
use crate::resources::Resources;
use crate::store::handle::Store;
use crate::store::narrow::NarrowWindow;
use crate::store::section::wide;
use crate::store::window::{BufferPool, Window};

/// The out-degrees and out-weights of a range of nodes.
pub(crate) struct OutWeights {
    first: usize,
    degrees: Window<u32>,
    totals: Option<NarrowWindow>,
    /// Whether the stored weights are chances already.
    is_normalised: bool,
}

impl OutWeights {
    pub(crate) fn load(store: &Store, resources: &Resources, nodes: &Range<usize>) -> Result<Self> {
        Self::load_into(store, resources, nodes, None)
    }

    /// Like [`load`](Self::load), perhaps into some of `buffers`.
    pub(crate) fn load_into(
        store: &Store,
        resources: &Resources,
        nodes: &Range<usize>,
        buffers: Option<&BufferPool>,
    ) -> Result<Self> {
        let weights = store.weights();
        Ok(Self {
            first: nodes.start,
            degrees: store.degrees().load(resources, wide(nodes), buffers)?,
            totals: weights
                .map(|weights| weights.totals.load(resources, wide(nodes), buffers))
                .transpose()?,
            is_normalised: weights.is_some_and(|weights| weights.is_normalised()),
        })
    }

    pub(crate) fn node_bytes(store: &Store) -> usize {
        size_of::<u32>() + store.weights().map_or(0, |weights| weights.totals.item_bytes())
    }

    /// The out-degrees, in which a dead end counts 0.
    pub(crate) fn degrees(&self, nodes: &Range<usize>) -> &[u32] {
        &self.degrees[nodes.start - self.first..nodes.end - self.first]
    }

    /// The out-weight, in which a dead end counts its self-loop.
    #[inline]
    pub(crate) fn of(&self, node: usize) -> f64 {
        match &self.totals {
            Some(totals) => totals.get(node - self.first),
            None => f64::from(self.degrees[node - self.first].max(1)),
        }
    }

    /// The weight of an edge from `source`, given the one that is stored.
    pub(crate) fn weight(&self, source: usize, stored: f64) -> f64 {
        if self.is_normalised { stored * self.of(source) } else { stored }
    }

    /// The chance of an edge from `source`, given its stored weight.
    #[inline]
    pub(super) fn chance(&self, source: usize, stored: f64) -> f64 {
        if self.is_normalised { stored } else { stored / self.of(source) }
    }

    /// For the nodes from `start` on: what the stored weights of their edges are divided by, to make
    /// chances.
    #[inline(always)]
    pub(crate) fn read_divisors(&self, start: usize, divisors: &mut [f64]) {
        match &self.totals {
            _ if self.is_normalised => divisors.fill(1.0),
            Some(totals) => totals.read(start - self.first, divisors),
            None => {
                for (divisor, &degree) in divisors.iter_mut().zip(&self.degrees[start - self.first..]) {
                    *divisor = f64::from(degree.max(1));
                }
            }
        }
    }
}
