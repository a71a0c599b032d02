//! The one way out of every format: checks an edge, turns and mirrors it, and passes it on.

use std::fmt::Write;
use std::path::PathBuf;

use super::lookalikes::Lookalikes;
use super::relay::{Item, Outlet};
use super::sink::ReadSummary;
use crate::error::{Error, Result};
use crate::files::{MAX_NODES, Notes, Place, ReadOptions, check_label, shown};
use crate::site::{Language, SiteSink};
use crate::table::{Numbers, parse_id};

const ZERO_WEIGHT: &str = "dropped for a weight of 0";

pub(super) struct Edges {
    pub options: ReadOptions,
    pub notes: Notes,
    outlet: Outlet,
    lookalikes: Lookalikes,
    /// Whether the first file with edges had weights, and its name.
    weighted: Option<(bool, PathBuf)>,
    /// The edges passed on, not counting mirror images.
    count: u64,
    mirrored: bool,
}

impl Edges {
    pub(super) fn new(options: ReadOptions, outlet: Outlet) -> Self {
        Self {
            options,
            notes: Notes::default(),
            outlet,
            lookalikes: Lookalikes::default(),
            weighted: None,
            count: 0,
            mirrored: false,
        }
    }

    /// Whether to mirror an edge that its file does or does not call undirected.
    pub(super) fn mirrors(&self, undirected: bool) -> bool {
        self.options.directed.map_or(undirected, |directed| !directed)
    }

    /// Whether to read the weights of a file that has them or not. Comes before the file's edges.
    pub(super) fn use_weights(&mut self, file: Place<'_>, available: bool) -> Result<bool> {
        let weighted = available && self.options.weighted != Some(false);
        if self.options.weighted == Some(true) && !weighted {
            let remedy =
                "name the column of weights with --columns SOURCE,TARGET,WEIGHT, or leave out --weighted";
            return Err(file.error("--weighted is given, but no weights were found", remedy));
        }
        let (earlier, path) = self.weighted.get_or_insert_with(|| (weighted, file.path.into()));
        if *earlier != weighted {
            let (this, that) = if weighted { ("", " none") } else { (" no", " them") };
            let cause = format!("the file has{this} weights, and {} has{that}", path.display());
            return Err(file.error(cause, "if both hold edges, pass --unweighted to ignore all weights"));
        }
        Ok(weighted)
    }

    /// Refuses the options that a site's own pages cannot heed.
    #[cfg(feature = "pages")]
    pub(super) fn expect_pages(&mut self, site: Place<'_>) -> Result<()> {
        let weighted = (self.options.weighted == Some(true)).then_some("--weighted");
        match self.options.table_flag().or(weighted) {
            Some(flag) => {
                Err(site.error(format!("{flag} is for tables, and these are pages"), "leave it out"))
            }
            None => self.use_weights(site, false).map(drop),
        }
    }

    /// Adds an edge. Weight 0 drops it but keeps its nodes.
    #[inline]
    pub(super) fn add(
        &mut self,
        place: Place<'_>,
        ends: [&str; 2],
        weight: Option<f64>,
        mirror: bool,
    ) -> Result<()> {
        check_label(place, ends[0], "source")?;
        check_label(place, ends[1], "target")?;
        if weight == Some(0.0) {
            self.notes.count(ZERO_WEIGHT, Some(place));
            return ends.iter().try_for_each(|label| self.node(label));
        }
        if let Some(source) = parse_id(ends[0])
            && let Some(target) = parse_id(ends[1])
        {
            self.add_numeric([source, target], weight, mirror);
        } else {
            let [source, target] = if self.options.reverse { [ends[1], ends[0]] } else { ends };
            ends.iter().for_each(|label| self.lookalikes.see(label));
            self.push_edge(source, target, weight);
            if mirror && source != target {
                self.push_edge(target, source, weight);
                self.mirrored = true;
            }
            self.count += 1;
        }
        self.make_room()
    }

    /// Like [`add`](Self::add), for nodes that the file declares by number.
    pub(super) fn add_numbered(
        &mut self,
        place: Place<'_>,
        ends: [u64; 2],
        weight: Option<f64>,
        mirror: bool,
    ) -> Result<()> {
        match weight {
            Some(0.0) => self.notes.count(ZERO_WEIGHT, Some(place)),
            _ => self.add_numeric(ends, weight, mirror),
        }
        self.make_room()
    }

    /// Adds an edge whose weight is known to be positive. [`make_room`](Self::make_room) must follow.
    #[inline(always)]
    pub(super) fn add_numeric(&mut self, ends: [u64; 2], weight: Option<f64>, mirror: bool) {
        let batch = &mut self.outlet.batch;
        let [source, target] = if self.options.reverse { [ends[1], ends[0]] } else { ends };
        batch.numeric.push([source, target]);
        batch.weights.extend(weight);
        if mirror && source != target {
            batch.numeric.push([target, source]);
            batch.weights.extend(weight);
            self.mirrored = true;
        }
        self.count += 1;
    }

    #[inline]
    fn push_edge(&mut self, source: &str, target: &str, weight: Option<f64>) {
        let batch = &mut self.outlet.batch;
        batch.labels.push_str(source);
        batch.labels.push_str(target);
        let weight = weight.unwrap_or(0.0);
        batch.items.push(Item::Edge { source: source.len() as u32, target: target.len() as u32, weight });
    }

    #[inline(always)]
    pub(super) fn make_room(&mut self) -> Result<()> {
        if self.outlet.batch.is_full() { self.outlet.flush() } else { Ok(()) }
    }

    pub(super) fn node(&mut self, label: &str) -> Result<()> {
        self.push_label(label, Item::Node)
    }

    fn push_label(&mut self, label: &str, item: impl Fn(u32) -> Item) -> Result<()> {
        self.outlet.batch.labels.push_str(label);
        self.outlet.batch.items.push(item(label.len() as u32));
        self.make_room()
    }

    /// Adds the nodes from 1 to `count`, behind `prefix`, that a file with `rows` edges declared.
    pub(super) fn declare_nodes(
        &mut self,
        place: Place<'_>,
        prefix: &str,
        count: u64,
        rows: u64,
    ) -> Result<()> {
        check_declared_size(place, count, Some(rows))?;
        let mut label = String::from(prefix);
        (1..=count).try_for_each(|id| {
            label.truncate(prefix.len());
            let _ = write!(label, "{id}");
            self.node(&label)
        })
    }

    /// Passes on the outcome of reading a row, unless the row is bad and bad rows are skipped.
    #[inline]
    pub(super) fn tolerate(&mut self, outcome: Result<()>) -> Result<()> {
        let Err(Error::BadInput { path, line, cause, remedy }) = outcome else { return outcome };
        if !self.options.skip_bad_rows {
            let remedy = remedy + " (--skip-bad-rows skips such rows)";
            return Err(Error::BadInput { path, line, cause, remedy });
        }
        let line = self.notes.numbering.call(line.unwrap_or(0));
        self.notes.count_with("skipped as bad", || Some(format!("{}, {line}: {cause}", path.display())));
        Ok(())
    }

    /// `input` names the files as the user did.
    pub(super) fn finish(mut self, input: Place<'_>) -> Result<ReadSummary> {
        if self.count == 0 {
            let dropped: Vec<String> = self.notes.tallies().collect();
            return Err(match &dropped[..] {
                [] => {
                    input.error("there are no edges", "give a table with a source and a target in each row")
                }
                _ => input.error(
                    format!("no edges are left: {}", dropped.join(", ")),
                    "check the file and the options",
                ),
            });
        }
        self.outlet.flush()?;
        let mut notes = self.notes.sentences();
        notes.extend([self.lookalikes.note, self.lookalikes.rounded].into_iter().flatten());
        notes.extend(self.options.reverse.then(|| "reversed every edge".into()));
        Ok(ReadSummary { notes, mirrored: self.mirrored })
    }
}

impl SiteSink for Edges {
    fn notes(&mut self) -> &mut Notes {
        &mut self.notes
    }

    fn page(&mut self, label: &str, is_candidate: bool, language: Language) -> Result<()> {
        self.node(label)?;
        if language != Language::NONE {
            self.push_label(label, |len| Item::Language(len, language))?;
        }
        if is_candidate { self.push_label(label, Item::Candidate) } else { Ok(()) }
    }

    fn body(&mut self, piece: &str) -> Result<()> {
        self.push_label(piece, Item::Body)
    }

    fn text(&mut self, label: &str, title: &str, aliases: &str) -> Result<()> {
        let batch = &mut self.outlet.batch;
        batch.labels.extend([label, title, aliases]);
        let [label, title, aliases] = [label, title, aliases].map(|text| text.len() as u32);
        batch.items.push(Item::Text { label, title, aliases });
        self.make_room()
    }

    fn anchor(&mut self, target: &str, words: &str) -> Result<()> {
        // The words describe what is now the edge's source.
        if self.options.reverse {
            return Ok(());
        }
        let batch = &mut self.outlet.batch;
        batch.labels.extend([target, words]);
        batch.items.push(Item::Anchor { target: target.len() as u32, words: words.len() as u32 });
        self.make_room()
    }

    fn redirect(&mut self, from: &str, to: &str) -> Result<()> {
        let batch = &mut self.outlet.batch;
        batch.labels.extend([from, to]);
        batch.items.push(Item::Redirect { from: from.len() as u32, to: to.len() as u32 });
        self.make_room()
    }

    fn link(&mut self, place: Place<'_>, ends: [&str; 2], weight: f64) -> Result<()> {
        let is_weighted = matches!(self.weighted, Some((true, _)));
        self.add(place, ends, is_weighted.then_some(weight), self.mirrors(false))
    }
}

/// The weight in a cell: finite and not negative.
#[inline]
pub(super) fn parse_weight(place: Place<'_>, numbers: &mut Numbers, cell: &str) -> Result<f64> {
    check_weight(place, cell, numbers.parse(cell))
}

/// Like [`parse_weight`], for a cell that has been parsed.
#[inline]
pub(super) fn check_weight(place: Place<'_>, cell: &str, parsed: Result<f64, &str>) -> Result<f64> {
    let cause = match parsed {
        Ok(weight) if weight >= 0.0 => return Ok(weight),
        _ if cell.is_empty() => "the weight is missing".into(),
        Ok(_) => format!("the weight {} is negative", shown(cell)),
        Err(fault) => format!("the weight {} {fault}", shown(cell)),
    };
    Err(place.error(cause, "write it as a plain number such as 1200 or 1.2, or pass --unweighted"))
}

/// The node that a cell names in a format that numbers its `count` nodes from 1.
pub(super) fn parse_node_number(place: Place<'_>, cell: &str, count: u64) -> Result<u64> {
    cell.parse().ok().filter(|id| (1..=count).contains(id)).ok_or_else(|| {
        let cause = format!("{} is not a node number from 1 to the {count} declared", shown(cell));
        place.error(cause, "mend the row or the declared count")
    })
}

/// Refuses a header that declares more nodes than the limit, or out of all proportion to its edges.
pub(super) fn check_declared_size(place: Place<'_>, nodes: u64, edges: Option<u64>) -> Result<()> {
    const MOST_EDGES: u64 = 1 << 40;
    let cause = match edges {
        _ if nodes > MAX_NODES => {
            format!("the file declares {nodes} nodes, more than the limit of {MAX_NODES}")
        }
        Some(edges) if edges > MOST_EDGES => {
            format!("the file declares {edges} edges, more than the limit of {MOST_EDGES}")
        }
        Some(edges) if nodes > 1 << 22 && nodes / 1000 > edges => {
            format!("the file declares {nodes} nodes for only {edges} edges, past the limit of 1000 for each")
        }
        _ => return Ok(()),
    };
    Err(place.error(cause, "mend the declared size"))
}

/// Refuses a file that has another count of `things` than it declares.
pub(super) fn check_count(place: Place<'_>, things: &str, declared: u64, found: u64) -> Result<()> {
    let remedy = match found.cmp(&declared) {
        std::cmp::Ordering::Equal => return Ok(()),
        std::cmp::Ordering::Less => "it may be cut off: get it again, or mend the count",
        std::cmp::Ordering::Greater => "mend the count",
    };
    Err(place.error(format!("the file declares {declared} {things} but has {found}"), remedy))
}
