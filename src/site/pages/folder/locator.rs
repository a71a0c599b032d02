//! Finds the file that a link leads to: as a server would for HTML, and more loosely for a note.

use super::mount::{Mount, below, is_same_host};
use super::names::{declared_paths, folders_above, folders_between, key_below, key_of, visitors_paths};
use crate::error::Result;
use crate::site::account::{Destination, Directory, Entry, Head, Key, Link, Locator, Namespace, State};
use crate::site::address::{
    Reference, escape_path, folder_of, merged, name_of, plain_host, served_path, tidied, unescape,
};

/// As many symbolic links as a path may pass through.
const MOST_DETOURS: usize = 8;

pub(super) struct ByPath {
    pub mount: Option<Mount>,
    /// Whether a path outside the mount's prefix is sure to be outside the folder.
    pub is_sure: bool,
    /// Where the canonical links say that the folder is, whatever the user does.
    pub canonical_mount: Option<Mount>,
    /// The folder's name, which is the site's host if wget made it.
    pub name: String,
    /// The folder that held everything in an archive, which is no part of the labels.
    pub top: String,
    pub has_symbolic_links: bool,
    pub has_notes: bool,
}

/// A place on the web.
struct Location {
    /// `None` for the site's own.
    host: Option<String>,
    /// Unescaped.
    path: String,
    query: Option<String>,
}

impl Location {
    /// Where a link leads from here, if that is on the web.
    fn follow(self, link: &str) -> Option<Self> {
        let link = tidied(link);
        let link = Some(Reference::split(&link)).filter(Reference::is_web)?;
        let from = if link.authority.is_some() { "/" } else { &self.path };
        Some(Self {
            path: merged(from, &unescape(link.path)),
            host: link.authority.map(plain_host).or(self.host),
            query: link.query.map(|query| unescape(query).into()),
        })
    }
}

impl Locator for ByPath {
    fn locate(&self, directory: &Directory, from: &Entry, link: Link<'_>) -> Result<Destination> {
        match &from.state {
            State::Redirect(path) => Ok(found(self.file(directory, below(&self.top, path).unwrap_or(path))?)),
            State::Page(head) if head.is_markdown => {
                self.locate_from_note(directory, &from.label, head, link)
            }
            _ => match self.locate_as_server(directory, from, link.to)? {
                Destination::Found(entry) => Ok(Destination::Found(entry)),
                miss => Ok(self.saved_by_host(directory, from, link.to)?.map_or(miss, Destination::Found)),
            },
        }
    }

    fn scope<'a>(&self, from: &'a Entry, link: Link<'_>) -> Option<&'a str> {
        let head = from.head().filter(|head| head.base.is_none())?;
        let needs_page = Reference::split(link.to).path.is_empty()
            || (head.is_markdown && link.to.starts_with(['.', '%']));
        (!needs_page).then(|| folder_of(&from.label))
    }

    fn locate_canonical(&self, directory: &Directory, from: &Entry, link: &str) -> Result<Destination> {
        let location = self.location_of("/").follow(link).filter(|location| location.host.is_some());
        let Some(Location { host: Some(host), path, query }) = location else {
            return self.locate(directory, from, Link::to(link));
        };
        let mut mounts = self.canonical_mount.iter().chain(&self.mount);
        let path = match mounts.find_map(|mount| below(&mount.prefix, &path).filter(|_| mount.is_on(&host))) {
            Some(path) => path,
            // With no way to tell the site's host from another, only the path can name another page.
            None if self.canonical_mount.is_none() && self.mount.is_none() => &path,
            None => return Ok(Destination::Outside),
        };
        Ok(found(self.served(directory, path, query.as_deref())?))
    }

    fn other_addresses(&self, directory: &Directory, entry: &Entry) -> Result<Vec<String>> {
        let mut addresses = Vec::new();
        for path in visitors_paths(entry) {
            // A path that is one page's own and another's alias belongs to the first.
            if path != entry.label
                && self.file(directory, &path)?.is_some_and(|owner| owner.label != entry.label)
            {
                continue;
            }
            if let Some(Mount { origin, prefix }) = &self.mount {
                addresses.push(format!("{origin}{}", escape_path(&format!("{prefix}{path}"))));
            }
            let escaped = escape_path(&path);
            if escaped != entry.label && self.mount.as_ref().is_none_or(|mount| !mount.prefix.is_empty()) {
                addresses.push(escaped);
            }
        }
        Ok(addresses)
    }
}

/// Whether a folder within the one that was read may be the site's root.
pub(super) fn is_content_root(folder: &str) -> bool {
    matches!(name_of(folder), "docs" | "content") || folder.contains("/content/")
}

fn found(entry: Option<Entry>) -> Destination {
    entry.map_or(Destination::Missing, Destination::Found)
}

fn first_of(directory: &Directory, keys: impl IntoIterator<Item = Key>) -> Result<Option<Entry>> {
    keys.into_iter().find_map(|key| directory.find(key).transpose()).transpose()
}

impl ByPath {
    pub(super) fn prefix(&self) -> &str {
        self.mount.as_ref().map_or("", |mount| &mount.prefix)
    }

    /// The path on the host from which a page's relative links start.
    pub(super) fn base_of(&self, page: &Entry) -> String {
        let head = page.head().filter(|head| !head.is_markdown);
        let base = head.and_then(|head| self.location_of(&page.label).follow(head.base.as_ref()?));
        base.unwrap_or_else(|| self.location_of(&page.label)).path
    }

    fn location_of(&self, label: &str) -> Location {
        Location { host: None, path: format!("{}{label}", self.prefix()), query: None }
    }

    fn is_own(&self, host: &str) -> bool {
        self.mount.as_ref().is_some_and(|mount| mount.is_on(host))
            || (!self.is_sure && is_same_host(&self.name, host))
    }

    fn locate_as_server(&self, directory: &Directory, from: &Entry, link: &str) -> Result<Destination> {
        let base = from.head().and_then(|head| self.location_of(&from.label).follow(head.base.as_ref()?));
        // Without better knowledge, a page's `<base>` is on its own host.
        let base_host = base.as_ref().and_then(|base| base.host.clone()).filter(|_| self.mount.is_none());
        let location = base.unwrap_or_else(|| self.location_of(&from.label)).follow(link);
        let is_inside = |location: &Location| {
            location.host == base_host || location.host.as_ref().is_none_or(|host| self.is_own(host))
        };
        let Some(Location { path, query, .. }) = location.filter(is_inside) else {
            return Ok(Destination::Outside);
        };
        let mounted = below(self.prefix(), &path);
        if mounted.is_none() && self.is_sure {
            return Ok(Destination::Outside);
        }
        let in_top = below(&self.top, &path).filter(|_| !self.top.is_empty());
        let mut paths = [mounted.or(Some(&path)), in_top].into_iter().flatten();
        Ok(found(
            paths.find_map(|path| self.served(directory, path, query.as_deref()).transpose()).transpose()?,
        ))
    }

    /// wget saves each host in a folder of its name, and the user may have named the folder above.
    fn saved_by_host(&self, directory: &Directory, from: &Entry, link: &str) -> Result<Option<Entry>> {
        let Some((host, path)) = from.label[1..].split_once('/') else { return Ok(None) };
        if !host.contains(['.', ':']) {
            return Ok(None);
        }
        let page = Location { host: Some(host.into()), path: format!("/{path}"), query: None };
        let Some(Location { host: Some(host), path, query }) = page.follow(link) else { return Ok(None) };
        self.served(directory, &format!("/{host}{path}"), query.as_deref())
    }

    /// The file that a server would send. wget keeps a page's query in its name.
    fn served(&self, directory: &Directory, path: &str, query: Option<&str>) -> Result<Option<Entry>> {
        if let Some(query) = query {
            let index = if path.ends_with('/') { "index.html" } else { "" };
            let saved = self.file(directory, &format!("{path}{index}?{}", query.replace('/', "%2F")))?;
            if saved.is_some() {
                return Ok(saved);
            }
        }
        self.file(directory, path)
    }

    /// The file at a path, or the page that is served there.
    fn file(&self, directory: &Directory, path: &str) -> Result<Option<Entry>> {
        let mut path = path.to_string();
        while path.contains("//") {
            path = path.replace("//", "/");
        }
        for _ in 0..MOST_DETOURS {
            let keys =
                [Namespace::Address, Namespace::Served].into_iter().map(|namespace| key_of(namespace, &path));
            let mut entry = first_of(directory, keys)?;
            // A page of HTML may lead to a note by the address that it will have.
            if entry.is_none() && self.has_notes {
                entry = directory.find(key_of(Namespace::Loose, &path))?;
            }
            if entry.is_some() || !self.has_symbolic_links {
                return Ok(entry);
            }
            match self.past_symbolic_link(directory, &path)? {
                Some(real) => path = real,
                None => break,
            }
        }
        Ok(None)
    }

    /// The path with the target of a symbolic link in place of the folder that is one.
    fn past_symbolic_link(&self, directory: &Directory, path: &str) -> Result<Option<String>> {
        for folder in folders_above(path) {
            if let Some(Entry { state: State::Redirect(target), .. }) =
                directory.find(key_of(Namespace::Address, folder))?
            {
                let target = target.strip_prefix(&self.top).unwrap_or(&target);
                return Ok(Some(format!("{target}{}", &path[folder.len()..])));
            }
        }
        Ok(None)
    }

    fn locate_from_note(
        &self,
        directory: &Directory,
        from: &str,
        head: &Head,
        link: Link<'_>,
    ) -> Result<Destination> {
        let target = if link.is_by_name() {
            link.to.to_string()
        } else {
            let tidy = tidied(link.to);
            let parts = Reference::split(&tidy);
            let path = unescape(parts.path).into_owned();
            match parts.authority.map(plain_host) {
                None if parts.scheme.is_none() => path,
                Some(host) if parts.is_web() && self.is_own(&host) => match below(self.prefix(), &path) {
                    Some(path) => path.into(),
                    None => return Ok(Destination::Outside),
                },
                // A note's name may have a colon, as in `Tea:%20a%20history.md`.
                _ => {
                    let note = self.note(directory, from, head, &unescape(&tidy))?;
                    return Ok(note
                        .filter(|_| parts.authority.is_none())
                        .map_or(Destination::Outside, Destination::Found));
                }
            }
        };
        Ok(found(self.note(directory, from, head, &target)?))
    }

    /// Tries a link from its note's folder, then from the root, then as a name, and then as an alias.
    fn note(&self, directory: &Directory, from: &str, head: &Head, target: &str) -> Result<Option<Entry>> {
        let is_rooted = target.starts_with('/');
        let mut paths = vec![merged(from, target)];
        if is_rooted {
            paths
                .extend(below(self.prefix(), target).filter(|_| !self.prefix().is_empty()).map(String::from));
            let roots = folders_above(from).filter(|folder| is_content_root(folder));
            paths.extend(roots.map(|root| format!("{root}{target}")));
        } else if target.starts_with("../") {
            // A generator serves `a/b.md` as `a/b/`, and such a link may start from there.
            let served = [served_path(from).to_string()].into_iter().chain(declared_paths(from, head));
            paths.extend(served.map(|served| merged(&format!("{}/", served.trim_end_matches('/')), target)));
        } else {
            paths.push(merged("/", target));
        }
        if let Some(entry) = paths.iter().find_map(|path| self.file(directory, path).transpose()) {
            return entry.map(Some);
        }
        if is_rooted {
            return Ok(None);
        }
        let mut namespaces = [Namespace::Name, Namespace::Alias].into_iter();
        namespaces.find_map(|namespace| nearest(directory, namespace, from, target).transpose()).transpose()
    }
}

/// The note of this name with the fewest folders between it and `from`.
fn nearest(directory: &Directory, namespace: Namespace, from: &str, name: &str) -> Result<Option<Entry>> {
    let mut best: Option<(usize, Key)> = None;
    for (climbed, folder) in folders_above(from).enumerate() {
        let key = key_below(namespace, folder, name);
        let Some(rank) = directory.rank(key)? else { continue };
        let distance = climbed + folders_between(rank);
        if best.is_none_or(|(least, _)| distance < least) {
            best = Some((distance, key));
        }
    }
    first_of(directory, best.map(|(_, key)| key))
}
