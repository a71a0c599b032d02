//! Recognises the format of each file, and hands the file to its reader.

mod comments;
mod crawl;
mod delimited;
mod layout;
mod matrix_market;
mod metis;
mod networkx;
mod numeric;
mod pajek;
mod pajek_names;
mod parquet;
mod rows;
mod top;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::edges::Edges;
use super::options::InputFormat;
use super::place::Place;
use super::text::{Bytes, PARQUET_MAGIC, Text, other_text_format};
use crate::error::Result;
use crate::resources::Resources;

/// Reads the files of one graph in turn.
pub(super) struct Reader {
    edges: Edges,
    resources: Resources,
    progress: Arc<AtomicU64>,
    /// The links of site crawls, which wait until every page and redirect is known.
    crawl: Option<crawl::Site>,
    /// For the parts of a table that was cut up, of which only the first has the header.
    last_header: Option<top::Header>,
}

impl Reader {
    pub(super) fn new(edges: Edges, resources: &Resources, progress: Arc<AtomicU64>) -> Self {
        Self { edges, resources: resources.clone(), progress, crawl: None, last_header: None }
    }

    pub(super) fn read(&mut self, bytes: Bytes) -> Result<()> {
        let options = &self.edges.options;
        // Text that begins with the same letters goes on without control characters.
        let is_parquet =
            bytes.head.strip_prefix(PARQUET_MAGIC).is_some_and(|rest| matches!(rest, [0 | 0x15, ..]));
        if options.format == Some(InputFormat::Parquet)
            || (is_parquet && matches!(options.format, None | Some(InputFormat::Crawl)))
        {
            return parquet::read(self, bytes);
        }
        let mut text = Text::new(bytes, options.encoding.as_deref(), &self.resources)?;
        let path = text.path();
        let format = options.format.map_or_else(|| recognise(&path, text.ahead()?), Ok)?;
        let has_columns = matches!(format, InputFormat::Delimited | InputFormat::Crawl);
        if !(has_columns || (options.columns.is_empty() && options.filters.is_empty())) {
            let cause = "this format has no columns for --columns or --where to name";
            return Err(Place::file(&path).error(cause, "leave them out, or pass --input-format delimited"));
        }
        let description = match format {
            InputFormat::MatrixMarket => matrix_market::read(&mut text, &mut self.edges)?,
            InputFormat::Metis => metis::read(&mut text, &mut self.edges)?,
            InputFormat::Pajek => pajek::read(&mut text, &mut self.edges, &self.resources)?,
            _ => delimited::read(self, &mut text)?,
        };
        let parts: Vec<String> = [description].into_iter().chain(text.describe()).collect();
        self.edges.notes.remark(&path, format!("read as {}", parts.join("; ")));
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Edges> {
        if let Some(site) = self.crawl {
            site.resolve(&mut self.edges)?;
        }
        Ok(self.edges)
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
    } else if let Some(other) = other_text_format(text) {
        let remedy =
            "give a table with a source and a target column (--input-format delimited reads this one so)";
        return Err(Place::file(path).error(format!("this looks like {other}, not an edge list"), remedy));
    } else if metis::matches(text, has_extension("graph") || has_extension("metis")) {
        InputFormat::Metis
    } else {
        InputFormat::Delimited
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
