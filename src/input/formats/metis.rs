//! METIS graphs: a header `NODES EDGES [FORMAT [WEIGHTS]]`, then a line of neighbours for each node.
//!
//! Each edge is listed from both ends, so nothing is mirrored. A hub's line may be of any length.

use xxhash_rust::xxh3::xxh3_64;

use super::scan::{kind_of_graph, whole_numbers};
use crate::error::Result;
use crate::files::{Place, Text, first_line};
use crate::input::edges::{Edges, check_count, check_declared_size, parse_node_number, parse_weight};
use crate::resources::KIB;
use crate::table::Numbers;

const SAMPLE_LINES: u64 = 1000;
const AS_EDGE_LIST: &str = "if the file has one edge a row, pass --input-format delimited";

struct Header {
    nodes: u64,
    edges: u64,
    /// The size and weights of a node, which come before its neighbours.
    leading: u64,
    has_weights: bool,
}

impl Header {
    fn parse(line: &str) -> Option<Self> {
        let numbers = whole_numbers(line)?;
        let [nodes, edges] = *numbers.first_chunk()?;
        let format = numbers.get(2).copied().unwrap_or(0);
        let leading =
            format / 100 + (format / 10 % 10) * numbers.get(3).map_or(1, |&count| count.clamp(1, 1 << 20));
        let is_known = [0, 1, 10, 11, 100, 101, 110, 111].contains(&format);
        is_known.then_some(Self { nodes, edges, leading, has_weights: format % 10 == 1 })
    }
}

/// The format has no mark, so this goes by lines of node numbers that no edge list would have.
pub(super) fn matches(text: &str, has_extension: bool) -> bool {
    let mut rest = text;
    let lines = std::iter::from_fn(move || {
        let (line, taken) = first_line(rest);
        rest = &rest[taken..];
        (taken > 0).then_some(line.trim())
    });
    let mut lines = lines.filter(|line| !line.starts_with('%')).skip_while(|line| line.is_empty());
    let Some(first) = lines.next() else { return false };
    let Some(header) = Header::parse(first) else { return false };
    let mut widths = Vec::new();
    let mut count = 0;
    let mut filled = 0;
    let mut words = 0;
    for line in lines.take(SAMPLE_LINES as usize) {
        if !line.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace()) && !has_extension {
            return false;
        }
        let width = line.split_whitespace().count() as u64;
        if width > 0 && !widths.contains(&width) {
            widths.push(width);
        }
        count += 1;
        filled += u64::from(width > 0);
        words += width;
    }
    let per_edge = 2 + 2 * u64::from(header.has_weights);
    let expected =
        header.nodes.saturating_mul(header.leading).saturating_add(header.edges.saturating_mul(per_edge));
    let has_its_lines = filled <= header.nodes && count + 1 >= header.nodes.min(SAMPLE_LINES);
    let width = first.split_whitespace().count() as u64;
    if widths == [width] {
        // Either a table, or a graph whose nodes all have the same degree.
        return has_extension && has_its_lines && expected == header.nodes.saturating_mul(width);
    }
    has_extension || (has_its_lines && (words == expected || widths.len() > 2))
}

/// Reads the text, and returns how, in words.
pub(super) fn read(text: &mut Text, edges: &mut Edges) -> Result<String> {
    let path = text.path();
    let file = Place::file(&path);
    let (top, header) = loop {
        match text.next_line()? {
            Some((_, line)) if line.is_empty() || line.starts_with('%') => {}
            Some((number, line)) => break (file.at(number), Header::parse(line)),
            None => return Ok("a file without edges".into()),
        }
    };
    let header =
        header.ok_or_else(|| top.error("this is no METIS header, NODES EDGES [FORMAT]", AS_EDGE_LIST))?;
    check_declared_size(top, header.nodes, Some(header.edges))?;
    let weighted = edges.use_weights(file, header.has_weights)?;
    let mut node = 0;
    let mut entries = 0;
    let mut loops = 0;
    let mut imbalance = 0u64;
    let mut word = String::new();
    let mut numbers = Numbers::with_point();
    while let Some(first) = text.at_least(KIB)?.bytes().next() {
        let place = file.at(text.line());
        if first == b'%' {
            text.next_line()?;
            continue;
        }
        node += 1;
        let mut position = 0;
        while next_word(text, &mut word)? {
            position += 1;
            if node > header.nodes {
                let cause = format!(
                    "there are more lines than the {} nodes that the METIS header declares",
                    header.nodes
                );
                return Err(place.error(cause, AS_EDGE_LIST));
            } else if position <= header.leading {
                continue;
            }
            let neighbour = parse_node_number(place, &word, header.nodes)?;
            if header.has_weights && !next_word(text, &mut word)? {
                return Err(place.error("the last neighbour has no weight", "mend the line"));
            }
            let weight = weighted.then(|| parse_weight(place, &mut numbers, &word)).transpose()?;
            edges.add_numbered(place, [node, neighbour], weight, false)?;
            // The two listings of an edge cancel out.
            let hash = |ends: [u64; 2]| xxh3_64(bytemuck::bytes_of(&ends));
            imbalance = imbalance.wrapping_add(hash([node, neighbour])).wrapping_sub(hash([neighbour, node]));
            entries += 1;
            loops += u64::from(node == neighbour);
        }
    }
    // An editor may drop the empty line of a last node that has no neighbours.
    if node + 1 < header.nodes || (node < header.nodes && imbalance != 0) {
        check_count(top, "nodes", header.nodes, node)?;
    }
    let is_directed = imbalance != 0;
    if is_directed && edges.options.directed != Some(true) {
        let cause = "some edges are listed from one end only, and METIS lists each from both";
        return Err(
            file.error(cause, format!("pass --directed to read the lists as they are; {AS_EDGE_LIST}"))
        );
    }
    if entries != 2 * header.edges && !(edges.options.directed == Some(true) && entries == header.edges) {
        check_count(top, "edges", header.edges, (entries + loops) / 2)?;
    }
    edges.declare_nodes(top, "", header.nodes, header.edges)?;
    Ok(format!("METIS, {}", kind_of_graph(!is_directed, weighted)))
}

/// Consumes the next word of the line into `word`, or else the end of the line.
fn next_word(text: &mut Text, word: &mut String) -> Result<bool> {
    loop {
        let view = text.at_least(KIB)?;
        let blanks = view.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        if blanks > 0 {
            text.advance(blanks, 0);
            continue;
        }
        let len = view.bytes().take(KIB).position(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
        let len = len.unwrap_or_else(|| view.floor_char_boundary(KIB));
        word.clear();
        word.push_str(&view[..len]);
        let (taken, lines) = if len > 0 { (len, 0) } else { (first_line(view).1, 1) };
        text.advance(taken, lines);
        return Ok(len > 0);
    }
}
