//! What the nodes say: their words, how alike two nodes are, and where one mentions another.
//!
//! [`build()`] puts each node's [`document`] and [`terms`] into the store. A job makes a [`profile`] of each
//! target, [`scan`]s the sources against a batch of those, has the [`judge`] turn what it finds into
//! relevance, and at the end [`place`]s each link in its source's text.

mod build;
mod document;
mod excerpt;
mod judge;
mod phrases;
mod place;
mod profile;
mod profiles;
mod scan;
mod shared;
mod terms;
#[cfg(test)]
mod tests;
mod titles;
mod tokens;
mod vocabulary;

pub(crate) use build::build;
pub(crate) use document::Titles;
pub(crate) use judge::{Evidence, Judge};
pub(crate) use place::{Placement, Placer};
pub(crate) use profile::Profile;
pub(crate) use profiles::Profiles;
pub(crate) use scan::{Effort, Scanner};
