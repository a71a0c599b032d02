//! Questions that one scan of in-neighbour shards answers.

use super::rows::wide;
use super::slabs::{load_slabs, slab_bytes, split};
use crate::error::Result;
use crate::resources::{Buffer, Column, Resources};
use crate::store::{Node, Store};

/// Shows the nodes with an edge to `target`, ascending, some at a time. A dead end has one to itself.
pub(crate) fn in_neighbours(
    store: &Store,
    resources: &Resources,
    target: Node,
    mut visit: impl FnMut(&[Node]) -> Result<()>,
) -> Result<()> {
    let (layout, slab_bytes) = (store.layout(), slab_bytes(resources));
    let _lease = resources.lease(slab_bytes, "a shard")?;
    let (shard, offset) = split(target.0, layout.interval_bits);
    load_slabs(store, resources, shard, 0..layout.nodes, slab_bytes, |slab| {
        slab.runs().try_for_each(|run| {
            let edges = run.entries.iter().map(|&entry| split(entry, layout.interval_bits));
            let sources =
                edges.filter(|edge| edge.1 == offset).map(|edge| Node((run.first_source + edge.0) as u32));
            visit(&sources.collect::<Vec<_>>())
        })
    })
}

/// The number of edges into each node, without the self-loops of dead ends.
pub(crate) fn in_degrees(store: &Store, resources: &Resources) -> Result<Column<f64>> {
    let (layout, slab_bytes) = (store.layout(), slab_bytes(resources));
    let mut column = Column::new(resources, layout.nodes)?;
    let mut counts = Buffer::<f64>::zeroed(resources, layout.interval_len(), "an interval of a vector")?;
    let _lease = resources.lease(slab_bytes + 4 * layout.interval_len(), "a shard")?;
    for shard in 0..layout.intervals() {
        let nodes = layout.interval(shard);
        let degrees = store.degrees().map(resources, wide(&nodes))?;
        counts
            .iter_mut()
            .zip(degrees.iter())
            .for_each(|(count, &degree)| *count = if degree == 0 { -1.0 } else { 0.0 });
        load_slabs(store, resources, shard, 0..layout.nodes, slab_bytes, |slab| {
            slab.runs()
                .flat_map(|run| run.entries)
                .for_each(|&entry| counts[split(entry, layout.interval_bits).1] += 1.0);
            Ok(())
        })?;
        column.write(nodes.start, &counts[..nodes.len()])?;
    }
    Ok(column)
}
