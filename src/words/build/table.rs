//! The table of `--text`, whose rows may add nodes.
//!
//! A row names its node as in any other table, which takes a store to look in. But the store cannot be
//! built before its last node is known. So the graph is recorded while a *roster*, a store of its nodes
//! alone, is built; the table is read against that; and then the recording is played.

use std::collections::BTreeSet;
use std::path::Path;

use super::gather::{Gathered, Saying};
use super::recording::Recording;
use crate::error::{Error, Result};
use crate::files::{counted, shown};
use crate::input::{EdgeSink, NodeInput, NodeText, ReadSummary, read_node_texts};
use crate::problem::{Lookup, Match, Matcher};
use crate::resources::records::Records;
use crate::resources::{KIB, MIB, Resources, Share};
use crate::site::text::{LONGEST_TEXT, LONGEST_TITLE, PageText};
use crate::site::{is_plain_page, path_of};
use crate::store::{BuildOptions, Feed, Store, build_graph};

/// The memory of a row beyond its text: in the batch and in the lookup.
const ROW_BYTES: usize = 256;
const ORPHAN_BYTES: usize = 64 * KIB;
/// A crawl of more hosts takes orphans only on the first of them.
const MOST_ORIGINS: usize = 1024;

/// Puts the graph into `sink`, with the nodes that only the table names, and the words into `gathered`.
pub(super) fn feed_with(
    table: NodeInput<'_>,
    feed: Feed<'_>,
    gathered: &mut Gathered,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<ReadSummary> {
    let mut recording = Recording::new(resources)?;
    let mut summary = ReadSummary::default();
    let record: Feed = Box::new(|roster| {
        summary = feed(&mut gathered.tap(&mut recording.recorder(roster)))?;
        Ok(ReadSummary::default())
    });
    let roster = build_graph(None, record, &BuildOptions::default(), resources)?;
    let is_site = roster.candidates().is_some();
    let Outcome { orphans, notes } = read(table, &roster, gathered, resources)?;
    drop(roster);

    recording.replay(resources, sink)?;
    let mut labels = orphans.scan(0..orphans.end());
    while let Some(label) = labels.next()? {
        if is_site { sink.candidate(label)? } else { sink.node(label)? }
    }
    notes.iter().for_each(|note| resources.note(note));
    summary.notes.extend(notes);
    Ok(summary)
}

struct Outcome {
    /// The labels of the nodes to add.
    orphans: Records,
    notes: Vec<String>,
}

struct OwnedRow {
    label: String,
    line: Option<u64>,
    title: String,
    body: String,
    is_no_page: bool,
}

/// Rows of one kind, and the first of their labels in byte order.
#[derive(Default)]
struct Count {
    rows: u64,
    example: Option<String>,
}

impl Count {
    fn add(&mut self, label: &str) {
        self.rows += 1;
        if self.example.as_deref().is_none_or(|example| label < example) {
            self.example = Some(label.into());
        }
    }

    fn note(&self, fate: &str) -> Option<String> {
        let example = shown(self.example.as_ref()?);
        Some(format!("--text: {} {fate} (first: {example})", counted(self.rows, "row")))
    }
}

struct TableReader<'a> {
    roster: &'a Store,
    resources: &'a Resources,
    matcher: &'a Matcher<'a>,
    path: &'a Path,
    gathered: &'a mut Gathered,
    /// On a site: the schemes and hosts of its pages.
    origins: Option<BTreeSet<String>>,
    orphans: Records,
    matched: u64,
    added: Count,
    skipped: Count,
}

fn read(
    table: NodeInput<'_>,
    roster: &Store,
    gathered: &mut Gathered,
    resources: &Resources,
) -> Result<Outcome> {
    let _stage = resources.stage("reading the text", None);
    let matcher = Matcher::new(roster, resources);
    let mut reader = TableReader {
        roster,
        resources,
        matcher: &matcher,
        path: table.path(),
        gathered,
        origins: origins_of(roster, resources)?,
        orphans: Records::new(resources, ORPHAN_BYTES)?,
        matched: 0,
        added: Count::default(),
        skipped: Count::default(),
    };
    let room = resources.share(Share::BATCH).min(16 * MIB);
    let _lease = resources.lease(room + 2 * LONGEST_TEXT, "the rows of --text")?;
    let mut batch = Vec::new();
    let mut held = 0;
    read_node_texts(table, resources, &|label| matcher.is_node(label), &mut |row| {
        let NodeText { label, line, title, body, is_no_page } = row;
        let title = &title[..title.floor_char_boundary(LONGEST_TITLE)];
        let body = &body[..body.floor_char_boundary(LONGEST_TEXT)];
        held += label.len() + title.len() + body.len() + ROW_BYTES;
        batch.push(OwnedRow {
            label: label.into(),
            line,
            title: title.into(),
            body: body.into(),
            is_no_page,
        });
        if held >= room {
            reader.enter(&batch)?;
            batch.clear();
            held = 0;
        }
        Ok(())
    })?;
    reader.enter(&batch)?;
    reader.finish()
}

impl TableReader<'_> {
    fn enter(&mut self, rows: &[OwnedRow]) -> Result<()> {
        let labels: Vec<&str> = rows.iter().map(|row| row.label.as_str()).collect();
        for (row, exact) in rows.iter().zip(self.roster.find_all(self.resources, &labels)?) {
            let text = Saying::Row(PageText { title: &row.title, aliases: "", body: &row.body });
            match self.matcher.or_nearest(exact, &row.label)? {
                Match::One(_) if exact.is_some() => {
                    self.matched += 1;
                    self.gathered.add(&row.label, text)?;
                }
                // It tells of a redirect or an error, and not of the page that its address resembles.
                _ if row.is_no_page && self.origins.is_some() => self.skipped.add(&row.label),
                Match::One(node) => {
                    self.matched += 1;
                    self.gathered.add(&self.roster.label(self.resources, node)?, text)?;
                }
                Match::Several(nodes) => {
                    let lookup = Lookup { store: self.roster, resources: self.resources, option: "--text" };
                    return Err(lookup.ambiguous_row(self.path, row.line, &row.label, nodes)?);
                }
                Match::None => match self.orphan_label(&row.label) {
                    Some(label) => {
                        self.added.add(&label);
                        self.orphans.push(&label)?;
                        self.gathered.add(&label, text)?;
                    }
                    None => self.skipped.add(&row.label),
                },
            }
        }
        Ok(())
    }

    /// The label of the node that a row adds. On a site, that must be a page on one of its hosts.
    fn orphan_label(&self, name: &str) -> Option<String> {
        let Some(origins) = &self.origins else { return Some(name.into()) };
        let name = name.split('#').next().filter(|name| is_plain_page(name))?;
        match origin_of(name) {
            Some(origin) => origins.contains(origin).then(|| name.into()),
            None if name.starts_with('/') && origins.len() == 1 => {
                Some(format!("{}{name}", origins.first()?))
            }
            None => None,
        }
    }

    fn finish(self) -> Result<Outcome> {
        if self.matched == 0 {
            let rows = counted(self.added.rows + self.skipped.rows, "row");
            let example = self.added.example.or(self.skipped.example);
            let example = example.map_or(String::new(), |label| format!(", such as {}", shown(&label)));
            let remedy = match self.origins {
                Some(_) => "name the pages by their addresses or paths",
                None => "write the labels as they stand in the edge list",
            };
            let cause = format!("the table matches no node of the graph (it has {rows}{example})");
            return Err(Error::bad_input(self.path, None, cause, remedy));
        }
        let notes = [
            self.added.note("named no node of the edges, and added an orphan"),
            self.skipped.note("named no page of the site, and added nothing"),
        ];
        Ok(Outcome { orphans: self.orphans, notes: notes.into_iter().flatten().collect() })
    }
}

fn origin_of(address: &str) -> Option<&str> {
    path_of(address).map(|path| address.strip_suffix(path).unwrap_or(address))
}

fn origins_of(roster: &Store, resources: &Resources) -> Result<Option<BTreeSet<String>>> {
    if roster.candidates().is_none() {
        return Ok(None);
    }
    let mut origins = BTreeSet::new();
    roster.scan_labels(resources, &mut |_, label| {
        if let Some(origin) = origin_of(label)
            && origins.len() < MOST_ORIGINS
            && !origins.contains(origin)
        {
            origins.insert(origin.to_string());
        }
        Ok(())
    })?;
    Ok(Some(origins))
}
