//! The attributes of a GraphML document's edges and nodes.
//!
//! Keys belong above the graph. Writers also put them inside it or leave them out, so the start of the
//! document is looked through for keys, and for data that has none, before any edge is read.

use std::io::Read;
use std::path::Path;

use crate::error::Result;
use crate::files::Xml;
use crate::resources::{KIB, Resources};

/// What the declarations may take together.
const MOST_BYTES: usize = 128 * KIB;
const KEY_OVERHEAD_BYTES: usize = 100;
/// The attributes in which igraph and Gephi keep what people call a node.
const NODE_NAMES: [&str; 2] = ["name", "label"];

pub(super) struct Key {
    pub id: String,
    pub name: String,
    default: String,
    is_for_edges: bool,
    is_for_nodes: bool,
}

impl Key {
    /// Leaves a `<key>`.
    pub(super) fn read(xml: &mut Xml<'_>) -> Result<Self> {
        let owner = xml.attribute("for")?.map_or("all".into(), String::from);
        let id = xml.attribute("id")?.unwrap_or_default().into_owned();
        let name = xml.attribute("attr.name")?.map_or(id.clone(), String::from);
        let is_for_edges = owner == "edge" || owner == "all";
        let mut default = String::new();
        while xml.next_child()? {
            if xml.name() == "default" && is_for_edges { xml.take_text(&mut default)? } else { xml.skip()? }
        }
        Ok(Self { id, name, default, is_for_edges, is_for_nodes: owner == "node" || owner == "all" })
    }

    /// The key of an edge's data that nothing declares, which goes by its id.
    pub(super) fn undeclared(id: &str) -> Self {
        Self {
            id: id.into(),
            name: id.into(),
            default: String::new(),
            is_for_edges: true,
            is_for_nodes: false,
        }
    }

    pub(super) fn is_for_edges(&self) -> bool {
        self.is_for_edges
    }
}

/// An attribute of edges. Keys of one name but several types share one.
pub(super) struct Attribute {
    pub name: String,
    pub default: String,
}

#[derive(Default)]
pub(super) struct Keys {
    pub attributes: Vec<Attribute>,
    /// Each key's id and attribute.
    ids: Vec<(String, usize)>,
    /// The ids of the keys that name nodes.
    naming: Vec<String>,
    bytes: usize,
}

impl Keys {
    /// The keys in `start`, which is the text with which a document begins.
    pub(super) fn find(path: &Path, start: &str, resources: &Resources) -> Result<Self> {
        let mut rest = start.as_bytes();
        let mut xml = Xml::new(path, Box::new(|block| Ok(rest.read(block).unwrap_or(0))), resources)?;
        let mut keys = Self::default();
        let mut used = Vec::new();
        // The text may end anywhere. A true fault is met again when the edges are read.
        let _ = keys.look_through(&mut xml, &mut used);
        for id in used.iter().filter(|id| keys.attribute_of(id).is_none()).collect::<Vec<_>>() {
            keys.add(Key::undeclared(id));
        }
        if keys.bytes > MOST_BYTES {
            return Err(xml
                .place()
                .error("the keys of edges pass the limit of 128 KiB", "export fewer attributes"));
        }
        Ok(keys)
    }

    /// Adds the keys that are declared, and lists the others that edges use.
    fn look_through(&mut self, xml: &mut Xml<'_>, used: &mut Vec<String>) -> Result<()> {
        while self.bytes <= MOST_BYTES && xml.next_child()? {
            match xml.name() {
                "key" => self.add(Key::read(xml)?),
                "graphml" | "graph" | "node" => self.look_through(xml, used)?,
                "edge" => {
                    while xml.next_child()? {
                        let id = xml.attribute("key")?.filter(|id| self.attribute_of(id).is_none());
                        if let Some(id) = id.filter(|id| !used.iter().any(|known| known == id)) {
                            self.bytes += KEY_OVERHEAD_BYTES + id.len();
                            used.push(id.into());
                        }
                        xml.skip()?;
                    }
                }
                _ => xml.skip()?,
            }
        }
        Ok(())
    }

    fn add(&mut self, key: Key) {
        let names_nodes =
            key.is_for_nodes && NODE_NAMES.iter().any(|name| key.name.eq_ignore_ascii_case(name));
        if names_nodes || key.is_for_edges {
            self.bytes += KEY_OVERHEAD_BYTES + key.id.len() + key.name.len() + key.default.len();
        }
        if names_nodes {
            self.naming.push(key.id.clone());
        }
        if key.is_for_edges {
            let known = self.attributes.iter().position(|attribute| attribute.name == key.name);
            self.ids.push((key.id, known.unwrap_or(self.attributes.len())));
            if known.is_none() {
                self.attributes.push(Attribute { name: key.name, default: key.default });
            }
        }
    }

    pub(super) fn attribute_of(&self, id: &str) -> Option<usize> {
        self.ids.iter().find(|(known, _)| known == id).map(|(_, attribute)| *attribute)
    }

    pub(super) fn names_nodes(&self, id: &str) -> bool {
        self.naming.iter().any(|known| known == id) || NODE_NAMES.contains(&id)
    }
}
