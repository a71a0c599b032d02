//! The second step through a hub, such as a large category, of which each target follows only a part.
//!
//! The hub's members are dealt to its targets like cards, those whose links would be worth the most first.
//! A few targets all get the best members. Many get different ones, since the best could not serve them all.

use super::claim::ClaimWords;
use super::relays::Relay;
use super::search::Search;
use crate::error::Result;
use crate::model::{closeness, without_noise};
use crate::problem::Role;
use crate::resources::sort::Sorter;
use crate::store::Node;

/// A member goes to this many times the targets that it can link to, which leaves the plan a choice.
const CHOICE: usize = 2;

/// A candidate that is tied to a hub.
struct Member {
    /// The hub's place among the hubs.
    hub: u32,
    /// It rises with what the member's link would be worth.
    merit: f64,
    node: Node,
    weight: f64,
}

impl Member {
    /// Members sort by hub, and then by falling merit.
    fn to_words(&self) -> [u64; 4] {
        [self.hub.into(), !self.merit.to_bits(), self.node.0.into(), self.weight.to_bits()]
    }

    fn from_words(&[hub, falling_merit, node, weight]: &[u64; 4]) -> Self {
        Self {
            hub: hub as u32,
            merit: f64::from_bits(!falling_merit),
            node: Node(node as u32),
            weight: f64::from_bits(weight),
        }
    }
}

struct Hub<'a> {
    relays: &'a [Relay],
    members: usize,
    /// The cards dealt so far.
    dealt: usize,
}

impl Search<'_> {
    /// `relays` ascend by neighbour.
    pub(super) fn follow_hubs(&self, relays: &[Relay], claims: &mut Sorter<ClaimWords>) -> Result<()> {
        let groups = relays.chunk_by(|a, b| a.neighbour == b.neighbour);
        let mut hubs: Vec<Hub<'_>> = groups.map(|relays| Hub { relays, members: 0, dealt: 0 }).collect();
        self.rank_members(&mut hubs)?.drain(|members| {
            for member in members.iter().map(Member::from_words) {
                let hub = &mut hubs[member.hub as usize];
                let cards = hub.relays.len() * self.limits.part_len.min(hub.members);
                let copies = cards.div_ceil(hub.members).max(CHOICE * self.per_source).min(hub.relays.len());
                for card in hub.dealt..cards.min(hub.dealt + copies) {
                    claims.push(hub.relays[card % hub.relays.len()].claim(member.node, member.weight))?;
                }
                hub.dealt += copies;
            }
            Ok(())
        })
    }

    /// Also counts the members of each hub.
    fn rank_members(&self, hubs: &mut [Hub<'_>]) -> Result<Sorter<[u64; 4]>> {
        let nodes: Vec<Node> = hubs.iter().map(|hub| hub.relays[0].neighbour).collect();
        let mut ranked = self.sorter()?;
        let mut roles = self.model.instance.roles.cursor();
        let mut site_wide = self.ties.site_wide.cursor();
        let mut degrees = self.degrees.cursor();
        let mut clicks = self.clicks.cursor();
        self.ties.each(&nodes, |tie, _| {
            let at = tie.neighbour.index();
            if tie.weight == 0.0 || roles.get(at)? & Role::CANDIDATE == 0 || site_wide.get(at)? != 0 {
                return Ok(());
            }
            hubs[tie.place as usize].members += 1;
            let merit = without_noise(closeness(0.0, tie.weight, degrees.get(at)?) * clicks.get(at)?.cbrt());
            ranked.push(Member { hub: tie.place, merit, node: tie.neighbour, weight: tie.weight }.to_words())
        })?;
        Ok(ranked)
    }
}
