//! The candidates that get walks, with the exact parts of their gains.

use crate::error::Result;
use crate::problem::{Entry, Instance, Survey};
use crate::resources::Lease;
use crate::store::Node;

/// The steps that all walks from a pool take: enough for a small one, and bounded for a large one.
const LEAST_STEPS: f64 = (1 << 25) as f64;
const MOST_STEPS: f64 = (1 << 26) as f64;
/// The walks from a light member that are wished for, and that are enough.
const WISHED_WALKS: f64 = 1024.0;
const ENOUGH_WALKS: f64 = 8192.0;
/// The most that a heavy member's walks exceed a light one's.
const HEAVIEST_LOAD: f64 = 256.0;
/// What the estimator, its index and the greedy hold for each member, besides its worth by hop.
const MEMBER_BYTES: usize = 144;

/// Members are numbered in node order.
pub(in crate::select) struct Pool<'a> {
    pub instance: &'a Instance,
    pub depth: usize,
    pub entries: Vec<Entry>,
    /// Each member's place in the survey.
    pub ranks: Vec<u32>,
    /// Each member's gain from coins before time `depth`, if no walk met a second coin.
    pub(super) own: Vec<f64>,
    /// `Σ_{j ≥ hop} ω_j`, for each member and each hop up to `T`.
    worth: Vec<f32>,
    /// An open-addressed table of members by node; 0 is empty, and others count from 1.
    slots: Vec<u16>,
    _lease: Lease,
}

impl<'a> Pool<'a> {
    pub(in crate::select) fn new(
        instance: &'a Instance,
        survey: &Survey,
        ranks: &[u32],
        depth: usize,
    ) -> Result<Self> {
        let steps = instance.steps;
        let lease =
            instance.resources.lease(ranks.len() * (MEMBER_BYTES + 4 * steps), "the pool of candidates")?;
        let mut ranks = ranks.to_vec();
        ranks.sort_unstable_by_key(|&rank| survey.entries[rank as usize].node);
        let entries: Vec<Entry> = ranks.iter().map(|&rank| survey.entries[rank as usize]).collect();
        let (mut own, mut worth) = (Vec::with_capacity(ranks.len()), vec![0.0; ranks.len() * (steps + 1)]);
        for ((&rank, entry), worth) in ranks.iter().zip(&entries).zip(worth.chunks_mut(steps + 1)) {
            let early = rank as usize * steps..rank as usize * steps + depth;
            let (visits, onward) = (&survey.visits[early.clone()], &survey.onward[early]);
            own.push(
                entry.chance
                    * visits.iter().zip(onward).map(|(&u, &y)| f64::from(u) * f64::from(y)).sum::<f64>(),
            );
            // ω_j for j = T-1-τ weighs the visit at τ by α, and all earlier ones by β.
            let (mut earlier, mut tail) = (0.0, 0.0);
            for time in 0..steps {
                let visit = visits.get(time).map_or(0.0, |&mass| f64::from(mass));
                tail += instance.alpha * visit + instance.beta * earlier;
                earlier += visit;
                worth[steps - 1 - time] = tail as f32;
            }
        }
        let slots = vec![0; (4 * ranks.len()).next_power_of_two()];
        let mut pool = Self { instance, depth, entries, ranks, own, worth, slots, _lease: lease };
        for member in 0..pool.entries.len() {
            let slot = pool.slot(pool.entries[member].node);
            pool.slots[slot] = member as u16 + 1;
        }
        Ok(pool)
    }

    /// The walks from a light member that keep the total within its bounds.
    pub(in crate::select) fn usual_walks(&self) -> f64 {
        // Longer walks get more steps in all, though not in proportion.
        let steps = self.instance.steps as f64;
        let steps_each =
            self.loads().iter().sum::<f64>().max(1.0) * steps / (steps / 10.0).sqrt().clamp(1.0, 2.5);
        ((WISHED_WALKS * steps_each).clamp(LEAST_STEPS, MOST_STEPS) / steps_each).min(ENOUGH_WALKS)
    }

    /// Each member's walks as a multiple of a light one's, so that all walks weigh about the same.
    /// A dead end's walks are all alike, so its load is 0.
    pub(super) fn loads(&self) -> Vec<f64> {
        let mut sorted = self.own.clone();
        let median = *sorted.select_nth_unstable_by(self.own.len() / 2, f64::total_cmp).1;
        let load = |(entry, &own): (&Entry, &f64)| match entry.degree {
            1.. if own > 0.0 => (own / median).clamp(1.0, HEAVIEST_LOAD),
            _ => 0.0,
        };
        self.entries.iter().zip(&self.own).map(load).collect()
    }

    /// The exact part of the gain of the member at `node`.
    pub(in crate::select) fn own_term(&self, node: Node) -> f64 {
        self.own[self.member(node)]
    }

    pub(super) fn worth(&self, member: usize) -> &[f32] {
        let len = self.instance.steps + 1;
        &self.worth[member * len..][..len]
    }

    /// The member at `node`, which must be one.
    pub(super) fn member(&self, node: Node) -> usize {
        usize::from(self.slots[self.slot(node)]) - 1
    }

    fn slot(&self, node: Node) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = (u64::from(node.0).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize & mask;
        while self.slots[slot]
            .checked_sub(1)
            .is_some_and(|member| self.entries[usize::from(member)].node != node)
        {
            slot = (slot + 1) & mask;
        }
        slot
    }
}
