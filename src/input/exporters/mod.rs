//! What is peculiar to the programs and collections that export graphs.
//!
//! [`table`] holds all that is known of each, as data. The readers ask here, and name none of them.

mod table;

use self::table::EXPORTERS;
use super::table::Name;

/// One program or collection. Every list is of entries with `", "` between them.
struct Exporter {
    /// Names of files, in lower case and less any ending for compression. One `*` stands for any text.
    files: &'static [(Role, &'static str)],
    /// The headings of a crawl's columns.
    headings: &'static [(Heading, &'static str)],
    /// What a crawl calls the kinds of its rows. An entry that starts with `*` may be any part of that.
    kinds: &'static [(Kind, &'static str)],
    layouts: &'static [Layout],
    /// The first heading of its list of pages, and how to export the links in its place.
    page_list: Option<(&'static str, &'static str)>,
}

/// What a file among others is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Edges,
    /// A node on each line.
    Nodes,
    /// Settings, of which one may say that the graph is undirected.
    Properties,
    /// Documents, attributes and results. Skipped with a note, unless a header shows it to hold edges.
    Aside,
    /// Markers and checksums. Never opened.
    Hidden,
    /// A folder that says which of the files beside it are current.
    TableLog,
}

/// What a column of a crawl holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Heading {
    Kind,
    Status,
    Follow,
    Nofollow,
    /// The link's `rel` attribute.
    Rel,
    Anchor,
    Size,
}

/// What a row of a crawl stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Hyperlink,
    /// A hyperlink, or a redirect if that is its anchor.
    Href,
    /// A hyperlink, under a word too common to show that a table is a crawl.
    Plain,
    Redirect,
    /// An image, script, style sheet, canonical tag or the like.
    Other,
}

/// An edge table that the general rules for columns would misread.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub name: &'static str,
    /// The headings that mark it, in the order of a file that has no header.
    pub columns: &'static [&'static str],
    pub ends: [&'static str; 2],
    pub weight: Weight,
    /// A column that says which rows are edges.
    pub selector: Option<Selector>,
    /// The column in which a row without ends names a node.
    pub nodes: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(super) enum Weight {
    In(&'static str),
    /// In a column to the right of this one, if its name speaks of weights.
    NamedAfter(&'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Selector {
    pub column: &'static str,
    /// Every value that it may have. They mark a file that has no header.
    pub values: &'static [&'static str],
    pub edge: &'static str,
    /// What the note says of the other rows.
    pub dropped: &'static str,
}

fn entries<T: Copy + 'static>(
    field: fn(&Exporter) -> &'static [(T, &'static str)],
) -> impl Iterator<Item = (T, &'static str)> {
    let lists = EXPORTERS.iter().flat_map(field);
    lists.flat_map(|&(meaning, list)| list.split(", ").map(move |entry| (meaning, entry)))
}

impl Role {
    /// The role that the name of a file or folder suggests. The first entry that fits wins.
    pub(super) fn of(name: &str) -> Self {
        let name = name.to_lowercase();
        let unpacked = [".gz", ".bz2", ".xz", ".zst"].iter().find_map(|ending| name.strip_suffix(ending));
        let name = unpacked.unwrap_or(&name);
        let fits = |pattern: &str| match pattern.split_once('*') {
            Some((start, end)) => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
            None => name == pattern,
        };
        entries(|exporter| exporter.files)
            .find(|(_, pattern)| fits(pattern))
            .map_or(Self::Edges, |(role, _)| role)
    }
}

impl Heading {
    pub(super) fn of(name: &Name) -> Option<Self> {
        entries(|exporter| exporter.headings).find(|(_, entry)| name.is(entry)).map(|(heading, _)| heading)
    }
}

impl Kind {
    /// The first entry that fits wins.
    pub(super) fn of(word: &str) -> Option<Self> {
        let word = word.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        let fits = |entry: &str| entry.strip_prefix('*').map_or(word == entry, |part| word.contains(part));
        entries(|exporter| exporter.kinds).find(|(_, entry)| fits(entry)).map(|(kind, _)| kind)
    }

    pub(super) fn is_link(self) -> bool {
        matches!(self, Self::Hyperlink | Self::Href | Self::Plain)
    }
}

pub(super) fn layouts() -> impl Iterator<Item = &'static Layout> {
    EXPORTERS.iter().flat_map(|exporter| exporter.layouts)
}

/// How to get the links, for a list of pages whose addresses have this heading.
pub(super) fn export_for_links(name: &Name) -> &'static str {
    let mut lists = EXPORTERS.iter().filter_map(|exporter| exporter.page_list);
    let own = lists.find(|(headings, _)| headings.split(", ").any(|heading| name.is(heading)));
    own.map_or(
        "export the crawler's table of links, which Screaming Frog calls All Inlinks",
        |(_, advice)| advice,
    )
}
