//! Screaming Frog's inlinks export: which rows are links between the pages of a site.

mod facts;
mod site;

pub(super) use site::Site;

use super::layout::Table;
use crate::error::Result;
use crate::input::options::{InputFormat, ReadOptions};
use crate::input::table::Row;

/// The columns that a crawl has besides its source and destination.
pub(super) struct Columns {
    kind: Option<usize>,
    status: Option<usize>,
    follow: Option<usize>,
}

/// A row of a crawl, with its addresses cut before any `#`.
pub(super) struct Link<'a> {
    source: &'a str,
    destination: &'a str,
    kind: Kind,
    /// The destination's HTTP status, where the crawler got one.
    status: Option<u16>,
    followed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Hyperlink,
    Redirect,
    /// An image, script, style sheet, canonical tag or the like.
    Other,
}

impl Kind {
    fn named(name: &str) -> Self {
        let has = |word: &str| {
            name.as_bytes().windows(word.len()).any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
        };
        if ["hyperlink", "href", "ahref"].iter().any(|word| name.eq_ignore_ascii_case(word)) {
            Self::Hyperlink
        } else if has("redirect") || has("refresh") || has("hsts") {
            Self::Redirect
        } else {
            Self::Other
        }
    }
}

impl Columns {
    /// The columns, if the table is a crawl.
    pub(super) fn find(table: Table<'_>, ends: [usize; 2], options: &ReadOptions) -> Result<Option<Self>> {
        let (kind, status, follow) = (table.named("type"), table.named("status code"), table.named("follow"));
        let has_addresses = table.body.mostly(ends[0], 5, |cell| host_of(cell).is_some());
        let has_link_kinds =
            |column| table.body.column(column).any(|cell| Kind::named(cell) == Kind::Hyperlink);
        let is_crawl = match options.format {
            Some(InputFormat::Crawl) if !has_addresses => {
                let cause = format!("{} does not hold web addresses", table.call(ends[0]));
                return Err(table.file.error(cause, "give an inlinks export, or leave out --input-format"));
            }
            Some(InputFormat::Crawl) => true,
            Some(InputFormat::Delimited) => false,
            _ => has_addresses && (status.or(follow).is_some() || kind.is_some_and(has_link_kinds)),
        };
        Ok(is_crawl.then_some(Self { kind, status, follow }))
    }

    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        [self.kind, self.status, self.follow].into_iter().flatten()
    }

    pub(super) fn link<'a>(&self, row: &'a Row, ends: [&'a str; 2]) -> Link<'a> {
        // A spreadsheet saves "false" in the language of its user.
        const NO: [&str; 8] = ["false", "0", "no", "nofollow", "falsch", "faux", "falso", "onwaar"];
        let [source, destination] = ends.map(|address| address.split('#').next().unwrap_or_default());
        Link {
            source,
            destination: if destination.is_empty() && !ends[1].is_empty() { source } else { destination },
            kind: self.kind.map_or(Kind::Hyperlink, |column| Kind::named(row.get(column))),
            status: self.status.and_then(|column| row.get(column).trim_end_matches(".0").parse().ok()),
            followed: !self
                .follow
                .is_some_and(|column| NO.iter().any(|no| row.get(column).eq_ignore_ascii_case(no))),
        }
    }
}

/// The host of a web address, with its port unless that is the usual one.
fn host_of(address: &str) -> Option<&str> {
    let (scheme, rest) = address.split_once(':')?;
    let is_web = scheme.eq_ignore_ascii_case("https") || scheme.eq_ignore_ascii_case("http");
    let host = rest.strip_prefix("//").filter(|_| is_web)?.split(['/', '?']).next()?.rsplit('@').next()?;
    Some(host.strip_suffix(":443").or(host.strip_suffix(":80")).unwrap_or(host))
}

/// Whether an address is that of a file which refers to others without being a page.
fn is_asset(address: &str) -> bool {
    let extension =
        address.split('?').next().and_then(|path| path.rsplit_once('.')).map_or("", |(_, end)| end);
    let assets = ["css", "js", "mjs", "xml", "gz", "json", "svg", "pdf", "webmanifest"];
    assets.iter().any(|asset| extension.eq_ignore_ascii_case(asset))
        && host_of(address).is_some_and(|host| !address.ends_with(host))
}
