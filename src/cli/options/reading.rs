//! The graph, and how its files are read.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::error::{Error, Result};
use crate::files::{InputFormat, ReadOptions};
use crate::job::Graph;

#[derive(Args)]
pub(in crate::cli) struct GraphArgs {
    /// A store, a folder of pages, WARC files, or edge files ('-' is standard input). All but a store are sharded on every run
    #[arg(required = true, value_name = "GRAPH", help_heading = None::<&str>)]
    graph: Vec<PathBuf>,

    #[command(flatten)]
    reading: ReadingArgs,
}

impl GraphArgs {
    pub(in crate::cli) fn graph(&self) -> Result<Graph> {
        Ok(Graph { paths: self.graph.clone(), reading: self.reading.options()? })
    }

    pub(in crate::cli) fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.graph.iter().chain(&self.reading.text).map(PathBuf::as_path)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reading (worked out from the file unless given)")]
pub(in crate::cli) struct ReadingArgs {
    /// Let every edge run both ways
    #[arg(long, conflicts_with = "directed")]
    undirected: bool,

    /// Let every edge run one way, whatever the file says
    #[arg(long)]
    directed: bool,

    /// Turn every edge round, as for a follower graph along which posts spread
    #[arg(long)]
    reverse: bool,

    /// Require a weight on every edge
    #[arg(long, conflicts_with = "unweighted")]
    weighted: bool,

    /// Ignore weights
    #[arg(long)]
    unweighted: bool,

    /// The format of the files
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<FormatName>,

    /// The character between fields, or tab, space, comma, semicolon or pipe
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<char>,

    /// The text encoding, such as utf-16le or windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// The first row names the columns
    #[arg(long, conflicts_with = "no_header")]
    header: bool,

    /// The first row is an edge
    #[arg(long)]
    no_header: bool,

    /// The SOURCE,TARGET[,WEIGHT] columns, by name or by number from 1
    #[arg(long, value_name = "S,T[,W]", value_delimiter = ',')]
    columns: Vec<String>,

    /// Keep only the rows with this value; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = filter)]
    filters: Vec<(String, String)>,

    /// The sheet of a workbook that holds the edges
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// Where a folder of pages is served; without it, the pages' canonical links tell
    #[arg(long, value_name = "URL")]
    base_url: Option<String>,

    /// A table of nodes and their words: a column title or name is the name, and other text is the body
    #[arg(long, value_name = "FILE")]
    pub text: Option<PathBuf>,

    /// Count and skip the rows that cannot be read, in place of stopping
    #[arg(long)]
    skip_bad_rows: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    #[value(aliases = ["csv", "tsv", "edgelist", "snap", "konect", "gephi", "neo4j", "networkx"])]
    Delimited,
    #[value(alias = "mtx")]
    MatrixMarket,
    Metis,
    Pajek,
    Parquet,
    Crawl,
    #[value(alias = "adjlist")]
    AdjacencyList,
    Graphml,
    Html,
    #[value(alias = "md")]
    Markdown,
    Warc,
}

impl ReadingArgs {
    pub(in crate::cli) fn options(&self) -> Result<ReadOptions> {
        if !matches!(self.columns.len(), 0 | 2 | 3) {
            let cause = format!("--columns is {:?}", self.columns.join(","));
            return Err(Error::invalid(cause, "name two or three: SOURCE,TARGET or SOURCE,TARGET,WEIGHT"));
        }
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        Ok(ReadOptions {
            directed: either(self.directed, self.undirected),
            reverse: self.reverse,
            weighted: either(self.weighted, self.unweighted),
            format: self.input_format.map(|name| match name {
                FormatName::Delimited => InputFormat::Delimited,
                FormatName::MatrixMarket => InputFormat::MatrixMarket,
                FormatName::Metis => InputFormat::Metis,
                FormatName::Pajek => InputFormat::Pajek,
                FormatName::Parquet => InputFormat::Parquet,
                FormatName::Crawl => InputFormat::Crawl,
                FormatName::AdjacencyList => InputFormat::AdjacencyList,
                FormatName::Graphml => InputFormat::Graphml,
                FormatName::Html => InputFormat::Html,
                FormatName::Markdown => InputFormat::Markdown,
                FormatName::Warc => InputFormat::Warc,
            }),
            delimiter: self.delimiter,
            encoding: self.encoding.clone(),
            header: either(self.header, self.no_header),
            columns: self.columns.clone(),
            filters: self.filters.clone(),
            skip_bad_rows: self.skip_bad_rows,
            sheet: self.sheet.clone(),
            base_url: self.base_url.clone(),
            text: self.text.clone(),
            weight: None,
        })
    }
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text.to_lowercase().as_str() {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        "comma" => Ok(','),
        "semicolon" => Ok(';'),
        "pipe" => Ok('|'),
        _ => text.parse().map_err(|_| "give one character, or tab, space, comma, semicolon or pipe"),
    }
}

fn filter(text: &str) -> Result<(String, String), &'static str> {
    let (column, value) =
        text.split_once('=').ok_or("write it as COLUMN=VALUE, such as \"Link Position=Content\"")?;
    Ok((column.into(), value.into()))
}
