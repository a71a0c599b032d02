//! GraphML. A node's label is its id, and the attributes of edges are columns to weigh and filter by.

use super::scan::kind_of_graph;
use crate::error::Result;
use crate::files::{MAX_LABEL_BYTES, Place, Text, Xml, check_label, shown};
use crate::input::edges::{Edges, parse_weight};
use crate::resources::{KIB, Resources};
use crate::table::{Body, Filters, Numbers, Row, Table};

/// What the declarations of the edges' attributes may take together.
const MOST_KEY_BYTES: usize = 128 * KIB;
const KEY_OVERHEAD_BYTES: usize = 100;
/// The source and the target come before the attributes.
const ENDS: usize = 2;

pub(super) fn matches(text: &str) -> bool {
    let is_root = |tag: &str| {
        let name = tag.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next().unwrap_or_default();
        name == "graphml" || name.ends_with(":graphml") || tag.starts_with("!DOCTYPE graphml")
    };
    text.trim_start().starts_with('<') && text.split('<').take(50).any(is_root)
}

/// Reads the text, and returns how, in words.
pub(super) fn read(text: &mut Text, edges: &mut Edges, resources: &Resources) -> Result<String> {
    let path = text.path();
    let mut xml = Xml::new(&path, Box::new(|block| text.read(block)), resources)?;
    if !(xml.next_child()? && xml.name() == "graphml") {
        return Err(xml.place().error("this is no GraphML document", "check --input-format"));
    }
    let (mut keys, mut description) = (Keys::default(), None);
    while xml.next_child()? {
        match (xml.name(), &description) {
            ("key", None) => keys.declare(&mut xml)?,
            ("graph", None) => description = Some(Graph::read(&mut xml, &keys, Place::file(&path), edges)?),
            ("graph", Some(_)) => return Err(second_graph(&xml)),
            ("key", Some(_)) => {
                return Err(xml
                    .place()
                    .error("a key is declared after the graph", "move it above the graph"));
            }
            _ => xml.skip()?,
        }
    }
    if xml.next_child()? {
        return Err(second_graph(&xml));
    }
    Ok(description.unwrap_or_else(|| "a file without edges".into()))
}

fn second_graph(xml: &Xml<'_>) -> crate::Error {
    xml.place().error("a second graph begins here", "save each in a file of its own")
}

/// The attributes that edges may have. Keys of one name but several types share a column.
#[derive(Default)]
struct Keys {
    /// Each key's id and column.
    ids: Vec<(String, usize)>,
    /// Each column's name and default.
    columns: Vec<(String, String)>,
    bytes: usize,
}

impl Keys {
    fn declare(&mut self, xml: &mut Xml<'_>) -> Result<()> {
        if !matches!(xml.attribute("for")?.as_deref(), None | Some("edge" | "all")) {
            return xml.skip();
        }
        let id = xml.attribute("id")?.unwrap_or_default().into_owned();
        let name = xml.attribute("attr.name")?.map_or(id.clone(), String::from);
        let mut default = String::new();
        while xml.next_child()? {
            if xml.name() == "default" { xml.take_text(&mut default)? } else { xml.skip()? }
        }
        self.bytes += KEY_OVERHEAD_BYTES + id.len() + name.len() + default.len();
        if self.bytes > MOST_KEY_BYTES {
            return Err(xml
                .place()
                .error("the keys of edges pass the limit of 128 KiB", "export fewer attributes"));
        }
        let column = self.columns.iter().position(|(known, _)| *known == name).unwrap_or(self.columns.len());
        if column == self.columns.len() {
            self.columns.push((name, default));
        }
        self.ids.push((id, column));
        Ok(())
    }
}

struct Graph<'a> {
    keys: &'a Keys,
    edges: &'a mut Edges,
    filters: Filters,
    weight: Option<usize>,
    /// The current edge's ends and attributes. Only the columns in `used` are filled.
    cells: Vec<String>,
    used: Vec<usize>,
}

impl<'a> Graph<'a> {
    fn read(xml: &mut Xml<'_>, keys: &'a Keys, file: Place<'_>, edges: &'a mut Edges) -> Result<String> {
        let mut header = Row::default();
        let names =
            ["source", "target"].into_iter().chain(keys.columns.iter().map(|(name, _)| name.as_str()));
        names.for_each(|name| header.push_with(|cell| cell.push_str(name)));
        let width = header.len();
        let table =
            Table { file, header: Some(&header), body: Body(&[]), width, partitions: &[], is_typed: true };
        let options = &edges.options;
        if !options.columns.is_empty() && table.ends(options)? != [0, 1] {
            let remedy = "pass --columns source,target,WEIGHT, and --reverse to turn the edges round";
            return Err(file.error("the ends of a GraphML edge cannot be chosen", remedy));
        }
        let weight = match &options.columns[..] {
            [_, _, weight] => Some(table.column(weight)?),
            [_, _] if options.weighted != Some(true) => None,
            _ => table.named_weight(ENDS..width),
        };
        let filters = Filters::new(table, options)?;
        let weight = if edges.use_weights(file, weight.is_some())? { weight } else { None };
        let used: Vec<usize> = filters.columns().chain(weight).filter(|&column| column >= ENDS).collect();
        let ignored = (ENDS..width).filter(|column| !used.contains(column)).take(8);
        let ignored: Vec<String> = ignored.map(|column| table.call(column)).collect();
        let is_undirected = edge_default(xml)?.unwrap_or(false);
        let mut parts = vec!["GraphML, with nodes labelled by their ids".into()];
        parts.push(kind_of_graph(edges.mirrors(is_undirected), weight.is_some()));
        parts[1].extend(weight.map(|column| format!(" by {}", table.call(column))));
        parts.extend((!ignored.is_empty()).then(|| format!("ignoring {}", ignored.join(" and "))));
        Self { keys, edges, filters, weight, cells: vec![String::new(); width], used }
            .read_children(xml, is_undirected)?;
        Ok(parts.join(", "))
    }

    /// Reads what is in a graph or a node. A graph inside a node is part of the whole.
    fn read_children(&mut self, xml: &mut Xml<'_>, is_undirected: bool) -> Result<()> {
        while xml.next_child()? {
            match xml.name() {
                "node" => {
                    let id = xml.attribute("id")?.unwrap_or_default();
                    check_label(xml.place(), id.trim(), "node's id")?;
                    self.edges.node(id.trim())?;
                    self.read_children(xml, is_undirected)?;
                }
                "graph" => {
                    let is_undirected = edge_default(xml)?.unwrap_or(is_undirected);
                    self.read_children(xml, is_undirected)?;
                }
                "edge" => self.read_edge(xml, is_undirected)?,
                "hyperedge" | "locator" => {
                    let cause = format!("GraphML's <{}> is not read", xml.name());
                    return Err(xml.place().error(cause, "write each edge in this file, with two ends"));
                }
                _ => xml.skip()?,
            }
        }
        Ok(())
    }

    fn read_edge(&mut self, xml: &mut Xml<'_>, by_default: bool) -> Result<()> {
        let line = xml.place().line;
        for (cell, end) in self.cells.iter_mut().zip(["source", "target"]) {
            xml.attribute(end)?.unwrap_or_default().as_ref().clone_into(cell);
        }
        let is_undirected = match xml.attribute("directed")?.map(|said| said.trim().to_lowercase()).as_deref()
        {
            None => by_default,
            Some("true" | "1") => false,
            Some("false" | "0") => true,
            Some(other) => {
                return Err(xml
                    .place()
                    .error(format!("directed is {}", shown(other)), "write true or false"));
            }
        };
        for &column in &self.used {
            self.cells[column].clone_from(&self.keys.columns[column - ENDS].1);
        }
        while xml.next_child()? {
            if xml.name() == "graph" {
                return Err(xml.place().error("a graph inside an edge is not read", "move it into a node"));
            }
            let key = xml.attribute("key")?.unwrap_or_default();
            let column = self.keys.ids.iter().find(|(id, _)| *id == key).map(|(_, column)| ENDS + column);
            match column.filter(|column| self.used.contains(column)) {
                Some(column) => {
                    let mut value = String::new();
                    xml.take_text(&mut value)?;
                    value[..value.floor_char_boundary(MAX_LABEL_BYTES)].clone_into(&mut self.cells[column]);
                }
                None => xml.skip()?,
            }
        }
        let outcome = self.add_edge(xml.place().at(line), is_undirected);
        self.edges.tolerate(outcome)
    }

    fn add_edge(&mut self, place: Place<'_>, is_undirected: bool) -> Result<()> {
        let cell = |column: usize| self.cells[column].trim();
        if !self.filters.keep(cell, &mut self.edges.notes) {
            return Ok(());
        }
        let weight = match self.weight.map(cell) {
            Some("") => {
                self.edges.notes.count("given a weight of 1 for lack of one", Some(place));
                Some(1.0)
            }
            weight => {
                weight.map(|weight| parse_weight(place, &mut Numbers::with_point(), weight)).transpose()?
            }
        };
        self.edges.add(place, [cell(0), cell(1)], weight, self.edges.mirrors(is_undirected))
    }
}

/// Whether a graph calls its edges undirected, if it says.
fn edge_default(xml: &Xml<'_>) -> Result<Option<bool>> {
    match xml.attribute("edgedefault")?.map(|said| said.trim().to_lowercase()).as_deref() {
        None => Ok(None),
        Some("directed") => Ok(Some(false)),
        Some("undirected") => Ok(Some(true)),
        Some(other) => {
            Err(xml.place().error(format!("edgedefault is {}", shown(other)), "write directed or undirected"))
        }
    }
}
