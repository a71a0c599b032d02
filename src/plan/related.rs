//! Relatedness for all targets at once, by carrying sparse records through a few scans.
//!
//! It is that of [`Model`]'s `related`, but for what is too small to matter: a target's second step
//! goes through its neighbours in the order of what they pass along each edge, until [`MOST_EDGES`].

use super::pairs::{Claim, LINKED_ALREADY, NO_NEIGHBOUR, Pair, PairWriter};
use crate::engine::{Tie, each_tie, edges_at, in_degrees};
use crate::error::Result;
use crate::model::{Model, relevance, site_wide_flags, times_symmetric};
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Column, Share, Spool};
use crate::store::Node;

/// The most edges that one target's second step follows. A neighbour with more passes next to nothing
/// along each.
pub(super) const MOST_EDGES: u64 = 8192;
/// A relay in a batch, with its neighbour in the lists beside it.
const RELAY_BYTES: usize = 48;

struct Graph<'a> {
    model: &'a Model,
    targets: &'a [Node],
    site_wide: Column<u8>,
    /// `g`.
    degrees: Column<f64>,
}

/// A neighbour through which a target's second step goes.
#[derive(Clone, Copy)]
struct Relay {
    neighbour: Node,
    target: u32,
    /// `x₁ / g`.
    flow: f64,
}

/// What a target's two steps bring to one source.
#[derive(Default)]
struct Steps {
    one: f64,
    two: f64,
    is_linked: bool,
    /// The neighbour whose claims are being added, and the one that has passed the most.
    latest: Passed,
    most: Passed,
}

#[derive(Default, Clone, Copy)]
struct Passed {
    neighbour: Option<Node>,
    amount: f64,
}

/// `targets` ascend.
pub(super) fn related_pairs(model: &Model, targets: &[Node], clicks: &Column<f64>) -> Result<Spool<Pair>> {
    let Model { instance, store, resources, .. } = model;
    let stage = resources.stage("finding related nodes", Some(4));
    let in_links = in_degrees(store, resources)?;
    let site_wide = site_wide_flags(store, resources, &in_links)?;
    let graph = Graph { model, targets, degrees: times_symmetric(instance, &site_wide, None)?, site_wide };
    stage.advance(1);
    let mut claims = graph.sorter()?;
    let by_flow = graph.first_step(&in_links, &mut claims)?;
    drop(in_links);
    let relays = graph.choose_relays(by_flow)?;
    stage.advance(1);
    graph.second_step(relays, &mut claims)?;
    stage.advance(1);
    graph.add_up(claims, clicks)
}

/// A claim that `through` passes `amount` from a target to a source. In the first step it is the target.
fn claim(source: Node, target: u32, through: Node, amount: f64) -> Claim {
    [pack(source.0, target), pack(through.0, (amount as f32).to_bits())]
}

impl Graph<'_> {
    /// Up to three are in use at once.
    fn sorter<const WORDS: usize>(&self) -> Result<Sorter<[u64; WORDS]>> {
        Sorter::new(&self.model.resources, self.model.resources.share(Share::ONE_OF_TWO))
    }

    /// Returns, for each target and by falling flow, its neighbours with the edges of each.
    fn first_step(&self, in_links: &Column<f64>, claims: &mut Sorter<Claim>) -> Result<Sorter<[u64; 3]>> {
        let Model { store, resources, .. } = self.model;
        let _lease = resources.lease(self.targets.len() * (size_of::<f64>() + 1), "the list of targets")?;
        let (mut target_degrees, mut target_is_site_wide) = (Vec::new(), Vec::new());
        self.degrees.scan_sorted(
            self.targets,
            |node| node.index(),
            |_, degree| target_degrees.push(degree),
        )?;
        self.site_wide.scan_sorted(
            self.targets,
            |node| node.index(),
            |_, flag| target_is_site_wide.push(flag != 0),
        )?;
        let mut by_flow = self.sorter()?;
        let (mut degrees, mut site_wide, mut in_links) =
            (self.degrees.cursor(), self.site_wide.cursor(), in_links.cursor());
        each_tie(
            store,
            resources,
            self.targets,
            |Tie { place, neighbour: Node(neighbour), outbound, inbound }| {
                let (at, target) = (neighbour as usize, place as u32);
                let is_site_wide = site_wide.get(at)? != 0;
                if inbound > 0.0 {
                    claims.push([pack(neighbour, target), LINKED_ALREADY])?;
                }
                let weight = if is_site_wide { 0.0 } else { outbound }
                    + if target_is_site_wide[place] { 0.0 } else { inbound };
                if weight == 0.0 {
                    return Ok(());
                }
                let one_step = weight / target_degrees[place];
                claims.push(claim(Node(neighbour), target, self.targets[place], one_step))?;
                let inward = if is_site_wide { 0 } else { in_links.get(at)? as u32 };
                let edge_count = inward.saturating_add(store.degrees().get(resources, neighbour.into())?);
                by_flow.push([
                    target.into(),
                    !(one_step / degrees.get(at)?).to_bits(),
                    pack(neighbour, edge_count),
                ])
            },
        )?;
        Ok(by_flow)
    }

    /// Returns the relays by neighbour.
    fn choose_relays(&self, by_flow: Sorter<[u64; 3]>) -> Result<Sorter<[u64; 2]>> {
        let (mut relays, mut latest, mut followed) = (self.sorter()?, u64::MAX, 0);
        by_flow.drain(|neighbours| {
            for &[target, falling_flow, neighbour] in neighbours {
                if std::mem::replace(&mut latest, target) != target {
                    followed = 0;
                }
                let (neighbour, edge_count) = unpack(neighbour);
                if followed + u64::from(edge_count) <= MOST_EDGES {
                    followed += u64::from(edge_count);
                    relays.push([pack(neighbour, target as u32), !falling_flow])?;
                }
            }
            Ok(())
        })?;
        Ok(relays)
    }

    /// A batch of relays covers a range of nodes, so all batches together scan the edges about twice.
    fn second_step(&self, relays: Sorter<[u64; 2]>, claims: &mut Sorter<Claim>) -> Result<()> {
        let resources = &self.model.resources;
        let batch_len = (resources.share(Share::ONE_OF_TWO) / RELAY_BYTES).min(relays.len() as usize).max(1);
        let _lease = resources.lease(batch_len * RELAY_BYTES, "the neighbours of the targets")?;
        let mut batch = Vec::with_capacity(batch_len);
        relays.drain(|relays| {
            for &[ends, flow] in relays {
                let (neighbour, target) = unpack(ends);
                batch.push(Relay { neighbour: Node(neighbour), target, flow: f64::from_bits(flow) });
                if batch.len() == batch_len {
                    self.relay(&batch, claims)?;
                    batch.clear();
                }
            }
            Ok(())
        })?;
        self.relay(&batch, claims)
    }

    fn relay(&self, relays: &[Relay], claims: &mut Sorter<Claim>) -> Result<()> {
        let groups: Vec<&[Relay]> = relays.chunk_by(|a, b| a.neighbour == b.neighbour).collect();
        let neighbours: Vec<Node> = groups.iter().map(|group| group[0].neighbour).collect();
        let mut is_site_wide = Vec::with_capacity(groups.len());
        self.site_wide.scan_sorted(
            &neighbours,
            |node| node.index(),
            |_, flag| is_site_wide.push(flag != 0),
        )?;
        edges_at(&self.model.store, &self.model.resources, &neighbours, |edge| {
            if edge.is_inbound && is_site_wide[edge.place] {
                return Ok(());
            }
            let onward = |relay: &Relay| {
                claim(edge.neighbour, relay.target, relay.neighbour, relay.flow * edge.weight)
            };
            groups[edge.place].iter().try_for_each(|relay| claims.push(onward(relay)))
        })
    }

    fn add_up(&self, claims: Sorter<Claim>, clicks: &Column<f64>) -> Result<Spool<Pair>> {
        let mut writer = PairWriter::new(self.model, clicks)?;
        let (mut degrees, mut site_wide) = (self.degrees.cursor(), self.site_wide.cursor());
        let add = |steps: &mut Steps, &[ends, what]: &Claim| {
            let ((source, target), (through, amount)) = (unpack(ends), unpack(what));
            let (through, amount) = (Node(through), f64::from(f32::from_bits(amount)));
            match what {
                LINKED_ALREADY => steps.is_linked = true,
                _ if through == self.targets[target as usize] => steps.one = amount,
                _ if through.0 == source => steps.two += amount,
                _ => steps.add_second(through, amount),
            }
        };
        claims.fold_runs(add, |ends, steps| {
            let (source, target) = unpack(ends);
            let is_target = Node(source) == self.targets[target as usize];
            if !(steps.is_linked || is_target || site_wide.get(source as usize)? != 0) {
                let relevance = relevance(steps.one, steps.two, degrees.get(source as usize)?);
                writer.push(ends, steps.most.neighbour.unwrap_or(NO_NEIGHBOUR), relevance)?;
            }
            Ok(())
        })?;
        Ok(writer.finish())
    }
}

impl Steps {
    fn add_second(&mut self, through: Node, amount: f64) {
        if self.latest.neighbour != Some(through) {
            self.latest = Passed { neighbour: Some(through), amount: 0.0 };
        }
        self.two += amount;
        self.latest.amount += amount;
        if self.latest.amount > self.most.amount {
            self.most = self.latest;
        }
    }
}
