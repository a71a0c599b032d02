//! Tests of whole stores, and what they share.

mod damage;
mod generated;
mod lookup;
mod reference;
mod replacing;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use bytemuck::Pod;

use super::{BuildOptions, Node, Section, Store};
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
    let (resources, mut labels) = (&roomy(), Vec::new());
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
    Ok(Dump {
        labels,
        redirects,
        candidates: store.candidates().map(|section| all(resources, section)).transpose()?,
        degrees: all(resources, store.degrees())?,
        loop_chances: all(resources, store.loop_chances())?,
        out_offsets: all(resources, store.out_offsets())?,
        out_targets: all(resources, store.out_targets())?,
        in_directory: all(resources, store.in_directory())?,
        in_edges: all(resources, store.in_edges())?,
        weights: match store.weights() {
            Some(of) => Some([
                all(resources, &of.totals)?,
                all(resources, &of.out_cumulative)?,
                all(resources, &of.in_chances)?,
            ]),
            None => None,
        },
    })
}

/// The name and bytes of each file in a folder; none if there is no folder.
fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}
