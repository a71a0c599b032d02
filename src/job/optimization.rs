//! One whole job: check it, pick, score exactly, certify, and say why each link was picked.

use super::hints;
use super::points::budget_points;
use crate::certify::Certificate;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::problem::{Budget, Instance, Problem};
use crate::resources::{Journal, Lease, MIB, Resources, StepKey, memoized};
use crate::select::{
    Footprint, RemainingBudget, Selection, Selector, Solution, Source, Strategy, require_room_for_picks,
};
use crate::store::{Node, Store};

/// What the allocator adds to a label.
const LABEL_OVERHEAD: usize = 24;

/// A job that has been checked against its graph, and is ready to run.
pub(crate) struct Optimization {
    pub selector: Selector,
    problem_identity: Vec<(&'static str, String)>,
    /// Whether the problem says nothing of which sources suit the target.
    is_plain: bool,
}

impl Optimization {
    pub(crate) fn prepare(
        store: &Store,
        problem: &Problem,
        budget: Budget,
        strategy: &Strategy,
        resources: &Resources,
    ) -> Result<Self> {
        problem.check()?;
        strategy.check(problem.steps)?;
        budget.check(problem)?;
        strategy.note_unused(resources, true);
        let instance = Instance::new(store, problem, resources)?;
        let problem_identity = instance.identity(problem)?;
        check_budget_buys(&instance, problem, budget)?;
        hints::note_negligible_link(&instance, problem)?;
        let model = Model::new(instance)?;
        hints::note_few_related(&model, problem, budget);
        Ok(Self {
            selector: Selector::new(model, budget, strategy)?,
            problem_identity,
            is_plain: problem.is_plain(),
        })
    }

    /// All that the picks depend on, by option.
    pub(crate) fn identity(&self) -> Vec<(&'static str, String)> {
        let Selector { budget, strategy, sampling, .. } = &self.selector;
        let budget = match budget {
            Budget::Count(count) => format!("-k {count}"),
            Budget::Cost(cost) => format!("--budget {cost}"),
        };
        let walks = sampling.map(|sampling| sampling.walks).or(strategy.walks);
        let or_default = |value: Option<u64>| value.map_or("default".into(), |value| value.to_string());
        let choices = [
            ("-k or --budget", budget),
            ("--method", strategy.method.to_string()),
            ("--walks", or_default(walks)),
            ("--depth", or_default(sampling.map(|sampling| sampling.depth.into()))),
            ("--seed", strategy.seed.to_string()),
        ];
        self.problem_identity.iter().cloned().chain(choices).collect()
    }

    /// Jobs with equal keys get equal results for equal steps.
    pub(crate) fn problem_key(&self) -> u64 {
        let add =
            |key: StepKey, (name, value): &(&str, String)| key.with(name.as_bytes()).with(value.as_bytes());
        self.problem_identity.iter().fold(StepKey::new("problem"), add).0
    }

    pub(crate) fn footprint(&self) -> Footprint {
        Footprint::of_selection(&self.selector)
    }

    pub(crate) fn run(&self, journal: &mut dyn Journal) -> Result<Solution> {
        let journal = &mut self.selector.model.scope(journal);
        let selector = &self.selector;
        let model = &selector.model;
        let resources = &model.resources;
        let scale = model.rule.scale;
        let stats = resources.meter();
        resources.require_disk(resources.temp_dir(), self.footprint().least_scratch_bytes)?;
        let selection = selector.select(journal)?;
        let Selection { survey, scored, .. } = &selection;
        let gain = model.rule.gain(&survey.score, &scored.score);
        let certain = [survey.best_within(selector.amount())].into_iter().chain(selection.optimum);
        let certificates =
            certain.map(Certificate::certain).chain(selection.sampled_bound.map(Certificate::sampled));
        let certificate = Certificate::lowest(model, survey, gain, &certificates.collect::<Vec<_>>());
        if self.is_plain {
            hints::note_site_wide_picks(model, &selection.picks.in_order)?;
        }
        let bound_within = |budget| survey.best_within(budget).min(certificate.bound) * scale;
        Ok(Solution {
            sources: sources(model, &selection, journal)?,
            source_gains: selection.gains,
            before: survey.score.clone(),
            after: scored.score.clone(),
            gain: gain * scale,
            upper_bound: certificate.bound * scale,
            failure_probability: certificate.failure_probability,
            candidates: model.instance.candidates,
            sampling: selector.sampling,
            bounds_by_budget: budget_points(selector.budget).into_iter().map(bound_within).collect(),
            stats: stats(),
        })
    }
}

/// The picks in order, with their labels and reasons.
fn sources(model: &Model, selection: &Selection<'_>, journal: &mut dyn Journal) -> Result<Vec<Source>> {
    let picks = &selection.picks;
    let resources = &model.resources;
    let neighbours = match model.instance.related {
        true => memoized(journal, StepKey::new("shared neighbours").with(&picks.nodes), || {
            model.shared_neighbours(&picks.nodes)
        })?,
        false => Vec::new(),
    };
    let _lease = resources
        .lease(picks.nodes.len() * (size_of::<Source>() + size_of::<usize>()), "the list of picks")?;
    let mut turns = vec![0; picks.nodes.len()];
    let mut sources = Vec::with_capacity(turns.len());
    for (turn, pick) in picks.in_order.iter().enumerate() {
        let place = picks.place_of(pick);
        turns[place] = turn;
        let gain = pick.gain * model.rule.scale;
        let visits = selection.scored.visits[place];
        sources.push(Source { cost: pick.cost, gain, visits, ..Source::unknown() });
    }
    let mut places = turns.iter();
    model.each_chance(&picks.nodes, |_, _, chance| {
        if let Some(&turn) = places.next() {
            sources[turn].chance = chance;
        }
    })?;
    for (&turn, relevance) in turns.iter().zip(model.rule.relevance_of(&picks.nodes)?) {
        sources[turn].relevance = relevance;
    }

    let mut labels = LabelReader { model, leases: Vec::new(), bytes: 0 };
    labels.read(picks.nodes.iter().copied().zip(turns.iter().copied()), |turn, label| {
        sources[turn].node = label
    })?;
    let mut placer = model.placer()?;
    for (&node, &turn) in picks.nodes.iter().zip(&turns) {
        let placement = placer(node)?;
        labels.charge(placement.bytes())?;
        sources[turn].set_placement(placement);
    }
    let neighbours =
        neighbours.into_iter().zip(turns).filter_map(|(neighbour, turn)| Some((neighbour?, turn)));
    labels.read(neighbours, |turn, label| sources[turn].shared_neighbour = Some(label))?;
    Ok(sources)
}

/// Reads labels, and charges them to the memory limit as they come.
struct LabelReader<'a> {
    model: &'a Model,
    leases: Vec<Lease>,
    bytes: usize,
}

impl LabelReader<'_> {
    fn read(
        &mut self,
        wanted: impl Iterator<Item = (Node, usize)>,
        mut take: impl FnMut(usize, String),
    ) -> Result<()> {
        let Model { store, resources, .. } = self.model;
        let mut wanted: Vec<(Node, usize)> = wanted.collect();
        wanted.sort_unstable();
        let nodes: Vec<Node> = wanted.iter().map(|wanted| wanted.0).collect();
        let mut slots = wanted.into_iter().map(|wanted| wanted.1);
        store.labels_of(resources, &nodes, &mut |_, label| {
            self.charge(label.len() + LABEL_OVERHEAD)?;
            if let Some(slot) = slots.next() {
                take(slot, label.to_owned());
            }
            Ok(())
        })
    }

    fn charge(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes;
        while self.bytes > self.leases.len() * MIB {
            self.leases.push(self.model.resources.lease(MIB, "the labels of the picks")?);
        }
        Ok(())
    }
}

/// Relatedness comes later, and may only leave fewer candidates.
fn check_budget_buys(instance: &Instance, problem: &Problem, budget: Budget) -> Result<()> {
    let Instance { candidates, cheapest, dearest, .. } = *instance;
    let may_fall_short = problem.related || problem.relevance.is_some();
    match budget {
        _ if candidates == 0 => Err(Error::invalid(
            "there is no candidate: every node is the target, links to it already, or is kept or ruled out",
            "widen --candidates or the patterns, shorten --exclude, or choose another target",
        )),
        Budget::Count(count) if count > candidates && !may_fall_short => Err(Error::invalid(
            format!("-k is {count}, but the number of candidates is {candidates}"),
            format!("give -k {candidates} or less, or allow more candidates"),
        )),
        Budget::Count(count) => require_room_for_picks(&instance.resources, count.min(candidates) as usize),
        Budget::Cost(cost) if RemainingBudget::new(budget).left() < cheapest => Err(Error::invalid(
            format!("--budget {cost} buys nothing: the cheapest candidate costs {cheapest}"),
            format!("raise the budget to {cheapest} or more"),
        )),
        // With walks from every node, every link gains something. Otherwise only a survey can tell.
        Budget::Cost(_) if problem.start_weights.is_some() || problem.related => Ok(()),
        Budget::Cost(cost) => {
            require_room_for_picks(&instance.resources, candidates.min((cost / dearest) as u64) as usize)
        }
    }
}
