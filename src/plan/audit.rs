//! The least-visited nodes, and how unevenly visits fall.

use std::fmt;

use bytemuck::{Pod, Zeroable};
use serde::Serialize;

use super::depth::{UNREACHED, click_depths};
use super::options::AuditOptions;
use super::ranking::Pages;
use super::traffic;
use crate::engine::in_degrees;
use crate::error::Result;
use crate::model::Model;
use crate::problem::{Instance, exempt_targets};
use crate::resources::sort::TextSorter;
use crate::resources::{Column, Resources, Share, Stats};
use crate::store::{Node, Store};

/// The nodes whose labels are read together.
const BATCH: usize = 1 << 12;

/// How often walks come to each node. On a site, only the pages that could be sources count.
///
/// It holds on to the store and to some of the memory limit, so that it can list any number of nodes.
#[non_exhaustive]
pub struct Audit {
    /// The number of nodes that count.
    pub node_count: u64,
    /// How many of them nothing links to.
    pub orphans: u64,
    /// The share of their visits that the most visited 1% take.
    pub top_share: f64,
    /// The work done.
    pub stats: Stats,
    pub(crate) store: Store,
    pub(crate) resources: Resources,
    visits: Column<f64>,
    in_links: Column<f64>,
    depths: Option<Column<u8>>,
    exempt: Option<Column<u8>>,
}

/// One node of an [`Audit`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AuditedNode<'a> {
    /// Its label.
    pub node: &'a str,
    /// Its expected arrivals by a link, in one walk.
    pub visits: f64,
    /// The nodes that link to it.
    pub in_links: u32,
    /// The nodes that it links to.
    pub out_links: u32,
    /// On a site, the fewest clicks from the home page, if fewer than 255 lead there.
    pub depth: Option<u32>,
}

/// What precedes a label in the sort. Big-endian bytes put the visits, and then the nodes, in order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SortHead {
    visits: [u8; 8],
    node: [u8; 4],
    in_links: u32,
    out_links: u32,
    depth: u32,
}

/// Measures the visits of every node, in one pass.
pub fn audit(store: &Store, options: &AuditOptions, resources: &Resources) -> Result<Audit> {
    let stats = resources.meter();
    let exempt = exempt_targets(store, resources, &options.exclude_targets_matching)?;
    let model = Model::new(Instance::new(store, &options.problem(), resources)?)?;
    let visits = traffic::visits(&model, &[], None)?;
    drop(model);
    let depths = store.candidates().map(|is_page| click_depths(store, resources, is_page)).transpose()?;
    let in_links = in_degrees(store, resources)?;

    let pages = Pages { store, resources, visits: &visits, exempt: exempt.as_ref() };
    let mut node_count = 0u64;
    let mut orphans = 0;
    let mut in_link_counts = in_links.cursor();
    pages.scan(|node, _| {
        node_count += 1;
        orphans += u64::from(in_link_counts.get(node.index())? == 0.0);
        Ok(())
    })?;
    let top_share = pages.share_after(node_count - node_count.div_ceil(100))?;
    Ok(Audit {
        node_count,
        orphans,
        top_share,
        stats: stats(),
        store: store.clone(),
        resources: resources.clone(),
        visits,
        in_links,
        depths,
        exempt,
    })
}

impl Audit {
    /// Whether the graph is a site, from a crawl or its own pages, whose nodes have depths.
    pub fn is_crawl(&self) -> bool {
        self.depths.is_some()
    }

    /// Shows the `count` least-visited nodes, or all if that is `None`, least visited first.
    pub fn for_each_node(
        &self,
        count: Option<u64>,
        mut visit: impl FnMut(AuditedNode<'_>) -> Result<()>,
    ) -> Result<()> {
        let pages = self.pages();
        let mut cut = pages.cut_after(count.unwrap_or(u64::MAX))?;
        let mut sorter = TextSorter::new(&self.resources, self.resources.share(Share::BULK))?;
        let mut batch = Vec::new();
        pages.scan(|node, visits| {
            if cut.admits(visits) {
                batch.push(node);
            }
            if batch.len() == BATCH { self.enter(&std::mem::take(&mut batch), &mut sorter) } else { Ok(()) }
        })?;
        self.enter(&batch, &mut sorter)?;
        let mut sorted = sorter.finish()?;
        while let Some(record) = sorted.next()? {
            self.resources.check_cancelled()?;
            let (head, label) = record.split_at(size_of::<SortHead>());
            let SortHead { visits, in_links, out_links, depth, .. } = bytemuck::pod_read_unaligned(head);
            let visits = f64::from_be_bytes(visits);
            let depth = Some(depth).filter(|&depth| depth != u32::from(UNREACHED));
            visit(AuditedNode { node: &String::from_utf8_lossy(label), visits, in_links, out_links, depth })?;
        }
        Ok(())
    }

    /// The share of all visits that go to the nodes after the `count` least visited.
    #[cfg(feature = "cli")]
    pub(crate) fn share_after(&self, count: u64) -> Result<f64> {
        self.pages().share_after(count)
    }

    /// Shares of the nodes, busiest first, each with their share of the visits.
    #[cfg(feature = "cli")]
    pub(crate) fn concentration(&self) -> Result<Vec<(f64, f64)>> {
        self.pages().concentration()
    }

    fn pages(&self) -> Pages<'_> {
        Pages {
            store: &self.store,
            resources: &self.resources,
            visits: &self.visits,
            exempt: self.exempt.as_ref(),
        }
    }

    /// Puts `nodes`, which ascend, into the sort.
    fn enter(&self, nodes: &[Node], sorter: &mut TextSorter) -> Result<()> {
        let mut visits = self.visits.cursor();
        let mut in_links = self.in_links.cursor();
        let mut depths = self.depths.as_ref().map(Column::cursor);
        let mut record = Vec::new();
        self.store.labels_of(&self.resources, nodes, &mut |node, label| {
            let head = SortHead {
                visits: visits.get(node.index())?.to_be_bytes(),
                node: node.0.to_be_bytes(),
                in_links: in_links.get(node.index())? as u32,
                out_links: self.store.degrees().get(&self.resources, node.0.into())?,
                depth: depths.as_mut().map_or(Ok(UNREACHED), |depths| depths.get(node.index()))?.into(),
            };
            record.clear();
            record.extend_from_slice(bytemuck::bytes_of(&head));
            record.extend_from_slice(label.as_bytes());
            sorter.push(&record)
        })
    }
}

impl fmt::Debug for Audit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Audit")
            .field("node_count", &self.node_count)
            .field("orphans", &self.orphans)
            .field("top_share", &self.top_share)
            .finish_non_exhaustive()
    }
}
