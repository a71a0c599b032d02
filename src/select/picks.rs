//! The picks so far, and what is left of the budget.

use std::cell::Cell;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::problem::{Budget, Instance};
use crate::resources::{Lease, Stage};
use crate::store::Node;

/// What one pick holds in lists that grow, and what it adds in the answer, without its label.
pub(super) const PICK_BYTES: usize = 48;
pub(super) const ANSWER_BYTES: usize = 96;

#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
#[repr(C, packed(4))]
pub(super) struct Pick {
    pub node: Node,
    pub cost: f64,
    /// In the units of [`Instance::value`].
    pub gain: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Purse {
    budget: Budget,
    spent: f64,
}

impl Purse {
    pub(super) fn new(budget: Budget) -> Self {
        Self { budget, spent: 0.0 }
    }

    /// The dearest link still affordable. The allowance lets three costs of 0.1 fit a budget of 0.3.
    pub(super) fn left(&self) -> f64 {
        self.budget.amount() * (1.0 + 1e-13) - self.spent
    }

    pub(super) fn spend(&mut self, cost: f64) {
        self.spent += cost;
    }

    /// Spends `cost` if it is affordable.
    pub(super) fn buy(&mut self, cost: f64) -> bool {
        let is_affordable = cost <= self.left();
        self.spend(if is_affordable { cost } else { 0.0 });
        is_affordable
    }

    /// A count is filled whatever the gain; money is not spent on nothing.
    pub(super) fn buys_useless_links(&self) -> bool {
        matches!(self.budget, Budget::Count(_))
    }
}

pub(super) struct Picks<'a> {
    instance: &'a Instance,
    pub purse: Purse,
    pub in_order: Vec<Pick>,
    /// Their nodes, ascending.
    pub nodes: Vec<Node>,
    leases: Vec<Lease>,
    stage: Option<Stage>,
    shown: Cell<usize>,
}

impl<'a> Picks<'a> {
    pub(super) fn new(instance: &'a Instance, budget: Budget) -> Self {
        let count = if let Budget::Count(count) = budget { Some(count) } else { None };
        let stage = Some(instance.resources.stage("picking", count));
        Self {
            instance,
            purse: Purse::new(budget),
            in_order: Vec::new(),
            nodes: Vec::new(),
            leases: Vec::new(),
            shown: Cell::new(0),
            stage,
        }
    }

    pub(super) fn can_grow(&self) -> bool {
        self.purse.left() >= self.instance.cheapest && (self.nodes.len() as u64) < self.instance.candidates
    }

    pub(super) fn extend(&mut self, picks: &[Pick]) -> Result<()> {
        self.leases.push(self.instance.resources.lease(picks.len() * PICK_BYTES, "the list of picks")?);
        picks.iter().for_each(|pick| self.purse.spend(pick.cost));
        self.in_order.extend(picks);
        self.nodes.extend(picks.iter().map(|pick| pick.node));
        self.nodes.sort();
        self.show_progress(self.nodes.len());
        Ok(())
    }

    /// Tells the listener that `count` picks are made, which may be more than are held here yet.
    pub(super) fn show_progress(&self, count: usize) {
        self.stage.iter().for_each(|stage| stage.advance((count - self.shown.replace(count)) as u64));
    }

    /// Ends the progress stage.
    pub(super) fn closed(mut self) -> Self {
        self.stage = None;
        self
    }
}
