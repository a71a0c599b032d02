//! What the parts of a graph are called: on a site they are pages, visits and clicks.

use crate::error::Result;
use crate::resources::Resources;
use crate::site::path_of;
use crate::store::{Node, Store};

#[derive(Clone, Copy)]
pub(crate) struct Nouns {
    pub(super) node: &'static str,
    pub(super) walk: &'static str,
    pub(super) step: &'static str,
}

impl Nouns {
    const OF_SITES: Self = Self { node: "page", walk: "visit", step: "click" };
    const OF_GRAPHS: Self = Self { node: "node", walk: "walk", step: "step" };

    /// Those of a site if the label is an address or a path.
    pub(super) fn for_label(label: &str) -> Self {
        if label.starts_with('/') || path_of(label).is_some() { Self::OF_SITES } else { Self::OF_GRAPHS }
    }

    pub(crate) fn for_store(store: &Store, resources: &Resources) -> Result<Self> {
        match store.candidates() {
            Some(_) => Ok(Self::OF_SITES),
            None => Ok(Self::for_label(&store.label(resources, Node(0))?)),
        }
    }

    pub(super) fn traffic_meaning(self) -> String {
        let Self { node, walk, .. } = self;
        format!("A {node}'s traffic is how often a link leads to it: 2% is twice in 100 {walk}s.")
    }
}
