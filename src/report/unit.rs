//! The unit in which tables and reports give an answer's gains.

use super::answer::Answer;
use super::text::{column_format, decimals, round_up, significant};
use crate::problem::Objective;
use crate::select::Source;

pub(super) struct GainUnit {
    /// What a gain is multiplied by, and what then follows its digits.
    pub scale: f64,
    pub sign: &'static str,
    /// What follows a figure in a sentence: "of all visits".
    pub tail: String,
    /// What a gain is: "the share of all visits that arrive".
    pub meaning: String,
}

impl GainUnit {
    pub(super) fn of(answer: &Answer) -> Self {
        let nouns = answer.nouns();
        match answer.problem.objective {
            Objective::Probability => Self {
                scale: 100.0,
                sign: "%",
                tail: format!("of all {}s", nouns.walk),
                meaning: format!("the further share of all {}s that reach the target", nouns.walk),
            },
            Objective::HittingTime => Self {
                scale: 1.0,
                sign: "",
                tail: format!("{}s", nouns.step),
                meaning: format!("the {}s that an average {} saves", nouns.step, nouns.walk),
            },
            Objective::Mix { alpha, beta } => Self {
                scale: 1.0,
                sign: "",
                tail: format!("in {} * ap - {} * ht", significant(alpha, 9), significant(beta, 9)),
                meaning: "the rise in the mixed objective".into(),
            },
        }
    }

    pub(super) fn show(&self, gain: f64, digits: i32) -> String {
        significant(self.scale * gain, digits) + self.sign
    }

    /// An upper bound on the gain, rounded so that it stays one.
    pub(super) fn show_bound(&self, bound: f64) -> String {
        let bound = self.scale * bound;
        significant(round_up(bound, decimals(bound, 4)).max(bound * (1.0 - 1e-6)), 4) + self.sign
    }

    /// Formats the gains of these sources alike.
    pub(super) fn column(&self, sources: &[Source]) -> impl Fn(f64) -> String {
        column_format(sources.iter().map(|source| source.gain), 4, self.scale, self.sign)
    }
}
