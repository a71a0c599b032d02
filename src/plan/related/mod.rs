//! Relatedness for all targets at once, by carrying sparse records through a few scans.
//!
//! It is that of `optimize`, but for the [`Limits`] on each target's second step.

mod claim;
mod hubs;
mod relays;
mod search;

use self::claim::{Claim, ClaimSum, ClaimWords, Fact};
use self::relays::{Relay, Relays, Route};
use self::search::Search;
use super::limits::Limits;
use super::pairs::{PairWriter, Pairs};
use crate::engine::in_degrees;
use crate::error::Result;
use crate::model::{Languages, Model, Ties, closeness, flow, without_noise};
use crate::resources::sort::{Sorter, unpack};
use crate::resources::{Column, Share};
use crate::store::Node;

/// A relay in a batch, with its neighbour in the lists beside it.
const RELAY_BYTES: usize = 48;
/// A claim in a sorted run, and again in a merged one.
pub(super) const CLAIM_BYTES: usize = 2 * size_of::<ClaimWords>();

/// `targets` ascend. Also gives a 1 for each site-wide node.
pub(super) fn related_pairs(
    model: &Model,
    targets: &[Node],
    clicks: &Column<f64>,
    languages: Option<&Languages>,
    per_source: usize,
    limits: &Limits,
    keeps_linked: bool,
) -> Result<(Pairs, Column<u8>)> {
    let Model { store, resources, .. } = model;
    let stage = resources.stage("finding related nodes", Some(4));
    let in_links = in_degrees(store, resources)?;
    let ties = Ties::new(store, resources, &in_links, None)?;
    let degrees = ties.degrees()?;
    let search = Search { model, targets, clicks, per_source, limits, keeps_linked, ties, degrees };
    stage.advance(1);

    let mut claims = search.sorter()?;
    let routes = search.first_step(&in_links, &mut claims)?;
    drop(in_links);
    let Relays { whole, hubs, is_cut } = Relays::choose(routes, search.sorter()?, targets.len(), limits)?;
    stage.advance(1);

    search.follow_whole(whole, &mut claims)?;
    search.follow_hubs(&hubs, &mut claims)?;
    stage.advance(1);
    let pairs = search.add_up(claims, languages)?.finish(is_cut);
    Ok((pairs, search.ties.site_wide))
}

impl<'a> Search<'a> {
    /// Returns the routes that a second step could take.
    fn first_step(
        &self,
        in_links: &Column<f64>,
        claims: &mut Sorter<ClaimWords>,
    ) -> Result<Sorter<[u64; 3]>> {
        let Model { store, resources, .. } = self.model;
        let steps = self.ties.first_steps(self.targets, |tie| {
            claims.push(
                Claim { source: tie.neighbour, target: tie.place, fact: Fact::LinkedAlready }.to_words(),
            )
        })?;
        let mut routes = self.sorter()?;
        let mut degrees = self.degrees.cursor();
        let mut site_wide = self.ties.site_wide.cursor();
        let mut in_links = in_links.cursor();
        steps.scan(|tie, chance| {
            let fact = Fact::Passes { through: self.targets[tie.place as usize], amount: chance };
            claims.push(Claim { source: tie.neighbour, target: tie.place, fact }.to_words())?;

            let at = tie.neighbour.index();
            let inbound = if site_wide.get(at)? == 0 { in_links.get(at)? as u32 } else { 0 };
            let edges = inbound.saturating_add(store.degrees().get(resources, at as u64)?);
            let flow = without_noise(flow(chance, degrees.get(at)?));
            let relay = Relay { neighbour: tie.neighbour, target: tie.place, flow };
            routes.push(Route { relay, edges }.to_words())
        })?;
        Ok(routes)
    }

    /// A batch of relays covers a range of nodes, so all batches together scan the edges about twice.
    fn follow_whole(&self, relays: Sorter<[u64; 2]>, claims: &mut Sorter<ClaimWords>) -> Result<()> {
        let resources = &self.model.resources;
        let batch_len = (resources.share(Share::ONE_OF_TWO) / RELAY_BYTES).min(relays.len() as usize).max(1);
        let _lease = resources.lease(batch_len * RELAY_BYTES, "the neighbours of the targets")?;
        let mut batch = Vec::with_capacity(batch_len);
        relays.drain(|relays| {
            for relay in relays {
                batch.push(Relay::from_words(relay));
                if batch.len() == batch_len {
                    self.follow_batch(&batch, claims)?;
                    batch.clear();
                }
            }
            Ok(())
        })?;
        self.follow_batch(&batch, claims)
    }

    fn follow_batch(&self, relays: &[Relay], claims: &mut Sorter<ClaimWords>) -> Result<()> {
        let groups: Vec<&[Relay]> = relays.chunk_by(|a, b| a.neighbour == b.neighbour).collect();
        let neighbours: Vec<Node> = groups.iter().map(|group| group[0].neighbour).collect();
        self.ties.each_edge(&neighbours, |tie| {
            let group = groups[tie.place as usize];
            group.iter().try_for_each(|relay| claims.push(relay.claim(tie.neighbour, tie.weight)))
        })
    }

    fn add_up(&self, claims: Sorter<ClaimWords>, languages: Option<&Languages>) -> Result<PairWriter<'a>> {
        let mut writer = PairWriter::new(self.model, self.clicks)?;
        let mut degrees = self.degrees.cursor();
        let mut site_wide = self.ties.site_wide.cursor();
        let mut share_language = languages.map(|languages| languages.matcher(self.targets)).transpose()?;
        let add = |sum: &mut ClaimSum, claim: &ClaimWords| sum.add(Claim::from_words(claim), self.targets);
        claims.fold_runs(add, |ends, sum| {
            let (source, target) = unpack(ends);
            let source = Node(source);
            if sum.is_linked && self.keeps_linked {
                return writer.push_linked(source, target);
            }
            let is_target = source == self.targets[target as usize];
            let is_foreign = match &mut share_language {
                Some(share_language) => !share_language(source, target as usize)?,
                None => false,
            };
            if !(sum.is_linked || is_target || is_foreign || site_wide.get(source.index())? != 0) {
                let closeness = closeness(sum.one_step, sum.two_steps, degrees.get(source.index())?);
                writer.push(source, target, sum.most.neighbour, closeness)?;
            }
            Ok(())
        })?;
        Ok(writer)
    }
}
