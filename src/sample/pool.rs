//! The candidates that a sample follows.

use super::entry::Entry;
use crate::error::Result;
use crate::model::{Candidate, Item, knapsack};
use crate::resources::{Lease, Resources};
use crate::store::Node;

/// What the pool, its sample, the greedy and the certificate hold for each member.
const MEMBER_BYTES: usize = 208;

/// Members are numbered in node order.
pub(crate) struct Pool {
    pub members: Vec<Candidate>,
    pub nodes: Vec<Node>,
    /// An open-addressed table of members by node; 0 is empty, and others count from 1.
    slots: Vec<u16>,
    _lease: Lease,
}

impl Pool {
    /// It is the same at any memory, so that the picks are too.
    pub(crate) const MOST_MEMBERS: usize = Entry::MOST_MEMBERS;

    pub(crate) fn new(resources: &Resources, mut members: Vec<Candidate>) -> Result<Self> {
        let lease = resources.lease(members.len() * MEMBER_BYTES, "the pool of candidates")?;
        members.sort_unstable_by_key(|member| member.node);
        let nodes = members.iter().map(|member| member.node).collect();
        let slots = vec![0; (4 * members.len()).next_power_of_two()];
        let mut pool = Self { members, nodes, slots, _lease: lease };
        for member in 0..pool.len() {
            let slot = pool.slot(pool.nodes[member]);
            pool.slots[slot] = member as u16 + 1;
        }
        Ok(pool)
    }

    pub(crate) fn len(&self) -> usize {
        self.members.len()
    }

    /// The most that `budget` buys, in any fractions, of members with these `values` and of `others`.
    pub(crate) fn best_within(&self, values: &[f64], others: &[Item], budget: f64) -> f64 {
        let item =
            |(value, member): (&f64, &Candidate)| Item { ratio: value / member.cost, cost: member.cost };
        let mut items: Vec<Item> = values.iter().zip(&self.members).map(item).collect();
        items.extend(others);
        items.sort_unstable_by(|a, b| b.ratio.total_cmp(&a.ratio));
        knapsack(items.into_iter(), budget)
    }

    #[inline]
    pub(crate) fn find(&self, node: Node) -> Option<usize> {
        usize::from(self.slots[self.slot(node)]).checked_sub(1)
    }

    #[inline]
    fn slot(&self, node: Node) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (u64::from(node.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & mask;
        while usize::from(self.slots[slot]).checked_sub(1).is_some_and(|member| self.nodes[member] != node) {
            slot = (slot + 1) & mask;
        }
        slot
    }
}
