//! Turns the rows of an edge table, from text, a sheet or Parquet, into edges.

use super::changes::Changes;
use super::comments::Konect;
use super::direction::Direction;
use super::known::Known;
use super::layouts::Selector;
use super::reading::Reading;
use super::scan::kind_of_graph;
use crate::error::Result;
use crate::files::{Place, check_label};
use crate::input::edges::{Edges, parse_weight};
use crate::site::{CrawlColumns, Site};
use crate::table::{Delimiter, Filters, Numbers, Row, Table, networkx};

/// The most columns that a note lists as ignored.
const MOST_LISTED: usize = 12;

pub(super) struct Rows {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub numbers: Numbers,
    /// Whether to mirror the rows that do not say.
    pub mirror: bool,
    /// How the table is read, in words.
    pub description: String,
    cells: Cells,
    direction: Option<Direction>,
    /// A column of networkx dictionaries that has shown no weights so far.
    weightless: Option<usize>,
    filters: Filters,
    selector: Option<(usize, Selector)>,
    /// The column in which a row without ends names a node.
    nodes: Option<usize>,
    crawl: Option<CrawlColumns>,
    changes: Option<Changes>,
    bipartite: bool,
}

/// The columns of a file, and after them those of the partitions that it lies in.
struct Cells {
    width: usize,
    partitions: Vec<String>,
}

impl Cells {
    #[inline]
    fn get<'a>(&'a self, row: &'a Row, column: usize) -> &'a str {
        let partition = column.checked_sub(self.width).and_then(|at| self.partitions.get(at));
        partition.map_or_else(|| row.get(column), String::as_str)
    }
}

impl Rows {
    pub(super) fn new(
        reading: &mut Reading,
        table: Table<'_>,
        delimiter: Delimiter,
        konect: Konect,
    ) -> Result<Self> {
        let edges = &mut reading.edges;
        let options = edges.options.clone();
        let filters = Filters::new(table, &options)?;
        let known = Known::find(table);
        let crawl = if known.is_none() { CrawlColumns::find(table, &filters, &options)? } else { None };
        let ends = match (&crawl, &known) {
            (Some(crawl), _) => crawl.ends,
            (_, Some(known)) if options.columns.is_empty() => known.ends,
            _ => table.ends(&options)?,
        };
        if crawl.is_some() && reading.crawl.is_none() {
            reading.crawl = Some(Site::new(table.file.path, &reading.resources)?);
        }
        let (is_named, is_required) = (options.columns.len() == 3, options.weighted == Some(true));
        let weight = match &known {
            _ if konect.is_dynamic => None,
            _ if is_named => table.weight(ends, &options)?,
            _ if crawl.is_some() => table.named_weight(0..table.width).filter(|_| is_required),
            Some(known) if options.columns.is_empty() || is_required => known.weight,
            _ if konect.unweighted && !is_required => None,
            _ => table.weight(ends, &options)?,
        };
        let weighted = edges.use_weights(table.file, weight.is_some())?;
        let weight = weight.filter(|_| weighted);
        let is_watched = weight.is_none() && options.weighted.is_none() && options.columns.is_empty();
        let selector = known.as_ref().and_then(|known| known.selector);
        let partitions = table.partitions.iter().map(|partition| partition.value.clone()).collect();
        let mut rows = Self {
            ends,
            weight,
            numbers: Numbers::new(delimiter, weight.into_iter().flat_map(|column| table.body.column(column))),
            mirror: edges.mirrors(konect.undirected),
            description: String::new(),
            cells: Cells { width: table.width, partitions },
            direction: Direction::find(table).filter(|_| options.directed.is_none() && known.is_none()),
            weightless: (is_watched && table.body.mostly(2, 5, networkx::is_dictionary)).then_some(2),
            selector: selector.filter(|(column, _)| filters.values(*column).is_empty()),
            filters,
            nodes: known.as_ref().filter(|known| known.ends == ends).and_then(|known| known.nodes),
            crawl,
            changes: konect
                .is_dynamic
                .then(|| Changes::new(konect.undirected, &reading.resources))
                .transpose()?,
            bipartite: konect.bipartite,
        };
        rows.description = rows.describe(table, known.map(|known| known.name));
        Ok(rows)
    }

    fn describe(&self, table: Table<'_>, layout: Option<&str>) -> String {
        let [source, target] = self.ends.map(|column| table.call(column));
        let what = if self.crawl.is_some() { "a site crawl's links" } else { "edges" };
        let mut parts: Vec<String> = layout.map(String::from).into_iter().collect();
        parts.push(format!("{what} from {source} to {target}"));
        parts.push(match &self.direction {
            Some(direction) => format!("directed as {} says", table.call(direction.column)),
            None => kind_of_graph(self.mirror, false).replace(", unweighted", ""),
        });
        parts.push(
            self.weight.map_or("unweighted".into(), |column| format!("weighted by {}", table.call(column))),
        );
        parts.extend(self.crawl.as_ref().map(|crawl| crawl.describe(table)));
        let used = self.columns();
        let is_unused = |column: &usize| {
            !used.contains(column) && (*column >= table.width || table.body.column(*column).next().is_some())
        };
        let unused = (0..table.width + table.partitions.len()).filter(is_unused);
        let mut listed: Vec<String> =
            unused.clone().take(MOST_LISTED).map(|column| table.call(column)).collect();
        listed.extend(unused.count().checked_sub(MOST_LISTED + 1).map(|more| format!("{} more", more + 1)));
        match &listed[..] {
            [] => {}
            _ if self.crawl.is_some() => {
                parts.push(format!("ignoring as not understood {}", listed.join(", ")))
            }
            _ => parts.push(format!("ignoring {}", listed.join(" and "))),
        }
        if self.changes.is_some() {
            parts.push("as they stand after the last addition and removal".into());
        }
        if self.bipartite {
            parts.push("bipartite, with nodes labelled L1, L2, ... and R1, R2, ...".into());
        }
        parts.join(", ")
    }

    /// The columns that are read.
    pub(super) fn columns(&self) -> Vec<usize> {
        let direction = self.direction.as_ref().map(|direction| direction.column);
        let selector = self.selector.map(|(column, _)| column);
        let mut columns = self.ends.to_vec();
        columns.extend([self.weight, direction, self.weightless, selector, self.nodes].into_iter().flatten());
        columns.extend(self.filters.columns());
        columns.extend(self.crawl.iter().flat_map(|crawl| crawl.used()));
        columns.extend(self.changes.iter().flat_map(|_| Changes::COLUMNS));
        columns
    }

    /// Whether a row is a source, a target and perhaps a weight, in that order, taken as they are.
    pub(super) fn is_plain(&self) -> bool {
        let leading = 2 + usize::from(self.weight.is_some());
        let is_special = self.bipartite || self.crawl.is_some() || self.changes.is_some();
        !is_special && leading <= self.cells.width && self.columns().into_iter().eq(0..leading)
    }

    #[inline]
    pub(super) fn take(&mut self, reading: &mut Reading, place: Place<'_>, row: &Row) -> Result<()> {
        let edges = &mut reading.edges;
        let cell = |column| self.cells.get(row, column);
        let mut ends = self.ends.map(cell);
        let mut weigh = || match self.weight.map(cell) {
            Some(_) if self.ends.map(cell).contains(&"") => Ok(None),
            Some(cell) if networkx::is_dictionary(cell) => {
                parse_weight(place, &mut Numbers::with_point(), networkx::weight_in(cell)).map(Some)
            }
            weight => weight.map(|cell| parse_weight(place, &mut self.numbers, cell)).transpose(),
        };
        if let (Some(columns), Some(site)) = (&mut self.crawl, &mut reading.crawl) {
            return site.add(place, columns.link(row, ends), &mut edges.notes, |notes| {
                self.filters.keep(cell, notes).then(|| Ok(weigh()?.unwrap_or(1.0))).transpose()
            });
        }
        if let Some(node) = self.nodes.filter(|_| ends == ["", ""]).map(cell) {
            check_label(place, node, "node")?;
            return edges.node(node);
        }
        if let Some((column, selector)) = self.selector
            && cell(column) != selector.edge
        {
            edges.notes.count(selector.dropped, None);
            return Ok(());
        }
        if !self.filters.keep(cell, &mut edges.notes) {
            return Ok(());
        }
        let weight = weigh()?;
        if self.weightless.is_some_and(|column| !networkx::weight_in(cell(column)).is_empty()) {
            let remedy = "give every edge a weight, or pass --unweighted";
            return Err(place.error("this edge has a weight, and those above have none", remedy));
        }
        let said = self.direction.as_ref().map(|direction| direction.read(place, cell(direction.column)));
        let mirror = said.transpose()?.flatten().unwrap_or(self.mirror);
        let sides;
        if self.bipartite && !ends.contains(&"") {
            sides = [format!("L{}", ends[0]), format!("R{}", ends[1])];
            ends = [&sides[0], &sides[1]];
        }
        match &mut self.changes {
            Some(changes) => changes.add(place, ends, row),
            None => edges.add(place, ends, weight, mirror),
        }
    }

    /// Adds the edges that had to wait for the last row.
    pub(super) fn finish(&mut self, file: Place<'_>, edges: &mut Edges) -> Result<()> {
        self.changes.take().map_or(Ok(()), |changes| changes.finish(file, self.mirror, edges))
    }
}
