//! The edge tables of programs and collections that the general rules for columns would misread.

/// One such table.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub name: &'static str,
    /// The headings that mark it, in the order of a file that has no header.
    pub columns: &'static [&'static str],
    pub ends: [&'static str; 2],
    pub weight: Weight,
    /// A column that says which rows are edges.
    pub selector: Option<Selector>,
    /// The column in which a row without ends names a node.
    pub nodes: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(super) enum Weight {
    In(&'static str),
    /// In a column to the right of this one, if its name speaks of weights.
    NamedAfter(&'static str),
}

#[derive(Clone, Copy)]
pub(super) struct Selector {
    pub column: &'static str,
    /// Every value that it may have. They mark a file that has no header.
    pub values: &'static [&'static str],
    pub edge: &'static str,
    /// What the note says of the other rows.
    pub dropped: &'static str,
}

pub(super) const LAYOUTS: &[Layout] = &[
    // Wikipedia's clickstream, as it is now and as it was in 2015.
    CLICKSTREAM,
    Layout {
        columns: &["n", "prev_title", "curr_title", "type"],
        ends: ["prev_title", "curr_title"],
        ..CLICKSTREAM
    },
    // Neo4j's APOC. The rows of nodes come first, and so do the columns of their properties.
    Layout {
        name: "a Neo4j APOC export",
        columns: &["_start", "_end", "_type"],
        ends: ["_start", "_end"],
        weight: Weight::NamedAfter("_type"),
        selector: None,
        nodes: Some("_id"),
    },
];

/// Rows of another type come from outside, as from `other-search`, or join pages that have no link.
const CLICKSTREAM: Layout = Layout {
    name: "Wikipedia's clickstream",
    columns: &["prev", "curr", "type", "n"],
    ends: ["prev", "curr"],
    weight: Weight::In("n"),
    selector: Some(Selector {
        column: "type",
        values: &["link", "external", "other", "redlink"],
        edge: "link",
        dropped: "dropped as visits that followed no link between articles",
    }),
    nodes: None,
};
