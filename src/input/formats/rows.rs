//! Turns the rows of an edge table, from text, a sheet, Parquet or a frame, into edges.

use super::agreement::Look;
use super::changes::Changes;
use super::comments::Konect;
use super::direction::Direction;
use super::end_cells::EndCells;
use super::known::Known;
use super::layouts::Selector;
use super::reading::Reading;
use super::scan::kind_of_graph;
use crate::error::Result;
use crate::files::{InputFormat, Place, check_label};
use crate::input::edges::{Edges, check_weight, parse_weight};
use crate::site::{CrawlColumns, Site};
use crate::table::{Delimiter, Filters, Numbers, Row, Table, check_no_lists, networkx};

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
    cells: AllCells,
    end_cells: EndCells,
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
    /// Whether every column is read, so that a row without cells is one that a file leaves empty.
    skips_empty_rows: bool,
}

/// The columns of a file, and after them those of the partitions that it lies in.
struct AllCells {
    width: usize,
    partitions: Vec<String>,
}

impl AllCells {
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
        let is_plain_frame = table.frame.is_some_and(|frame| frame.is_plain);
        if matches!(options.format, None | Some(InputFormat::Crawl)) && !is_plain_frame {
            check_no_lists(table, ends)?;
        }
        if crawl.is_some() && reading.crawl.is_none() {
            reading.crawl = Some(Site::new(table.file.path, &reading.resources)?);
        }
        let is_required = options.weighted == Some(true);
        let weight = match &known {
            _ if konect.is_dynamic => None,
            _ if options.weight_column().is_some() => table.weight(ends, &options)?,
            _ if crawl.is_some() => table.named_weight(0..table.width).filter(|_| is_required),
            Some(known) if options.columns.is_empty() || is_required => known.weight,
            _ if konect.unweighted && !is_required => None,
            _ => table.weight(ends, &options)?,
        };
        reading.agreement.admit(Look::of_table(table, ends, weight.is_some()), &mut edges.notes)?;
        let weighted = edges.use_weights(table.file, weight.is_some())?;
        let weight = weight.filter(|_| weighted);
        let is_watched = weight.is_none()
            && options.weighted.is_none()
            && options.columns.is_empty()
            && table.frame.is_none();
        let selector = known.as_ref().and_then(|known| known.selector);
        let partitions = table.partitions.iter().map(|partition| partition.value.clone()).collect();
        let mut rows = Self {
            ends,
            weight,
            numbers: numbers_in(table, weight, delimiter),
            mirror: edges.mirrors(konect.undirected),
            description: String::new(),
            cells: AllCells { width: table.width, partitions },
            end_cells: EndCells::new(table, ends, crawl.is_some()),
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
            skips_empty_rows: false,
        };
        let used = rows.columns();
        rows.skips_empty_rows = !is_plain_frame && (0..table.width).all(|column| used.contains(&column));
        rows.description = rows.describe(table, known.map(|known| known.name));
        Ok(rows)
    }

    fn describe(&self, table: Table<'_>, layout: Option<&str>) -> String {
        let [source, target] = self.ends.map(|column| table.call(column));
        let what = if self.crawl.is_some() { "a site crawl's links" } else { "edges" };
        let mut parts: Vec<String> = Vec::new();
        if let Some(layout) = layout {
            parts.push(layout.into());
        }
        parts.push(format!("{what} from {source} to {target}"));
        parts.push(match &self.direction {
            Some(direction) => format!("directed as {} says", table.call(direction.column)),
            None => kind_of_graph(self.mirror, false).replace(", unweighted", ""),
        });
        parts.push(
            self.weight.map_or("unweighted".into(), |column| format!("weighted by {}", table.call(column))),
        );
        if let Some(crawl) = &self.crawl {
            parts.push(crawl.describe(table));
        }
        let used = self.columns();
        let is_unused = |column: &usize| {
            !used.contains(column) && (*column >= table.width || table.body.column(*column).next().is_some())
        };
        let unused = (0..table.width + table.partitions.len()).filter(is_unused);
        let mut listed: Vec<String> =
            unused.clone().take(MOST_LISTED).map(|column| table.call(column)).collect();
        let unlisted = unused.count() - listed.len();
        if unlisted > 0 {
            listed.push(format!("{unlisted} more"));
        }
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

    /// The columns that are read, beginning with the ends and any weight.
    pub(super) fn columns(&self) -> Vec<usize> {
        let direction = self.direction.as_ref().map(|direction| direction.column);
        let selector = self.selector.map(|(column, _)| column);
        let mut columns = self.ends.to_vec();
        columns.extend([self.weight, direction, self.weightless, selector, self.nodes].into_iter().flatten());
        columns.extend(self.filters.columns());
        if let Some(crawl) = &self.crawl {
            columns.extend(crawl.used());
        }
        if self.changes.is_some() {
            columns.extend(Changes::COLUMNS);
        }
        columns
    }

    /// Whether only the ends and any weight of a row matter, and are taken as they are.
    pub(super) fn is_direct(&self) -> bool {
        let is_special = self.bipartite || self.crawl.is_some() || self.changes.is_some();
        !is_special && self.columns().len() == 2 + usize::from(self.weight.is_some())
    }

    /// Whether those are also the first columns, in that order.
    pub(super) fn is_plain(&self) -> bool {
        let columns = self.columns();
        self.is_direct() && columns.len() <= self.cells.width && columns.iter().copied().eq(0..columns.len())
    }

    #[inline]
    pub(super) fn take(&mut self, reading: &mut Reading, place: Place<'_>, row: &Row) -> Result<()> {
        let edges = &mut reading.edges;
        let cell = |column| self.cells.get(row, column);
        let mut ends = self.ends.map(cell);
        let mut weigh = |column| match cell(column) {
            text if networkx::is_dictionary(text) => {
                parse_weight(place, &mut Numbers::with_point(), networkx::weight_in(text))
            }
            text if column >= self.cells.width => parse_weight(place, &mut self.numbers, text),
            text => check_weight(place, text, self.numbers.in_row(row, column)),
        };
        if let (Some(columns), Some(site)) = (&mut self.crawl, &mut reading.crawl) {
            let ends = self.end_cells.addresses(row, ends);
            return site.add(place, columns.link(row, ends), &mut edges.notes, |notes| {
                self.filters.keep(cell, notes).then(|| self.weight.map_or(Ok(1.0), weigh)).transpose()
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
        ends = self.end_cells.labels(place, row, ends, &mut edges.notes)?;
        // A missing end is reported in preference to a bad weight.
        let weight = self.weight.filter(|_| !ends.contains(&"")).map(&mut weigh).transpose()?;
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

    /// Like [`take`](Self::take), for a row that has cells only in the columns that are read.
    #[inline]
    pub(super) fn take_typed(&mut self, reading: &mut Reading, place: Place<'_>, row: &Row) -> Result<()> {
        if self.skips_empty_rows && row.width() == 0 {
            reading.edges.notes.count("skipped as empty", Some(place));
            return Ok(());
        }
        self.take(reading, place, row)
    }

    /// Adds the edges that had to wait for the last row.
    pub(super) fn finish(&mut self, file: Place<'_>, edges: &mut Edges) -> Result<()> {
        self.changes.take().map_or(Ok(()), |changes| changes.finish(file, self.mirror, edges))
    }
}

/// How to read the weights that are written as text.
fn numbers_in(table: Table<'_>, weight: Option<usize>, delimiter: Delimiter) -> Numbers {
    let written = || weight.into_iter().flat_map(|column| table.body.written(column));
    // Parquet and frames come from programs, whose headers have no line. Those write a decimal point,
    // unless they only pass on what people typed.
    let is_by_program = table.is_typed && table.header.is_some_and(|header| header.line == 0);
    if is_by_program && written().next().is_some() && !written().any(|cell| cell.contains(',')) {
        return Numbers::with_point();
    }
    Numbers::new(delimiter, written())
}
