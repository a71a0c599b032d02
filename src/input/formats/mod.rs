//! Recognises the format of each file, and hands the file to its reader.

mod adjacency;
mod changes;
mod comments;
mod companions;
mod crawl;
mod delimited;
mod direction;
mod ends;
mod filters;
mod graphml;
mod known;
mod layout;
mod lines;
mod list_shape;
mod matrix_market;
mod metis;
mod networkx;
mod numeric;
mod pajek;
mod pajek_names;
#[cfg(feature = "parquet")]
mod parquet;
mod rows;
#[cfg(feature = "workbooks")]
mod sheets;
mod top;

use std::path::Path;

use super::edges::Edges;
use super::exporters::Role;
use super::limits::release_freed_memory;
use super::options::{InputFormat, ReadOptions};
use super::parts::Part;
use super::place::Place;
use super::sink::ReadSummary;
use super::table::Delimiter;
use super::text::{Bytes, PARQUET_MAGIC, Text, other_text_format};
use crate::error::{Error, Result};
use crate::resources::Resources;

/// Reads the files of one graph in turn.
pub(super) struct Reader {
    edges: Edges,
    resources: Resources,
    /// The links of site crawls, which wait until every page and redirect is known.
    crawl: Option<crawl::Site>,
    /// For the parts of a table that was cut up, of which only the first has the header.
    last_header: Option<top::Header>,
    has_edge_file: bool,
}

impl Reader {
    pub(super) fn new(edges: Edges, resources: &Resources) -> Self {
        Self { edges, resources: resources.clone(), crawl: None, last_header: None, has_edge_file: false }
    }

    pub(super) fn read(&mut self, part: Part) -> Result<()> {
        match part {
            Part::File(bytes, Role::TableLog) => self.pass_over_log(&bytes.path),
            Part::File(bytes, role) if role == Role::Edges || companions::has_edge_header(&bytes.head) => {
                if self.edges.options.sheet.is_some() {
                    return Err(Place::file(&bytes.path).error("this is no workbook", "leave out --sheet"));
                }
                self.read_edges(bytes)?;
            }
            Part::File(bytes, Role::Nodes) => {
                companions::read_nodes(&mut self.open(bytes)?, &mut self.edges)?
            }
            Part::File(bytes, Role::Properties) => {
                companions::read_properties(&mut self.open(bytes)?, &mut self.edges)?
            }
            Part::File(bytes, _) => {
                self.edges.notes.remark(&bytes.path, "skipped, as by its name it holds no edges")
            }
            #[cfg(feature = "workbooks")]
            Part::Workbook(workbook) => {
                for sheet in
                    sheets::choose(&workbook, self.edges.options.sheet.as_deref(), &mut self.edges.notes)?
                {
                    self.read_edges(workbook.read(sheet)?)?;
                }
            }
        }
        release_freed_memory();
        Ok(())
    }

    pub(super) fn pass_over_log(&mut self, log: &Path) {
        let warning = "the table's log is not read, so the files of older versions count too; if there \
            are any, export the current version as plain Parquet";
        self.edges.notes.remark(log, warning);
    }

    fn open(&self, bytes: Bytes) -> Result<Text> {
        Text::new(bytes, self.edges.options.encoding.as_deref(), &self.resources)
    }

    fn read_edges(&mut self, bytes: Bytes) -> Result<()> {
        self.has_edge_file = true;
        let options = &self.edges.options;
        // Text that begins with the same letters goes on without control characters.
        let is_parquet =
            bytes.head.strip_prefix(PARQUET_MAGIC).is_some_and(|rest| matches!(rest, [0 | 0x15, ..]));
        if options.format == Some(InputFormat::Parquet)
            || (is_parquet && matches!(options.format, None | Some(InputFormat::Crawl)))
        {
            #[cfg(feature = "parquet")]
            return parquet::read(self, bytes);
            #[cfg(not(feature = "parquet"))]
            return Err(super::text::needs_feature(&bytes.path, "a Parquet file", "parquet"));
        }
        let mut text = self.open(bytes)?;
        let path = text.path();
        let format = match options.format {
            Some(format) => format,
            None if text.is_sheet() => InputFormat::Delimited,
            None => recognise(&path, text.ahead()?)?,
        };
        let has_columns =
            matches!(format, InputFormat::Delimited | InputFormat::Crawl | InputFormat::Graphml);
        if !(has_columns || (options.columns.is_empty() && options.filters.is_empty())) {
            let cause = "this format has no columns for --columns or --where to name";
            return Err(Place::file(&path).error(cause, "leave them out, or pass --input-format delimited"));
        }
        let description = match format {
            InputFormat::AdjacencyList => adjacency::read(&mut text, &mut self.edges)?,
            InputFormat::Graphml => graphml::read(&mut text, &mut self.edges, &self.resources)?,
            InputFormat::MatrixMarket => matrix_market::read(&mut text, &mut self.edges)?,
            InputFormat::Metis => metis::read(&mut text, &mut self.edges)?,
            InputFormat::Pajek => pajek::read(&mut text, &mut self.edges, &self.resources)?,
            _ => delimited::read(self, &mut text)?,
        };
        let parts: Vec<String> = [description].into_iter().chain(text.describe()).collect();
        self.edges.notes.remark(&path, format!("read as {}", parts.join("; ")));
        Ok(())
    }

    /// `input` names the files as the user did.
    pub(super) fn finish(mut self, input: Place<'_>) -> Result<ReadSummary> {
        if !self.has_edge_file {
            return Err(
                input.error("there are no edge files, so no edges", "name the one file that holds them")
            );
        }
        if let Some(site) = self.crawl {
            site.resolve(&mut self.edges)?;
        }
        self.edges.finish(input)
    }
}

/// Goes by content. The name helps only with formats that have no mark of their own.
fn recognise(path: &Path, text: &str) -> Result<InputFormat> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let has_extension = |extension: &str| name.split('.').skip(1).any(|part| part == extension);
    Ok(if matrix_market::matches(text, has_extension("mtx")) {
        InputFormat::MatrixMarket
    } else if pajek::matches(text) {
        InputFormat::Pajek
    } else if graphml::matches(text) {
        InputFormat::Graphml
    } else if let Some(other) = other_text_format(text) {
        let remedy =
            "give a table with a source and a target column (--input-format delimited reads this one so)";
        return Err(Place::file(path).error(format!("this looks like {other}, not an edge list"), remedy));
    } else if adjacency::matches(text, has_extension("adjlist")) {
        InputFormat::AdjacencyList
    } else if metis::matches(text, has_extension("graph") || has_extension("metis")) {
        InputFormat::Metis
    } else {
        InputFormat::Delimited
    })
}

/// The delimiter that the user gave.
fn given_delimiter(options: &ReadOptions) -> Result<Option<Delimiter>> {
    let Some(character) = options.delimiter else { return Ok(None) };
    Delimiter::from_char(character).map(Some).ok_or_else(|| {
        let cause = format!("--delimiter {character:?} cannot stand between cells");
        Error::invalid(cause, "use a tab, a space or ASCII punctuation")
    })
}

/// The trimmed lines of `text` that are not empty.
fn filled_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty())
}

/// The numbers on a line, if it holds a few whole numbers and nothing else. One that is too large
/// to hold stands as the largest, which every limit refuses.
fn whole_numbers(line: &str) -> Option<Vec<u64>> {
    let read =
        |word: &str| word.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().unwrap_or(u64::MAX));
    let numbers: Option<Vec<u64>> = line.split_whitespace().take(5).map(read).collect();
    numbers.filter(|numbers| numbers.len() < 5)
}

/// The end of a description of how a file was read.
fn kind_of_graph(mirrored: bool, weighted: bool) -> String {
    let un = |is: bool| if is { "" } else { "un" };
    format!("{}directed, {}weighted", un(!mirrored), un(weighted))
}
