//! Exact scores of sets of links, and each link's share of them.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::Model;
use super::backward::BackwardPass;
use super::forward::ForwardPass;
use super::links::Links;
use crate::engine::{Sweeper, piece_len};
use crate::error::Result;
use crate::problem::Score;
use crate::resources::{Column, Journal, StepKey, memoized};
use crate::store::{Node, OutWeights};

/// The most sets that share one scan of the graph.
pub(crate) const LANES: usize = 4;
/// Nodes in one block of this many have their out-weights loaded together.
const NEARBY_NODES: usize = 1 << 12;

/// The score of some picks.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Scored {
    pub score: Score,
    /// The visits that one walk pays to each pick, in node order.
    pub visits: Vec<f64>,
}

/// One link's share of a score.
#[derive(Clone, Copy, Default, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct Credit {
    /// The gain of the walks that it takes, less what they would have been worth without it.
    pub gain: f64,
    pub visits: f64,
}

impl Model {
    pub(crate) fn score(&self, links: Links<'_>) -> Result<Score> {
        if links.absorb_nothing(&self.instance) {
            return Ok(Score::from_arrivals(vec![0.0; self.steps()]));
        }
        let [score] = ForwardPass::new(self, "scoring", [links]).finish()?;
        Ok(score)
    }

    /// Scores `picks`, which ascend, as a step of a job.
    pub(crate) fn score_picks(&self, picks: &[Node], journal: &mut dyn Journal) -> Result<Scored> {
        memoized(journal, StepKey::new("scored picks").with(picks), || {
            let _lease = self.resources.lease(2 * size_of::<f64>() * picks.len(), "the list of picks")?;
            let mut visits = vec![0.0; picks.len()];
            let mut pass = ForwardPass::new(self, "scoring", [Links::picked(picks)]);
            for time in 0..self.steps() {
                let mass = pass.advance_at(picks)?;
                self.add_visits(time, &mass, &mut visits);
            }
            let [score] = pass.finish()?;
            Ok(Scored { score, visits })
        })
    }

    /// Adds the visits that `mass`, which counts the walks that have left too, pays at `time`.
    pub(crate) fn add_visits(&self, time: usize, mass: &[f64], visits: &mut [f64]) {
        let presence = self.rule.presence(time);
        visits.iter_mut().zip(mass).for_each(|(visits, mass)| *visits += presence * mass);
    }

    /// Scores `links`, and splits their gain over the kept ones by the link that takes each walk.
    pub(crate) fn score_with_credits(&self, links: Links<'_>) -> Result<(Score, Column<Credit>)> {
        let mut credits = Column::<Credit>::new(&self.resources, self.store.nodes())?;
        let missed = BackwardPass::new(self, Links::default())?;
        let writer = credits.writer(0..self.store.nodes(), piece_len(&self.store));
        let mut pass = ForwardPass::new(self, "scoring", [links]);
        for time in 0..self.steps() {
            let presence = self.rule.presence(time);
            pass.advance(|piece, mass| {
                let mut linked = Vec::new();
                links.each_coin(self, piece, |at, coin| linked.push((at, coin.wins)))?;
                let offsets = || linked.iter().map(|&(at, _)| at);
                let (Some(first), Some(last)) = (offsets().min(), offsets().max()) else { return Ok(()) };
                let nodes = piece.nodes.start + first..piece.nodes.start + last + 1;
                let mut sums = vec![Credit::default(); nodes.len()];
                let mut buffer = Vec::new();
                writer.read(nodes.start, &mut sums)?;
                let worth = missed.view(self, time, &nodes, &mut buffer)?;
                for (at, chance) in linked {
                    let [mass] = mass[at];
                    let credit = &mut sums[at - first];
                    credit.gain += chance * mass * f64::from(worth[at - first]);
                    credit.visits += presence * mass;
                }
                writer.write(nodes.start, &sums)
            })?;
        }
        let [score] = pass.finish()?;
        drop(writer);
        Ok((score, credits))
    }

    /// The sets that should share a scan, in the memory that is spare now: as many as move the
    /// fewest bytes for each. Lanes that spill cost more than the scans that they save.
    pub(crate) fn lanes(&self) -> usize {
        let Self { store, resources, .. } = self;
        let traffic = [
            (LANES, Sweeper::<LANES>::traffic(store, resources)),
            (2, Sweeper::<2>::traffic(store, resources)),
            (1, Sweeper::<1>::traffic(store, resources)),
        ];
        traffic.into_iter().min_by_key(|&(lanes, bytes)| bytes / lanes as u64).map_or(1, |best| best.0)
    }

    /// The objective under each set, several to a scan.
    pub(crate) fn values(&self, sets: &[Links<'_>]) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(sets.len());
        for some in sets.chunks(self.lanes()) {
            let scores = match some.len() {
                1 => self.scores::<1>(some)?,
                2 => self.scores::<2>(some)?,
                _ => self.scores::<LANES>(some)?,
            };
            values.extend(scores[..some.len()].iter().map(|score| self.rule.value(score)));
        }
        Ok(values)
    }

    /// The objective under `links` together with each of `nodes`, none of which is among them.
    pub(crate) fn values_with(
        &self,
        links: Links<'_>,
        nodes: &[Node],
        journal: &mut dyn Journal,
    ) -> Result<Vec<f64>> {
        let _lease = self.resources.lease(LANES * size_of_val(links.picks), "the list of picks")?;
        let mut values = Vec::with_capacity(nodes.len());
        for some in nodes.chunks(LANES) {
            let key = StepKey::new("values with").with(links.picks).with(some);
            values.extend(memoized(journal, key, || {
                let sets: Vec<Vec<Node>> = some.iter().map(|&node| links.picks_and(&[node])).collect();
                self.values(&sets.iter().map(|picks| Links { picks, ..links }).collect::<Vec<_>>())
            })?);
        }
        Ok(values)
    }

    /// Shows the out-degree of each of `nodes`, which ascend, and the chance that its link takes a walk.
    pub(crate) fn each_chance(&self, nodes: &[Node], mut visit: impl FnMut(Node, u32, f64)) -> Result<()> {
        for nearby in nodes.chunk_by(|a, b| a.index() / NEARBY_NODES == b.index() / NEARBY_NODES) {
            let range = nearby[0].index()..nearby[nearby.len() - 1].index() + 1;
            let out_weights = OutWeights::load(&self.store, &self.resources, &range)?;
            for (&node, relevance) in nearby.iter().zip(self.rule.relevance_of(nearby)?) {
                let degree = out_weights.degrees(&range)[node.index() - range.start];
                visit(node, degree, self.rule.coin(out_weights.of(node.index()), relevance).wins);
            }
        }
        Ok(())
    }

    /// Lanes that are left over repeat the last set.
    fn scores<const L: usize>(&self, sets: &[Links<'_>]) -> Result<Vec<Score>> {
        let lanes: [_; L] = std::array::from_fn(|lane| sets[lane.min(sets.len() - 1)]);
        Ok(ForwardPass::new(self, "scoring", lanes).finish()?.into())
    }
}
