//! What a file among others is for, by its name. To teach the readers a new collection, add to [`NAMES`].

/// What a file among others is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Edges,
    /// A node on each line.
    Nodes,
    /// Settings, of which one may say that the graph is undirected.
    Properties,
    /// Documents, attributes and results. Skipped with a note, unless a header shows it to hold edges.
    Aside,
    /// Markers and checksums. Never opened.
    Hidden,
    /// A folder that says which of the files beside it are current.
    TableLog,
}

/// Names of files, in lower case and less any ending for compression, with `", "` between them. One
/// `*` stands for any text.
const NAMES: &[(Role, &str)] = &[
    // Delta Lake and Hudi.
    (Role::TableLog, "_delta_log, .hoodie"),
    // Hadoop, Spark, object stores, editors and desktops.
    (Role::Hidden, ".*, _*, ~$*, *~, *$folder$, *thumbs.db, *desktop.ini"),
    (Role::Hidden, "*.crc, *.md5, *.sha256, sha256sums*, md5sums*"),
    // Any collection's documents, and the table of nodes that Gephi, Netzschleuder and others write.
    (Role::Aside, "readme*, license*, licence*, manifest*, meta.*, citation.cff"),
    (Role::Aside, "*.md, *.html, *.pdf, *.bib, *.png, *.jpg"),
    (Role::Aside, "nodes.csv, nodes.tsv, vertices.csv, *_nodes.csv, *-nodes.csv, *[nodes].csv, gprops.csv"),
    // The indexes beside WARC files, and the rest of a WACZ archive.
    (Role::Aside, "*.cdx, *.cdxj, index.idx, *pages.jsonl, datapackage.json, datapackage-digest.json"),
    // KONECT: `out.NAME` has the edges. The attributes beside it have no usual ending.
    (Role::Edges, "rel.csv, rel.tsv, rel.txt, rel.*.csv, rel.*.tsv, rel.*parquet"),
    (Role::Aside, "ent.*, rel.*"),
    // LDBC Graphalytics: `NAME.e` has the edges, and `NAME-BFS` and the like are reference results.
    (Role::Nodes, "*.v"),
    (Role::Properties, "*.properties"),
    (Role::Aside, "*.v.parquet, *-bfs, *-cdlp, *-lcc, *-pr, *-sssp, *-wcc"),
    // Network Repository and SuiteSparse.
    (Role::Aside, "*.nodes, *.node_labels, *.node_attrs, *.link_labels, *.link_attrs"),
    (Role::Aside, "*.graph_idx, *.graph_labels, *_nodename.txt, *_coord.mtx"),
];

impl Role {
    /// Whether such a file adds to the graph, so that an archive must hold it whole and once.
    #[cfg(feature = "archives")]
    pub(super) fn is_read(self) -> bool {
        matches!(self, Self::Edges | Self::Nodes)
    }

    /// The role that the name of a file or folder suggests. The first entry that fits wins.
    pub(crate) fn of(name: &str) -> Self {
        let name = name.to_lowercase();
        let unpacked = [".gz", ".bz2", ".xz", ".zst"].iter().find_map(|ending| name.strip_suffix(ending));
        let name = unpacked.unwrap_or(&name);
        let fits = |pattern: &str| match pattern.split_once('*') {
            Some((start, end)) => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
            None => name == pattern,
        };
        NAMES
            .iter()
            .find(|(_, patterns)| patterns.split(", ").any(fits))
            .map_or(Self::Edges, |(role, _)| *role)
    }
}
