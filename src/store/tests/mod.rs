//! Tests of whole stores, and what they share.

mod damage;
mod formats;
mod generated;
mod lookup;
mod packed;
mod reference;
mod replacing;
mod weights;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use bytemuck::Pod;

use super::{BuildOptions, Node, OutRow, Section, Slabs, Store};
use crate::error::Result;
use crate::resources::{MIB, Resources, ResourcesBuilder};

fn builder() -> ResourcesBuilder {
    Resources::builder().memory(64 * MIB as u64).threads(2)
}

fn roomy() -> Resources {
    builder().build().unwrap()
}

fn with_intervals(nodes: u32) -> BuildOptions {
    BuildOptions { interval_nodes: Some(nodes), ..BuildOptions::default() }
}

/// Everything that can be read from a store.
#[derive(Debug, Default, PartialEq)]
struct Dump {
    labels: Vec<String>,
    candidates: Option<Vec<u8>>,
    /// In ascending order.
    redirects: Vec<(String, Node)>,
    degrees: Vec<u32>,
    loop_chances: Vec<f32>,
    out_offsets: Vec<u64>,
    out_targets: Vec<u32>,
    in_directory: Vec<u64>,
    in_edges: Vec<u32>,
    /// The totals, the cumulative chances and the chances.
    weights: Option<[Vec<f64>; 3]>,
}

fn dump(store: &Store) -> Result<Dump> {
    fn all<T: Pod>(resources: &Resources, section: &Section<T>) -> Result<Vec<T>> {
        Ok(section.map(resources, 0..section.len())?.to_vec())
    }
    let resources = &roomy();
    let mut labels = Vec::new();
    store.scan_labels(resources, &mut |node, label| {
        assert_eq!(node.index(), labels.len());
        labels.push(label.to_owned());
        Ok(())
    })?;
    let mut redirects = Vec::new();
    store.scan_redirects(resources, &mut |address, node| {
        redirects.push((address.to_owned(), node));
        Ok(())
    })?;
    redirects.sort();
    let mut dump = Dump {
        labels,
        redirects,
        candidates: store.candidates().map(|section| all(resources, section)).transpose()?,
        degrees: all(resources, store.degrees())?,
        loop_chances: all(resources, store.loop_chances())?,
        out_offsets: all(resources, store.out_offsets())?,
        out_targets: all(resources, store.out_targets())?,
        in_directory: all(resources, store.in_directory())?,
        in_edges: in_edges(store, resources)?,
        weights: None,
    };
    dump.weights = chances(store, &dump)?;
    // They are read only so that damage to them is found.
    if let Some(returns) = store.two_step_returns() {
        all(resources, returns)?;
    }
    Ok(dump)
}

fn in_edges(store: &Store, resources: &Resources) -> Result<Vec<u32>> {
    let mut entries = Vec::new();
    for shard in 0..store.layout().intervals() {
        Slabs::new(store, resources).each_run(shard, 0..store.nodes(), |run| {
            entries.extend(run.entries);
            Ok(())
        })?;
    }
    Ok(entries)
}

fn chances(store: &Store, dump: &Dump) -> Result<Option<[Vec<f64>; 3]>> {
    let Some(weights) = store.weights() else { return Ok(None) };
    let resources = &roomy();
    let layout = store.layout();
    let totals = weights.totals.map(resources, 0..layout.nodes as u64)?;
    let totals: Vec<f64> = (0..layout.nodes).map(|node| totals.get(node)).collect();

    let rows = weights.rows(resources, 0..store.info().edges)?;
    let mut cumulative = Vec::new();
    for (ends, &total) in dump.out_offsets.windows(2).zip(&totals) {
        let row = OutRow { edges: ends[0]..ends[1], total };
        cumulative.extend(row.edges.clone().map(|edge| rows.span(&row, edge).end));
    }
    let inward = weights.inward.map(resources, 0..dump.in_edges.len() as u64)?;
    let mut chances = Vec::new();
    for (tile, ends) in dump.in_directory.windows(2).enumerate() {
        for edge in ends[0] as usize..ends[1] as usize {
            let first_source = tile % layout.groups() * layout.group_len();
            let source = first_source + (dump.in_edges[edge] >> layout.interval_bits) as usize;
            chances.push(inward.get(edge) / if weights.is_normalised() { 1.0 } else { totals[source] });
        }
    }
    Ok(Some([totals, cumulative, chances]))
}

/// The name and bytes of each file in a folder; none if there is no folder.
fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}
