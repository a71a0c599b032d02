//! The graphs of a batch, each opened or sharded once.

use crate::error::Result;
use crate::job::Graph;
use crate::resources::Resources;
use crate::store::Store;

/// Each open store holds about a dozen files, and some systems allow a process only 256.
const MOST_OPEN: usize = 12;

/// The graphs used most recently, oldest first.
#[derive(Default)]
pub(crate) struct OpenGraphs(Vec<(Graph, Store)>);

impl OpenGraphs {
    pub(crate) fn get(&mut self, graph: &Graph, resources: &Resources) -> Result<Store> {
        let store = match self.0.iter().position(|(open, _)| open == graph) {
            Some(position) => self.0.remove(position).1,
            None => graph.open(resources)?,
        };
        if self.0.len() == MOST_OPEN {
            self.0.remove(0);
        }
        self.0.push((graph.clone(), store.clone()));
        Ok(store)
    }
}
