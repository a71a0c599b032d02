//! A set of links to the target.

use std::ops::Range;

use super::instance::{Instance, Role};
use crate::error::Result;
use crate::store::Node;

/// The kept links, and more: nodes with certain roles, which may be any number, and a short list.
#[derive(Clone, Copy, Default)]
pub(crate) struct Links<'a> {
    /// [`Role`] bits, any of which makes a node a link.
    pub roles: u8,
    /// Ascending, and without those roles.
    pub picks: &'a [Node],
}

impl<'a> Links<'a> {
    pub(crate) fn picked(picks: &'a [Node]) -> Self {
        Self { roles: 0, picks }
    }

    pub(crate) fn with_roles(roles: u8) -> Self {
        Self { roles, picks: &[] }
    }

    /// Whether no walk can reach the target at all.
    pub(crate) fn absorb_nothing(&self, instance: &Instance) -> bool {
        self.all_roles(instance) == 0 && self.picks.is_empty() && instance.target.is_none()
    }

    /// Shows the offset of each link among `nodes`.
    pub(crate) fn each(
        &self,
        instance: &Instance,
        nodes: &Range<usize>,
        mut visit: impl FnMut(usize),
    ) -> Result<()> {
        let wanted = self.all_roles(instance);
        if wanted != 0 {
            let mut spare = Vec::new();
            let roles = instance.roles.view(nodes.clone(), &mut spare)?;
            (0..roles.len()).filter(|&at| roles[at] & wanted != 0).for_each(&mut visit);
        }
        let later = &self.picks[self.picks.partition_point(|pick| pick.index() < nodes.start)..];
        later
            .iter()
            .take_while(|pick| pick.index() < nodes.end)
            .for_each(|pick| visit(pick.index() - nodes.start));
        Ok(())
    }

    /// Reads the roles of `nodes`, with none left for those that are links.
    pub(crate) fn open_roles(
        &self,
        instance: &Instance,
        nodes: &Range<usize>,
        roles: &mut Vec<u8>,
    ) -> Result<()> {
        roles.resize(nodes.len(), 0);
        instance.roles.read(nodes.start, roles)?;
        self.each(instance, nodes, |at| roles[at] = 0)
    }

    fn all_roles(&self, instance: &Instance) -> u8 {
        self.roles | if instance.kept > 0 { Role::KEPT } else { 0 }
    }
}
