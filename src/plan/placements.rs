//! Where in its source each link of a plan goes. All of that may be too much for memory.

use std::sync::Mutex;

use super::worth::Link;
use crate::error::Result;
use crate::resources::records::Records;
use crate::resources::{Resources, Share, lock};
use crate::store::Words;
use crate::words::{Effort, Judge, Placement, Placer, Profile, Profiles, Scanner};

pub(super) struct Placements(Records);

impl Placements {
    /// `links` come by source, and each learns where its placement is.
    pub(super) fn find(
        links: &mut [Link],
        profiles: &Profiles,
        judges: &[Judge],
        words: &Words,
        resources: &Resources,
    ) -> Result<Self> {
        let stage = resources.stage("finding the words to link", Some(links.len() as u64));
        let mut placer = Placer::new(words, resources)?;
        let mut records = Records::new(resources, resources.share(Share::BATCH))?;
        for links in links.chunk_by_mut(|a, b| a.pair.source == b.pair.source) {
            let _lease = resources.lease(links.len() * Profile::MOST_BYTES, "the words of the targets")?;
            let mut by_worth: Vec<&mut Link> = links.iter_mut().collect();
            by_worth.sort_by(|a, b| b.worth.total_cmp(&a.worth));
            let places: Vec<usize> = by_worth.iter().map(|link| link.pair.target as usize).collect();
            let profiles = places.iter().map(|&place| profiles.get(place)).collect::<Result<Vec<_>>>()?;
            let targets: Vec<_> = profiles.iter().zip(places.iter().map(|&place| judges[place])).collect();
            let placements = placer.place(by_worth[0].pair.source, &targets)?;
            for (link, placement) in by_worth.into_iter().zip(placements) {
                link.placement = records.end();
                records.push(&placement)?;
            }
            stage.advance(targets.len() as u64);
        }
        Ok(Self(records))
    }

    pub(super) fn of(&self, link: &Link) -> Result<Placement> {
        self.0.get(link.placement)
    }
}

/// The judge of each target, from a scan that only counts mentions.
pub(super) fn count_mentions(
    profiles: &Profiles,
    nodes: usize,
    words: &Words,
    resources: &Resources,
) -> Result<Vec<Judge>> {
    let judges = Mutex::new(vec![Judge::default(); profiles.len()]);
    profiles.in_batches(words, resources, 0, |batch| {
        let profiles = profiles.read(batch.clone())?;
        let counted = Scanner::new(words, &profiles, batch.start, Effort::NONE).judges(nodes, resources)?;
        lock(&judges)[batch].copy_from_slice(&counted);
        Ok(())
    })?;
    Ok(std::mem::take(&mut lock(&judges)))
}
