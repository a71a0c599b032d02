//! The exact part of a sample: where and when walks meet their first winning coin.

use super::pool::Pool;
use crate::error::Result;
use crate::model::{ForwardPass, Links, Model, Scored};
use crate::resources::{Column, MIB, pieces};

/// The terms that are turned from the order of time to that of members at once.
const BLOCK_BYTES: usize = MIB;

/// `φ_t(s) d_{t+1}` for each member `s` and each time `t` before the depth.
pub(crate) struct FirstWins {
    pub(super) depth: usize,
    /// By time, and then member.
    terms: Column<f64>,
    /// The sum of each member's terms.
    by_member: Vec<f64>,
    /// The mass that no coin has won by the depth, at each node. There is none at the full depth.
    pub(super) late_mass: Option<Column<f64>>,
}

impl FirstWins {
    pub(crate) fn measure(model: &Model, links: Links<'_>, pool: &Pool, depth: usize) -> Result<Self> {
        let mut wins = Self::empty(model, pool, depth)?;
        let picks = links.picks_and(&pool.nodes);
        let mut pass = ForwardPass::new(model, "finding first wins", [Links { picks: &picks, ..links }]);
        for time in 0..depth {
            let mass = pass.advance_at(&pool.nodes)?;
            wins.record(model, pool, time, mass)?;
        }
        wins.late_mass = (depth < model.steps()).then(|| pass.into_mass_at(depth)).transpose()?;
        Ok(wins)
    }

    /// Measures to the full depth. Also returns the score of `links` and the whole pool together, with the
    /// visits to the members.
    pub(crate) fn measure_and_score(model: &Model, links: Links<'_>, pool: &Pool) -> Result<(Self, Scored)> {
        let mut wins = Self::empty(model, pool, model.steps())?;
        let mut visits = vec![0.0; pool.len()];
        let picks = links.picks_and(&pool.nodes);
        let mut pass = ForwardPass::new(model, "finding first wins", [Links { picks: &picks, ..links }]);
        for time in 0..model.steps() {
            let mass = pass.advance_at(&pool.nodes)?;
            model.add_visits(time, &mass, &mut visits);
            wins.record(model, pool, time, mass)?;
        }
        let [score] = pass.finish()?;
        Ok((wins, Scored { score, visits }))
    }

    /// What each member's first wins before the depth are worth.
    pub(crate) fn by_member(&self) -> &[f64] {
        &self.by_member
    }

    /// `M`: what all of them are worth.
    pub(crate) fn total(&self) -> f64 {
        self.by_member.iter().sum()
    }

    /// Shows each member, time and term, by member and then time.
    pub(super) fn scan(&self, mut visit: impl FnMut(usize, usize, f64) -> Result<()>) -> Result<()> {
        let pool_len = self.by_member.len();
        let mut block = Vec::new();
        for members in pieces(0..pool_len, BLOCK_BYTES / size_of::<f64>() / self.depth.max(1)) {
            block.resize(members.len() * self.depth, 0.0);
            for (time, row) in block.chunks_mut(members.len()).enumerate() {
                self.terms.read(time * pool_len + members.start, row)?;
            }
            for (offset, member) in members.clone().enumerate() {
                for time in 0..self.depth {
                    visit(member, time, block[time * members.len() + offset])?;
                }
            }
        }
        Ok(())
    }

    fn empty(model: &Model, pool: &Pool, depth: usize) -> Result<Self> {
        let terms = Column::new(&model.resources, depth * pool.len())?;
        Ok(Self { depth, terms, by_member: vec![0.0; pool.len()], late_mass: None })
    }

    fn record(&mut self, model: &Model, pool: &Pool, time: usize, mut mass: Vec<f64>) -> Result<()> {
        for ((term, member), sum) in mass.iter_mut().zip(&pool.members).zip(&mut self.by_member) {
            *term *= member.chance * model.rule.worth(time);
            *sum += *term;
        }
        self.terms.write(time * pool.len(), &mass)
    }
}
