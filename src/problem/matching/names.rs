//! The other names that a graph's file gives to its nodes, as igraph's GraphML does.

use xxhash_rust::xxh3::xxh3_128;

use super::outcome::Match;
use crate::error::Result;
use crate::resources::sort::Sorter;
use crate::resources::{Column, Resources, Share};
use crate::store::{Node, Store};

/// The hash of a name, and its node.
type Record = [u64; 3];

pub(super) struct NameIndex(Option<Column<Record>>);

impl NameIndex {
    pub(super) fn build(store: &Store, resources: &Resources) -> Result<Self> {
        let mut sorter = None;
        store.scan_redirects(resources, &mut |name, node| {
            let sorter = match &mut sorter {
                Some(sorter) => sorter,
                none => none.insert(Sorter::<Record>::new(resources, resources.share(Share::SIDE_SORT))?),
            };
            let [high, low] = hash(name);
            sorter.push([high, low, node.0.into()])
        })?;
        let Some(sorter) = sorter else { return Ok(Self(None)) };
        let mut records = Column::new(resources, sorter.len() as usize)?;
        let mut written = 0;
        sorter.drain(|sorted| {
            records.write(written, sorted)?;
            written += sorted.len();
            Ok(())
        })?;
        Ok(Self(Some(records)))
    }

    pub(super) fn find(&self, name: &str) -> Result<Match> {
        let Some(records) = &self.0 else { return Ok(Match::None) };
        let key = hash(name);
        let mut range = 0..records.len();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            if records.get(middle)?[..2] < key[..] { range.start = middle + 1 } else { range.end = middle }
        }
        let node_at = |at: usize| -> Result<Option<Node>> {
            let record = (at < records.len()).then(|| records.get(at)).transpose()?;
            Ok(record.filter(|record| record[..2] == key).map(|[_, _, node]| Node(node as u32)))
        };
        Ok(match [node_at(range.start)?, node_at(range.start + 1)?] {
            [Some(first), Some(second)] => Match::Several([first, second]),
            [Some(only), None] => Match::One(only),
            [None, _] => Match::None,
        })
    }
}

fn hash(name: &str) -> [u64; 2] {
    bytemuck::cast(xxh3_128(name.as_bytes()))
}
