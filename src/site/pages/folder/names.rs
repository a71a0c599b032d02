//! The names under which links find a file, and the addresses at which visitors do.

use super::census::markup_of;
use crate::site::account::{Entry, Head, Key, Name, Namespace};
use crate::site::address::{composed, folder_of, merged, name_of, served_path};
use crate::site::pages::markup::Markup;

pub(super) fn key_of(namespace: Namespace, path: &str) -> Key {
    let path = composed(path);
    match namespace {
        Namespace::Address | Namespace::Host => namespace.key(&path),
        Namespace::Served => namespace.key(path.trim_end_matches('/')),
        Namespace::Loose | Namespace::Name | Namespace::Alias => {
            namespace.key(&stem_of(path.trim_end_matches('/')).to_lowercase())
        }
    }
}

/// The key of a note that is called `name` and lies anywhere below `folder`.
pub(super) fn key_below(namespace: Namespace, folder: &str, name: &str) -> Key {
    key_of(namespace, &format!("{folder}\0{name}"))
}

/// The folders that hold a file, from its own to the root, which is empty.
pub(super) fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(slash, _)| &path[..slash])
}

/// A path without the ending of a page.
pub(super) fn stem_of(path: &str) -> &str {
    markup_of(path).and(path.rsplit_once('.')).map_or(path, |(stem, _)| stem)
}

/// Generators put hyphens for the spaces in a note's name.
pub(super) fn hyphenated(path: &str) -> String {
    path.replace(' ', "-")
}

/// The rank of a name is twice the folders between the file and where it is sought, and one more
/// if it is not quite the file's own.
pub(super) fn folders_between(rank: u16) -> usize {
    usize::from(rank / 2)
}

/// Only an entry that `is_among_notes` can be linked by its name alone, or in another letter case.
pub(super) fn names_of(entry: &Entry, is_among_notes: bool) -> Vec<Name> {
    let path = &entry.label[..];
    let mut names = Names(Vec::new());
    names.add(Namespace::Address, path, 0);
    let served = served_path(path);
    if markup_of(path).is_some() {
        // HTML goes before its source. A server prefers `tea/index.html` to `tea.html`, and a vault `tea.md`
        // to `tea/index.md`, and that to `tea/README.md`.
        let [as_index, as_named] = match markup_of(path) {
            Some(Markup::Html) => [0, 1],
            _ if name_of(path).contains("index") => [3, 2],
            _ => [4, 2],
        };
        names.add(Namespace::Served, stem_of(path), as_named);
        if served.ends_with('/') {
            names.add(Namespace::Served, served, as_index);
        }
    }
    if is_among_notes {
        for (is_loose, path) in [(false, path), (true, served), (true, &hyphenated(served))] {
            names.add(Namespace::Loose, path, is_loose.into());
            names.add_endings(path.trim_end_matches('/'), is_loose);
        }
        if let Some(head) = entry.head() {
            names.add_declared(path, head);
        }
    }
    names.0.sort_unstable_by_key(|name| (name.key, name.rank));
    names.0.dedup_by_key(|name| name.key);
    names.0
}

struct Names(Vec<Name>);

impl Names {
    fn add(&mut self, namespace: Namespace, path: &str, rank: u16) {
        self.0.push(Name { key: key_of(namespace, path), rank });
    }

    /// Adds a name below each folder above `path`.
    fn add_below(&mut self, namespace: Namespace, path: &str, name: &str, is_loose: bool) {
        for (depth, folder) in folders_above(path).enumerate() {
            let rank = 2 * depth as u16 + u16::from(is_loose);
            self.0.push(Name { key: key_below(namespace, folder, name), rank });
        }
    }

    /// A link may give a note's name alone, or with as many of its folders as it takes.
    fn add_endings(&mut self, path: &str, is_loose: bool) {
        for folder in folders_above(path) {
            self.add_below(Namespace::Name, &path[..=folder.len()], &path[folder.len() + 1..], is_loose);
        }
    }

    fn add_declared(&mut self, path: &str, head: &Head) {
        for address in declared_paths(path, head) {
            self.add(Namespace::Loose, served_path(&address), 2);
        }
        let slugs = head.permalinks.iter().map(|permalink| permalink.trim_matches('/'));
        for alias in head.aliases.iter().map(String::as_str).chain(slugs) {
            self.add_below(Namespace::Alias, path, alias, false);
        }
    }
}

/// The other paths at which a note is served: by its permalink or slug, by its date, and by the
/// aliases that are paths.
pub(super) fn declared_paths(path: &str, head: &Head) -> Vec<String> {
    let served = served_path(path).trim_end_matches('/');
    let rooted = head.aliases.iter().filter(|alias| alias.starts_with('/'));
    let declared = head.permalinks.iter().chain(rooted).map(|other| merged(served, other));
    declared.chain(dated_path(served)).collect()
}

/// Jekyll serves `_posts/2024-01-31-tea.md` as `2024/01/31/tea.html`.
fn dated_path(served: &str) -> Option<String> {
    let section = folder_of(served).strip_suffix("/_posts")?;
    let parts: Vec<&str> = name_of(served).splitn(4, '-').collect();
    (parts.len() == 4).then(|| format!("{section}/{}", parts.join("/")))
}

/// The paths that a visitor's address bar may show for an entry.
pub(super) fn visitors_paths(entry: &Entry) -> Vec<String> {
    let served = served_path(&entry.label);
    let mut paths = vec![entry.label.clone(), served.into()];
    if let Some(head) = entry.head().filter(|head| head.is_markdown) {
        paths.extend([hyphenated(served), hyphenated(served).to_lowercase()]);
        paths.extend(declared_paths(&entry.label, head));
        paths.push(format!("{}.html", stem_of(&entry.label)));
    }
    paths.sort_unstable();
    paths.dedup();
    paths
}
