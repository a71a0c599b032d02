//! A plan in words: what to do, what that buys, and why each link was chosen.

mod data;
mod shortages;
mod table;

pub(super) use self::shortages::Shortage;
use super::grounds::Grounds;
use super::nouns::Nouns;
use super::text::{counted, grouped, percent, percent_at_least, significant};
use super::{Format, Sink};
use crate::error::Result;
use crate::plan::{Plan, PlanOptions, PlannedLink};
use crate::resources::Stats;

/// A smaller rise is plain from the two figures.
const LEAST_FACTOR_TOLD: f64 = 1.5;

pub(crate) struct PlanReport<'a> {
    pub(super) options: &'a PlanOptions,
    pub(super) plan: &'a Plan,
    pub(super) nouns: Nouns,
    /// One for each cause that some target has.
    pub(super) shortages: Vec<Shortage>,
    stats: Stats,
}

impl<'a> PlanReport<'a> {
    pub(crate) fn new(options: &'a PlanOptions, plan: &'a Plan, stats: Stats) -> Result<Self> {
        let nouns = Nouns::for_store(&plan.store, &plan.resources)?;
        Ok(Self { options, plan, nouns, shortages: Shortage::all(plan, options), stats })
    }

    pub(crate) fn write(&self, format: Format, sink: &mut Sink) -> Result<()> {
        match format {
            Format::Table => table::write(self, sink),
            Format::Csv => data::write_csv(self, sink),
            Format::Json => data::write_json(self, sink),
        }
    }

    /// The whole plan in a few sentences, which name some of the targets that get fewer links.
    pub(crate) fn gist(&self) -> Result<Vec<String>> {
        let mut sentences = self.verdict();
        for shortage in &self.shortages {
            sentences.push(shortage.sentence(self.plan)?);
        }
        Ok(sentences)
    }

    /// What to do, what it buys, and how good that is.
    fn verdict(&self) -> Vec<String> {
        if self.plan.link_count == 0 {
            return [format!("{}.", self.action())].into_iter().chain(self.cut_searches()).collect();
        }
        let outcome = format!("{}: {}.", self.action(), self.effect());
        [outcome, self.certificate()].into_iter().chain(self.cut_searches()).collect()
    }

    /// "Add 40 links to 9 of the 10 targets".
    pub(super) fn action(&self) -> String {
        let Plan { link_count, target_count, .. } = *self.plan;
        let linked = self.plan.targets.iter().filter(|target| target.links > 0).count() as u64;
        let links = counted(link_count, "link");
        let targets = counted(target_count, "target");
        match link_count {
            0 if target_count == 1 => "No link can be added for the target".into(),
            0 => format!("No link can be added for the {targets}"),
            _ if linked == target_count => format!("Add {links} to {targets}"),
            _ => format!("Add {links} to {} of the {targets}", grouped(linked)),
        }
    }

    /// "their traffic goes from 0.5% to 2% of all visits, 4 times as much".
    pub(super) fn effect(&self) -> String {
        let [before, after] = self.traffic();
        let whose = if self.plan.target_count == 1 { "its" } else { "their" };
        let factor = match after / before {
            factor if factor.is_finite() && factor >= LEAST_FACTOR_TOLD => {
                format!(", {} times as much", significant(factor, 2))
            }
            _ => String::new(),
        };
        let walk = self.nouns.walk;
        format!("{whose} traffic goes from {} to {} of all {walk}s{factor}", percent(before), percent(after))
    }

    /// The arrivals at all targets in one walk, before and after.
    pub(super) fn traffic(&self) -> [f64; 2] {
        let targets = || self.plan.targets.iter();
        [targets().map(|target| target.before).sum(), targets().map(|target| target.after).sum()]
    }

    pub(super) fn certificate(&self) -> String {
        let is_cut = self.plan.targets.iter().any(|target| target.search_cut);
        let rivals = if is_cut { "from the sources found" } else { "within the same limits" };
        match percent_at_least(self.plan.certified_share()).as_str() {
            "100%" => format!("No plan {rivals} does better."),
            share => format!("This is at least {share} as good as the best plan {rivals}."),
        }
    }

    /// Tells of the targets whose search for sources met a limit, if there are any.
    pub(super) fn cut_searches(&self) -> Option<String> {
        let count = self.plan.targets.iter().filter(|target| target.search_cut).count() as u64;
        let targets = counted(count, "target");
        (count > 0).then(|| {
            format!(
                "For {targets} the search met a limit, so only the most promising sources were considered."
            )
        })
    }

    /// "0.4% of visits", for those that would follow the link today.
    pub(super) fn use_of(&self, link: &PlannedLink) -> String {
        format!("{}% of {}s", significant(100.0 * link.chance * link.source_clicks, 2), self.nouns.walk)
    }

    pub(super) fn has_related_sources(&self) -> bool {
        self.options.pairs.is_none()
    }

    fn reason(&self, link: &PlannedLink) -> String {
        let mut clauses = vec![
            format!("{} would follow it", self.use_of(link)),
            format!("relevance {}", significant(link.relevance, 2)),
        ];
        clauses.extend(Grounds::of_link(link).clauses(self.has_related_sources()));
        clauses.join("; ")
    }
}
