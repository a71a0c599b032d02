//! Counts the pages that have the same thing, however many they are.

use crate::error::Result;
use crate::resources::sort::{Sorter, pack, unpack};
use crate::resources::{Resources, Share, Spool};
use crate::store::Node;

/// That a node has something, which goes by a hash.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub hash: u64,
    pub node: Node,
    /// Where it has it, or how often.
    pub detail: u32,
}

pub(super) struct Occurrences(Sorter<[u64; 2]>);

/// The occurrences of one hash.
pub(super) struct Group {
    pub hash: u64,
    /// How many different nodes they are on.
    pub pages: u32,
    last_node: Option<Node>,
    members: Spool<u64>,
}

impl Occurrences {
    pub(super) fn new(resources: &Resources, share: Share) -> Result<Self> {
        Sorter::new(resources, resources.share(share)).map(Self)
    }

    #[inline]
    pub(super) fn push(&mut self, Occurrence { hash, node, detail }: Occurrence) -> Result<()> {
        self.0.push([hash, pack(node.0, detail)])
    }

    /// Shows the groups by ascending hash.
    pub(super) fn each_group(
        self,
        resources: &Resources,
        mut visit: impl FnMut(&Group) -> Result<()>,
    ) -> Result<()> {
        let members = Spool::new(resources, resources.share(Share::BATCH))?;
        let mut group = Group { hash: 0, pages: 0, last_node: None, members };
        self.0.drain(|sorted| {
            for &[hash, member] in sorted {
                if hash != group.hash && group.pages > 0 {
                    visit(&group)?;
                    group.pages = 0;
                    group.last_node = None;
                    group.members.clear();
                }
                let node = Node(unpack(member).0);
                group.hash = hash;
                group.pages += u32::from(group.last_node.replace(node) != Some(node));
                group.members.extend(&[member])?;
            }
            Ok(())
        })?;
        if group.pages > 0 { visit(&group) } else { Ok(()) }
    }
}

impl Group {
    pub(super) fn each(&self, mut visit: impl FnMut(Occurrence) -> Result<()>) -> Result<()> {
        self.members.scan(|members| {
            members.iter().try_for_each(|&member| {
                let (node, detail) = unpack(member);
                visit(Occurrence { hash: self.hash, node: Node(node), detail })
            })
        })
    }
}
