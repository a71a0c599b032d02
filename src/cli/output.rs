//! Where results go: standard output, or files that are checked first and written whole.

use std::fs;
use std::io::{self, BufWriter, IsTerminal};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::report::{DryRun, Format, Sink};
use crate::resources::atomic::write_whole;
use crate::resources::descriptor::already_open;
use crate::resources::folder::folder_of;
use crate::resources::{KIB, Resources};
use crate::store::Store;

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn is_standard_output(path: &Path) -> bool {
    path.as_os_str() == "-" || path.as_os_str() == "/dev/stdout"
}

/// Writes to the file, or to standard output if there is none.
pub(super) fn write(
    path: Option<&Path>,
    resources: &Resources,
    fill: impl FnOnce(&mut Sink) -> Result<()>,
) -> Result<()> {
    match path.filter(|path| !is_standard_output(path)) {
        Some(path) => {
            unless_pipe_closed(write_whole(resources, path, |out| fill(&mut Sink::file(out, path))))
        }
        None => print(fill),
    }
}

pub(super) fn print(fill: impl FnOnce(&mut Sink) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(64 * KIB, io::stdout());
    let mut sink =
        Sink { out: &mut out, path: Path::new("standard output"), is_terminal: io::stdout().is_terminal() };
    unless_pipe_closed(fill(&mut sink).and_then(|()| sink.with(|out| out.flush())))
}

/// Prints what a job would use, and fails as the job would if the disk is too small.
pub(super) fn print_plan(dry_run: &DryRun, format: Format) -> Result<()> {
    print(|sink| dry_run.write(format, sink))?;
    dry_run.resources.require_disk(dry_run.resources.temp_dir(), dry_run.footprint.least_scratch_bytes)
}

/// A reader that leaves early, as `head` does, has all that it wants.
fn unless_pipe_closed(outcome: Result<()>) -> Result<()> {
    match outcome {
        Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Refuses, before any work is done, inputs that are missing and outputs that could not be written
/// or would replace an input or each other. Each output comes with the flag that named it.
pub(super) fn check_files(inputs: &[&Path], outputs: &[(&str, Option<&Path>)]) -> Result<()> {
    check_inputs(inputs)?;
    let mut taken: Vec<(PathBuf, &str)> = inputs.iter().map(|input| (resolved(input), "an input")).collect();
    for &(flag, path) in outputs {
        let Some(path) = path.filter(|path| !is_standard_output(path)) else { continue };
        let refuse =
            |cause: &str| Error::invalid(format!("{flag} {}: {cause}", path.display()), "name another file");
        if let Some(file) = already_open(path) {
            file.map_err(|_| refuse("this descriptor is not open"))?;
            continue;
        }
        let old = fs::metadata(path).ok();
        if path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(refuse("this is a folder"));
        }
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            continue;
        }
        let real = resolved(path);
        if let Some((_, other)) = taken.iter().find(|(other, _)| *other == real) {
            return Err(refuse(&format!("this file is also {other}, and would be overwritten")));
        }
        if taken.iter().any(|(other, _)| other == folder_of(&real)) || Store::is_store(folder_of(&real)) {
            return Err(refuse("this is inside a folder that holds a graph"));
        }
        if old.is_some_and(|old| old.permissions().readonly()) {
            return Err(refuse("the file is read-only"));
        }
        tempfile::tempfile_in(folder_of(&real))
            .map_err(|error| refuse(&format!("cannot write in its folder ({})", error.kind())))?;
        taken.push((real, flag));
    }
    Ok(())
}

/// Refuses a folder for output that is a file or a store, or that could not be made.
pub(super) fn check_folder(flag: &str, folder: &Path) -> Result<()> {
    let refuse =
        |cause: &str| Error::invalid(format!("{flag} {}: {cause}", folder.display()), "name another folder");
    if folder.is_file() || Store::is_store(folder) {
        return Err(refuse(if folder.is_file() { "this is a file" } else { "this is a store" }));
    }
    let nearest = folder.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(nearest)
        .map(drop)
        .map_err(|error| refuse(&format!("cannot write there ({})", error.kind())))
}

pub(super) fn check_inputs(inputs: &[&Path]) -> Result<()> {
    if inputs.iter().filter(|input| is_standard_input(input)).count() > 1 {
        return Err(Error::invalid(
            "standard input ('-') is named twice",
            "put all but one of them in files",
        ));
    }
    match inputs.iter().find(|input| !is_standard_input(input) && matches!(input.try_exists(), Ok(false))) {
        Some(missing) => Err(Error::bad_input(missing, None, "no such file or folder", "check the path")),
        None => Ok(()),
    }
}

/// The path with its links followed, though the file itself need not exist yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let in_real_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_real_folder).unwrap_or_else(|| path.into())
}
