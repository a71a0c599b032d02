//! The groups of flags that commands share.

mod method;
mod nodes;
mod output;
mod problem;
mod reading;
mod resources;
mod run;

use std::path::{Path, PathBuf};

use clap::Args;

pub(super) use self::method::{MethodArgs, SamplingArgs, one_of};
pub(super) use self::nodes::{CandidateArgs, VisitArgs, node_values};
pub(super) use self::output::{OutputArgs, own_command};
pub(super) use self::problem::{BudgetArgs, ProblemArgs, RelatedByName};
pub(super) use self::reading::{GraphArgs, ReadingArgs};
pub(super) use self::resources::ResourceArgs;
pub(super) use self::run::RunArgs;
use crate::error::Result;
use crate::job::Request;

/// The flags that describe one optimization. They are also the keys of a batch's jobs.
#[derive(Args)]
pub(super) struct JobArgs {
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    method: MethodArgs,
    #[command(flatten)]
    pub graph: GraphArgs,
    /// For a folder of pages: also write a diff that makes the links, for git apply or patch -p1 there
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub patch: Option<PathBuf>,
}

impl JobArgs {
    /// The request, checked as far as it can be without the graph.
    pub(super) fn request(&self) -> Result<Request> {
        let mut problem = self.problem.problem(self.budget.cost_table())?;
        problem.needs_anchors = self.patch.is_some();
        let strategy = self.method.strategy(problem.steps)?;
        Ok(Request { problem, budget: self.budget.budget()?, strategy })
    }

    pub(super) fn inputs(&self) -> Vec<&Path> {
        self.graph.inputs().chain(self.problem.inputs()).chain(self.budget.costs.as_deref()).collect()
    }
}

/// Reads a whole number, which may be written `1_000`, `50M` or `1e9`.
pub(super) fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let suffixes = [(['k', 'K'], "e3"), (['m', 'M'], "e6"), (['g', 'G'], "e9"), (['b', 'B'], "e9")];
    let spelled =
        suffixes.iter().find_map(|(suffix, power)| Some(text.strip_suffix(suffix)?.to_owned() + power));
    let large = spelled.as_ref().unwrap_or(&text).parse::<f64>().ok();
    let large = large.filter(|number| number.fract() == 0.0 && (0.0..1e19).contains(number));
    text.parse()
        .ok()
        .or(large.map(|number| number as u64))
        .ok_or("give a whole number, such as 200, 50M or 1e9")
}

#[cfg(test)]
mod tests {
    use super::count;

    #[test]
    fn counts_may_be_written_in_short() {
        for (text, number) in
            [("0", 0), ("1_000", 1000), ("3.8M", 3_800_000), ("1e9", 1_000_000_000), ("2k", 2000)]
        {
            assert_eq!(count(text), Ok(number));
        }
        assert!(["", "-1", "1.5", "nan", "inf", "1e30", "ten", "M"].iter().all(|text| count(text).is_err()));
    }
}
