//! Recognises a crawl by its values: two columns of addresses beside status codes, follow flags or
//! kinds of link. Headings, in whatever language, only settle what the values leave open.

use std::collections::HashSet;

use super::crawlers::{Heading, Kind, export_for_links};
use super::link_row::LinkRow;
use super::signals::{find_follow, find_statuses, flag_in, has_statuses, says_nofollow, status_in};
use crate::error::Result;
use crate::files::{InputFormat, ReadOptions, shown};
use crate::site::address::{is_address, is_embedded};
use crate::table::{Body, Filters, Row, Table, find_ends, is_turned};

/// No crawler's table of links is wider.
const WIDEST: usize = 256;
/// More than any crawler has.
const MOST_KINDS: usize = 64;

pub(crate) struct Columns {
    pub ends: [usize; 2],
    kind: Option<usize>,
    /// Of the source and of the destination.
    statuses: [Option<usize>; 2],
    /// With the flag that means nofollow.
    follow: Option<(usize, bool)>,
    anchor: Option<usize>,
    /// Whether the export is so old that the anchor "Redirect" marks a redirect.
    has_redirect_anchors: bool,
    /// The words met in the column of kinds.
    kinds: Vec<(String, Option<Kind>)>,
    /// The cells of a row of text that is not cut short.
    width: usize,
}

impl Columns {
    /// The columns, if the table is a crawl.
    pub(crate) fn find(table: Table<'_>, filters: &Filters, options: &ReadOptions) -> Result<Option<Self>> {
        let is_told = options.format == Some(InputFormat::Crawl);
        let ends = if options.format == Some(InputFormat::Delimited) {
            None
        } else {
            find_address_ends(table, options)?
        };
        let Some(ends) = ends else {
            let refusal = || {
                table.file.error(
                    "no two columns hold web addresses",
                    "give an inlinks export, or leave out --input-format",
                )
            };
            return if is_told { Err(refusal()) } else { Ok(None) };
        };
        let others: Vec<usize> =
            (0..table.width.min(WIDEST)).filter(|column| !ends.contains(column)).collect();
        let headed = |heading| {
            others.iter().copied().find(|&column| Heading::of(&table.name(column)) == Some(heading))
        };
        let has_kinds = |&column: &usize| table.body.mostly(column, 5, |cell| Kind::of(cell).is_some());
        let has_hyperlinks = |&column: &usize| {
            table.body.column(column).any(|cell| matches!(Kind::of(cell), Some(Kind::Hyperlink | Kind::Href)))
        };
        // Screaming Frog puts the kind first in every language.
        let is_first_kind = ends == [1, 2]
            && table.width > 8
            && table.body.mostly(0, 10, |cell| !cell.contains(char::is_numeric));
        let kind = others.iter().copied().filter(has_kinds).find(has_hyperlinks);
        let kind = kind.or(headed(Heading::Kind)).or(is_first_kind.then_some(0));
        let statuses = find_statuses(table, &others);
        let follow = find_follow(table, &others, kind.is_some() && statuses[1].is_some());
        let has_status = statuses != [None; 2];
        let is_crawl = is_told
            || has_status
            || follow.is_some()
            || kind.as_ref().is_some_and(has_hyperlinks)
            || (headed(Heading::Size).is_some() && headed(Heading::Anchor).is_some());
        if !is_crawl {
            return Ok(None);
        }
        let kind = kind.filter(|&column| table.body.column(column).next().is_some());
        let kinds = kind.map(|column| asked_kinds(table, column, filters)).transpose()?.unwrap_or_default();
        let is_older = kind.is_some_and(|column| {
            table.body.column(column).all(|cell| Kind::of(cell) != Some(Kind::Hyperlink))
        });
        let has_redirect_anchors = is_older && headed(Heading::Anchor).is_some();
        // In every language, Screaming Frog has the size, the image's text and the anchor before the status.
        let by_place = (is_first_kind && statuses[1] == Some(6)).then_some(5);
        let anchor = headed(Heading::Anchor).or(headed(Heading::LinkText)).or(by_place);
        let anchor = anchor.filter(|&column| Some(column) != kind);
        let width = if table.is_typed { 0 } else { table.width };
        Ok(Some(Self { ends, kind, statuses, follow, anchor, has_redirect_anchors, kinds, width }))
    }

    pub(crate) fn used(&self) -> impl Iterator<Item = usize> {
        let follow = self.follow.map(|(column, _)| column);
        [self.kind, self.statuses[0], self.statuses[1], follow, self.anchor].into_iter().flatten()
    }

    /// Which column gives what, and what follows where there is none.
    pub(crate) fn describe(&self, table: Table<'_>) -> String {
        let told = [
            (self.kind, "kinds", "so all rows but those to images, scripts and styles are hyperlinks"),
            (self.statuses[1].or(self.statuses[0]), "status codes", "so error pages are not known"),
            (self.follow.map(|(column, _)| column), "follow flags", "so all links are followed"),
        ];
        let tell = |(column, what, otherwise): (Option<usize>, &str, &str)| match column {
            Some(column) => format!("{what} from {}", table.call(column)),
            None => format!("no {what} ({otherwise})"),
        };
        told.map(tell).join(", ")
    }

    pub(crate) fn link<'a>(&mut self, row: &'a Row, ends: [&'a str; 2]) -> LinkRow<'a> {
        let [source, destination] = ends.map(|address| address.split('#').next().unwrap_or_default());
        let statuses = self.statuses.map(|column| status_in(row.get(column?)));
        let says_redirect = |column| row.get(column).eq_ignore_ascii_case("redirect");
        let word = self.kind.map(|column| row.get(column));
        let said = word.map(|word| self.kind_of(word));
        let unknown_kind = word.filter(|_| said == Some(None));
        let kind = match said.map(|kind| kind.unwrap_or(Kind::Other)) {
            Some(Kind::Href) if self.has_redirect_anchors && self.anchor.is_some_and(says_redirect) => {
                Kind::Href
            }
            None if statuses[0].is_some_and(|status| matches!(status, 301..=303 | 307 | 308)) => {
                Kind::Redirect
            }
            None if is_embedded(destination) => Kind::MayEmbed,
            Some(kind) if !kind.is_link() => kind,
            _ => Kind::Hyperlink,
        };
        let destination = match destination {
            "" if !ends[1].is_empty() => Some(source),
            // A row that is cut short has lost its destination, which is an error.
            "" if row.len() >= self.width => None,
            _ => Some(destination),
        };
        let is_nofollow =
            |(column, flag)| says_nofollow(row.get(column)) || flag_in(row.get(column)) == Some(flag);
        LinkRow {
            source,
            destination,
            kind,
            unknown_kind,
            statuses,
            words: self.anchor.map_or("", |column| row.get(column)),
            followed: !self.follow.is_some_and(is_nofollow),
        }
    }

    fn kind_of(&mut self, word: &str) -> Option<Kind> {
        if let Some((_, kind)) = self.kinds.iter().find(|(known, _)| known == word) {
            return *kind;
        }
        let kind = Kind::of(word);
        if self.kinds.len() < MOST_KINDS && word.len() < 100 {
            self.kinds.push((word.into(), kind));
        }
        kind
    }
}

/// Whether most rows have an address in this column.
pub(crate) fn has_addresses(body: Body<'_>, column: usize) -> bool {
    let count = body.column(column).filter(|cell| is_address(cell)).count();
    count > 0 && 2 * count >= body.0.len()
}

/// The source and destination, if the source holds addresses.
fn find_address_ends(table: Table<'_>, options: &ReadOptions) -> Result<Option<[usize; 2]>> {
    let is_address = |&column: &usize| has_addresses(table.body, column);
    let columns: Vec<usize> = (0..table.width.min(WIDEST)).filter(is_address).collect();
    let Some(&first) = columns.first() else { return Ok(None) };
    if !options.columns.is_empty() {
        return Ok(Some(table.ends(options)?).filter(|ends| is_address(&ends[0])));
    }
    // A column called Target may hold a link's window, such as _blank.
    let mut names = Row::default();
    for (column, name) in table.header.into_iter().flat_map(Row::cells).enumerate() {
        names.push_with(|cell| cell.extend(columns.contains(&column).then_some(name)));
    }
    if let Some(ends) = find_ends(&names).or(table.header.and_then(find_ends)) {
        return Ok(Some(ends).filter(|ends| is_address(&ends[0])));
    }
    // A list of pages has more addresses too, such as the canonical one, but each page once.
    let has_repeats = table.body.column(first).collect::<HashSet<_>>().len() < table.body.0.len();
    let is_named = |column| table.name(column).leans_to_source() || table.name(column).leans_to_target();
    match columns.get(1) {
        Some(&second) if second == first + 1 || has_repeats || is_named(first) || is_named(second) => {
            let is_turned = is_turned(&table.name(first), &table.name(second));
            Ok(Some(if is_turned { [second, first] } else { [first, second] }))
        }
        _ if table.header.is_some()
            && !has_repeats
            && (0..table.width.min(WIDEST)).any(|column| has_statuses(table, column)) =>
        {
            Err(table.error(
                "this is a crawl's list of pages, which has no links",
                export_for_links(&table.name(first)),
            ))
        }
        _ => Ok(None),
    }
}

/// The words that `--where` asks for in the column of kinds, which are hyperlinks unless known.
/// Without any, a column whose words are not known is refused.
fn asked_kinds(table: Table<'_>, column: usize, filters: &Filters) -> Result<Vec<(String, Option<Kind>)>> {
    let asked = filters.values(column);
    let cells = table.body.column(column);
    let has_links = cells.clone().any(|cell| Kind::of(cell).is_some_and(Kind::is_link));
    let unknown = cells.filter(|cell| Kind::of(cell).is_none());
    match unknown.clone().next() {
        Some(word) if asked.is_empty() && !has_links && 4 * unknown.count() >= table.body.0.len() => {
            Err(table.error(
                format!(
                    "{} has kinds of link that are not known, such as {}",
                    table.call(column),
                    shown(word)
                ),
                &format!("name the kind that is a hyperlink, as in --where {}={}", column + 1, shown(word)),
            ))
        }
        _ => Ok(asked
            .iter()
            .filter(|word| Kind::of(word).is_none())
            .map(|word| (word.clone(), Some(Kind::Hyperlink)))
            .collect()),
    }
}
