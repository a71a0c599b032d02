//! The table of exporters. To teach the readers a new one, or a new language, add to it.

use super::{Exporter, Heading, Kind, Layout, Role, Selector, Weight};

const NOTHING: Exporter = Exporter { files: &[], headings: &[], kinds: &[], layouts: &[], page_list: None };

pub(super) const EXPORTERS: &[Exporter] = &[
    // Delta Lake and Hudi.
    Exporter { files: &[(Role::TableLog, "_delta_log, .hoodie")], ..NOTHING },
    // Hadoop, Spark, object stores, editors and desktops.
    Exporter {
        files: &[
            (Role::Hidden, ".*, _*, ~$*, *~, *$folder$, *thumbs.db, *desktop.ini"),
            (Role::Hidden, "*.crc, *.md5, *.sha256, sha256sums*, md5sums*"),
        ],
        ..NOTHING
    },
    // Any collection's documents, and the table of nodes that Gephi, Netzschleuder and others write.
    Exporter {
        files: &[
            (Role::Aside, "readme*, license*, licence*, manifest*, meta.*, citation.cff"),
            (Role::Aside, "*.md, *.html, *.pdf, *.bib, *.png, *.jpg"),
            (
                Role::Aside,
                "nodes.csv, nodes.tsv, vertices.csv, *_nodes.csv, *-nodes.csv, *[nodes].csv, gprops.csv",
            ),
        ],
        ..NOTHING
    },
    // KONECT: `out.NAME` has the edges. The attributes beside it have no usual ending.
    Exporter {
        files: &[
            (Role::Edges, "rel.csv, rel.tsv, rel.txt, rel.*.csv, rel.*.tsv, rel.*parquet"),
            (Role::Aside, "ent.*, rel.*"),
        ],
        ..NOTHING
    },
    // LDBC Graphalytics: `NAME.e` has the edges, and `NAME-BFS` and the like are reference results.
    Exporter {
        files: &[
            (Role::Nodes, "*.v"),
            (Role::Properties, "*.properties"),
            (Role::Aside, "*.v.parquet, *-bfs, *-cdlp, *-lcc, *-pr, *-sssp, *-wcc"),
        ],
        ..NOTHING
    },
    // Network Repository and SuiteSparse.
    Exporter {
        files: &[
            (Role::Aside, "*.nodes, *.node_labels, *.node_attrs, *.link_labels, *.link_attrs"),
            (Role::Aside, "*.graph_idx, *.graph_labels, *_nodename.txt, *_coord.mtx"),
        ],
        ..NOTHING
    },
    // Screaming Frog, in English. Older versions have `HREF` or `AHREF` for a hyperlink.
    Exporter {
        headings: &[
            (Heading::Kind, "type"),
            (Heading::Status, "status code"),
            (Heading::Follow, "follow"),
            (Heading::Rel, "rel"),
            (Heading::Anchor, "anchor, anchor text"),
            (Heading::Size, "size"),
        ],
        kinds: &[
            (Kind::Hyperlink, "hyperlink"),
            (Kind::Href, "href, ahref"),
            (Kind::Redirect, "*redirec, *refresh, *hsts"),
            (Kind::Other, "img, js, css, swf, *javascript, *imag, *canoni, *hreflang, *sitemap, *frame"),
            (Kind::Other, "*rel next, *rel prev, *amphtml, *alternate, misc, font, form"),
        ],
        page_list: Some((
            "address, adresse, dirección, indirizzo",
            "export All Inlinks in its place: in Screaming Frog, Bulk Export > Links > All Inlinks",
        )),
        ..NOTHING
    },
    // The same words in other languages.
    Exporter {
        headings: &[
            (Heading::Kind, "typ, tipo"),
            (
                Heading::Status,
                "code de statut, code http, code d'état, statuscode, código de estado, codice di stato",
            ),
            (Heading::Follow, "suivre, folgen, seguir, segui, volgen"),
            (Heading::Size, "taille, größe, tamaño, dimensione, tamanho"),
        ],
        kinds: &[
            (Kind::Hyperlink, "hyperlien, lien hypertexte, hipervínculo, hiperenlace, hiperlink"),
            (Kind::Hyperlink, "collegamento ipertestuale, hiperłącze, ハイパーリンク"),
            (Kind::Redirect, "*weiterleit, *umleit, *reindirizz, *omleid, *przekier, *リダイレクト"),
            (Kind::Other, "bild, immagine, *canóni, *kanoni"),
        ],
        ..NOTHING
    },
    // Ahrefs. It has a status for each end of a link.
    Exporter {
        headings: &[(Heading::Kind, "link type"), (Heading::Nofollow, "is nofollow")],
        kinds: &[(Kind::Hyperlink, "href link")],
        ..NOTHING
    },
    // advertools. Its crawl has a row for each page, and `crawlytics.links` turns that into links.
    Exporter {
        headings: &[(Heading::Nofollow, "nofollow")],
        page_list: Some((
            "url",
            "export the links in its place: advertools.crawlytics.links, or All Inlinks in Screaming Frog",
        )),
        ..NOTHING
    },
    // Other crawlers, and people's own scripts.
    Exporter {
        headings: &[
            (Heading::Follow, "dofollow, is follow, is dofollow, followed"),
            (Heading::Nofollow, "rel nofollow"),
        ],
        kinds: &[(Kind::Plain, "link, a, anchor, text, internal, external, follow, dofollow")],
        ..NOTHING
    },
    // Wikipedia's clickstream, as it is now and as it was in 2015.
    Exporter {
        layouts: &[
            CLICKSTREAM,
            Layout {
                columns: &["n", "prev_title", "curr_title", "type"],
                ends: ["prev_title", "curr_title"],
                ..CLICKSTREAM
            },
        ],
        ..NOTHING
    },
    // Neo4j's APOC. The rows of nodes come first, and so do the columns of their properties.
    Exporter {
        layouts: &[Layout {
            name: "a Neo4j APOC export",
            columns: &["_start", "_end", "_type"],
            ends: ["_start", "_end"],
            weight: Weight::NamedAfter("_type"),
            selector: None,
            nodes: Some("_id"),
        }],
        ..NOTHING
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
