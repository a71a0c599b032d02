//! Where a folder is served, as the user or its pages' canonical links tell.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::site::account::Entry;
use crate::site::address::{Reference, merged, plain_host, served_path, unescape};

/// Canonical links that name more places than this are of no use.
const MOST_RIVALS: usize = 256;

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mount {
    /// The scheme and the host.
    pub origin: String,
    /// The path of the folder, unescaped and with no closing slash.
    pub prefix: String,
}

impl Mount {
    /// The scheme may be left out, and the home page's name left in.
    pub(super) fn given(base_url: &str) -> Result<Self> {
        let whole = if base_url.contains("//") {
            base_url.trim().into()
        } else {
            format!("https://{}", base_url.trim())
        };
        let mount =
            Self::of(Reference::split(&whole), |path| Some(path.strip_suffix("/index.html").unwrap_or(path)));
        mount.ok_or_else(|| {
            let remedy = "give the address at which the folder is served, such as https://shop.example/docs/";
            Error::invalid(format!("--base-url {base_url:?} is no web address"), remedy)
        })
    }

    /// Where the folder is, if `canonical` is the address of the page `label` itself.
    fn shown_by(canonical: &str, label: &str) -> Option<Self> {
        let own = served_path(label).trim_end_matches('/');
        Self::of(Reference::split(canonical), |path| {
            served_path(path).trim_end_matches('/').strip_suffix(own)
        })
    }

    fn of(address: Reference<'_>, prefix_of: impl Fn(&str) -> Option<&str>) -> Option<Self> {
        let host = plain_host(address.authority?);
        let prefix = prefix_of(&merged("/", &unescape(address.path)))?.trim_end_matches('/').into();
        let origin = format!("{}://{host}", address.scheme.unwrap_or("https").to_ascii_lowercase());
        (address.is_web() && !host.is_empty() && !host.contains(' ')).then_some(Self { origin, prefix })
    }

    pub(super) fn is_on(&self, host: &str) -> bool {
        self.origin.split_once("//").is_some_and(|(_, own)| is_same_host(own, host))
    }
}

/// A site answers with `www.` and without.
pub(super) fn is_same_host(one: &str, other: &str) -> bool {
    one.strip_prefix("www.").unwrap_or(one) == other.strip_prefix("www.").unwrap_or(other)
}

/// What follows a folder's path in a path below it.
pub(super) fn below<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    match path.strip_prefix(folder)? {
        "" => Some("/"),
        rest => rest.starts_with('/').then_some(rest),
    }
}

/// How many canonical links show each mount.
#[derive(Default)]
pub(super) struct Votes(BTreeMap<Mount, u64>);

impl Votes {
    pub(super) fn count(&mut self, entry: &Entry) {
        let Some(head) = entry.head().filter(|head| !head.is_markdown && head.refresh.is_none()) else {
            return;
        };
        let Some(mount) = head.canonical.as_ref().and_then(|link| Mount::shown_by(link, &entry.label)) else {
            return;
        };
        if self.0.len() < MOST_RIVALS || self.0.contains_key(&mount) {
            *self.0.entry(mount).or_default() += 1;
        }
    }

    /// The mount with the most votes, and their count.
    pub(super) fn winner(self) -> Option<(Mount, u64)> {
        self.0.into_iter().rev().max_by_key(|(_, votes)| *votes)
    }
}
