//! What the bounds under one set of links say, in a size that does not grow with the graph.

use bytemuck::{Pod, Zeroable};

use super::bounds::Bounds;
use super::instance::{Instance, Role};
use super::knapsack::{Band, knapsack};
use super::leaders::Leaders;
use super::links::Links;
use super::local::local_bound;
use super::spec::Score;
use crate::engine::{OutWeights, link_chance};
use crate::error::Result;
use crate::resources::{Column, Fields, Journal, Lease, MIB, Record, StepKey, recall};
use crate::store::Node;

/// The nodes kept as rivals to the whole greedy set, when costs differ.
const HEAVIEST: usize = 64;
/// A band holds the ratios that agree in their exponent and first six binary digits.
const BAND_SHIFT: u32 = 46;
const RECOUNT_EVERY: usize = 64;

/// A candidate. Gains are in the units of [`Instance::value`].
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Entry {
    pub node: Node,
    pub degree: u32,
    pub cost: f64,
    /// The chance that its link takes a walk.
    pub chance: f64,
    /// Its link gains no more than this.
    pub bound: f64,
}

impl Entry {
    pub(crate) fn ratio(&self) -> f64 {
        self.bound / self.cost
    }
}

/// Which returns of a walk to a node its bound allows for. Each costs more than the one before.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Returns {
    OneStep,
    TwoSteps,
    /// Also longer ones within a neighbourhood, for the nodes that the budget would buy.
    Nearby,
}

/// What to survey.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub links: Links<'a>,
    /// Dearer nodes are left out.
    pub affordable: f64,
    pub returns: Returns,
    /// The length of the shortlist.
    pub size: usize,
    /// Whether to gather [`Survey::visits`] and [`Survey::onward`].
    pub profiles: bool,
    pub known: Option<&'a KnownGains>,
}

/// Exact gains under fewer links, which are bounds too.
pub(crate) struct KnownGains {
    /// Negated, so that +0 can stand for unknown.
    negated: Column<f64>,
    /// Stands for all that was learnt, since a survey's result depends on it.
    key: StepKey,
}

impl KnownGains {
    pub(crate) fn new(instance: &Instance) -> Result<Self> {
        Ok(Self {
            negated: Column::new(&instance.resources, instance.store.nodes())?,
            key: StepKey::new("known"),
        })
    }

    /// Whether the bound of `entry` is a known gain, which carries no allowance for rounding.
    pub(crate) fn bounds(&self, entry: &Entry) -> Result<bool> {
        Ok(self.negated.get(entry.node.index())? == -entry.bound)
    }

    pub(crate) fn learn(&mut self, node: Node, gain: f64) -> Result<()> {
        self.key = self.key.with(&[node]).with(&[gain]);
        self.negated.write(node.index(), &[-gain.abs()])
    }
}

pub(crate) struct Survey {
    /// The exact score of the links.
    pub score: Score,
    /// The candidates with the highest bounds for their cost, best first.
    pub entries: Vec<Entry>,
    /// No candidate beyond `entries` has a higher ratio.
    pub outside: f64,
    /// The candidates with the highest bounds, whatever they cost.
    pub heaviest: Vec<Entry>,
    /// `u_t` and `y_t` for each entry and each step.
    pub visits: Vec<f32>,
    pub onward: Vec<f32>,
    /// All candidates, best first.
    bands: Vec<Band>,
    lease: Option<Lease>,
}

impl Survey {
    /// The longest shortlist. It is set by the steps alone, so that picks do not depend on memory.
    pub(crate) fn longest(steps: usize) -> usize {
        (655_360 / (steps + 10)).min(32_768)
    }

    pub(crate) fn take(
        instance: &Instance,
        question: Question<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Self> {
        let affordable = if instance.costs.is_some() || question.returns == Returns::Nearby {
            question.affordable
        } else {
            1.0
        };
        let key = StepKey::new("survey").with(question.links.picks).with(&[affordable]).with(&[
            question.size as u64,
            question.returns as u64,
            u64::from(question.profiles),
            question.known.map_or(0, |known| known.key.0),
        ]);
        let mut survey: Self = recall(journal, key, || Self::compute(instance, question))?;
        survey.lease = Some(instance.resources.lease(survey.bytes(), "the shortlist")?);
        Ok(survey)
    }

    /// A survey of chosen nodes, without score, bounds or costs. Without `profiles` it takes no pass, and
    /// leaves them at 0.
    pub(crate) fn of_nodes(
        instance: &Instance,
        links: Links<'_>,
        nodes: &[Node],
        profiles: bool,
    ) -> Result<Self> {
        let entry = |&node: &Node| {
            let nodes = node.index()..node.index() + 1;
            let out = OutWeights::load(&instance.store, &instance.resources, &nodes)?;
            let chance = link_chance(instance.link_weight, out.of(node.index()));
            Ok(Entry { node, degree: out.degrees(&nodes)[0], cost: 1.0, chance, bound: f64::INFINITY })
        };
        let entries = nodes.iter().map(entry).collect::<Result<_>>()?;
        let mut survey = Self::new(Score::from_arrivals(vec![0.0; instance.steps]), entries, 0.0);
        if profiles {
            survey.gather_profiles(instance, &Bounds::new(instance, links, false)?)?;
        } else {
            survey.visits = vec![0.0; nodes.len() * instance.steps];
            survey.onward = survey.visits.clone();
        }
        survey.lease = Some(instance.resources.lease(survey.bytes(), "the shortlist")?);
        Ok(survey)
    }

    /// Frees the profiles, once the walks have used them.
    pub(crate) fn drop_profiles(&mut self, instance: &Instance) -> Result<()> {
        (self.visits, self.onward, self.lease) = (Vec::new(), Vec::new(), None);
        self.lease = Some(instance.resources.lease(self.bytes(), "the shortlist")?);
        Ok(())
    }

    /// No candidates within `budget` add more to the links than this: a fractional knapsack.
    pub(crate) fn best_within(&self, budget: f64) -> f64 {
        // An entry whose bound was lowered may have fallen behind the nodes outside.
        let ahead = self.entries.iter().take_while(|entry| entry.ratio() >= self.outside);
        let listed = ahead.map(|entry| Band::of_one(entry.bound, entry.cost));
        let rest = Band::endless(self.outside);
        knapsack(listed.chain([rest]), budget).min(knapsack(self.bands.iter().copied(), budget))
    }

    fn new(score: Score, entries: Vec<Entry>, outside: f64) -> Self {
        let (heaviest, visits, onward, bands) = Default::default();
        Self { score, entries, outside, heaviest, visits, onward, bands, lease: None }
    }

    fn bytes(&self) -> usize {
        self.fields().iter().map(|field| field.len()).sum()
    }

    fn compute(instance: &Instance, question: Question<'_>) -> Result<Self> {
        let bounds = Bounds::new(instance, question.links, question.returns >= Returns::TwoSteps)?;
        let profiles = question.profiles || question.returns == Returns::Nearby;
        let size = question.size.min(instance.candidates as usize);
        let profile_bytes = if profiles { 8 * size * instance.steps } else { 0 };
        let _lease =
            instance.resources.lease(Leaders::<Entry>::bytes(size) + profile_bytes + MIB, "the shortlist")?;
        let (mut best, mut heaviest) = (Leaders::new(size), Leaders::new(HEAVIEST));
        // Few of these are ever touched, so few of their pages become resident.
        let mut bands = vec![[0.0; 3]; 1 << (63 - BAND_SHIFT)];
        let (mut roles, mut costs, mut known) = (Vec::new(), Vec::new(), Vec::new());
        bounds.scan(|piece| {
            question.links.open_roles(instance, &piece.nodes, &mut roles)?;
            let costs = instance.costs_of(piece.nodes.clone(), &mut costs)?;
            let known = question
                .known
                .map(|gains| gains.negated.view(piece.nodes.clone(), &mut known))
                .transpose()?;
            for (at, (&role, &cost)) in roles.iter().zip(costs).enumerate() {
                if role & Role::CANDIDATE == 0 || cost > question.affordable {
                    continue;
                }
                let ceiling = known.map(|known| known[at]).filter(|gain| gain.is_sign_negative());
                let bound = ceiling.map_or(piece.bounds[at], |gain| piece.bounds[at].min(-gain)).abs();
                let node = Node((piece.nodes.start + at) as u32);
                let entry =
                    || Entry { node, degree: piece.degrees[at], cost, chance: piece.chances[at], bound };
                let ratio = bound / cost;
                best.offer(ratio, entry);
                heaviest.offer(bound, entry);
                let band = &mut bands[(ratio.to_bits() >> BAND_SHIFT) as usize];
                *band = [band[0] + bound, band[1] + cost, ratio.max(band[2])];
            }
            Ok(())
        })?;
        let (entries, outside) = best.finish();
        let mut survey = Self::new(bounds.score.clone(), entries, outside.unwrap_or(0.0));
        survey.heaviest = heaviest.finish().0;
        let filled = (0..bands.len()).rev().map(|band| bands[band]).filter(|band| band[1] > 0.0);
        survey.bands = filled.map(bytemuck::cast).collect();
        if profiles {
            survey.gather_profiles(instance, &bounds)?;
        }
        if question.returns == Returns::Nearby {
            survey.subtract_nearby_returns(instance, question)?;
        }
        Ok(survey)
    }

    /// Lowers bounds, best first, until the budget buys only lowered ones. It uses up the profiles.
    fn subtract_nearby_returns(&mut self, instance: &Instance, question: Question<'_>) -> Result<()> {
        let stage = instance.resources.stage("following returns", None);
        let (visits, onward) = (std::mem::take(&mut self.visits), std::mem::take(&mut self.onward));
        let profiles = visits.chunks(instance.steps).zip(onward.chunks(instance.steps));
        for (done, profile) in profiles.enumerate() {
            let (lowered, [entry, ..]) = self.entries.split_at_mut(done) else { break };
            let ahead = || {
                lowered.iter().filter(|lowered| lowered.ratio() >= entry.ratio()).map(|lowered| lowered.cost)
            };
            if done.is_multiple_of(RECOUNT_EVERY) && ahead().sum::<f64>() >= question.affordable {
                break;
            }
            entry.bound = local_bound(instance, question.links, entry.node, entry.chance, profile)?
                .clamp(0.0, entry.bound);
            stage.advance(1);
        }
        self.sort();
        Ok(())
    }

    /// Restores the order of the entries after some bounds were lowered.
    pub(super) fn sort(&mut self) {
        self.entries.sort_by(|a, b| b.ratio().total_cmp(&a.ratio()));
    }

    fn gather_profiles(&mut self, instance: &Instance, bounds: &Bounds<'_>) -> Result<()> {
        let steps = instance.steps;
        let mut by_node: Vec<(Node, u32)> = self.entries.iter().map(|entry| entry.node).zip(0..).collect();
        by_node.sort_unstable();
        (self.visits, self.onward) = (vec![0.0; by_node.len() * steps], vec![0.0; by_node.len() * steps]);
        for step in 0..steps {
            let (node, slot) =
                (|entry: &(Node, u32)| entry.0.index(), |rank: u32| rank as usize * steps + step);
            bounds.visits.gather(step, &by_node, node, |entry, mass| self.visits[slot(entry.1)] = mass)?;
            bounds
                .onward
                .gather(instance, step, &by_node, node, |entry, worth| self.onward[slot(entry.1)] = worth)?;
        }
        Ok(())
    }
}

impl Record for Survey {
    fn fields(&self) -> Vec<&[u8]> {
        use bytemuck::{bytes_of, cast_slice};
        vec![
            cast_slice(&self.score.arrivals),
            cast_slice(&self.entries),
            bytes_of(&self.outside),
            cast_slice(&self.heaviest),
            cast_slice(&self.visits),
            cast_slice(&self.onward),
            cast_slice(&self.bands),
        ]
    }

    fn from_fields(fields: &mut Fields<'_>) -> Option<Self> {
        let survey = Self::new(
            Score::from_arrivals(fields.array()?),
            fields.array()?,
            *fields.array().as_ref()?.first()?,
        );
        let (heaviest, visits, onward, bands) =
            (fields.array()?, fields.array()?, fields.array()?, fields.array()?);
        Some(Self { heaviest, visits, onward, bands, ..survey })
    }
}
