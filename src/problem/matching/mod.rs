//! Finds the node that a user names.
//!
//! An exact label always wins. On a site, a page also goes by the other spellings of its address,
//! and by those that redirect to it, since each analytics tool writes addresses its own way. In another
//! graph, a node also goes by any name that its file gave it.

mod address;
mod index;
mod names;
mod outcome;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

use self::address::Address;
use self::index::AddressIndex;
use self::names::NameIndex;
pub(crate) use self::outcome::Match;
use crate::error::Result;
use crate::resources::Resources;
use crate::store::{Node, Store};

pub(crate) struct Matcher<'a> {
    store: &'a Store,
    resources: &'a Resources,
    /// Made for the first address that is no label.
    index: OnceCell<AddressIndex>,
    names: OnceCell<NameIndex>,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(store: &'a Store, resources: &'a Resources) -> Self {
        Self { store, resources, index: OnceCell::new(), names: OnceCell::new() }
    }

    pub(super) fn find(&self, name: &str) -> Result<Match> {
        self.or_nearest(self.store.find(self.resources, name)?, name)
    }

    pub(super) fn find_all(&self, names: &[&str]) -> Result<Vec<Match>> {
        let exact = self.store.find_all(self.resources, names)?;
        exact.into_iter().zip(names).map(|(exact, name)| self.or_nearest(exact, name)).collect()
    }

    /// Whether the name stands for a node, or for several.
    pub(crate) fn is_node(&self, name: &str) -> Result<bool> {
        Ok(self.find(name)? != Match::None)
    }

    /// `exact` is the node that has the name for its label, if one has.
    pub(crate) fn or_nearest(&self, exact: Option<Node>, name: &str) -> Result<Match> {
        if let Some(node) = exact {
            return Ok(Match::One(node));
        }
        let Some(crawled) = self.store.candidates() else { return self.by_name(name) };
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

    fn by_name(&self, name: &str) -> Result<Match> {
        if let Some(names) = self.names.get() {
            return names.find(name);
        }
        let names = NameIndex::build(self.store, self.resources)?;
        self.names.get_or_init(|| names).find(name)
    }
}
