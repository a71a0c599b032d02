//! Reads all the files of one graph.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::edges::Edges;
use super::formats::Reader;
use super::relay::relay;
use super::sink::{EdgeSink, ReadSummary};
use crate::error::{Error, Result};
use crate::files::{Bytes, Listed, Place, ReadOptions, Role, list_files, release_freed_memory, unpack};
use crate::resources::Resources;

/// Reads files, folders, archives and standard input (`-`) into `sink`, and tells its notes.
pub(crate) fn read_edges(
    paths: &[PathBuf],
    options: &ReadOptions,
    resources: &Resources,
    sink: &mut dyn EdgeSink,
) -> Result<ReadSummary> {
    check_options(options)?;
    let Some(mut input) = paths.first().cloned() else {
        return Err(Error::invalid("no files are given, so there are no edges", "name an edge file"));
    };
    let files = list_files(paths)?;
    let size_of =
        |file: &Listed| file.path.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
    let stage = resources.stage("reading", files.iter().map(size_of).sum());
    let (progress, mut told) = (Arc::new(AtomicU64::new(0)), 0);
    let tick = || {
        let now = progress.load(Relaxed);
        if now > told {
            stage.advance(now - std::mem::replace(&mut told, now));
        }
    };
    let (options, own_resources, own_progress) = (options.clone(), resources.clone(), progress.clone());
    let summary = relay(resources, sink, tick, move |outlet| {
        let mut reader = Reader::new(Edges::new(options, outlet), &own_resources);
        for Listed { path, role } in &files {
            if *role == Role::TableLog {
                reader.pass_over_log(path);
                continue;
            }
            let bytes = Bytes::open(path, &own_resources, own_progress.clone())?;
            if files.len() == 1 {
                input.clone_from(&bytes.path);
            }
            unpack(bytes, *role, &own_resources, &mut |part| reader.read(part))?;
        }
        reader.finish(Place::file(&input))
    })?;
    drop(stage);
    release_freed_memory();
    summary.notes.iter().for_each(|note| resources.note(note));
    Ok(summary)
}

fn check_options(options: &ReadOptions) -> Result<()> {
    if ![0, 2, 3].contains(&options.columns.len()) {
        return Err(Error::invalid("--columns needs two or three columns", "give SOURCE,TARGET[,WEIGHT]"));
    }
    Ok(())
}
