//! Questions that one scan of in-neighbour shards answers.

use crate::error::Result;
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Buffer, Column, Resources, Share};
use crate::store::{Node, OutWeights, Run, Slabs, Store, split, wide};

/// Shows the nodes with an edge to `target`, ascending, some at a time. A dead end has one to itself.
pub(crate) fn in_neighbours(
    store: &Store,
    resources: &Resources,
    target: Node,
    mut visit: impl FnMut(&[Node]) -> Result<()>,
) -> Result<()> {
    let layout = store.layout();
    let slabs = Slabs::new(store, resources);
    let _lease = resources.lease(slabs.most_bytes(), "a shard")?;
    let (shard, offset) = split(target.0, layout.interval_bits);
    slabs.each_run(shard, 0..layout.nodes, |run| {
        let edges = run.entries.iter().map(|&entry| split(entry, layout.interval_bits));
        let to_target = edges.filter(|&(_, to)| to == offset);
        let sources = to_target.map(|(from, _)| Node((run.first_source + from) as u32));
        visit(&sources.collect::<Vec<_>>())
    })
}

/// The number of edges into each node, without the self-loops of dead ends.
pub(crate) fn in_degrees(store: &Store, resources: &Resources) -> Result<Column<f64>> {
    let layout = store.layout();
    let slabs = Slabs::new(store, resources);
    let mut column = Column::new(resources, layout.nodes)?;
    let mut counts = Buffer::<f64>::zeroed(resources, layout.interval_len(), "an interval of a vector")?;
    let _lease = resources.lease(slabs.most_bytes() + 4 * layout.interval_len(), "a shard")?;
    for shard in 0..layout.intervals() {
        let nodes = layout.interval(shard);
        let degrees = store.degrees().map(resources, wide(&nodes))?;
        for (count, &degree) in counts.iter_mut().zip(degrees.iter()) {
            *count = if degree == 0 { -1.0 } else { 0.0 };
        }
        slabs.each_run(shard, 0..layout.nodes, |run| {
            run.entries.iter().for_each(|&entry| counts[split(entry, layout.interval_bits).1] += 1.0);
            Ok(())
        })?;
        column.write(nodes.start, &counts[..nodes.len()])?;
    }
    Ok(column)
}

/// An edge, as seen from one of a list of nodes.
pub(crate) struct IncidentEdge {
    /// That node's place in the list.
    pub place: usize,
    pub neighbour: Node,
    pub is_inbound: bool,
    pub weight: f64,
}

impl IncidentEdge {
    /// The words sort by neighbour, and then by place.
    fn to_words(&self) -> [u64; 3] {
        [pack(self.neighbour.0, self.place as u32), self.is_inbound.into(), self.weight.to_bits()]
    }

    fn from_words(&[ends, is_inbound, weight]: &[u64; 3]) -> Self {
        let (neighbour, place) = unpack(ends);
        Self {
            place: place as usize,
            neighbour: Node(neighbour),
            is_inbound: is_inbound != 0,
            weight: f64::from_bits(weight),
        }
    }
}

/// Shows each edge that starts or ends at one of `nodes`, which ascend. A self-loop does both.
pub(crate) fn edges_at(
    store: &Store,
    resources: &Resources,
    nodes: &[Node],
    mut visit: impl FnMut(IncidentEdge) -> Result<()>,
) -> Result<()> {
    let layout = store.layout();
    let slabs = Slabs::new(store, resources);
    let weight_bytes = layout.group_len() * OutWeights::node_bytes(store);
    let _lease = resources.lease(slabs.most_bytes() + weight_bytes, "a shard")?;
    let within = |first: usize, len: usize| {
        let before = |end: usize| nodes.partition_point(|node| node.index() < end);
        before(first)..before(first + len)
    };
    let mut is_listed = vec![false; layout.interval_len()];
    // The first node of the latest run's group, and the group's out-weights.
    let mut out_weights: Option<(usize, OutWeights)> = None;
    for shard in 0..layout.intervals() {
        let first_target = layout.interval(shard).start;
        let targets = &nodes[within(first_target, layout.interval_len())];
        is_listed.fill(false);
        targets.iter().for_each(|target| is_listed[target.index() - first_target] = true);
        let mut scan = |run: &Run<'_>| {
            let group = run.first_source..layout.nodes.min(run.first_source + layout.group_len());
            let first_source = group.start + split(run.entries[0], layout.interval_bits).0;
            let mut sources = within(first_source, group.end - first_source);
            out_weights.take_if(|(first, _)| *first != group.start);
            if run.is_weighted() && out_weights.is_none() {
                out_weights = Some((group.start, OutWeights::load(store, resources, &group)?));
            }
            for (index, &entry) in run.entries.iter().enumerate() {
                let (source, offset) = split(entry, layout.interval_bits);
                let source = Node((group.start + source) as u32);
                let target = Node((first_target + offset) as u32);
                while !sources.is_empty() && nodes[sources.start] < source {
                    sources.start += 1;
                }
                let leaves_listed = !sources.is_empty() && nodes[sources.start] == source;
                if !(leaves_listed || is_listed[offset]) {
                    continue;
                }
                // A dead end's loop is no edge.
                if source == target && store.degrees().get(resources, source.0.into())? == 0 {
                    continue;
                }
                let stored = run.stored_weight(index);
                let weight =
                    out_weights.as_ref().map_or(stored, |(_, out)| out.weight(source.index(), stored));
                if leaves_listed {
                    visit(IncidentEdge {
                        place: sources.start,
                        neighbour: target,
                        is_inbound: false,
                        weight,
                    })?;
                }
                if is_listed[offset] {
                    let place = nodes.partition_point(|&node| node < target);
                    visit(IncidentEdge { place, neighbour: source, is_inbound: true, weight })?;
                }
            }
            Ok(())
        };
        let mut load = |sources| slabs.each_run(shard, sources, &mut scan);
        if !targets.is_empty() {
            load(0..layout.nodes)?;
            continue;
        }
        // Only the groups that hold one of the nodes can matter in this shard.
        for group in nodes.chunk_by(|a, b| a.0 >> layout.group_bits == b.0 >> layout.group_bits) {
            let first = group[0].index() >> layout.group_bits << layout.group_bits;
            load(first..layout.nodes.min(first + layout.group_len()))?;
        }
    }
    Ok(())
}

/// The edges between one of a list of nodes and one neighbour.
pub(crate) struct Tie {
    /// That node's place in the list.
    pub place: usize,
    pub neighbour: Node,
    /// The weight to the neighbour and from it; 0 if there is no such edge.
    pub outbound: f64,
    pub inbound: f64,
}

/// Shows the ties of `nodes`, which ascend, to other nodes, in the order of the neighbours.
pub(crate) fn each_tie(
    store: &Store,
    resources: &Resources,
    nodes: &[Node],
    mut visit: impl FnMut(Tie) -> Result<()>,
) -> Result<()> {
    let mut edges = Sorter::<[u64; 3]>::new(resources, resources.share(Share::ONE_OF_TWO))?;
    edges_at(store, resources, nodes, |edge| {
        if edge.neighbour == nodes[edge.place] {
            return Ok(());
        }
        edges.push(edge.to_words())
    })?;
    let add = |[outbound, inbound]: &mut [f64; 2], words: &[u64; 3]| {
        let edge = IncidentEdge::from_words(words);
        if edge.is_inbound { *inbound = edge.weight } else { *outbound = edge.weight }
    };
    edges.fold_runs(add, |ends, [outbound, inbound]| {
        let (neighbour, place) = unpack(ends);
        visit(Tie { place: place as usize, neighbour: Node(neighbour), outbound, inbound })
    })
}
