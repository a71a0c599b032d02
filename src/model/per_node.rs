//! Each node's probability and hitting time, by sweeping backward.
//!
//! `p_t = (1 - ℓ)(a + (1 - a)·P p_{t-1})` and `h_t = ℓt + (1 - ℓ)(1 + (1 - a)·P h_{t-1})`, with `p = 1`
//! and `h = 0` at an existing target. From zeros this is the paper's dynamic program; from estimates,
//! its refinement.

use super::Model;
use super::links::Links;
use crate::engine::{Direction, Piece, Sweeper};
use crate::error::Result;
use crate::problem::Score;
use crate::resources::Column;

/// A node's probability of reaching the target, and its hitting time.
pub(crate) type Reach = [f64; 2];

impl Model {
    /// Lengthens walks by `exact_steps` steps to their full length. `from` describes the shorter
    /// walks, unless they have no steps.
    pub(crate) fn reach(
        &self,
        links: Links<'_>,
        from: Option<&Column<Reach>>,
        exact_steps: usize,
    ) -> Result<Column<Reach>> {
        let stage = self.resources.stage("scoring each node", Some(exact_steps as u64));
        let arrive = |piece: &Piece<'_>, values: &mut [Reach]| {
            if let Some(at) = self.instance.target_in(&piece.nodes) {
                values[at] = [1.0, 0.0];
            }
            Ok(())
        };
        let begin = |piece: &Piece<'_>, values: &mut [Reach]| {
            if let Some(from) = from {
                from.read(piece.nodes.start, values)?;
            }
            arrive(piece, values)
        };
        let mut sweeper = Sweeper::start(&self.store, &self.resources, Direction::Backward, begin)?;
        let stays = self.rule.stays();
        for length in (self.steps() - exact_steps + 1..=self.steps()).map(|length| length as f64) {
            sweeper.step(|piece: &Piece<'_>, values: &mut [Reach]| {
                self.rule.end_at_dead_ends(piece, values, [0.0, length - 1.0]);
                links.each_coin(self, piece, |at, coin| {
                    let [probability, time] = values[at];
                    values[at] = [coin.wins + coin.misses * probability, coin.misses * time];
                })?;
                for [probability, time] in values.iter_mut() {
                    *probability *= stays;
                    *time = (1.0 - stays) * length + stays * (1.0 + *time);
                }
                arrive(piece, values)
            })?;
            stage.advance(1);
        }
        Ok(sweeper.into_vector())
    }

    /// The means over where walks start.
    pub(crate) fn mean_reach(&self, reach: &Column<Reach>) -> Result<Score> {
        let steps = self.steps() as f64;
        let mut ap = 0.0;
        let mut saved = 0.0;
        let mut buffer = Vec::new();
        reach.scan(|first, values| {
            let chances = self.instance.start_chances(first..first + values.len(), &mut buffer)?;
            for (chance, [probability, time]) in chances.iter().zip(values) {
                ap += chance * probability;
                saved += chance * (steps - time);
            }
            Ok(())
        })?;
        Ok(Score { ap: ap.min(1.0), ht: steps - saved, arrivals: Vec::new() })
    }
}
