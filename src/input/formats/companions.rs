//! The files that come with a graph's edges: lists of nodes, settings and documents.

use super::scan::filled_lines;
use crate::error::Result;
use crate::files::{Place, Text, check_label};
use crate::input::edges::Edges;
use crate::table::{Delimiter, Row, find_ends};

/// Whether a file opens with a header that names a source and a target, whatever it is called.
pub(super) fn has_edge_header(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(head);
    let mut row = Row::default();
    // Prose has such words too, but between spaces.
    let mut delimiters = Delimiter::USUAL.into_iter().filter(|&delimiter| delimiter != Delimiter::Blanks);
    delimiters.any(|delimiter| row.split(&head, delimiter).is_ok() && find_ends(&row).is_some())
}

/// Adds the node that each line starts with.
pub(super) fn read_nodes(text: &mut Text, edges: &mut Edges) -> Result<()> {
    let path = text.path();
    while let Some((line, words)) = text.next_line()? {
        if let Some(node) = words
            .split([' ', '\t', ',', '|'])
            .next()
            .filter(|node| !node.is_empty() && !node.starts_with(['#', '%']))
        {
            check_label(Place { path: &path, line }, node, "node")?;
            edges.node(node)?;
        }
    }
    edges.notes.remark(&path, "read as a list of nodes");
    Ok(())
}

/// Passes on a line such as `graph.NAME.directed = false`. It may come after the edges, so it is only a hint.
pub(super) fn read_properties(text: &mut Text, edges: &mut Edges) -> Result<()> {
    let says_undirected =
        |line: &str| line.replace(' ', "").ends_with(".directed=false") && !line.starts_with('#');
    if filled_lines(text.ahead()?).any(says_undirected) && edges.options.directed.is_none() {
        edges.notes.remark(&text.path(), "this calls the graph undirected; pass --undirected to read it so");
    }
    Ok(())
}
