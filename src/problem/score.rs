//! Exact scores, by a forward pass.
//!
//! `u_0` is the start distribution and `u_{t+1} = u_t Q`, where `Q` is the transition matrix less
//! what the links take: at each visit, a link from `s` absorbs a walk with chance `a_s`. The
//! absorbed mass is added up directly, since `1 - alive` would lose digits.

use std::sync::{Mutex, PoisonError};

use super::exact_sum::ExactSum;
use super::instance::Instance;
use super::links::Links;
use super::onward::Onward;
use super::spec::Score;
use crate::engine::{Direction, Piece, Sweeper, link_chance, pass_chance, piece_len};
use crate::error::Result;
use crate::resources::{Column, Journal, StepKey, recall};
use crate::store::Node;

/// The sets that share one scan of the graph.
pub(crate) const LANES: usize = 4;

impl Score {
    pub(crate) fn from_arrivals(arrivals: Vec<f64>) -> Self {
        let steps = arrivals.len() as f64;
        let saved: f64 =
            arrivals.iter().enumerate().map(|(hop, arrived)| arrived * (steps - 1.0 - hop as f64)).sum();
        Self { ap: arrivals.iter().sum::<f64>().min(1.0), ht: steps - saved, arrivals }
    }
}

impl Instance {
    pub(crate) fn score(&self, links: Links<'_>) -> Result<Score> {
        if links.absorb_nothing(self) {
            return Ok(Score::from_arrivals(vec![0.0; self.steps]));
        }
        let [score] = self.forward("scoring", [links], self.steps, |_, _, _| Ok(()))?;
        Ok(score)
    }

    /// The [`value`](Self::value) of each set, several to a scan.
    pub(crate) fn values(&self, sets: &[Links<'_>]) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(sets.len());
        for some in sets.chunks(LANES) {
            if let [links] = some {
                values.push(self.value(&self.score(*links)?));
                continue;
            }
            let lanes: [_; LANES] = std::array::from_fn(|lane| some[lane.min(some.len() - 1)]);
            let scores = self.forward("scoring", lanes, self.steps, |_, _, _| Ok(()))?;
            values.extend(scores[..some.len()].iter().map(|score| self.value(score)));
        }
        Ok(values)
    }

    /// The value of `links` together with each of `nodes`, none of which is among them.
    pub(crate) fn values_with(&self, links: Links<'_>, nodes: &[Node]) -> Result<Vec<f64>> {
        let _lease = self.resources.lease(LANES * size_of_val(links.picks), "the list of picks")?;
        let mut values = Vec::with_capacity(nodes.len());
        for some in nodes.chunks(LANES) {
            let with = |&node: &Node| {
                let (lower, higher) = links.picks.split_at(links.picks.partition_point(|&pick| pick < node));
                [lower, &[node], higher].concat()
            };
            let sets: Vec<Vec<Node>> = some.iter().map(with).collect();
            values
                .extend(self.values(&sets.iter().map(|picks| Links { picks, ..links }).collect::<Vec<_>>())?);
        }
        Ok(values)
    }

    /// [`values_with`](Self::values_with), as a step of a job.
    pub(crate) fn recall_values_with(
        &self,
        picks: &[Node],
        nodes: &[Node],
        journal: &mut dyn Journal,
    ) -> Result<Vec<f64>> {
        let key = StepKey::new("values").with(picks).with(nodes);
        recall(journal, key, || self.values_with(Links::picked(picks), nodes))
    }

    /// Scores `links`, and splits their gain over the kept ones by the link that takes each walk.
    /// A link is not credited with what its walks would have been worth anyway.
    pub(crate) fn score_with_shares(&self, links: Links<'_>) -> Result<(Score, Column<f64>)> {
        let mut shares = Column::<f64>::new(&self.resources, self.store.nodes())?;
        let onward = Onward::new(self, Links::default())?;
        let writer = shares.writer(0..self.store.nodes(), piece_len(&self.store));
        let [score] = self.forward("scoring", [links], self.steps, |step, piece, mass| {
            let mut linked = Vec::new();
            links.each(self, &piece.nodes, |at| linked.push(at as u32))?;
            if linked.is_empty() {
                return Ok(());
            }
            let (mut sums, mut spare) = (vec![0.0; mass.len()], Vec::new());
            writer.read(piece.nodes.start, &mut sums)?;
            let worth = onward.view(self, step, &piece.nodes, &mut spare)?;
            for at in linked.into_iter().map(|at| at as usize) {
                let chance = link_chance(self.link_weight, piece.out_weights.of(piece.nodes.start + at));
                sums[at] += chance * mass[at][0] * f64::from(worth[at]) * self.scale;
            }
            writer.write(piece.nodes.start, &sums)
        })?;
        drop(writer);
        Ok((score, shares))
    }

    /// The mass that stands at each node at time `step`, before that visit's coins.
    pub(crate) fn mass_at(&self, links: Links<'_>, step: usize) -> Result<Column<f64>> {
        let mut column = Column::new(&self.resources, self.store.nodes())?;
        let writer = column.writer(0..self.store.nodes(), piece_len(&self.store));
        self.forward("refining", [links], step + 1, |now, piece, mass| {
            if now == step { writer.write(piece.nodes.start, mass.as_flattened()) } else { Ok(()) }
        })?;
        drop(writer);
        Ok(column)
    }

    /// Follows walks of `steps` steps under each set. `observe` sees the mass at every time before
    /// the last, ahead of that time's coins.
    pub(super) fn forward<const L: usize>(
        &self,
        name: &'static str,
        sets: [Links<'_>; L],
        steps: usize,
        observe: impl Fn(usize, &Piece<'_>, &[[f64; L]]) -> Result<()> + Sync,
    ) -> Result<[Score; L]> {
        // Only an existing target needs the last move.
        let sweeps = steps - usize::from(self.target.is_none());
        let stage = self.resources.stage(name, Some(sweeps as u64));
        let mut arrivals: [_; L] = std::array::from_fn(|_| vec![0.0; steps]);
        let mut sweeper = None::<Sweeper<'_, L>>;
        for step in 0..=sweeps {
            let tally = Mutex::new(([0.0; L], [ExactSum::ZERO; L]));
            let tally_up = || tally.lock().unwrap_or_else(PoisonError::into_inner);
            let settle = |piece: &Piece<'_>, mass: &mut [[f64; L]]| {
                if step == 0 {
                    let mut spare = Vec::new();
                    let chances = self.start_chances(piece.nodes.clone(), &mut spare)?;
                    mass.iter_mut().zip(chances).for_each(|(mass, &chance)| *mass = [chance; L]);
                }
                if let Some(at) = self.target_in(&piece.nodes) {
                    tally_up().0 = std::mem::replace(&mut mass[at], [0.0; L]);
                }
                if step == steps {
                    return Ok(());
                }
                observe(step, piece, mass)?;
                for (lane, links) in sets.iter().enumerate() {
                    let mut taken = None;
                    links.each(self, &piece.nodes, |at| {
                        let (mass, out) = (&mut mass[at][lane], piece.out_weights.of(piece.nodes.start + at));
                        taken.get_or_insert(ExactSum::ZERO).add(*mass * link_chance(self.link_weight, out));
                        *mass *= pass_chance(self.link_weight, out);
                    })?;
                    taken.iter().for_each(|taken| tally_up().1[lane].merge(taken));
                }
                Ok(())
            };
            match &mut sweeper {
                None => {
                    sweeper = Some(Sweeper::start(&self.store, &self.resources, Direction::Forward, settle)?)
                }
                Some(sweeper) => sweeper.step(settle).map(|()| stage.advance(1))?,
            }
            let (walked_in, taken) = &*tally_up();
            for (lane, arrivals) in arrivals.iter_mut().enumerate() {
                if step > 0 {
                    arrivals[step - 1] += walked_in[lane];
                }
                if step < steps {
                    arrivals[step] += taken[lane].value();
                }
            }
        }
        Ok(arrivals.map(Score::from_arrivals))
    }
}
