//! GraphML. A node's label is its id, and the attributes of edges are columns to weigh and filter by.

mod keys;

use self::keys::{Key, Keys};
use super::scan::kind_of_graph;
use crate::error::Result;
use crate::files::{MAX_LABEL_BYTES, Place, Text, Xml, check_label, shown};
use crate::input::edges::{Edges, check_weight};
use crate::resources::Resources;
use crate::site::SiteSink;
use crate::table::{Filters, Name, Numbers, Row, Table};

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
    let keys = Keys::find(&path, text.ahead()?, resources)?;
    let mut xml = Xml::new(&path, Box::new(|block| text.read(block)), resources)?;
    if !(xml.next_child()? && xml.name() == "graphml") {
        return Err(xml.place().error("this is no GraphML document", "check --input-format"));
    }
    let mut graph = Graph::new(&keys, Place::file(&path), edges)?;
    let mut description = None;
    while xml.next_child()? {
        match xml.name() {
            "key" => graph.check_known(&Key::read(&mut xml)?, xml.place())?,
            "graph" if description.is_some() => return Err(second_graph(&xml)),
            "graph" => {
                let is_undirected = edge_default(&xml)?.unwrap_or(false);
                description = Some(graph.describe(is_undirected));
                graph.read_children(&mut xml, None, is_undirected)?;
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

struct Graph<'a> {
    keys: &'a Keys,
    edges: &'a mut Edges,
    filters: Filters,
    weight: Option<usize>,
    /// Whether an attribute with a weight's name would be taken, if there were one.
    awaits_weight: bool,
    /// The current edge's ends and attributes. Only the columns in `used` are filled.
    cells: Vec<String>,
    used: Vec<usize>,
}

impl<'a> Graph<'a> {
    fn new(keys: &'a Keys, file: Place<'_>, edges: &'a mut Edges) -> Result<Self> {
        let names = keys.attributes.iter().map(|attribute| attribute.name.as_str());
        let header = Row::of_names(["source", "target"].into_iter().chain(names));
        let width = header.len();
        let table = Table::typed(file, Some(&header), &[], width);
        let options = &edges.options;
        if !options.columns.is_empty() && table.ends(options)? != [0, 1] {
            let remedy = "pass --columns source,target,WEIGHT, and --reverse to turn the edges round";
            return Err(file.error("the ends of a GraphML edge cannot be chosen", remedy));
        }
        let seeks_weight = options.weighted.unwrap_or(options.columns.is_empty());
        let weight = match options.weight_column() {
            Some(name) => Some(table.column(name)?),
            None => table.named_weight(ENDS..width).filter(|_| seeks_weight),
        };
        let filters = Filters::new(table, options)?;
        let weight = if edges.use_weights(file, weight.is_some())? { weight } else { None };
        let used: Vec<usize> = filters.columns().chain(weight).filter(|&column| column >= ENDS).collect();
        let awaits_weight = seeks_weight && weight.is_none();
        Ok(Self { keys, edges, filters, weight, awaits_weight, cells: vec![String::new(); width], used })
    }

    fn describe(&self, is_undirected: bool) -> String {
        let call = |column: usize| shown(&self.keys.attributes[column - ENDS].name);
        let ignored = (ENDS..self.cells.len()).filter(|column| !self.used.contains(column));
        let ignored: Vec<String> = ignored.take(8).map(call).collect();
        let mut kind = kind_of_graph(self.edges.mirrors(is_undirected), self.weight.is_some());
        if let Some(column) = self.weight.filter(|&column| column >= ENDS) {
            kind += &format!(" by {}", call(column));
        }
        let mut parts = vec!["GraphML, with nodes labelled by their ids".into(), kind];
        if !ignored.is_empty() {
            parts.push(format!("ignoring {}", ignored.join(" and ")));
        }
        parts.join(", ")
    }

    /// Refuses a key that affects weights or filters, but is first met after edges have been read without it.
    fn check_known(&self, key: &Key, place: Place<'_>) -> Result<()> {
        if !key.is_for_edges() || self.keys.attribute_of(&key.id).is_some() {
            return Ok(());
        }
        let name = Name::new(&key.name);
        let is_used = |&column: &usize| self.keys.attributes[column - ENDS].name == key.name;
        if self.used.iter().any(is_used)
            || (self.awaits_weight && name.weight_rank().is_some() && !name.is_no_weight())
        {
            let cause = format!("the attribute {} is first met below many edges", shown(&key.name));
            return Err(place.error(cause, "declare its key above the graph"));
        }
        Ok(())
    }

    /// Reads what is in a graph, or in the `node` with this id. A graph inside a node is part of the whole.
    fn read_children(&mut self, xml: &mut Xml<'_>, node: Option<&str>, is_undirected: bool) -> Result<()> {
        while xml.next_child()? {
            match xml.name() {
                "node" => {
                    let id = xml.attribute("id")?.unwrap_or_default().trim().to_string();
                    check_label(xml.place(), &id, "node's id")?;
                    self.edges.node(&id)?;
                    self.read_children(xml, Some(&id), is_undirected)?;
                }
                "data" if let Some(id) = node => self.read_name(xml, id)?,
                "key" => self.check_known(&Key::read(xml)?, xml.place())?,
                "graph" => {
                    let is_undirected = edge_default(xml)?.unwrap_or(is_undirected);
                    self.read_children(xml, None, is_undirected)?;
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

    /// Leaves a node's `<data>`. If that is its name, the name leads to it as a redirect would.
    fn read_name(&mut self, xml: &mut Xml<'_>, id: &str) -> Result<()> {
        if !self.keys.names_nodes(&xml.attribute("key")?.unwrap_or_default()) {
            return xml.skip();
        }
        let mut text = String::new();
        xml.take_text(&mut text)?;
        let name = text.trim();
        if name != id && (1..=MAX_LABEL_BYTES).contains(&name.len()) {
            self.edges.redirect(name, id)
        } else {
            Ok(())
        }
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
            self.cells[column].clone_from(&self.keys.attributes[column - ENDS].default);
        }
        while xml.next_child()? {
            if xml.name() == "graph" {
                return Err(xml.place().error("a graph inside an edge is not read", "move it into a node"));
            }
            let key = xml.attribute("key")?.unwrap_or_default();
            let column = self.keys.attribute_of(&key).map(|attribute| ENDS + attribute);
            if column.is_none() {
                self.check_known(&Key::undeclared(&key), xml.place())?;
            }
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
            Some(text) => {
                let exact = parse_hexadecimal(text).filter(|weight| weight.is_finite());
                Some(check_weight(place, text, exact.map_or_else(|| Numbers::with_point().parse(text), Ok))?)
            }
            None => None,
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

/// A float in C's exact form, such as `0x1.4p+1` for 2.5, which graph-tool writes.
fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (sign, unsigned) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
    let (digits, exponent) =
        unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"))?.split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u128::from_str_radix(&[whole, fraction].concat(), 16).ok()?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * i32::try_from(fraction.len()).ok()?;
    // In two halves, since the whole power may be out of range though the product is not.
    Some(sign * mantissa as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}
