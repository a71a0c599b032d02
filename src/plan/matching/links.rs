//! The links of a matching as it changes. Those of each party form a ring.

use hashbrown::HashTable;

use super::parties::PartyId;

pub(super) type LinkId = u32;

#[derive(Clone, Copy)]
pub(super) struct HeldLink {
    pub target: PartyId,
    pub source: PartyId,
    /// 0 while its place is vacant.
    pub worth: f64,
    /// Its neighbours in the ring of the target, and in that of the source.
    next: [LinkId; 2],
    previous: [LinkId; 2],
}

impl HeldLink {
    fn side_of(&self, party: PartyId) -> usize {
        usize::from(party == self.source)
    }

    pub(super) fn other_end(&self, party: PartyId) -> PartyId {
        if party == self.source { self.target } else { self.source }
    }
}

#[derive(Clone, Copy, Default)]
struct Ring {
    first: LinkId,
    len: u32,
}

pub(super) struct Links {
    places: Vec<HeldLink>,
    vacant: Vec<LinkId>,
    by_ends: HashTable<LinkId>,
    /// One for each party.
    rings: Vec<Ring>,
}

impl Links {
    pub(super) fn with_capacity(links: usize, parties: usize) -> Self {
        Self {
            places: Vec::with_capacity(links),
            vacant: Vec::new(),
            by_ends: HashTable::with_capacity(links),
            rings: Vec::with_capacity(parties),
        }
    }

    pub(super) fn add_party(&mut self) {
        self.rings.push(Ring::default());
    }

    pub(super) fn len(&self) -> usize {
        self.by_ends.len()
    }

    pub(super) fn count_at(&self, party: PartyId) -> usize {
        self.rings[party as usize].len as usize
    }

    pub(super) fn get(&self, link: LinkId) -> HeldLink {
        self.places[link as usize]
    }

    pub(super) fn contains(&self, target: PartyId, source: PartyId) -> bool {
        let has_ends = |&link: &LinkId| self.get(link).target == target && self.get(link).source == source;
        self.count_at(target) > 0 && self.by_ends.find(hash_of_ends(target, source), has_ends).is_some()
    }

    /// The links from the place `first` on.
    pub(super) fn all_from(&self, first: LinkId) -> impl Iterator<Item = (LinkId, HeldLink)> {
        (first..).zip(self.places[first as usize..].iter().copied()).filter(|(_, link)| link.worth > 0.0)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = HeldLink> {
        self.all_from(0).map(|(_, link)| link)
    }

    /// A party's links. They start after the one that it lost last, so a search goes on where it left off.
    pub(super) fn at(&self, party: PartyId) -> impl Iterator<Item = (LinkId, HeldLink)> {
        let Ring { first: mut id, len } = self.rings[party as usize];
        (0..len).map(move |_| {
            let link = self.get(id);
            (std::mem::replace(&mut id, link.next[link.side_of(party)]), link)
        })
    }

    pub(super) fn insert(&mut self, target: PartyId, source: PartyId, worth: f64) {
        let id = self.vacant.pop().unwrap_or(self.places.len() as LinkId);
        let link = HeldLink { target, source, worth, next: [id; 2], previous: [id; 2] };
        match self.places.get_mut(id as usize) {
            Some(place) => *place = link,
            None => self.places.push(link),
        }
        for (side, party) in [target, source].into_iter().enumerate() {
            let ring = &mut self.rings[party as usize];
            ring.len += 1;
            if ring.len == 1 {
                ring.first = id;
            }
            let first = ring.first;
            let last = self.get(first).previous[side];
            self.join(last, id, side);
            self.join(id, first, side);
        }
        let places = &self.places;
        let rehash =
            |&link: &LinkId| hash_of_ends(places[link as usize].target, places[link as usize].source);
        self.by_ends.insert_unique(hash_of_ends(target, source), id, rehash);
    }

    pub(super) fn remove(&mut self, id: LinkId) {
        let HeldLink { target, source, next, previous, .. } = self.get(id);
        for (side, party) in [target, source].into_iter().enumerate() {
            self.join(previous[side], next[side], side);
            let ring = &mut self.rings[party as usize];
            *ring = Ring { first: next[side], len: ring.len - 1 };
        }
        if let Ok(entry) = self.by_ends.find_entry(hash_of_ends(target, source), |&link| link == id) {
            entry.remove();
        }
        self.places[id as usize].worth = 0.0;
        self.vacant.push(id);
    }

    fn join(&mut self, before: LinkId, after: LinkId, side: usize) {
        self.places[before as usize].next[side] = after;
        self.places[after as usize].previous[side] = before;
    }
}

fn hash_of_ends(target: PartyId, source: PartyId) -> u64 {
    xxhash_rust::xxh3::xxh3_64(bytemuck::bytes_of(&[target, source]))
}
