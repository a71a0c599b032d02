//! The rule of one step, and what an arrival is worth. Every pass and every walk asks it here.
//!
//! A link from `s` is a coin that wins with chance `a_s` at each visit. Leaving needs no coin of its
//! own: passes follow walks that never leave, and an arrival at step `t` is worth
//! `d_t = (1 - ℓ)^t (α + β (T - t))`. Only dead ends change the matrix.

use std::ops::Range;

use crate::engine::Piece;
use crate::error::Result;
use crate::problem::{Instance, Score, Strength};
use crate::resources::Column;
use crate::store::{Node, OutWeights};

/// What a link does with the walks at its source.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Coin {
    /// The chance that it takes a walk.
    pub wins: f64,
    /// The complement, without the digits that a subtraction would lose.
    pub misses: f64,
}

pub(crate) struct StepRule {
    strength: Strength,
    relevance: Option<Column<f64>>,
    leave: Option<f64>,
    /// What a walk that really arrives is worth, by the hop from which it does.
    arrival_worth: Vec<f64>,
    /// The same for a walk that may have left by then, and 0 past the last hop.
    worth: Vec<f64>,
    /// The unit of worth, in the user's units.
    pub scale: f64,
}

/// The coins of some consecutive nodes, by their offsets.
pub(super) struct Coins<'a> {
    rule: &'a StepRule,
    first: usize,
    out_weights: &'a OutWeights,
    relevance: Option<&'a [f64]>,
}

impl StepRule {
    /// Takes over the instance's relevance.
    pub(super) fn new(instance: &mut Instance) -> Self {
        let (alpha, beta) = instance.objective.weights();
        let objective = |hop: usize| alpha + beta * (instance.steps - 1 - hop) as f64;
        let mut rule = Self {
            strength: instance.strength,
            relevance: instance.relevance.take(),
            leave: instance.leave,
            arrival_worth: Vec::new(),
            worth: Vec::new(),
            scale: 0.0,
        };
        // With the first hop's worth as the unit, no worth that matters is lost in single precision.
        rule.scale = objective(0) * rule.stays();
        for hop in 0..instance.steps {
            let relative = objective(hop) / objective(0);
            rule.arrival_worth.push(relative / rule.stays());
            rule.worth.push(relative * rule.presence(hop));
        }
        rule.worth.push(0.0);
        rule
    }

    /// The chance that a walk does not leave before a step.
    pub(crate) fn stays(&self) -> f64 {
        1.0 - self.leave.unwrap_or(0.0)
    }

    /// The chance that a walk has not left in its first `steps` steps.
    pub(crate) fn presence(&self, steps: usize) -> f64 {
        self.stays().powi(steps as i32)
    }

    /// Whether a walk stays at a dead end and tries its link again. Otherwise it tries once, and ends.
    pub(crate) fn dead_ends_hold(&self) -> bool {
        self.leave.is_none()
    }

    /// Sets the values of the piece's dead ends to `ended`, if walks end there.
    pub(crate) fn end_at_dead_ends<T: Copy>(&self, piece: &Piece<'_>, values: &mut [T], ended: T) {
        if !self.dead_ends_hold() {
            for (value, &degree) in values.iter_mut().zip(piece.out_weights.degrees(&piece.nodes)) {
                *value = if degree == 0 { ended } else { *value };
            }
        }
    }

    /// `d_{hop+1}`: what a walk adds to the objective if it is to go to the target from `hop`.
    pub(crate) fn worth(&self, hop: usize) -> f64 {
        self.worth[hop]
    }

    /// The objective of an exact score.
    pub(crate) fn value(&self, score: &Score) -> f64 {
        score.arrivals.iter().zip(&self.arrival_worth).map(|(arrived, worth)| arrived * worth).sum()
    }

    /// The improvement from one exact score to another.
    pub(crate) fn gain(&self, before: &Score, after: &Score) -> f64 {
        (self.value(after) - self.value(before)).max(0.0)
    }

    /// What multiplies the strength of each of `nodes`, which ascend.
    pub(crate) fn relevance_of(&self, nodes: &[Node]) -> Result<Vec<f64>> {
        let Some(column) = &self.relevance else { return Ok(vec![1.0; nodes.len()]) };
        column.gather(nodes, |node| node.index())
    }

    pub(crate) fn coin_at(&self, node: Node, out_weight: f64) -> Result<Coin> {
        let relevance = self.relevance.as_ref().map_or(Ok(1.0), |column| column.get(node.index()))?;
        Ok(self.coin(out_weight, relevance))
    }

    pub(super) fn coins<'a>(
        &'a self,
        nodes: &Range<usize>,
        out_weights: &'a OutWeights,
        buffer: &'a mut Vec<f64>,
    ) -> Result<Coins<'a>> {
        let relevance =
            self.relevance.as_ref().map(|column| column.view(nodes.clone(), buffer)).transpose()?;
        Ok(Coins { rule: self, first: nodes.start, out_weights, relevance })
    }

    #[inline]
    pub(crate) fn coin(&self, out_weight: f64, relevance: f64) -> Coin {
        match self.strength {
            Strength::Share(share) => Coin { wins: share * relevance, misses: 1.0 - share * relevance },
            Strength::Weight(weight) => {
                let link = weight * relevance;
                Coin { wins: 1.0 / (1.0 + out_weight / link), misses: 1.0 / (1.0 + link / out_weight) }
            }
        }
    }
}

impl Coins<'_> {
    #[inline]
    pub(super) fn at(&self, offset: usize) -> Coin {
        let relevance = self.relevance.map_or(1.0, |values| values[offset]);
        self.rule.coin(self.out_weights.of(self.first + offset), relevance)
    }
}
