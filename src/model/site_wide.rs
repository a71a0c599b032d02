//! Site-wide nodes: menus and footers, which most nodes link to and which say nothing of a topic.

use crate::engine::edges_at;
use crate::error::Result;
use crate::resources::{Column, Resources};
use crate::store::{Node, Store};

/// In a graph smaller than this, a node that most others link to may well be on topic.
const LEAST_IN_LINKS: u64 = 20;

fn is_site_wide(store: &Store, in_links: u64) -> bool {
    let linking_nodes = store.info().nodes - store.info().dead_ends;
    in_links >= LEAST_IN_LINKS && 2 * in_links > linking_nodes
}

/// 1 for each site-wide node.
pub(super) fn site_wide_flags(
    store: &Store,
    resources: &Resources,
    in_links: &Column<f64>,
) -> Result<Column<u8>> {
    let mut flags = Column::new(resources, store.nodes())?;
    in_links.scan(|first, degrees| {
        let piece: Vec<u8> =
            degrees.iter().map(|&degree| is_site_wide(store, degree as u64).into()).collect();
        flags.write(first, &piece)
    })?;
    Ok(flags)
}

/// How many of a few `nodes`, which ascend, are site-wide.
pub(crate) fn count_site_wide(store: &Store, resources: &Resources, nodes: &[Node]) -> Result<usize> {
    let mut in_links = vec![0; nodes.len()];
    edges_at(store, resources, nodes, |edge| {
        in_links[edge.place] += u64::from(edge.is_inbound);
        Ok(())
    })?;
    Ok(in_links.into_iter().filter(|&count| is_site_wide(store, count)).count())
}
