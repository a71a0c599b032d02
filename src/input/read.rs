//! Reads one graph, from all its files or from a frame.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::edges::Edges;
use super::formats::{Reader, read_frame_rows};
use super::relay::relay;
use super::sink::{EdgeSink, ReadSummary};
use crate::error::{Error, Result};
use crate::files::{Bytes, Listed, Place, ReadOptions, Role, list_files, release_freed_memory, unpack};
use crate::resources::Resources;
use crate::table::{Cells, Frame};

/// Reads files, folders, archives and standard input (`-`) into `sink`, and tells its notes.
pub(crate) fn read_edges(
    paths: &[PathBuf],
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<ReadSummary> {
    check_options(options)?;
    if paths.is_empty() {
        return Err(Error::invalid("no files are given, so there are no edges", "name an edge file"));
    }
    let summary = match read_folder_of_pages(paths, options, resources, sink)? {
        Some(summary) => summary,
        None => read_files(paths, options, resources, sink)?,
    };
    release_freed_memory();
    summary.notes.iter().for_each(|note| resources.note(note));
    Ok(summary)
}

/// `None` if the paths hold no such site.
#[cfg(feature = "pages")]
fn read_folder_of_pages(
    paths: &[PathBuf],
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<Option<ReadSummary>> {
    let Some(folder) = crate::site::Folder::find(paths, options, resources)? else { return Ok(None) };
    let input = paths[0].clone();
    read_aside(folder.size(), options, resources, sink, move |mut edges, resources, progress| {
        edges.expect_pages(Place::file(&input))?;
        let is_site = folder.read(&edges.options.clone(), resources, progress, &mut edges)?;
        is_site.then(|| edges.finish(Place::file(&input))).transpose()
    })
}

#[cfg(not(feature = "pages"))]
fn read_folder_of_pages(
    paths: &[PathBuf],
    options: &ReadOptions,
    _: &Resources,
    _: &mut dyn EdgeSink,
) -> Result<Option<ReadSummary>> {
    use crate::files::{InputFormat, needs_feature};

    let is_told = matches!(options.format, Some(InputFormat::Html | InputFormat::Markdown));
    if is_told || options.base_url.is_some() || paths[0].join("index.html").is_file() {
        return Err(needs_feature(&paths[0], "a folder of pages", "pages"));
    }
    Ok(None)
}

fn read_files(
    paths: &[PathBuf],
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<ReadSummary> {
    let mut input = paths[0].clone();
    if options.base_url.is_some() {
        return Err(Place::file(&input)
            .error("--base-url is for a folder of pages, and this is none", "leave it out"));
    }
    let files = list_files(paths)?;
    let named = paths.to_vec();
    let size_of =
        |file: &Listed| file.path.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
    read_aside(
        files.iter().map(size_of).sum(),
        options,
        resources,
        sink,
        move |edges, resources, progress| {
            let mut reader = Reader::new(&named, edges, resources);
            for Listed { path, role } in &files {
                if *role == Role::TableLog {
                    reader.pass_over_log(path);
                    continue;
                }
                let bytes = Bytes::open(path, resources, progress.clone())?;
                if files.len() == 1 {
                    input.clone_from(&bytes.path);
                }
                unpack(bytes, *role, resources, &mut |part| reader.read(part))?;
            }
            reader.finish(Place::file(&input))
        },
    )
}

/// Runs `read` on a thread of its own, and shows how far it has come of `size` bytes.
fn read_aside<T: Send + 'static>(
    size: Option<u64>,
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
    read: impl FnOnce(Edges, &Resources, &Arc<AtomicU64>) -> Result<T> + Send + 'static,
) -> Result<T> {
    let stage = resources.stage("reading", size);
    let progress = Arc::new(AtomicU64::new(0));
    let mut told = 0;
    let tick = || {
        let now = progress.load(Relaxed);
        if now > told {
            stage.advance(now - std::mem::replace(&mut told, now));
        }
    };
    let options = options.clone();
    let own_resources = resources.clone();
    let own_progress = progress.clone();
    relay(resources, sink, tick, move |outlet| {
        read(Edges::new(options, outlet), &own_resources, &own_progress)
    })
}

/// Like [`read_edges`], for a table that begins with `head`. `batches` gives all its rows in some columns.
pub(crate) fn read_frame<B: Iterator<Item = Result<Vec<Cells>>>>(
    head: Frame,
    batches: impl FnOnce(&[usize]) -> B + Send + 'static,
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<ReadSummary> {
    check_options(options)?;
    let options = options.clone();
    let own_resources = resources.clone();
    let read = move |outlet| read_frame_rows(&head, batches, Edges::new(options, outlet), &own_resources);
    let summary = relay(resources, sink, || {}, read)?;
    summary.notes.iter().for_each(|note| resources.note(note));
    Ok(summary)
}

fn check_options(options: &ReadOptions) -> Result<()> {
    if ![0, 2, 3].contains(&options.columns.len()) {
        return Err(Error::invalid("--columns needs two or three columns", "give SOURCE,TARGET[,WEIGHT]"));
    }
    Ok(())
}
