//! How unevenly visits fall, in memory that does not grow with the graph.

use super::ranking::Pages;
use crate::error::Result;

/// Pages whose visits agree in all but so many bits form a class. They differ by a sixteenth at most.
const DROPPED_BITS: u32 = 48;
/// Visits are not negative, so their first bit is 0.
const CLASSES: usize = 1 << (u64::BITS - 1 - DROPPED_BITS);
/// A point is kept once its two shares together have grown by this much.
const LEAST_STEP: f64 = 0.01;

#[derive(Clone, Copy, Default)]
struct VisitClass {
    pages: f64,
    visits: f64,
}

impl Pages<'_> {
    /// Exact points of the Lorenz curve: a share of the pages, busiest first, and their share of the visits.
    /// There are none if no page has visits.
    pub(super) fn concentration(&self) -> Result<Vec<(f64, f64)>> {
        let _lease = self.resources.lease(CLASSES * size_of::<VisitClass>(), "the plot of visits")?;
        let mut classes = vec![VisitClass::default(); CLASSES];
        self.scan(|_, visits| {
            let class = &mut classes[(visits.abs().to_bits() >> DROPPED_BITS) as usize];
            class.pages += 1.0;
            class.visits += visits;
            Ok(())
        })?;
        let all_pages: f64 = classes.iter().map(|class| class.pages).sum();
        let all_visits: f64 = classes.iter().map(|class| class.visits).sum();
        if all_visits == 0.0 {
            return Ok(Vec::new());
        }
        let mut points = vec![(0.0, 0.0)];
        let mut busiest = VisitClass::default();
        let mut drawn = 0.0;
        for class in classes.iter().rev().filter(|class| class.pages > 0.0) {
            let start = (busiest.pages / all_pages, busiest.visits / all_visits);
            busiest.pages += class.pages;
            busiest.visits += class.visits;
            let end = (busiest.pages / all_pages, busiest.visits / all_visits);
            if end.0 + end.1 >= drawn + LEAST_STEP || busiest.pages == all_pages {
                // A large class is a straight line, which must start in the right place.
                points.extend([start, end]);
                drawn = end.0 + end.1;
            }
        }
        points.dedup();
        Ok(points)
    }
}
