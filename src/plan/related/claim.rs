//! What is known of a source and a target, as a record to sort, and the sum of such records.

use crate::model::Passed;
use crate::resources::sort::{pack, unpack};
use crate::store::Node;

/// The bits that an amount loses in a record. It keeps the whole range of an `f64`, which an `f32` would not.
const DROPPED_BITS: u32 = 31;
const LINKED_ALREADY: u64 = u64::MAX;

/// Claims sort by source, then by target, and then by the node that they come through.
pub(super) type ClaimWords = [u64; 2];

pub(super) struct Claim {
    pub source: Node,
    /// The target's place among the targets.
    pub target: u32,
    pub fact: Fact,
}

pub(super) enum Fact {
    /// A walk from the target comes to the source with this chance. In its first step, `through` is the target.
    Passes {
        through: Node,
        amount: f64,
    },
    LinkedAlready,
}

impl Claim {
    pub(super) fn to_words(&self) -> ClaimWords {
        let fact = match self.fact {
            Fact::Passes { through, amount } => {
                let rounded = (amount.to_bits() + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS;
                pack(through.0, rounded as u32)
            }
            Fact::LinkedAlready => LINKED_ALREADY,
        };
        [pack(self.source.0, self.target), fact]
    }

    pub(super) fn from_words(&[ends, fact]: &ClaimWords) -> Self {
        let (source, target) = unpack(ends);
        let fact = if fact == LINKED_ALREADY {
            Fact::LinkedAlready
        } else {
            let (through, amount) = unpack(fact);
            Fact::Passes { through: Node(through), amount: f64::from_bits(u64::from(amount) << DROPPED_BITS) }
        };
        Self { source: Node(source), target, fact }
    }
}

/// The sum of the claims on one source and target.
#[derive(Default)]
pub(super) struct ClaimSum {
    /// `x₁`.
    pub one_step: f64,
    /// `x₂`.
    pub two_steps: f64,
    pub is_linked: bool,
    /// The neighbour that has passed the most.
    pub most: Passed,
    /// The neighbour whose claims are being added.
    latest: Passed,
}

impl ClaimSum {
    /// Claims must come in order.
    pub(super) fn add(&mut self, claim: Claim, targets: &[Node]) {
        match claim.fact {
            Fact::LinkedAlready => self.is_linked = true,
            Fact::Passes { through, amount } if through == targets[claim.target as usize] => {
                self.one_step = amount
            }
            Fact::Passes { through, amount } => {
                self.two_steps += amount;
                if self.latest.neighbour != Some(through) {
                    self.latest = Passed { neighbour: Some(through), amount: 0.0 };
                }
                self.latest.amount += amount;
                // By its self-loop, the source is no neighbour of its own.
                if through != claim.source {
                    self.most.keep_greater(self.latest);
                }
            }
        }
    }
}
