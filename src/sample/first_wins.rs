//! The exact part of a sample: where and when walks meet their first winning coin.

use super::pool::Pool;
use crate::error::Result;
use crate::model::{ForwardPass, Links, Model, Scored};
use crate::resources::{Column, MIB, pieces};
use crate::store::Node;

/// The terms that are turned from the order of time to that of members at once.
const BLOCK_BYTES: usize = MIB;

/// `φ_t(s) d_{t+1}` for each member `s` and each time `t` before the depth.
pub(crate) struct FirstWins {
    pub(super) depth: usize,
    members: usize,
    /// By time, and then member.
    terms: Column<f64>,
    total: f64,
    /// The mass that no coin has won by the depth, at each node. There is none at the full depth.
    pub(super) late_mass: Option<Column<f64>>,
}

impl FirstWins {
    pub(crate) fn measure(model: &Model, links: Links<'_>, pool: &Pool, depth: usize) -> Result<Self> {
        let (mut wins, picks) = (Self::empty(model, pool, depth)?, links.picks_and(&pool.nodes));
        let mut pass = ForwardPass::new(model, "finding first wins", [Links { picks: &picks, ..links }]);
        for time in 0..depth {
            let [mass] = pass.advance_at([&pool.nodes])?;
            wins.record(model, pool, time, mass)?;
        }
        wins.late_mass = (depth < model.steps()).then(|| pass.into_mass_at(depth)).transpose()?;
        Ok(wins)
    }

    /// Measures to the full depth with no earlier picks, and scores `picks` in a second lane.
    pub(crate) fn measure_and_score(model: &Model, pool: &Pool, picks: &[Node]) -> Result<(Self, Scored)> {
        let (mut wins, mut visits) = (Self::empty(model, pool, model.steps())?, vec![0.0; picks.len()]);
        let sets = [&pool.nodes, picks];
        let mut pass = ForwardPass::new(model, "finding first wins", sets.map(Links::picked));
        for time in 0..model.steps() {
            let [at_members, at_picks] = pass.advance_at(sets)?;
            wins.record(model, pool, time, at_members)?;
            model.add_visits(time, &at_picks, &mut visits);
        }
        let [_, score] = pass.finish()?;
        Ok((wins, Scored { score, visits }))
    }

    /// `M`: what all first wins before the depth are worth.
    pub(crate) fn total(&self) -> f64 {
        self.total
    }

    /// Shows each member, time and term, by member and then time.
    pub(super) fn scan(&self, mut visit: impl FnMut(usize, usize, f64) -> Result<()>) -> Result<()> {
        let mut block = Vec::new();
        for members in pieces(0..self.members, BLOCK_BYTES / size_of::<f64>() / self.depth.max(1)) {
            block.resize(members.len() * self.depth, 0.0);
            for (time, row) in block.chunks_mut(members.len()).enumerate() {
                self.terms.read(time * self.members + members.start, row)?;
            }
            for (offset, member) in members.clone().enumerate() {
                (0..self.depth)
                    .try_for_each(|time| visit(member, time, block[time * members.len() + offset]))?;
            }
        }
        Ok(())
    }

    fn empty(model: &Model, pool: &Pool, depth: usize) -> Result<Self> {
        let terms = Column::new(&model.resources, depth * pool.len())?;
        Ok(Self { depth, members: pool.len(), terms, total: 0.0, late_mass: None })
    }

    fn record(&mut self, model: &Model, pool: &Pool, time: usize, mut mass: Vec<f64>) -> Result<()> {
        for (mass, member) in mass.iter_mut().zip(&pool.members) {
            *mass *= member.chance * model.rule.worth(time);
        }
        self.total += mass.iter().sum::<f64>();
        self.terms.write(time * self.members, &mass)
    }
}
