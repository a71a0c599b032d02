//! `guided`: estimation and refinement taken to its end.
//!
//! All `T` steps are refined first, which gives every node's visits exactly. Walks then start only
//! from the candidates that can win, and estimate nothing but how much their links overlap.

use super::estimator::{Estimator, Pool, Walks};
use super::picks::{Pick, Picks};
use super::pilot::{self, Admission, Margins};
use super::stages::Picker;
use crate::error::Result;
use crate::problem::{Instance, Links, Survey};
use crate::resources::{Journal, StepKey, recall};

const MARGINS: Margins = Margins { bound: 0.98, estimate: 0.8 };
/// Only the overlap is noisy, so where it is slight, these few walks put a gain within about 1%.
const SLIGHT_OVERLAP: f64 = 0.03;
const WALKS_FOR_SLIGHT_OVERLAP: f64 = 256.0;

pub(super) struct Guided<'a> {
    pub instance: &'a Instance,
    pub walks: Option<u64>,
    /// Stands for the strategy and the budget.
    pub key: StepKey,
}

impl Picker for Guided<'_> {
    fn pick(
        &mut self,
        survey: &Survey,
        picks: &Picks<'_>,
        journal: &mut dyn Journal,
    ) -> Result<Option<Vec<Pick>>> {
        let (instance, key) = (self.instance, self.key.with(&picks.nodes));
        let Admission { ranks, limits, overlap } =
            pilot::admit(instance, survey, picks, MARGINS, key, journal)?;
        let more: Vec<Pick> = recall(journal, key, || {
            let pool = Pool::new(instance, survey, &ranks, instance.steps)?;
            let enough = if overlap < SLIGHT_OVERLAP { WALKS_FOR_SLIGHT_OVERLAP } else { f64::INFINITY };
            let from_candidates = self.walks.map_or(pool.usual_walks().min(enough), |walks| walks as f64);
            let walks = Walks { links: Links::picked(&picks.nodes), from_candidates, seed: key.0 };
            let mut estimator = Estimator::from_candidates(&pool, walks)?;
            let alone = estimator.gains_alone()?;
            estimator.greedy(&alone, picks.purse, limits)
        })?;
        Ok(Some(more).filter(|more| !more.is_empty()))
    }
}
