//! A set of links to the target.

use std::ops::Range;

use super::Model;
use super::step::Coin;
use crate::engine::Piece;
use crate::error::Result;
use crate::problem::{Instance, Role};
use crate::store::Node;

/// The kept links, together with any number of nodes that have certain roles, and a short list of picks.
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

    /// The picks together with `others`, ascending.
    pub(crate) fn picks_and(&self, others: &[Node]) -> Vec<Node> {
        let mut nodes = [self.picks, others].concat();
        nodes.sort();
        nodes
    }

    /// Whether no walk can reach the target at all.
    pub(crate) fn absorb_nothing(&self, instance: &Instance) -> bool {
        self.all_roles(instance) == 0 && self.picks.is_empty() && instance.target.is_none()
    }

    /// Shows the offset of each link among `nodes`.
    pub(super) fn each(
        &self,
        instance: &Instance,
        nodes: &Range<usize>,
        mut visit: impl FnMut(usize),
    ) -> Result<()> {
        let wanted = self.all_roles(instance);
        if wanted != 0 {
            let mut buffer = Vec::new();
            let roles = instance.roles.view(nodes.clone(), &mut buffer)?;
            for (at, role) in roles.iter().enumerate() {
                if role & wanted != 0 {
                    visit(at);
                }
            }
        }
        for pick in &self.picks[places_within(self.picks, nodes)] {
            visit(pick.index() - nodes.start);
        }
        Ok(())
    }

    /// Shows the offset and the coin of each link in `piece`.
    pub(super) fn each_coin(
        &self,
        model: &Model,
        piece: &Piece<'_>,
        mut visit: impl FnMut(usize, Coin),
    ) -> Result<()> {
        let mut offsets = Vec::new();
        self.each(&model.instance, &piece.nodes, |at| offsets.push(at as u32))?;
        if !offsets.is_empty() {
            let mut buffer = Vec::new();
            let coins = model.rule.coins(&piece.nodes, piece.out_weights, &mut buffer)?;
            offsets.into_iter().for_each(|at| visit(at as usize, coins.at(at as usize)));
        }
        Ok(())
    }

    /// Reads the roles of `nodes`, and clears those of the nodes that are links.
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

/// The places in `list`, which ascends, of the nodes within `range`.
pub(super) fn places_within(list: &[Node], range: &Range<usize>) -> Range<usize> {
    let before = |end: usize| list.partition_point(|node| node.index() < end);
    before(range.start)..before(range.end)
}
