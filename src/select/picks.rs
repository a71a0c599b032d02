//! The picks so far, and what is left of the budget.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::model::{KnownGains, Links, Model, Scored, Survey, SurveyScope};
use crate::problem::{Budget, CostSum};
use crate::resources::{Journal, Lease, MIB, Resources, Stage};
use crate::store::Node;

/// What one pick holds in lists that grow, and while it is scored.
const PICK_BYTES: usize = 48;
const SCORING_BYTES: usize = 16;
/// The least in which a survey and a full pool can work.
const PICKING_BYTES: usize = 14 * MIB;
/// What one pick adds in the answer, with a short label, and what writing the answer takes.
const ANSWER_BYTES: usize = 160;
const WRITING_BYTES: usize = 5 * MIB;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pick {
    pub node: Node,
    pub cost: f64,
    /// In the model's units.
    pub gain: f64,
}

impl Pick {
    pub(super) fn ratio(&self) -> f64 {
        self.gain / self.cost
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct RemainingBudget {
    budget: Budget,
    spent: CostSum,
}

impl RemainingBudget {
    pub(crate) fn new(budget: Budget) -> Self {
        Self { budget, spent: CostSum::default() }
    }

    /// The dearest link still affordable. The allowance lets three costs of 0.1 fit a budget of 0.3.
    pub(crate) fn left(&self) -> f64 {
        self.budget.amount() * (1.0 + 1e-13) - self.spent.value()
    }

    pub(super) fn spend(&mut self, cost: f64) {
        self.spent.add(cost);
    }

    /// Spends `cost` if it is affordable.
    pub(crate) fn buy(&mut self, cost: f64) -> bool {
        let is_affordable = cost <= self.left();
        self.spend(if is_affordable { cost } else { 0.0 });
        is_affordable
    }

    /// Whether links that gain nothing are picked too. They are for `-k`, but not for `--budget`.
    pub(super) fn buys_useless_links(&self) -> bool {
        matches!(self.budget, Budget::Count(_))
    }
}

/// Fails unless `count` more picks fit, both while picking goes on and in the answer.
pub(crate) fn require_room_for_picks(resources: &Resources, count: usize) -> Result<()> {
    let picking = count.saturating_mul(PICK_BYTES + SCORING_BYTES).saturating_add(PICKING_BYTES);
    let answering = count.saturating_mul(PICK_BYTES + ANSWER_BYTES).saturating_add(WRITING_BYTES);
    resources.lease(picking.max(answering), "the list of picks").map(drop)
}

/// What a greedy method finds besides its picks.
pub(super) struct Found {
    /// Taken with only the picks that it started from.
    pub survey: Survey,
    /// The exact score of the picks, if it is known already.
    pub scored: Option<Scored>,
    /// A bound from sampling on the gain of any set within the budget.
    pub sampled_bound: Option<f64>,
}

impl Found {
    pub(super) fn new(survey: Survey) -> Self {
        Self { survey, scored: None, sampled_bound: None }
    }
}

pub(crate) struct Picks<'a> {
    pub(super) model: &'a Model,
    pub(super) remaining: RemainingBudget,
    pub in_order: Vec<Pick>,
    /// Their nodes, ascending.
    pub nodes: Vec<Node>,
    leases: Vec<Lease>,
    stage: Option<Stage>,
    shown: Cell<usize>,
}

impl<'a> Picks<'a> {
    /// No picks, and no progress stage.
    pub(super) fn none(model: &'a Model, budget: Budget) -> Self {
        Self {
            model,
            remaining: RemainingBudget::new(budget),
            in_order: Vec::new(),
            nodes: Vec::new(),
            leases: Vec::new(),
            shown: Cell::new(0),
            stage: None,
        }
    }

    /// Starts from `fixed`, and begins a progress stage.
    pub(super) fn new(model: &'a Model, budget: Budget, fixed: &[Pick]) -> Result<Self> {
        let count = if let Budget::Count(count) = budget { Some(count) } else { None };
        let mut picks = Self::none(model, budget);
        picks.stage = Some(model.resources.stage("picking", count));
        picks.extend(fixed)?;
        Ok(picks)
    }

    pub(super) fn links(&self) -> Links<'_> {
        Links::picked(&self.nodes)
    }

    /// The place of a pick among [`nodes`](Self::nodes).
    pub(crate) fn place_of(&self, pick: &Pick) -> usize {
        self.nodes.partition_point(|&node| node < pick.node)
    }

    pub(super) fn can_grow(&self) -> bool {
        self.can_grow_after(&[])
    }

    /// Whether a candidate would be left after `more`, and enough of the budget for the cheapest.
    pub(super) fn can_grow_after(&self, more: &[Pick]) -> bool {
        let instance = &self.model.instance;
        let mut remaining = self.remaining;
        more.iter().for_each(|pick| remaining.spend(pick.cost));
        remaining.left() >= instance.cheapest
            && ((self.nodes.len() + more.len()) as u64) < instance.candidates
    }

    /// Bounds the gains of the nodes that are still affordable.
    pub(super) fn survey(
        &self,
        shortlist_len: usize,
        known: &KnownGains,
        journal: &mut dyn Journal,
    ) -> Result<Survey> {
        let scope =
            SurveyScope { picks: &self.nodes, affordable: self.remaining.left(), shortlist_len, known };
        Survey::take(self.model, scope, journal)
    }

    /// A survey with nothing known, so its bounds are all certain. It fails if the budget would buy more
    /// picks than fit in memory.
    pub(super) fn first_survey(&self, shortlist_len: usize, journal: &mut dyn Journal) -> Result<Survey> {
        let survey = self.survey(shortlist_len, &KnownGains::default(), journal)?;
        if !self.remaining.buys_useless_links() {
            require_room_for_picks(&self.model.resources, survey.links_within(self.remaining.left()))?;
        }
        Ok(survey)
    }

    pub(super) fn extend(&mut self, picks: &[Pick]) -> Result<()> {
        self.leases.push(self.model.resources.lease(picks.len() * PICK_BYTES, "the list of picks")?);
        picks.iter().for_each(|pick| self.remaining.spend(pick.cost));
        self.in_order.extend(picks);
        self.nodes.extend(picks.iter().map(|pick| pick.node));
        self.nodes.sort();
        self.show_progress(self.nodes.len());
        Ok(())
    }

    /// Tells the listener that `count` picks are made, which may be more than are held here yet.
    pub(super) fn show_progress(&self, count: usize) {
        if let Some(stage) = &self.stage {
            stage.advance((count - self.shown.replace(count)) as u64);
        }
    }

    /// Ends the progress stage.
    pub(super) fn closed(mut self) -> Self {
        self.stage = None;
        self
    }
}
