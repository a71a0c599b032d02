//! What the bounds under one set of links say, in a size that does not grow with the graph.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use super::Model;
use super::bounds::Bounds;
use super::knapsack::{Item, knapsack};
use super::known_gains::KnownGains;
use super::links::Links;
use super::top_k::TopK;
use crate::error::Result;
use crate::problem::{Role, Score};
use crate::resources::{Journal, Lease, MIB, StepKey, memoized};
use crate::store::Node;

/// The nodes kept as rivals to the whole greedy set, when costs differ.
const HEAVIEST: usize = 64;
/// A band holds the ratios that agree in their exponent and first six binary digits.
const BAND_SHIFT: u32 = 46;

/// A node that may be picked.
#[derive(Debug, Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct Candidate {
    pub node: Node,
    pub degree: u32,
    pub cost: f64,
    /// The chance that its link takes a walk.
    pub chance: f64,
    /// Its link gains no more than this.
    pub bound: f64,
}

impl Candidate {
    pub(crate) fn ratio(&self) -> f64 {
        self.bound / self.cost
    }
}

/// Candidates of about the same bound for their cost.
#[derive(Debug, Clone, Copy, Pod, Zeroable, Serialize, Deserialize)]
#[repr(C)]
pub(crate) struct Band {
    /// The highest among them.
    pub ratio: f64,
    pub cost: f64,
    pub count: f64,
}

/// What to survey.
#[derive(Clone, Copy)]
pub(crate) struct SurveyScope<'a> {
    /// The links that are there already, ascending.
    pub picks: &'a [Node],
    /// Dearer nodes are left out.
    pub affordable: f64,
    pub shortlist_len: usize,
    pub known: &'a KnownGains,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Survey {
    /// The exact score of the links.
    pub score: Score,
    /// The candidates with the highest bounds for their cost, best first.
    pub shortlist: Vec<Candidate>,
    /// The other candidates, best first. The first band may count some of the shortlist too.
    pub bands: Vec<Band>,
    /// The candidates with the highest bounds, whatever they cost.
    pub heaviest: Vec<Candidate>,
    /// The chance of being back after two steps, as the mean over all nodes.
    pub mean_returns: f64,
    #[serde(skip)]
    lease: Option<Lease>,
}

impl Survey {
    pub(crate) fn take(model: &Model, scope: SurveyScope<'_>, journal: &mut dyn Journal) -> Result<Self> {
        // Without costs, jobs that differ only in their budget can share a survey.
        let affordable = if model.instance.costs.is_some() { scope.affordable } else { 1.0 };
        let settings = [scope.shortlist_len as u64, scope.known.key().0];
        let key = StepKey::new("survey").with(scope.picks).with(&[affordable]).with(&settings);
        let mut survey: Self = memoized(journal, key, || Self::compute(model, scope))?;
        let bytes = size_of_val(&survey.shortlist[..]) + size_of_val(&survey.bands[..]);
        survey.lease = Some(model.resources.lease(bytes, "the shortlist")?);
        Ok(survey)
    }

    /// Stands for all that the survey found, in the keys of the steps that build on it.
    pub(crate) fn key(&self) -> StepKey {
        StepKey::new("surveyed").with(&self.score.arrivals).with(&self.shortlist).with(&self.bands)
    }

    /// No candidate beyond the shortlist has a higher bound for its cost.
    pub(crate) fn outside(&self) -> f64 {
        self.bands.first().map_or(0.0, |band| band.ratio)
    }

    /// All candidates at their bounds, best first, without the shortlisted ones that `skip` names.
    pub(crate) fn items(&self, skip: impl Fn(Node) -> bool) -> impl Iterator<Item = Item> {
        let listed = self.shortlist.iter().filter(move |candidate| !skip(candidate.node));
        let listed = listed.map(|candidate| Item { ratio: candidate.ratio(), cost: candidate.cost });
        listed.chain(self.bands.iter().map(|band| Item { ratio: band.ratio, cost: band.cost }))
    }

    /// Gain is submodular, so no candidates within `budget` add more to the links than this.
    pub(crate) fn best_within(&self, budget: f64) -> f64 {
        knapsack(self.items(|_| false), budget)
    }

    /// About how many links with a positive bound `budget` buys, in the order of their bounds.
    pub(crate) fn links_within(&self, mut budget: f64) -> usize {
        let singly =
            self.shortlist.iter().map(|best| Band { ratio: best.ratio(), cost: best.cost, count: 1.0 });
        let mut count = 0.0;
        for band in singly.chain(self.bands.iter().copied()).take_while(|band| band.ratio > 0.0) {
            count += band.count * (budget / band.cost).clamp(0.0, 1.0);
            budget -= band.cost;
        }
        count as usize
    }

    fn compute(model: &Model, scope: SurveyScope<'_>) -> Result<Self> {
        let instance = &model.instance;
        let links = Links::picked(scope.picks);
        let bounds = Bounds::new(model, links)?;
        let len = scope.shortlist_len.min(instance.candidates as usize);
        let _lease = model.resources.lease(TopK::<Candidate>::bytes(len) + MIB, "the shortlist")?;
        let mut best = TopK::new(len);
        let mut heaviest = TopK::new(HEAVIEST);
        // Few of these are ever touched, so few of their pages become resident.
        let mut bands: Vec<Band> = bytemuck::zeroed_vec(1 << (63 - BAND_SHIFT));
        let mut roles = Vec::new();
        let mut costs = Vec::new();
        let mut known = Vec::new();
        let mut returns = 0.0;
        bounds.scan(|piece| {
            returns += piece.returns;
            links.open_roles(instance, &piece.nodes, &mut roles)?;
            let costs = instance.costs_of(piece.nodes.clone(), &mut costs)?;
            let known = scope.known.view(piece.nodes.clone(), &mut known)?;
            for (at, (&role, &cost)) in roles.iter().zip(costs).enumerate() {
                if role & Role::CANDIDATE == 0 || cost > scope.affordable {
                    continue;
                }
                let bound = known.map_or(piece.bounds[at], |known| piece.bounds[at].min(known[at])).abs();
                let node = Node((piece.nodes.start + at) as u32);
                let candidate =
                    || Candidate { node, degree: piece.degrees[at], cost, chance: piece.chances[at], bound };
                let ratio = bound / cost;
                best.offer(ratio, candidate);
                heaviest.offer(bound, candidate);
                let band = &mut bands[band_of(ratio)];
                *band =
                    Band { ratio: ratio.max(band.ratio), cost: band.cost + cost, count: band.count + 1.0 };
            }
            Ok(())
        })?;
        let (shortlist, outside) = best.finish();
        let beyond = outside.map_or(Vec::new(), |outside| {
            let filled = bands[..=band_of(outside)].iter().rev().filter(|band| band.count > 0.0);
            filled.map(|band| Band { ratio: band.ratio.min(outside), ..*band }).collect()
        });
        Ok(Self {
            score: bounds.score,
            shortlist,
            bands: beyond,
            heaviest: heaviest.finish().0,
            mean_returns: returns / model.store.nodes() as f64,
            lease: None,
        })
    }
}

fn band_of(ratio: f64) -> usize {
    (ratio.to_bits() >> BAND_SHIFT) as usize
}
