//! Steps with equal keys have equal results, so that a journal can serve any of them.

use std::collections::HashMap;

use super::plain::Case;
use super::{picked, roomy, sampled};
use crate::error::Result;
use crate::problem::Budget;
use crate::resources::{Journal, StepKey};
use crate::select::{Method, Optimization};

/// Replays nothing, and checks each step against any earlier one with its key.
#[derive(Default)]
struct Auditor {
    steps: HashMap<StepKey, Vec<u8>>,
    draft: Vec<u8>,
    repeats: usize,
}

impl Journal for Auditor {
    fn replay(&mut self, _: StepKey, _: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        Ok(false)
    }

    fn append(&mut self, piece: &[u8]) -> Result<()> {
        self.draft.extend(piece);
        Ok(())
    }

    fn commit(&mut self, key: StepKey) -> Result<()> {
        let result = std::mem::take(&mut self.draft);
        self.repeats += usize::from(self.steps.contains_key(&key));
        assert!(
            *self.steps.entry(key).or_insert_with(|| result.clone()) == result,
            "one key has two results"
        );
        Ok(())
    }
}

fn audit(case: &Case, budget: Budget, method: Method, auditor: &mut Auditor) -> Vec<usize> {
    let (resources, strategy) = (roomy(), sampled(method, 8));
    let job =
        Optimization::prepare(&case.store(None, &resources), &case.problem, budget, &strategy, &resources);
    picked(&job.unwrap().run(auditor).unwrap())
}

#[test]
fn jobs_on_one_problem_can_share_a_journal() {
    for seed in 0..4 {
        let case = Case::random(seed, 40);
        let case = if seed % 2 == 0 { case } else { case.with_costs(|node| 0.5 + (node % 5) as f64) };
        let mut auditor = Auditor::default();
        for method in
            [Method::Guided, Method::Dp, Method::Walk, Method::Refine, Method::Degree, Method::Random]
        {
            for budget in [1.0, 3.0, 6.0] {
                audit(&case, Budget::Cost(budget), method, &mut auditor);
            }
        }
        assert!(auditor.repeats > 0);
    }
}

#[test]
fn dp_gets_past_a_whole_shortlist_of_loose_bounds() {
    // In triangles every bound is loose, and there are more of them than a shortlist holds.
    let mut case = Case::of_edges((0..2100).map(|node| (node, node / 3 * 3 + (node + 1) % 3)));
    case.problem.steps = 4;
    assert_eq!(audit(&case, Budget::Count(2), Method::Dp, &mut Auditor::default()), [0, 3]);
}
