//! An answer in plain words.

use super::answer::{Answer, Origin};
use super::nouns::Nouns;
use super::text::{
    counted, decimals, grouped, harmless, percent_at_least, round_down, round_up, significant, trimmed,
};
use super::unit::GainUnit;
use crate::problem::{Budget, Objective, Score};
use crate::select::GainKind;

/// The sentences about one answer. Labels in them are harmless, but not escaped for any format.
pub(crate) struct Narration<'a> {
    answer: &'a Answer<'a>,
    nouns: Nouns,
    /// What the target is called.
    target: String,
}

impl<'a> Narration<'a> {
    pub(crate) fn new(answer: &'a Answer<'a>) -> Self {
        let nouns = answer.nouns();
        let target = match answer.target() {
            Some(label) => harmless(label).into(),
            None => format!("the new {}", nouns.node),
        };
        Self { answer, nouns, target }
    }

    /// Calls the target by its title, if it has one. That must be harmless.
    pub(super) fn with_title(self, title: Option<&str>) -> Self {
        Self { target: title.map_or(self.target, |title| format!("“{title}”")), ..self }
    }

    /// "Add these 10 links pointing to the new page".
    pub(super) fn action(&self) -> String {
        let count = self.answer.source_count;
        let target = &self.target;
        match (self.answer.origin, count) {
            (Origin::Given(_), _) => format!("With {} pointing to {target}", counted(count, "new link")),
            (Origin::Picked(solution, _), _) if solution.upper_bound == 0.0 => {
                format!("No link from these candidates to {target} gains anything")
            }
            (Origin::Picked(..), 1) => format!("Add this link pointing to {target}"),
            (Origin::Picked(..), _) => format!("Add these {} links pointing to {target}", grouped(count)),
        }
    }

    /// "the share of visits that reach it within 10 clicks goes from 0.08% to 1.2%".
    pub(super) fn effect(&self) -> String {
        let Nouns { walk, step, .. } = self.nouns;
        let steps = counted(self.answer.problem.steps.into(), step);
        let about = if self.answer.is_exact() { "" } else { "about " };
        let [before, after] = self.shares();
        let share =
            format!("the share of {walk}s that reach it within {steps} goes from {before} to {about}{after}");
        let [before, after] = self.times();
        let time = format!(
            "the mean number of {step}s until a {walk} arrives or ends goes from {before} to {about}{after}"
        );
        match self.answer.problem.objective {
            Objective::Probability => share,
            Objective::HittingTime => time,
            Objective::Mix { .. } => format!("{share}, and {time}"),
        }
    }

    /// "no 10 links do better than 1.3%".
    pub(super) fn limit(&self) -> Option<String> {
        let Origin::Picked(solution, budget) = self.answer.origin else { return None };
        let rivals = match budget {
            Budget::Count(1) => "no single link does".into(),
            Budget::Count(count) => format!("no {} links do", grouped(count)),
            Budget::Cost(cost) => format!("no links that cost {} in all do", significant(cost, 9)),
        };
        let before = &solution.before;
        let bound = solution.upper_bound;
        let best = match self.answer.problem.objective {
            Objective::Probability => {
                let best = 100.0 * (before.ap + bound).min(1.0);
                let places = self.places(percent_arriving);
                format!("{}%", trimmed(round_up(best, places), places))
            }
            Objective::HittingTime => {
                let places = self.places(|score| score.ht);
                trimmed(round_down((before.ht - bound).max(0.0), places), places)
            }
            Objective::Mix { .. } => format!("a gain of {}", GainUnit::of(self.answer).show_bound(bound)),
        };
        Some(format!("{rivals} better than {best}"))
    }

    /// "95%".
    pub(super) fn certified_percent(&self) -> Option<String> {
        Some(percent_at_least(self.answer.solution()?.certified_share()))
    }

    /// "at least 95% of the best possible".
    pub(super) fn certificate(&self) -> Option<String> {
        Some(match self.certified_percent()?.as_str() {
            "100%" => "the best possible".into(),
            percent => format!("at least {percent} of the best possible"),
        })
    }

    /// What to do, what it buys, and how good that is, a sentence each.
    pub(crate) fn sentences(&self) -> Vec<String> {
        let verdict = self.certificate().zip(self.limit());
        let verdict = verdict.map(|(certificate, limit)| format!("The gain is {certificate}: {limit}."));
        let caveat = self.answer.sampling_caveat().map(String::from);
        [format!("{}: {}.", self.action(), self.effect())].into_iter().chain(verdict).chain(caveat).collect()
    }

    /// What the gain beside each source means.
    pub(super) fn gain_meaning(&self) -> &'static str {
        match self.answer.source_gains() {
            GainKind::Estimate => {
                "Each gain is an estimate of what the link adds to those above it; the totals are exact."
            }
            GainKind::Exact => "Each gain is exactly what the link adds to those above it.",
            GainKind::Share if self.answer.is_exact() => {
                "Each gain is the part of the total that arrives through the link."
            }
            GainKind::Share => {
                "The values after the links are estimates; --method dp gives exact ones, and each link's share."
            }
        }
    }

    /// The share of walks that arrive, before and after.
    pub(super) fn shares(&self) -> [String; 2] {
        self.before_and_after(percent_arriving).map(|share| share + "%")
    }

    /// The mean steps of a walk, before and after.
    pub(super) fn times(&self) -> [String; 2] {
        self.before_and_after(|score| score.ht)
    }

    fn before_and_after(&self, measure: fn(&Score) -> f64) -> [String; 2] {
        [self.answer.before, self.answer.after].map(|score| trimmed(measure(score), self.places(measure)))
    }

    /// Enough decimals to show the change, however small it is beside the values.
    fn places(&self, measure: fn(&Score) -> f64) -> usize {
        let before = measure(self.answer.before);
        let after = measure(self.answer.after);
        // A share just short of 100% must not be rounded up to it.
        let shortfall = decimals(100.0 - after, 1).min(4);
        decimals(after - before, 3).max(decimals(after, 3)).max(decimals(before, 1)).max(shortfall)
    }
}

fn percent_arriving(score: &Score) -> f64 {
    100.0 * score.ap
}
