//! The targets that get fewer links than they may have, and why.

use crate::error::Result;
use crate::plan::{Plan, PlanOptions, Shortfall, TargetOutcome};
use crate::report::text::{counted, grouped, harmless};
use crate::report::width::shortened;
use crate::store::Node;

/// The most targets that any format names for one cause, and that a sentence does.
const MOST_NAMED: usize = 100;
const NAMED_IN_SENTENCE: usize = 3;
const WIDEST_LABEL: usize = 100;

/// The targets that fall short for one cause.
pub(in crate::report) struct Shortage {
    cause: &'static str,
    /// What they get fewer links than, unless they get none.
    cap: Option<u32>,
    pub count: u64,
    /// The first few, each with the links that it gets.
    pub named: Vec<(Node, u32)>,
}

impl Shortage {
    /// Those that leave targets with no link come first.
    pub(super) fn all(plan: &Plan, options: &PlanOptions) -> Vec<Self> {
        let mut shortages: Vec<Self> = Vec::new();
        for target in plan.targets.iter().filter(|target| target.links < options.per_target) {
            let cause = cause(target, plan, options);
            let cap = (target.links > 0).then_some(options.per_target);
            let known = shortages.iter().position(|shortage| shortage.cause == cause && shortage.cap == cap);
            let place = known.unwrap_or_else(|| {
                shortages.push(Self { cause, cap, count: 0, named: Vec::new() });
                shortages.len() - 1
            });
            let shortage = &mut shortages[place];
            shortage.count += 1;
            if shortage.named.len() < MOST_NAMED {
                shortage.named.push((target.node, target.links));
            }
        }
        shortages.sort_by_key(|shortage| shortage.cap);
        shortages
    }

    /// "2 targets get no link, because no source has enough words in common".
    pub(in crate::report) fn heading(&self) -> String {
        let verb = if self.count == 1 { "gets" } else { "get" };
        let links = self.cap.map_or("no link".into(), |cap| format!("fewer than {cap} links"));
        format!("{} {verb} {links}, because {}", counted(self.count, "target"), self.cause)
    }

    /// "and 5 more", if `shown` are not all.
    pub(in crate::report) fn others(&self, shown: usize) -> Option<String> {
        let others = self.count.saturating_sub(shown as u64);
        (others > 0).then(|| format!("and {} more", grouped(others)))
    }

    pub(super) fn sentence(&self, plan: &Plan) -> Result<String> {
        let mut names = Vec::new();
        for &(node, _) in self.named.iter().take(NAMED_IN_SENTENCE) {
            names.push(shortened(&harmless(&plan.label(node)?), WIDEST_LABEL));
        }
        names.extend(self.others(NAMED_IN_SENTENCE));
        Ok(format!("{}: {}.", self.heading(), names.join(", ")))
    }
}

fn cause(target: &TargetOutcome, plan: &Plan, options: &PlanOptions) -> &'static str {
    const TOTAL_SPENT: &str = "the links that -k allows are used up";
    match target.shortfall {
        Some(Shortfall::NoSource | Shortfall::LittleInCommon) if target.search_cut => {
            "the search met its limit before it found a source (--pairs can name some)"
        }
        Some(Shortfall::NoSource) if options.pairs.is_some() => "none of the pairs given can be used",
        Some(Shortfall::NoSource) => "nothing related is left to link from (--pairs can name sources)",
        Some(Shortfall::LittleInCommon) => "no source has enough words in common",
        Some(Shortfall::NoWorth) => "the possible sources have no traffic, or the priority is 0",
        Some(Shortfall::SourcesFull) => "the possible sources have all the links that --per-source allows",
        Some(Shortfall::TotalSpent) => TOTAL_SPENT,
        None if target.few_alike => "too few sources have enough words in common",
        None if options.total == Some(plan.link_count) => TOTAL_SPENT,
        None => "no other suitable source has room for a link",
    }
}
