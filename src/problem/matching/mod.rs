//! Finds the node that a user names.
//!
//! An exact label always wins. On a site, a page also goes by the other spellings of its address,
//! and by those that redirect to it, since each analytics tool writes addresses its own way.

mod address;
mod index;
mod outcome;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use self::address::Address;
use self::index::AddressIndex;
pub(super) use self::outcome::Match;
use crate::error::Result;
use crate::resources::Resources;
use crate::store::{Node, Store};

pub(super) struct Matcher<'a> {
    store: &'a Store,
    resources: &'a Resources,
    /// Made for the first address that is no label.
    index: OnceCell<AddressIndex>,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(store: &'a Store, resources: &'a Resources) -> Self {
        Self { store, resources, index: OnceCell::new() }
    }

    pub(super) fn find(&self, name: &str) -> Result<Match> {
        self.or_nearest(self.store.find(self.resources, name)?, name)
    }

    pub(super) fn find_all(&self, names: &[&str]) -> Result<Vec<Match>> {
        let exact = self.store.find_all(self.resources, names)?;
        exact.into_iter().zip(names).map(|(exact, name)| self.or_nearest(exact, name)).collect()
    }

    /// Whether the name stands for a node, or for several.
    pub(super) fn is_node(&self, name: &str) -> Result<bool> {
        Ok(self.find(name)? != Match::None)
    }

    fn or_nearest(&self, exact: Option<Node>, name: &str) -> Result<Match> {
        if let Some(node) = exact {
            return Ok(Match::One(node));
        }
        let Some(crawled) = self.store.candidates() else { return Ok(Match::None) };
        let Some(address) = Address::parse(name) else { return Ok(Match::None) };
        let index = match self.index.get() {
            Some(index) => index,
            None => {
                let index = AddressIndex::build(self.store, crawled, self.resources)?;
                self.index.get_or_init(|| index)
            }
        };
        index.nearest(&address)
    }
}
