//! How the user wants files read.

use std::path::PathBuf;

use serde::{Deserialize, Serialize, Serializer};

/// How to read edge files. The default works everything out from the files themselves.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `Some(false)` mirrors every edge; `Some(true)` mirrors none, whatever the file says.
    pub directed: Option<bool>,
    /// Turns every edge round.
    pub reverse: bool,
    /// `Some(true)` requires weights; `Some(false)` ignores them.
    pub weighted: Option<bool>,
    /// The format of the files.
    pub format: Option<InputFormat>,
    /// The character between fields.
    pub delimiter: Option<char>,
    /// The name of the text encoding, such as `windows-1252`.
    pub encoding: Option<String>,
    /// Whether the first row names the columns.
    pub header: Option<bool>,
    /// The source, target and, if any, weight columns, by name or by number from 1.
    pub columns: Vec<String>,
    /// The column of weights, for a table whose source and target need no naming.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<String>,
    /// Keeps only the rows in which each named column has the given value.
    pub filters: Vec<(String, String)>,
    /// Counts and skips the rows that cannot be read, where the default is to stop.
    pub skip_bad_rows: bool,
    /// The sheet of a workbook that holds the edges.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The address at which a folder of pages is served. Without it, the pages' canonical links tell.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base_url: Option<String>,
    /// A table of nodes and their words. A column `title` or `name` is the name, and other text is the body.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "as_text")]
    pub text: Option<PathBuf>,
}

/// A path need not be UTF-8.
fn as_text<S: Serializer>(path: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(serializer)
}

impl ReadOptions {
    /// The column that is named for the weights.
    pub(crate) fn weight_column(&self) -> Option<&str> {
        self.weight.as_ref().or(self.columns.get(2)).map(String::as_str)
    }

    /// The first flag that is given, of those that only a table can heed.
    #[cfg(feature = "pages")]
    pub(crate) fn table_flag(&self) -> Option<&'static str> {
        let flags = [
            (self.delimiter.is_some(), "--delimiter"),
            (self.header.is_some(), "--header"),
            (!self.columns.is_empty(), "--columns"),
            (self.weight.is_some(), "--weight"),
            (!self.filters.is_empty(), "--where"),
            (self.sheet.is_some(), "--sheet"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }
}

/// The formats of edge files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InputFormat {
    /// One edge a row: SNAP, KONECT, networkx, CSV, TSV, Gephi, Neo4j.
    Delimited,
    /// Matrix Market coordinate files.
    MatrixMarket,
    /// METIS adjacency lists.
    Metis,
    /// Pajek networks.
    Pajek,
    /// Apache Parquet.
    Parquet,
    /// A site crawl's table of links, such as Screaming Frog's inlinks export.
    Crawl,
    /// A node and its neighbours on each line.
    AdjacencyList,
    /// GraphML.
    Graphml,
    /// A folder or archive of HTML pages.
    Html,
    /// A folder or archive of Markdown pages.
    Markdown,
    /// A crawler's WARC files.
    Warc,
}
