//! Turns the rows of an edge table, text or Parquet, into edges.

use super::comments::Konect;
use super::crawl::{self, Site};
use super::layout::Table;
use super::{Reader, kind_of_graph, networkx};
use crate::error::Result;
use crate::input::edges::{Edges, parse_weight};
use crate::input::notes::Notes;
use crate::input::place::{Place, shown};
use crate::input::table::{Delimiter, Numbers, Row};

pub(super) struct Rows {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub numbers: Numbers,
    /// Whether to mirror the rows that do not say.
    pub mirror: bool,
    /// How the table is read, in words.
    pub description: String,
    /// Gephi's column that says whether an edge is directed.
    direction: Option<usize>,
    /// A column of networkx dictionaries that has shown no weights so far.
    weightless: Option<usize>,
    /// Each column of `--where`, with the values that it may have.
    filters: Vec<(usize, Vec<String>)>,
    crawl: Option<crawl::Columns>,
    bipartite: bool,
}

impl Rows {
    pub(super) fn new(
        reader: &mut Reader,
        table: Table<'_>,
        delimiter: Delimiter,
        konect: Konect,
    ) -> Result<Self> {
        let edges = &mut reader.edges;
        let options = edges.options.clone();
        let ends = table.ends(&options)?;
        let crawl = crawl::Columns::find(table, ends, &options)?;
        if crawl.is_some() && reader.crawl.is_none() {
            reader.crawl = Some(Site::new(table.file.path, &reader.resources)?);
        }
        let is_told = options.weighted == Some(true) || options.columns.len() == 3;
        let has_none = crawl.is_some() || (konect.unweighted && !is_told);
        let weight = if has_none { None } else { table.weight(ends, &options)? };
        let weighted = edges.use_weights(table.file, weight.is_some())?;
        let weight = weight.filter(|_| weighted);
        let mut filters: Vec<(usize, Vec<String>)> = Vec::new();
        for (name, value) in &options.filters {
            let (column, value) = (table.column(name)?, value.trim().to_string());
            match filters.iter_mut().find(|(filtered, _)| *filtered == column) {
                Some((_, values)) => values.push(value),
                None => filters.push((column, vec![value])),
            }
        }
        let says_direction =
            |&column: &usize| table.body.column(column).any(|cell| is_undirected(cell).is_some());
        let direction = table.named("type").filter(says_direction).filter(|_| options.directed.is_none());
        let is_watched = weight.is_none() && options.weighted.is_none() && options.columns.is_empty();
        let mut rows = Self {
            ends,
            weight,
            numbers: Numbers::new(delimiter, weight.into_iter().flat_map(|column| table.body.column(column))),
            mirror: edges.mirrors(konect.undirected),
            description: String::new(),
            direction,
            weightless: (is_watched && table.body.mostly(2, 5, networkx::is_dictionary)).then_some(2),
            filters,
            crawl,
            bipartite: konect.bipartite,
        };
        rows.description = rows.describe(table);
        Ok(rows)
    }

    fn describe(&self, table: Table<'_>) -> String {
        let [source, target] = self.ends.map(|column| table.call(column));
        let mut parts = vec![format!(
            "{} from {source} to {target}",
            if self.is_crawl() { "a site crawl's links" } else { "edges" }
        )];
        parts.push(match self.direction {
            Some(column) => format!("directed as {} says", table.call(column)),
            None => kind_of_graph(self.mirror, false).replace(", unweighted", ""),
        });
        parts.push(
            self.weight.map_or("unweighted".into(), |column| format!("weighted by {}", table.call(column))),
        );
        let used = self.columns();
        let is_unused =
            |column: &usize| !used.contains(column) && table.body.column(*column).next().is_some();
        let unused: Vec<String> =
            (0..table.width).filter(is_unused).take(8).map(|column| table.call(column)).collect();
        if !unused.is_empty() && !self.is_crawl() {
            parts.push(format!("ignoring {}", unused.join(" and ")));
        }
        if self.bipartite {
            parts.push("bipartite, with nodes labelled L1, L2, ... and R1, R2, ...".into());
        }
        parts.join(", ")
    }

    pub(super) fn is_crawl(&self) -> bool {
        self.crawl.is_some()
    }

    /// The columns that are read.
    pub(super) fn columns(&self) -> Vec<usize> {
        let optional = [self.weight, self.direction, self.weightless].into_iter().flatten();
        let filtered = self.filters.iter().map(|(column, _)| *column);
        self.ends
            .into_iter()
            .chain(optional)
            .chain(filtered)
            .chain(self.crawl.iter().flat_map(|crawl| crawl.used()))
            .collect()
    }

    /// Whether a row is a source, a target and perhaps a weight, in that order, taken as they are.
    pub(super) fn is_plain(&self) -> bool {
        let leading = 2 + usize::from(self.weight.is_some());
        !self.bipartite && !self.is_crawl() && self.columns().into_iter().eq(0..leading)
    }

    #[inline]
    pub(super) fn take(&mut self, reader: &mut Reader, place: Place<'_>, row: &Row) -> Result<()> {
        let edges = &mut reader.edges;
        let ends = [row.get(self.ends[0]), row.get(self.ends[1])];
        let unwanted = self
            .filters
            .iter()
            .find(|(column, values)| !values.iter().any(|value| value == row.get(*column)));
        let unwanted = unwanted.map(|(column, _)| row.get(*column));
        if let (Some(columns), Some(site)) = (&self.crawl, &mut reader.crawl) {
            return site.add(place, columns.link(row, ends), &mut edges.notes, |notes| {
                unwanted.inspect(|value| count_unwanted(notes, value)).is_none()
            });
        }
        match unwanted {
            Some(value) => count_unwanted(&mut edges.notes, value),
            None => self.add(edges, place, row, ends)?,
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, edges: &mut Edges, place: Place<'_>, row: &Row, ends: [&str; 2]) -> Result<()> {
        let weight = match self.weight.map(|column| row.get(column)) {
            Some(_) if ends.contains(&"") => None,
            Some(cell) if networkx::is_dictionary(cell) => {
                Some(parse_weight(place, &mut Numbers::with_point(), networkx::weight_in(cell))?)
            }
            Some(cell) => Some(parse_weight(place, &mut self.numbers, cell)?),
            None => None,
        };
        if self.weightless.is_some_and(|column| !networkx::weight_in(row.get(column)).is_empty()) {
            let remedy = "give every edge a weight, or pass --unweighted";
            return Err(place.error("this edge has a weight, and those above have none", remedy));
        }
        let mirror = match self.direction.map(|column| row.get(column)) {
            None | Some("") => self.mirror,
            Some(cell) => is_undirected(cell).ok_or_else(|| {
                let cause = format!("the type {} is neither Directed nor Undirected", shown(cell));
                place.error(cause, "mend it, or pass --directed or --undirected")
            })?,
        };
        if self.bipartite && !ends.contains(&"") {
            return edges.add(place, [&format!("L{}", ends[0]), &format!("R{}", ends[1])], weight, mirror);
        }
        edges.add(place, ends, weight, mirror)
    }
}

fn count_unwanted(notes: &mut Notes, value: &str) {
    notes.count_with("left out by --where", || Some(format!("one with {}", shown(value))));
}

fn is_undirected(kind: &str) -> Option<bool> {
    let known = [("undirected", true), ("directed", false), ("mutual", true)];
    known.into_iter().find(|(word, _)| kind.eq_ignore_ascii_case(word)).map(|(_, undirected)| undirected)
}
