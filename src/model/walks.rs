//! Random walks under the model's rule.

use super::Model;
use super::links::{Links, places_within};
use crate::engine::{Launches, Mark, Reports, WalkPlan};
use crate::error::Result;
use crate::resources::Column;
use crate::store::Node;

impl Model {
    /// Marks for walks under `links` that watch some other nodes, which ascend.
    pub(crate) fn walk_marks(&self, links: Links<'_>, watched: &[Node]) -> Result<Column<u8>> {
        let mut column = Column::new(&self.resources, self.store.nodes())?;
        column.edit(|first, marks| {
            let nodes = first..first + marks.len();
            for node in &watched[places_within(watched, &nodes)] {
                marks[node.index() - first] = Mark::WATCHED;
            }
            links.each(&self.instance, &nodes, |at| marks[at] = Mark::LINKED)
        })?;
        Ok(column)
    }

    /// Walks that go on to the last step, and report their wins and arrivals.
    pub(crate) fn walk_plan<'a>(
        &self,
        launches: &'a Launches,
        marks: &'a Column<u8>,
        link_chance: &'a (dyn Fn(Node, f64) -> Result<f64> + Sync),
        seed: u64,
    ) -> WalkPlan<'a> {
        WalkPlan {
            launches,
            visits: self.steps() as u32,
            marks,
            target: self.instance.target,
            link_chance,
            dead_ends_hold: self.rule.dead_ends_hold(),
            reports: Reports::WinsAndArrivals,
            seed,
        }
    }
}
