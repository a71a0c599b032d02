//! The graph as relatedness sees it, for one target or for many.
//!
//! `A` holds the weights, without the edges into site-wide nodes. Two nodes are *tied* by their entry in
//! `B = A + Aᵀ`, and a node's *degree* `g` is the sum of its row.

use bytemuck::{Pod, Zeroable};

use super::site_wide::site_wide_flags;
use crate::engine::{Direction, Piece, Sweeper, each_tie, edges_at, piece_len};
use crate::error::Result;
use crate::resources::{Column, Resources, Share, Spool, pieces};
use crate::store::{Node, OutWeights, Store};

/// No node's out-weight is more units than this, so that no degree overflows.
const MOST_UNITS: f64 = 1e280;

pub(crate) struct Ties {
    store: Store,
    resources: Resources,
    /// The weight that counts as 1. It scales with the graph's weights, so their own unit does not matter.
    unit: f64,
    /// 1 for each site-wide node.
    pub site_wide: Column<u8>,
}

/// A tie, as seen from one of a list of nodes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Tie {
    /// That node's place in the list.
    pub place: u32,
    pub neighbour: Node,
    pub weight: f64,
}

impl Ties {
    /// `exempt` is not taken for site-wide, however many nodes link to it.
    pub(crate) fn new(
        store: &Store,
        resources: &Resources,
        in_links: &Column<f64>,
        exempt: Option<Node>,
    ) -> Result<Self> {
        let mut site_wide = site_wide_flags(store, resources, in_links)?;
        if let Some(node) = exempt {
            site_wide.write(node.index(), &[0])?;
        }
        let unit = middle_out_weight(store, resources)?;
        Ok(Self { store: store.clone(), resources: resources.clone(), unit, site_wide })
    }

    /// What an edge adds to the tie between its ends. `site_wide` is the flag of the node that it leads to.
    fn weigh(&self, weight: f64, site_wide: u8) -> f64 {
        if site_wide == 0 { weight / self.unit } else { 0.0 }
    }

    /// Shows the ties of `nodes`, which ascend, to other nodes, in the order of the neighbours. Each comes
    /// with whether the neighbour links to the node, which it may do at no weight.
    pub(crate) fn each(&self, nodes: &[Node], mut visit: impl FnMut(Tie, bool) -> Result<()>) -> Result<()> {
        let _lease = self.resources.lease(nodes.len(), "a node list")?;
        let own_flags = self.site_wide.gather(nodes, |node| node.index())?;
        let mut flags = self.site_wide.cursor();
        each_tie(&self.store, &self.resources, nodes, |edges| {
            let outbound = self.weigh(edges.outbound, flags.get(edges.neighbour.index())?);
            let inbound = self.weigh(edges.inbound, own_flags[edges.place]);
            let tie =
                Tie { place: edges.place as u32, neighbour: edges.neighbour, weight: outbound + inbound };
            visit(tie, edges.inbound > 0.0)
        })
    }

    /// Shows the ties of `nodes`, which ascend, an edge at a time and in no order. That saves a sort, but
    /// the weight is right only where the neighbour is not site-wide.
    pub(crate) fn each_edge(&self, nodes: &[Node], mut visit: impl FnMut(Tie) -> Result<()>) -> Result<()> {
        let own_flags = self.site_wide.gather(nodes, |node| node.index())?;
        edges_at(&self.store, &self.resources, nodes, |edge| {
            let weight = self.weigh(edge.weight, if edge.is_inbound { own_flags[edge.place] } else { 0 });
            if weight == 0.0 {
                return Ok(());
            }
            visit(Tie { place: edge.place as u32, neighbour: edge.neighbour, weight })
        })
    }

    /// `targets` ascend. On the way, `linked` sees the ties of the nodes that link to one.
    pub(crate) fn first_steps(
        &self,
        targets: &[Node],
        mut linked: impl FnMut(Tie) -> Result<()>,
    ) -> Result<FirstSteps> {
        let mut ties = Spool::new(&self.resources, self.resources.share(Share::BATCH))?;
        let mut totals = vec![0.0; targets.len()];
        self.each(targets, |tie, is_linked| {
            if is_linked {
                linked(tie)?;
            }
            totals[tie.place as usize] += tie.weight;
            if tie.weight > 0.0 { ties.extend(&[tie]) } else { Ok(()) }
        })?;
        Ok(FirstSteps { ties, totals })
    }

    /// `g`.
    pub(crate) fn degrees(&self) -> Result<Column<f64>> {
        self.times(None)
    }

    /// `B` times a vector, or times all ones: a sweep in each direction.
    pub(super) fn times(&self, vector: Option<&Column<f64>>) -> Result<Column<f64>> {
        let Self { store, resources, .. } = self;
        let load = |piece: &Piece<'_>, values: &mut [[f64; 1]]| match vector {
            Some(vector) => vector.read(piece.nodes.start, values.as_flattened_mut()),
            None => {
                values.fill([1.0]);
                Ok(())
            }
        };
        let mut product = Column::<f64>::new(resources, store.nodes())?;
        let writer = product.writer(0..store.nodes(), piece_len(store));

        let load_sources = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
            load(piece, values)?;
            self.times_out_weights(piece, values);
            Ok(())
        };
        let write_inbound = |piece: &Piece<'_>, sums: &mut [[f64; 1]]| {
            self.drop_site_wide(piece, sums)?;
            writer.write(piece.nodes.start, sums.as_flattened())
        };
        Sweeper::start(store, resources, Direction::Forward, load_sources)?.step(write_inbound)?;

        let load_targets = |piece: &Piece<'_>, values: &mut [[f64; 1]]| {
            load(piece, values)?;
            self.drop_site_wide(piece, values)
        };
        let add_outbound = |piece: &Piece<'_>, sums: &mut [[f64; 1]]| {
            self.times_out_weights(piece, sums);
            let mut totals = vec![0.0; sums.len()];
            writer.read(piece.nodes.start, &mut totals)?;
            for (total, [sum]) in totals.iter_mut().zip(sums) {
                *total += *sum;
            }
            writer.write(piece.nodes.start, &totals)
        };
        Sweeper::start(store, resources, Direction::Backward, load_targets)?.step(add_outbound)?;
        drop(writer);
        Ok(product)
    }

    /// Sweeps go by chances, and this turns them into weights. A dead end's loop is no edge.
    fn times_out_weights(&self, piece: &Piece<'_>, values: &mut [[f64; 1]]) {
        let degrees = piece.out_weights.degrees(&piece.nodes);
        for ((node, [value]), &degree) in piece.nodes.clone().zip(values).zip(degrees) {
            *value = if degree == 0 { 0.0 } else { *value * (piece.out_weights.of(node) / self.unit) };
        }
    }

    fn drop_site_wide(&self, piece: &Piece<'_>, values: &mut [[f64; 1]]) -> Result<()> {
        let mut buffer = Vec::new();
        for (value, &flag) in values.iter_mut().zip(self.site_wide.view(piece.nodes.clone(), &mut buffer)?) {
            *value = if flag == 0 { *value } else { [0.0] };
        }
        Ok(())
    }
}

/// Where a walk goes from each of some targets in one step. It takes no self-loop.
pub(crate) struct FirstSteps {
    ties: Spool<Tie>,
    totals: Vec<f64>,
}

impl FirstSteps {
    pub(super) fn is_empty(&self) -> bool {
        self.ties.len() == 0
    }

    /// Shows each tie with its chance, `x₁`, in the order of the neighbours.
    pub(crate) fn scan(&self, mut visit: impl FnMut(Tie, f64) -> Result<()>) -> Result<()> {
        self.ties.scan(|ties| {
            ties.iter().try_for_each(|&tie| visit(tie, tie.weight / self.totals[tie.place as usize]))
        })
    }
}

/// The geometric mean of the least and the greatest out-weight, which leaves the most range on both sides.
fn middle_out_weight(store: &Store, resources: &Resources) -> Result<f64> {
    if !store.info().weighted {
        return Ok(1.0);
    }
    let _lease = resources.lease(piece_len(store) * (size_of::<u32>() + size_of::<f64>()), "a shard")?;
    let mut least = f64::INFINITY;
    let mut greatest = 0.0_f64;
    for nodes in pieces(0..store.nodes(), piece_len(store)) {
        let out_weights = OutWeights::load(store, resources, &nodes)?;
        for (node, _) in nodes.clone().zip(out_weights.degrees(&nodes)).filter(|(_, degree)| **degree > 0) {
            least = least.min(out_weights.of(node));
            greatest = greatest.max(out_weights.of(node));
        }
    }
    Ok(if greatest > 0.0 { (least.sqrt() * greatest.sqrt()).max(greatest / MOST_UNITS) } else { 1.0 })
}
