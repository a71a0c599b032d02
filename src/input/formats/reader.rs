//! Recognises the format of each file, and hands the file to its reader.

use std::path::{Path, PathBuf};

use super::agreement::Look;
#[cfg(feature = "parquet")]
use super::parquet;
use super::reading::Reading;
#[cfg(feature = "workbooks")]
use super::sheets;
use super::{adjacency, companions, delimited, graphml, matrix_market, metis, pajek};
use crate::error::Result;
use crate::files::{
    Bytes, InputFormat, Part, Place, Role, Text, is_parquet, is_warc, other_text_format, release_freed_memory,
};
use crate::input::edges::Edges;
use crate::input::sink::ReadSummary;
use crate::resources::Resources;
use crate::table::Source;

/// Reads the files of one graph in turn.
pub(in crate::input) struct Reader {
    reading: Reading,
    has_edge_file: bool,
}

impl Reader {
    pub(in crate::input) fn new(paths: &[PathBuf], edges: Edges, resources: &Resources) -> Self {
        Self { reading: Reading::new(paths, edges, resources), has_edge_file: false }
    }

    pub(in crate::input) fn read(&mut self, part: Part) -> Result<()> {
        match part {
            Part::File(bytes, Role::TableLog) => self.pass_over_log(&bytes.path),
            Part::File(bytes, _) if is_warc(&bytes.head) => {
                self.has_edge_file = true;
                self.reading.read_warc(bytes)?;
            }
            Part::File(bytes, _) if self.reading.edges.options.format == Some(InputFormat::Warc) => {
                self.reading.edges.notes.remark(&bytes.path, "skipped, as it is no WARC file")
            }
            Part::File(bytes, role) if role == Role::Edges || companions::has_edge_header(&bytes.head) => {
                if self.reading.edges.options.sheet.is_some() {
                    return Err(Place::file(&bytes.path).error("this is no workbook", "leave out --sheet"));
                }
                self.read_edges(bytes)?;
            }
            Part::File(bytes, Role::Nodes) => {
                companions::read_nodes(&mut self.open(bytes)?, &mut self.reading.edges)?
            }
            Part::File(bytes, Role::Properties) => {
                companions::read_properties(&mut self.open(bytes)?, &mut self.reading.edges)?
            }
            Part::File(bytes, _) => {
                self.reading.edges.notes.remark(&bytes.path, "skipped, as by its name it holds no edges")
            }
            #[cfg(feature = "workbooks")]
            Part::Workbook(zip) => self.read_workbook(&crate::table::Workbook::open(zip)?)?,
        }
        release_freed_memory();
        Ok(())
    }

    pub(in crate::input) fn pass_over_log(&mut self, log: &Path) {
        let warning = "the table's log is not read, so the files of older versions count too; if there \
            are any, export the current version as plain Parquet";
        self.reading.edges.notes.remark(log, warning);
    }

    fn open(&self, bytes: Bytes) -> Result<Text> {
        Text::new(bytes, self.reading.edges.options.encoding.as_deref(), &self.reading.resources)
    }

    fn read_edges(&mut self, bytes: Bytes) -> Result<()> {
        self.has_edge_file = true;
        let options = &self.reading.edges.options;
        if options.format == Some(InputFormat::Parquet)
            || (is_parquet(&bytes.head) && matches!(options.format, None | Some(InputFormat::Crawl)))
        {
            #[cfg(feature = "parquet")]
            return parquet::read(&mut self.reading, bytes);
            #[cfg(not(feature = "parquet"))]
            return Err(crate::files::needs_feature(&bytes.path, "a Parquet file", "parquet"));
        }
        let mut text = self.open(bytes)?;
        let path = text.path();
        let format = match options.format {
            Some(format) => format,
            None => recognise(&path, text.ahead()?)?,
        };
        self.check_columns(format, &path)?;
        if matches!(format, InputFormat::Delimited | InputFormat::Crawl) {
            let mut source = Source::from(text);
            let description = delimited::read(&mut self.reading, &mut source)?;
            self.tell(&path, description, source.describe());
            return Ok(());
        }
        let Reading { edges, resources, agreement, .. } = &mut self.reading;
        agreement.admit(Look::of_format(&path), &mut edges.notes)?;
        let description = match format {
            InputFormat::Graphml => graphml::read(&mut text, edges, resources)?,
            InputFormat::MatrixMarket => matrix_market::read(&mut text, edges)?,
            InputFormat::Metis => metis::read(&mut text, edges)?,
            InputFormat::Pajek => pajek::read(&mut text, edges, resources)?,
            _ => adjacency::read(&mut text, edges)?,
        };
        self.tell(&path, description, text.describe());
        Ok(())
    }

    #[cfg(feature = "workbooks")]
    fn read_workbook(&mut self, workbook: &crate::table::Workbook) -> Result<()> {
        self.has_edge_file = true;
        let Edges { options, notes, .. } = &mut self.reading.edges;
        let format = options.format.unwrap_or(InputFormat::Delimited);
        for sheet in sheets::choose(workbook, options.sheet.as_deref(), notes)? {
            let mut source = workbook.read(sheet)?;
            self.check_columns(format, &source.path())?;
            let description = match format {
                InputFormat::Delimited | InputFormat::Crawl => {
                    delimited::read(&mut self.reading, &mut source)?
                }
                InputFormat::AdjacencyList => adjacency::read_sheet(&mut source, &mut self.reading.edges)?,
                _ => return Err(workbook.place().error("this is a workbook", "leave out --input-format")),
            };
            self.tell(&source.path(), description, source.describe());
        }
        Ok(())
    }

    fn check_columns(&self, format: InputFormat, path: &Path) -> Result<()> {
        let options = &self.reading.edges.options;
        let has_columns =
            matches!(format, InputFormat::Delimited | InputFormat::Crawl | InputFormat::Graphml);
        if has_columns
            || (options.columns.is_empty() && options.weight.is_none() && options.filters.is_empty())
        {
            return Ok(());
        }
        let cause = "this format has no columns for --columns or --where to name";
        Err(Place::file(path).error(cause, "leave them out, or pass --input-format delimited"))
    }

    /// Tells how a file was read, and what its text was taken out of.
    fn tell(&mut self, path: &Path, description: String, wrapping: impl IntoIterator<Item = String>) {
        let parts: Vec<String> = [description].into_iter().chain(wrapping).collect();
        self.reading.edges.notes.remark(path, format!("read as {}", parts.join("; ")));
    }

    /// `input` names the files as the user did.
    pub(in crate::input) fn finish(self, input: Place<'_>) -> Result<ReadSummary> {
        if !self.has_edge_file {
            let is_warc_wanted = self.reading.edges.options.format == Some(InputFormat::Warc);
            let cause = if is_warc_wanted { "there are no WARC files" } else { "there are no edge files" };
            return Err(input.error(format!("{cause}, so no edges"), "name the one file that holds them"));
        }
        self.reading.finish(input)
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
        let remedy = match other {
            "a web page" => "name the folder that holds the site's pages, or give a table of its links",
            _ => {
                "give a table with a source and a target column (--input-format delimited reads this one so)"
            }
        };
        return Err(Place::file(path).error(format!("this looks like {other}, not an edge list"), remedy));
    } else if adjacency::matches(text, has_extension("adjlist")) {
        InputFormat::AdjacencyList
    } else if metis::matches(text, has_extension("graph") || has_extension("metis")) {
        InputFormat::Metis
    } else {
        InputFormat::Delimited
    })
}
