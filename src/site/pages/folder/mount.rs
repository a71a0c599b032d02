//! Where a folder is served, as the user or its pages' canonical links tell.

use std::cmp::Reverse;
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

/// The pages whose canonical links show each mount.
#[derive(Default)]
pub(super) struct Votes(BTreeMap<Mount, Voters>);

struct Voters {
    count: u64,
    first_label: String,
}

/// The mount that most canonical links show.
pub(super) struct Verdict {
    pub mount: Mount,
    /// Whether most pages show it.
    pub is_sure: bool,
}

impl Votes {
    pub(super) fn count(&mut self, entry: &Entry) {
        let head = entry.head().filter(|head| !head.is_markdown && head.refresh.is_none());
        let canonical = head.and_then(|head| head.canonical.as_ref());
        let Some(mount) = canonical.and_then(|link| Mount::shown_by(link, &entry.label)) else { return };
        if self.0.len() < MOST_RIVALS || self.0.contains_key(&mount) {
            self.0
                .entry(mount)
                .or_insert_with(|| Voters { count: 0, first_label: entry.label.clone() })
                .count += 1;
        }
    }

    /// A few pages that name their twins in a subfolder show no mount, so this asks whether a path `is_file`.
    pub(super) fn verdict(
        self,
        pages: u64,
        is_file: impl Fn(&str) -> Result<bool>,
    ) -> Result<Option<Verdict>> {
        let mut rivals = Vec::from_iter(self.0);
        rivals.sort_by_key(|(_, voters)| Reverse(voters.count));
        for (mount, Voters { count, first_label }) in rivals {
            let is_sure = 2 * count > pages;
            if is_sure || mount.prefix.is_empty() || !is_file(&format!("{}{first_label}", mount.prefix))? {
                return Ok(Some(Verdict { mount, is_sure }));
            }
        }
        Ok(None)
    }
}
