//! Each node's probability and hitting time, by a backward pass.
//!
//! `p_t = a + (1 - a)·P p_{t-1}` and `h_t = 1 + (1 - a)·P h_{t-1}`, with `p = 1` and `h = 0` at an
//! existing target. From zeros this is the paper's dynamic program; from estimates, its refinement.

use super::instance::Instance;
use super::links::Links;
use super::spec::Score;
use crate::engine::{Direction, Piece, Sweeper, link_chance, pass_chance};
use crate::error::Result;
use crate::resources::Column;

/// A node's probability of reaching the target, and its hitting time.
pub(crate) type Reach = [f64; 2];

impl Instance {
    /// Lengthens by `steps` exact steps the walks that `from` describes, or walks of no steps.
    pub(crate) fn reach(
        &self,
        links: Links<'_>,
        from: Option<&Column<Reach>>,
        steps: usize,
    ) -> Result<Column<Reach>> {
        let stage = self.resources.stage("scoring each node", Some(steps as u64));
        let arrive = |piece: &Piece<'_>, values: &mut [Reach]| {
            self.target_in(&piece.nodes).into_iter().for_each(|at| values[at] = [1.0, 0.0]);
        };
        let begin = |piece: &Piece<'_>, values: &mut [Reach]| {
            from.iter()
                .try_for_each(|from| from.read(piece.nodes.start, values))
                .map(|()| arrive(piece, values))
        };
        let mut sweeper = Sweeper::start(&self.store, &self.resources, Direction::Backward, begin)?;
        for _ in 0..steps {
            sweeper.step(|piece: &Piece<'_>, values: &mut [Reach]| {
                links.each(self, &piece.nodes, |at| {
                    let out = piece.out_weights.of(piece.nodes.start + at);
                    values[at] = values[at].map(|value| value * pass_chance(self.link_weight, out));
                    values[at][0] += link_chance(self.link_weight, out);
                })?;
                values.iter_mut().for_each(|[_, time]| *time += 1.0);
                arrive(piece, values);
                Ok(())
            })?;
            stage.advance(1);
        }
        Ok(sweeper.into_vector())
    }

    /// The means over where walks start.
    pub(crate) fn mean_reach(&self, reach: &Column<Reach>) -> Result<Score> {
        let (mut ap, mut saved, mut spare) = (0.0, 0.0, Vec::new());
        reach.scan(|first, values| {
            let chances = self.start_chances(first..first + values.len(), &mut spare)?;
            for (chance, [probability, time]) in chances.iter().zip(values) {
                ap += chance * probability;
                saved += chance * (self.steps as f64 - time);
            }
            Ok(())
        })?;
        Ok(Score { ap: ap.min(1.0), ht: self.steps as f64 - saved, arrivals: Vec::new() })
    }
}
