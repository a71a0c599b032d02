//! Steps with equal keys have equal results, so that a journal can serve any of them.

use std::collections::HashMap;

use super::plain::Case;
use super::{roomy, sampled, with_shortlist};
use crate::error::Result;
use crate::job::Optimization;
use crate::problem::Budget;
use crate::resources::{Journal, StepKey};
use crate::select::Method;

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

fn audit(case: &Case, budget: Budget, method: Method, auditor: &mut Auditor) {
    let resources = roomy();
    let strategy = sampled(method, 8);
    let job =
        Optimization::prepare(&case.store(None, &resources), &case.problem, budget, &strategy, &resources);
    job.unwrap().run(auditor).unwrap();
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

/// A journal in memory.
#[derive(Default)]
struct Notebook {
    steps: Vec<(StepKey, Vec<Vec<u8>>)>,
    draft: Vec<Vec<u8>>,
}

impl Journal for Notebook {
    fn replay(&mut self, key: StepKey, piece: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<bool> {
        let Some((_, pieces)) = self.steps.iter().find(|step| step.0 == key) else { return Ok(false) };
        pieces.iter().try_for_each(|bytes| piece(bytes)).map(|()| true)
    }

    fn append(&mut self, piece: &[u8]) -> Result<()> {
        self.draft.push(piece.to_vec());
        Ok(())
    }

    fn commit(&mut self, key: StepKey) -> Result<()> {
        self.steps.push((key, std::mem::take(&mut self.draft)));
        Ok(())
    }
}

#[test]
fn steps_that_built_on_another_survey_are_not_replayed() {
    let mut case = Case::of_edges(Case::random(3, 300).edges.iter().map(|edge| (edge.0, edge.1)));
    case.problem.link_weight = 10.0;
    let resources = roomy();
    let store = case.store(None, &roomy());
    for method in [Method::Guided, Method::Dp, Method::Refine] {
        let run = |shortlist_len, notebook: &mut Notebook| {
            let strategy = with_shortlist(shortlist_len, method);
            let job = Optimization::prepare(&store, &case.problem, Budget::Count(4), &strategy, &resources)
                .unwrap();
            job.run(notebook).map(|solution| (solution.sources, solution.upper_bound)).unwrap()
        };
        let mut notebook = Notebook::default();
        run(200, &mut notebook);
        assert_eq!(run(150, &mut notebook), run(150, &mut Notebook::default()), "{method}");
    }
}
