//! A proof that no set within the budget gains much more than the picks.
//!
//! Gain is submodular, so for any set `S'` the optimum is at most `gain(S')` plus the best bounds
//! given `S'` that the budget buys. The empty set is best when little mass is absorbed, and half or
//! all of the picks when much is. A weighted mean of these inequalities holds too, and is often
//! lower than any of them, because the nodes that look best differ from one set to the next.

use super::instance::Instance;
use super::knapsack::{Band, knapsack};
use super::links::Links;
use super::score::LANES;
use super::spec::Score;
use super::survey::{Question, Returns, Survey};
use crate::error::Result;
use crate::resources::Journal;
use crate::store::Node;

/// Certified shares that end the search, on graphs where a pass is quick and where it is not.
const GOOD_WHEN_QUICK: f64 = 0.98;
const GOOD: f64 = 0.9;
const QUICK_PASS_EDGES: u64 = 50_000_000;
/// Below this share, the top bounds allow for longer returns; and below this, they are made exact.
const FAIR: f64 = 0.88;
const POOR: f64 = 0.81;
/// The edges that those exact evaluations may scan in all, and the most there may be.
const TIGHTENING_EDGES: u64 = 20_000_000_000;
const MOST_EVALUATIONS: u64 = 2048;
/// The weights of a mean are multiples of one over this.
const WEIGHT_STEPS: usize = 8;
/// The sets: none, half and all of the picks.
const SETS: usize = 3;

pub(crate) struct Certificate<'a> {
    instance: &'a Instance,
    budget: f64,
    /// The value without any pick.
    base: f64,
    witnesses: Vec<Witness>,
}

/// A set, ascending, and the bounds under it.
struct Witness {
    given: Vec<Node>,
    survey: Survey,
}

/// A node's bounds under each witness.
struct Row {
    cost: f64,
    bounds: [f64; SETS],
}

impl<'a> Certificate<'a> {
    /// Starts from a survey of the kept links alone.
    pub(crate) fn new(instance: &'a Instance, budget: f64, survey: Survey) -> Self {
        let base = instance.value(&survey.score);
        Self { instance, budget, base, witnesses: vec![Witness { given: Vec::new(), survey }] }
    }

    /// Starts from a survey of its own.
    pub(crate) fn from_scratch(
        instance: &'a Instance,
        budget: f64,
        journal: &mut dyn Journal,
    ) -> Result<Self> {
        Ok(Self::new(
            instance,
            budget,
            Witness::new(instance, &[], budget, Returns::TwoSteps, journal)?.survey,
        ))
    }

    /// The exact score without any pick.
    pub(crate) fn before(&self) -> &Score {
        &self.witnesses[0].survey.score
    }

    /// The bound on the gain within `budget`, which may be lower than the certificate's own.
    pub(crate) fn bound_within(&self, budget: f64) -> Result<f64> {
        let everything = self.instance.worth(0) - self.base;
        let singly =
            self.witnesses.iter().map(|witness| self.bound_from(witness, budget)).fold(everything, f64::min);
        Ok(if self.witnesses.len() > 1 { singly.min(self.lowest_mean(budget)?) } else { singly })
    }

    /// Lowers the bound until `picks`, which gain `gain`, look good or the means run out.
    pub(crate) fn improve(&mut self, picks: &[Node], gain: f64, journal: &mut dyn Journal) -> Result<()> {
        let good = if self.pass_edges() <= QUICK_PASS_EDGES { GOOD_WHEN_QUICK } else { GOOD };
        let mut counts = vec![0, picks.len() / 2, picks.len()];
        counts.dedup();
        for (returns, enough) in [(Returns::TwoSteps, good), (Returns::Nearby, FAIR)] {
            for (set, &count) in counts.iter().enumerate() {
                if gain >= enough * self.bound_within(self.budget)? {
                    return Ok(());
                }
                // Its bounds are no higher than those of the witness that it replaces.
                let witness = Witness::new(self.instance, &picks[..count], self.budget, returns, journal)?;
                self.witnesses.splice(set..self.witnesses.len().min(set + 1), [witness]);
            }
        }
        self.tighten(gain, journal)
    }

    fn gain_of(&self, witness: &Witness) -> f64 {
        self.instance.value(&witness.survey.score) - self.base
    }

    fn bound_from(&self, witness: &Witness, budget: f64) -> f64 {
        self.gain_of(witness) + witness.survey.best_within(budget)
    }

    fn pass_edges(&self) -> u64 {
        self.instance.store.in_edges().len() * self.instance.steps as u64
    }

    fn lowest_mean(&self, budget: f64) -> Result<f64> {
        // Nodes far down a shortlist are bounded nearly as well by the first one left out.
        let listed = |survey: &Survey| survey.entries.len().min(8 * picks_within(budget, survey) + 256);
        let (mut nodes, mut outside, mut gains) = (Vec::new(), [0.0; SETS], [0.0; SETS]);
        let most = self.witnesses.iter().map(|witness| listed(&witness.survey)).sum::<usize>();
        let _lease = self.instance.resources.lease(most * 96, "the certificate")?;
        for (set, witness) in self.witnesses.iter().enumerate() {
            let (ahead, behind) = witness.survey.entries.split_at(listed(&witness.survey));
            nodes.extend(ahead.iter().map(|entry| (entry.node, set as u32, entry.cost, entry.bound)));
            outside[set] = behind.first().map_or(0.0, |entry| entry.ratio()).max(witness.survey.outside);
            gains[set] = self.gain_of(witness);
        }
        nodes.sort_unstable_by_key(|listing| listing.0);
        let row = |listings: &[(Node, u32, f64, f64)]| {
            let (node, _, cost, _) = listings[0];
            let is_given = |set: usize| {
                self.witnesses.get(set).is_some_and(|witness| witness.given.binary_search(&node).is_ok())
            };
            let mut bounds = std::array::from_fn(|set| if is_given(set) { 0.0 } else { outside[set] * cost });
            listings.iter().for_each(|&(_, set, _, bound)| bounds[set as usize] = bound);
            Row { cost, bounds }
        };
        let rows: Vec<Row> = nodes.chunk_by(|a, b| a.0 == b.0).map(row).collect();

        let mut lowest = f64::INFINITY;
        for [half, all] in
            (0..=WEIGHT_STEPS).flat_map(|half| (0..=WEIGHT_STEPS - half).map(move |all| [half, all]))
        {
            if all > 0 && self.witnesses.len() < SETS {
                continue;
            }
            self.instance.resources.check_cancelled()?;
            let weights =
                [WEIGHT_STEPS - half - all, half, all].map(|weight| weight as f64 / WEIGHT_STEPS as f64);
            let mean = |values: [f64; SETS]| {
                values.iter().zip(weights).map(|(value, weight)| value * weight).sum::<f64>()
            };
            let mut bands: Vec<Band> =
                rows.iter().map(|row| Band::of_one(mean(row.bounds), row.cost)).collect();
            bands.push(Band::endless(mean(outside)));
            bands.sort_by(|a, b| b.best_ratio.total_cmp(&a.best_ratio));
            lowest = lowest.min(mean(gains) + knapsack(bands.into_iter(), budget));
        }
        Ok(lowest)
    }

    /// Bounds are loose where walks return often, as long ones do in small components.
    fn tighten(&mut self, gain: f64, journal: &mut dyn Journal) -> Result<()> {
        let (instance, budget) = (self.instance, self.budget);
        let evaluations = (TIGHTENING_EDGES / self.pass_edges()).min(MOST_EVALUATIONS) as usize;
        if picks_within(budget, &self.witnesses[0].survey) > 2 * evaluations {
            return Ok(());
        }
        // The witnesses take turns, since any of them may turn out to be the best.
        let mut exact: Vec<Vec<Node>> = vec![Vec::new(); self.witnesses.len()];
        while exact.iter().map(Vec::len).sum::<usize>() < evaluations
            && gain < POOR * self.bound_within(budget)?
        {
            let mut is_tight = true;
            for (witness, exact) in self.witnesses.iter_mut().zip(&mut exact) {
                is_tight &= !witness.evaluate_next(instance, budget, exact, journal)?;
            }
            if is_tight {
                break;
            }
        }
        Ok(())
    }
}

impl Witness {
    fn new(
        instance: &Instance,
        given: &[Node],
        budget: f64,
        returns: Returns,
        journal: &mut dyn Journal,
    ) -> Result<Self> {
        let mut given = given.to_vec();
        given.sort_unstable();
        let (links, size) = (Links::picked(&given), Survey::longest(instance.steps));
        let question = Question { links, affordable: budget, returns, size, profiles: false, known: None };
        Ok(Self { survey: Survey::take(instance, question, journal)?, given })
    }

    /// Makes exact the best bounds that are not yet. Returns false if the knapsack takes none such.
    fn evaluate_next(
        &mut self,
        instance: &Instance,
        budget: f64,
        exact: &mut Vec<Node>,
        journal: &mut dyn Journal,
    ) -> Result<bool> {
        let counted = picks_within(budget, &self.survey);
        let Survey { entries, outside, score, .. } = &mut self.survey;
        let open: Vec<usize> =
            (0..entries.len()).filter(|&at| !exact.contains(&entries[at].node)).take(2 * LANES).collect();
        if open.first().is_none_or(|&first| first >= counted || entries[first].ratio() < *outside) {
            return Ok(false);
        }
        let nodes: Vec<Node> = open.iter().map(|&at| entries[at].node).collect();
        for (at, value) in open.into_iter().zip(instance.recall_values_with(&self.given, &nodes, journal)?) {
            entries[at].bound = (value - instance.value(score)).clamp(0.0, entries[at].bound);
        }
        self.survey.sort();
        exact.extend(nodes);
        Ok(true)
    }
}

/// The entries that the knapsack takes, whole or in part.
fn picks_within(budget: f64, survey: &Survey) -> usize {
    let spent_before =
        survey.entries.iter().scan(0.0, |spent, entry| Some(std::mem::replace(spent, *spent + entry.cost)));
    spent_before.take_while(|&spent| spent < budget).count()
}
