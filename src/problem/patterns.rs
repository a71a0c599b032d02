//! Narrowing the candidates, or the targets, by glob patterns on their labels.

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use super::role::Role;
use crate::error::{Error, Result};
use crate::files::counted;
use crate::resources::{Column, Resources};
use crate::site::{path_of, served_path};
use crate::store::{Node, Store};

/// The patterns of all options in one set, the excluding ones first.
pub(super) struct Patterns<'a> {
    set: GlobSet,
    texts: Vec<(&'static str, &'a str)>,
    excluding: usize,
}

impl<'a> Patterns<'a> {
    pub(super) fn new(exclude: &'a [String], only: &'a [String]) -> Result<Self> {
        Self::of_options("--exclude-matching", exclude, only)
    }

    fn of_options(excluding_option: &'static str, exclude: &'a [String], only: &'a [String]) -> Result<Self> {
        let named = |option, texts: &'a [String]| texts.iter().map(move |text| (option, text.as_str()));
        let texts: Vec<_> = named(excluding_option, exclude).chain(named("--only-matching", only)).collect();
        let remedy = "use * for any text and ? for one character, and put \\ before a literal [, {, * or ?";
        let mut set = GlobSetBuilder::new();
        for (option, text) in &texts {
            let glob = GlobBuilder::new(text).backslash_escape(true).build();
            set.add(
                glob.map_err(|error| Error::invalid(format!("{option} {text:?}: {}", error.kind()), remedy))?,
            );
        }
        let set = set
            .build()
            .map_err(|_| Error::invalid("the patterns are too long", "give fewer, or use a list"))?;
        Ok(Self { set, texts, excluding: exclude.len() })
    }

    /// Marks the nodes that the patterns rule out, and notes any pattern that matches nothing.
    pub(super) fn apply(&self, store: &Store, resources: &Resources, roles: &mut Column<u8>) -> Result<()> {
        if self.texts.is_empty() {
            return Ok(());
        }
        let stage = resources.stage("matching patterns", Some(store.nodes() as u64));
        let mut was_used = vec![false; self.texts.len()];
        let mut matches = Vec::new();
        roles.edit(|first, roles| {
            let nodes: Vec<Node> = (first..first + roles.len()).map(|node| Node(node as u32)).collect();
            stage.advance(nodes.len() as u64);
            store.labels_of(resources, &nodes, &mut |node, label| {
                let mut is_excluded = false;
                let mut is_wanted = self.excluding == self.texts.len();
                let is_file = label.starts_with('/') && store.candidates().is_some();
                let path = if is_file { Some(served_path(label)) } else { path_of(label) };
                for text in [label].into_iter().chain(path) {
                    self.set.matches_into(text, &mut matches);
                    for &pattern in &matches {
                        was_used[pattern] = true;
                        is_excluded |= pattern < self.excluding;
                        is_wanted |= pattern >= self.excluding;
                    }
                }
                roles[node.index() - first] |= if is_wanted && !is_excluded { 0 } else { Role::UNFIT };
                Ok(())
            })
        })?;
        for ((option, text), _) in self.texts.iter().zip(was_used).filter(|(_, was_used)| !was_used) {
            resources.note(&format!("{option} {text:?} matches no node; a pattern must match a whole label or path, as \"*word*\" does"));
        }
        Ok(())
    }
}

/// Not 0 for each node that `--exclude-targets-matching` lets stay buried. `None` without patterns.
pub(crate) fn exempt_targets(
    store: &Store,
    resources: &Resources,
    patterns: &[String],
) -> Result<Option<Column<u8>>> {
    const OPTION: &str = "--exclude-targets-matching";
    if patterns.is_empty() {
        return Ok(None);
    }
    let mut exempt = Column::new(resources, store.nodes())?;
    Patterns::of_options(OPTION, patterns, &[])?.apply(store, resources, &mut exempt)?;
    let mut count = 0;
    exempt.scan(|_, flags| {
        count += flags.iter().filter(|&&flag| flag != 0).count() as u64;
        Ok(())
    })?;
    if count > 0 {
        resources.note(&format!("{OPTION}: {} may stay buried", counted(count, "node")));
    }
    Ok(Some(exempt))
}
