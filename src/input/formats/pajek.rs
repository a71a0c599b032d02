//! Pajek networks: `*Vertices`, then `*Arcs`, `*Edges`, their `list` forms, or `*Matrix`.

use super::pajek_names::Names;
use super::scan::{filled_lines, whole_numbers};
use crate::error::Result;
use crate::files::{Place, Text, check_label, shown};
use crate::input::edges::{Edges, check_count, check_declared_size, parse_node_number, parse_weight};
use crate::resources::Resources;
use crate::table::Numbers;

/// The most lines of free text above the first section.
const MOST_TITLES: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Network,
    Vertices,
    Pairs {
        undirected: bool,
    },
    Lists {
        undirected: bool,
    },
    Matrix,
    /// A partition, vector or the like in a project file, above and below its count of vertices.
    Other,
    Values,
}

impl Section {
    /// The section that a line opens, and the rest of the line.
    fn opened_by(line: &str) -> Option<(Option<Self>, &str)> {
        let line = line.strip_prefix('*')?.trim_start();
        let (name, rest) = line.split_at(line.find(|c: char| !c.is_alphabetic()).unwrap_or(line.len()));
        let section = match name.to_lowercase().as_str() {
            "network" => Self::Network,
            "vertices" => Self::Vertices,
            "arcs" => Self::Pairs { undirected: false },
            "edges" => Self::Pairs { undirected: true },
            "arcslist" => Self::Lists { undirected: false },
            "edgeslist" => Self::Lists { undirected: true },
            "matrix" => Self::Matrix,
            "partition" | "vector" | "permutation" | "cluster" | "hierarchy" => Self::Other,
            _ => return Some((None, rest)),
        };
        Some((Some(section), rest))
    }
}

/// A title may stand above the first section, and a partition or vector above the network.
pub(super) fn matches(text: &str) -> bool {
    let lines = filled_lines(text).filter(|line| !line.starts_with(['%', '#']));
    let mut sections = lines.take(MOST_TITLES + 2).filter_map(Section::opened_by);
    let is_first = filled_lines(text).find(|line| !line.starts_with(['%', '#'])).and_then(Section::opened_by);
    matches!(is_first, Some((Some(Section::Network | Section::Vertices), _)))
        || sections.any(|(section, size)| {
            section == Some(Section::Vertices) && whole_numbers(size).is_some_and(|size| !size.is_empty())
        })
}

/// Reads the text, and returns how, in words.
pub(super) fn read(text: &mut Text, edges: &mut Edges, resources: &Resources) -> Result<String> {
    let path = text.path();
    let file = Place::file(&path);
    let mut section = Section::Network;
    let mut network = None::<Network>;
    let mut titles = 0;
    while let Some((number, line)) = text.next_line()? {
        let place = file.at(number);
        match (Section::opened_by(line), &mut network) {
            _ if line.is_empty() || line.starts_with(['%', '#']) => {}
            (Some((Some(Section::Network), _)), None) => section = Section::Network,
            (Some((Some(Section::Other), _)), _) => section = Section::Other,
            (Some((None, _)), _) if matches!(section, Section::Other | Section::Values) => {}
            // A partition has a count of vertices of its own, so a second one begins a network.
            (Some((Some(Section::Vertices), _)), _) if section == Section::Other => section = Section::Values,
            (None, _) if matches!(section, Section::Other | Section::Values) => {}
            (None | Some((None, _)), None) if titles < MOST_TITLES => {
                titles += 1;
                edges.notes.count("skipped as a title", Some(place));
            }
            (Some((Some(Section::Vertices), size)), None) => {
                section = Section::Vertices;
                network = Some(Network::new(place, size, resources)?);
            }
            (Some((Some(Section::Network | Section::Vertices), _)), Some(_)) => {
                return Err(place.error("a second network begins here", "save each in a file of its own"));
            }
            (Some((None, _)), _) => {
                return Err(
                    place.error(format!("the Pajek section {} is not known", shown(line)), "remove it")
                );
            }
            (_, None) => {
                return Err(place.error("the Pajek line *Vertices is missing", "add it above this one"));
            }
            (Some((Some(next), _)), Some(network)) => {
                network.end_section(file, section)?;
                section = next;
                if network.weighted.is_none() {
                    network.names.settle(file, &mut edges.notes)?;
                    let has_weights =
                        edges.options.weighted == Some(true) || shows_weights(next, text.ahead()?);
                    network.weighted = Some(edges.use_weights(file, has_weights)?);
                }
            }
            (None, Some(network)) if section == Section::Vertices => network.add_vertex(place, line)?,
            (None, Some(network)) => {
                let outcome = network.add_edges(place, section, line, edges);
                edges.tolerate(outcome)?;
            }
        }
    }
    let Some(mut network) = network.filter(|network| network.weighted.is_some()) else {
        return Ok("a file without edges".into());
    };
    network.end_section(file, section)?;
    check_declared_size(file.at(network.line), network.nodes, Some(network.rows))?;
    for id in 1..=network.nodes {
        network.names.get(id, &mut network.ends[0])?;
        edges.node(&network.ends[0])?;
    }
    let un = if network.weighted == Some(true) { "" } else { "un" };
    Ok(format!("Pajek, with *Edges undirected and *Arcs directed, {un}weighted"))
}

/// Whether the edges in view have weights. An edge without one then weighs 1, as in Pajek.
fn shows_weights(mut section: Section, text: &str) -> bool {
    filled_lines(text).any(|line| {
        let mut numbers = line.split_whitespace().map(|word| word.parse::<f64>());
        match (Section::opened_by(line), section) {
            (Some((next, _)), _) => {
                section = next.unwrap_or(Section::Other);
                false
            }
            _ if line.starts_with(['%', '#']) => false,
            (_, Section::Pairs { .. }) => line.split_whitespace().nth(2).is_some_and(is_weight),
            (_, Section::Matrix) => numbers.any(|value| !matches!(value, Ok(0.0 | 1.0))),
            _ => false,
        }
    })
}

/// After the two ends of an edge comes a weight, or a drawing attribute such as `c Blue`.
fn is_weight(word: &str) -> bool {
    !word.starts_with(char::is_alphabetic) || word.parse::<f64>().is_ok()
}

struct Network {
    /// The line of `*Vertices`.
    line: u64,
    nodes: u64,
    /// In a two-mode network, the nodes of the first mode, which are the rows of a matrix.
    first_mode: Option<u64>,
    names: Names,
    /// Known once the edges begin.
    weighted: Option<bool>,
    rows: u64,
    /// The cells read of the current matrix.
    cells: u64,
    ends: [String; 2],
}

impl Network {
    fn new(place: Place<'_>, size: &str, resources: &Resources) -> Result<Self> {
        let size = whole_numbers(size).filter(|size| !size.is_empty());
        let size = size.ok_or_else(|| place.error("*Vertices is not followed by their count", "add it"))?;
        let nodes = size[0];
        let first_mode = size.get(1).copied().filter(|first| (1..size[0]).contains(first));
        check_declared_size(place, nodes, None)?;
        let names = Names::new(resources, nodes)?;
        let ends = Default::default();
        Ok(Self { line: place.line, nodes, first_mode, names, weighted: None, rows: 0, cells: 0, ends })
    }

    fn add_vertex(&mut self, place: Place<'_>, line: &str) -> Result<()> {
        let (number, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let id = parse_node_number(place, number, self.nodes)?;
        let name = match rest.trim_start().strip_prefix('"') {
            Some(quoted) => {
                let closes = |&(at, _): &(usize, &str)| {
                    quoted[at + 1..].chars().next().is_none_or(char::is_whitespace)
                };
                let Some((end, _)) = quoted.match_indices('"').find(closes) else {
                    return Err(place.error("a quote opens here and is not closed", "close it"));
                };
                &quoted[..end]
            }
            None => rest.split_whitespace().next().unwrap_or_default(),
        };
        if name.trim().is_empty() {
            return Ok(());
        }
        check_label(place, name, "name")?;
        self.names.set(id, name.trim())
    }

    /// The rows and columns of a matrix.
    fn matrix_size(&self) -> (u64, u64) {
        self.first_mode.map_or((self.nodes, self.nodes), |first| (first, self.nodes - first))
    }

    fn end_section(&mut self, file: Place<'_>, section: Section) -> Result<()> {
        let (rows, columns) = self.matrix_size();
        let cells = std::mem::take(&mut self.cells);
        if section == Section::Matrix || cells > 0 {
            check_count(file.at(self.line), "matrix cells", rows * columns, cells)?;
        }
        Ok(())
    }

    fn add_edges(&mut self, place: Place<'_>, section: Section, line: &str, edges: &mut Edges) -> Result<()> {
        let nodes = self.nodes;
        let mut words = line.split_whitespace();
        let node = |word: Option<&str>| parse_node_number(place, word.unwrap_or_default(), nodes);
        match section {
            Section::Pairs { undirected } => {
                let ends = [node(words.next())?, node(words.next())?];
                self.add(place, ends, words.next().filter(|word| is_weight(word)), undirected, edges)
            }
            Section::Lists { undirected } => {
                let source = node(words.next())?;
                words.try_for_each(|word| {
                    self.add(place, [source, node(Some(word))?], None, undirected, edges)
                })
            }
            _ => words.try_for_each(|word| {
                let (rows, columns) = self.matrix_size();
                let cell = self.cells;
                self.cells += 1;
                if cell >= rows * columns || word.parse() == Ok(0.0) {
                    return Ok(());
                }
                let ends = [1 + cell / columns, 1 + cell % columns + self.first_mode.unwrap_or(0)];
                self.add(place, ends, Some(word), self.first_mode.is_some(), edges)
            }),
        }
    }

    fn add(
        &mut self,
        place: Place<'_>,
        ends: [u64; 2],
        weight: Option<&str>,
        undirected: bool,
        edges: &mut Edges,
    ) -> Result<()> {
        let weight = weight.filter(|_| edges.options.weighted != Some(false));
        let weight = weight.map_or(Ok(1.0), |word| parse_weight(place, &mut Numbers::with_point(), word))?;
        let weighted = self.weighted == Some(true);
        if !weighted && weight != 1.0 {
            let remedy = "pass --weighted to give those a weight of 1, or --unweighted";
            return Err(place.error("this edge has a weight, and the many above have none", remedy));
        }
        self.names.get(ends[0], &mut self.ends[0])?;
        self.names.get(ends[1], &mut self.ends[1])?;
        self.rows += 1;
        edges.add(
            place,
            [&self.ends[0], &self.ends[1]],
            weighted.then_some(weight),
            edges.mirrors(undirected),
        )
    }
}
