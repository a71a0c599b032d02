//! The targets of a matching, and those of its sources that have a link or a price.

use std::ops::{Index, IndexMut, Range};

use hashbrown::HashTable;

use crate::store::Node;

/// A party's place: the targets come first, and the sources follow.
pub(super) type PartyId = u32;

#[derive(Clone, Copy)]
pub(super) struct Party {
    pub price: f64,
    /// Where its row of offers starts.
    pub row: u64,
    /// The offers in its row that it has passed over at this price.
    pub passed: u32,
    /// Only a source has one.
    pub node: Node,
}

pub(super) struct Parties {
    all: Vec<Party>,
    target_count: PartyId,
    sources_by_row: HashTable<PartyId>,
    vacant: Vec<PartyId>,
}

impl Parties {
    pub(super) fn new(target_rows: Vec<u64>, price: f64, usual_sources: usize) -> Self {
        let mut all = Vec::with_capacity(target_rows.len() + usual_sources);
        all.extend(target_rows.into_iter().map(|row| Party { price, row, passed: 0, node: Node(0) }));
        Self { target_count: all.len() as PartyId, all, sources_by_row: HashTable::new(), vacant: Vec::new() }
    }

    pub(super) fn targets(&self) -> Range<PartyId> {
        0..self.target_count
    }

    /// It includes vacant places, which have no price.
    pub(super) fn sources(&self) -> Range<PartyId> {
        self.target_count..self.all.len() as PartyId
    }

    pub(super) fn is_target(&self, party: PartyId) -> bool {
        party < self.target_count
    }

    #[inline]
    pub(super) fn find_source(&self, row: u64) -> Option<PartyId> {
        self.sources_by_row.find(hash_of_row(row), |&source| self[source].row == row).copied()
    }

    pub(super) fn add_source(&mut self, row: u64, node: Node) -> PartyId {
        let source = Party { price: 0.0, row, passed: 0, node };
        let id = self.vacant.pop().unwrap_or(self.all.len() as PartyId);
        match self.all.get_mut(id as usize) {
            Some(place) => *place = source,
            None => self.all.push(source),
        }
        self.sources_by_row
            .insert_unique(hash_of_row(row), id, |&other| hash_of_row(self.all[other as usize].row));
        id
    }

    /// Frees the place of a source that has no link and no price, unless it is vacant already.
    pub(super) fn forget_source(&mut self, source: PartyId) {
        let hash = hash_of_row(self[source].row);
        if let Ok(entry) = self.sources_by_row.find_entry(hash, |&other| other == source) {
            entry.remove();
            self.vacant.push(source);
        }
    }
}

impl Index<PartyId> for Parties {
    type Output = Party;

    fn index(&self, party: PartyId) -> &Party {
        &self.all[party as usize]
    }
}

impl IndexMut<PartyId> for Parties {
    fn index_mut(&mut self, party: PartyId) -> &mut Party {
        &mut self.all[party as usize]
    }
}

fn hash_of_row(row: u64) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&row.to_le_bytes())
}
