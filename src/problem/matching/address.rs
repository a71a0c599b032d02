//! A web address, split into what names a page and what may differ between its spellings.

use xxhash_rust::xxh3::xxh3_64;

use crate::site::{composed, normal_path, plain_host, unescape_loosely};

/// Query parameters that say where a visitor came from, and not which page is wanted.
const TRACKERS: [&str; 27] = [
    "gclid",
    "gclsrc",
    "gbraid",
    "wbraid",
    "dclid",
    "srsltid",
    "_ga",
    "_gl",
    "fbclid",
    "igshid",
    "msclkid",
    "yclid",
    "ttclid",
    "twclid",
    "li_fat_id",
    "epik",
    "mc_cid",
    "mc_eid",
    "mkt_tok",
    "_hsenc",
    "_hsmi",
    "__hstc",
    "__hssc",
    "__hsfp",
    "_kx",
    "pk_campaign",
    "pk_kwd",
];
const TRACKER_PREFIXES: [&str; 5] = ["utm_", "mtm_", "gad_", "gtm_", "hsa_"];

/// The parts are hashes, so that every address takes the same room.
#[derive(Clone, Copy)]
pub(super) struct Address {
    /// The decoded path without its closing slash, and the parameters that are no trackers.
    pub page: u64,
    /// The host without `www.`; 0 for a bare path.
    pub site: u64,
    /// The trackers; 0 if there are none.
    pub tracking: u32,
    /// The path and the query as they are written, without the closing slash.
    pub spelling: u32,
    pub has_www: bool,
    pub has_closing_slash: bool,
    /// `None` without a scheme.
    pub is_https: Option<bool>,
}

impl Address {
    /// Reads `https://host/path`, `host.example/path` or `/path`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let text = text.split('#').next()?;
        let after = |scheme: &str| {
            text.split_at_checked(scheme.len()).filter(|(start, _)| start.eq_ignore_ascii_case(scheme))
        };
        let (is_https, rest) = match (after("https://"), after("http://")) {
            (Some((_, rest)), _) => (Some(true), rest),
            (_, Some((_, rest))) => (Some(false), rest),
            _ => (None, text),
        };
        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        // A bare host is a column of its own in a report, and must not pass for the home page.
        let is_address = match is_https {
            Some(_) => !host.is_empty(),
            None => {
                !path.is_empty() && (host.is_empty() || (host.contains(['.', ':']) && !host.contains(' ')))
            }
        };
        if !is_address {
            return None;
        }
        let host = plain_host(host);
        let site = host.strip_prefix("www.").unwrap_or(&host);
        let stem = path.strip_suffix('/').unwrap_or(path);
        let (trackers, mut parameters): (Vec<&str>, Vec<&str>) =
            query.split('&').filter(|pair| !pair.is_empty()).partition(|pair| is_tracker(pair));
        let spelling = xxh3_64(format!("{stem}?{}", parameters.join("&")).as_bytes()) as u32;
        parameters.sort_by_cached_key(|pair| decoded(pair));
        let normal = normal_path(path);
        let page = format!("{}?{}", normal.strip_suffix('/').unwrap_or(&normal), parameters.join("&"));
        Some(Self {
            page: xxh3_64(&decoded(&page)),
            site: if site.is_empty() { 0 } else { xxh3_64(site.as_bytes()) | 1 },
            tracking: if trackers.is_empty() { 0 } else { xxh3_64(&decoded(&trackers.join("&"))) as u32 | 1 },
            spelling,
            has_www: site.len() < host.len(),
            has_closing_slash: stem.len() < path.len() || path.is_empty(),
            is_https,
        })
    }

    pub(super) fn has_host(&self) -> bool {
        self.site != 0
    }
}

fn is_tracker(pair: &str) -> bool {
    let name = pair.split('=').next().unwrap_or_default().to_ascii_lowercase();
    TRACKERS.contains(&name.as_str()) || TRACKER_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

fn decoded(text: &str) -> Vec<u8> {
    composed(&unescape_loosely(text)).as_bytes().into()
}
