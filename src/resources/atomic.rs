//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::NamedTempFile;
use xxhash_rust::xxh3::xxh3_64;

use super::descriptor::already_open;
use super::disk::sync_file;
use super::folder::{folder_of, sync_folder};
use super::{KIB, Resources};
use crate::error::Result;

const DRAFT_PREFIX: &str = ".findable-";
const DRAFT_SUFFIX: &str = ".draft";

/// Replaces the file at `path` by what `fill` writes. A failure or a crash leaves the old file.
///
/// A symbolic link is followed. A device, a pipe or an open descriptor cannot be replaced, so it is
/// simply written to.
pub(crate) fn write_whole<T>(
    resources: &Resources,
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    if let Some(file) = already_open(path) {
        return write_buffered(resources, &resources.change_disk("open", path, || file)?, path, fill);
    }
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        let file = resources.change_disk("open", path, || File::options().write(true).open(path))?;
        return write_buffered(resources, &file, path, fill);
    }
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let draft = resources.change_disk("create", path, || {
        let draft = create_draft(&real)?;
        if let Some(old) = old {
            // Some file systems have no permissions to set.
            let _ = draft.as_file().set_permissions(old.permissions());
        }
        Ok(draft)
    })?;
    let outcome = write_buffered(resources, draft.as_file(), path, fill)?;
    sync_file(resources, draft.as_file(), path, File::sync_all)?;
    resources.change_disk("replace", path, || draft.persist(&real).map_err(|failure| failure.error))?;
    sync_folder(resources, folder_of(&real))?;
    Ok(outcome)
}

/// A draft is named after its destination, so that those of killed runs do not pile up. Its writer
/// holds a lock on it, and a second writer falls back on a random name.
fn create_draft(destination: &Path) -> io::Result<NamedTempFile> {
    let hash = xxh3_64(destination.file_name().unwrap_or_default().as_encoded_bytes());
    let prefix = format!("{DRAFT_PREFIX}{hash:016x}");
    let create = |random_letters, open: fn(&Path) -> io::Result<File>| {
        let mut builder = tempfile::Builder::new();
        builder
            .prefix(&prefix)
            .rand_bytes(random_letters)
            .suffix(DRAFT_SUFFIX)
            .make_in(folder_of(destination), open)
    };
    create(0, take_over).or_else(|_| create(6, |path| File::create_new(path)))
}

/// Creates and locks a file, in place of one that no process has locked.
#[cfg(unix)]
fn take_over(path: &Path) -> io::Result<File> {
    use std::os::unix::fs::MetadataExt;
    let lock = |file: File| {
        file.try_lock()?;
        // Another writer may have renamed or removed the file since it was opened.
        let is_still_there = file.metadata()?.ino() == fs::symlink_metadata(path)?.ino();
        if is_still_there { Ok(file) } else { Err(io::Error::from(io::ErrorKind::AlreadyExists)) }
    };
    if fs::symlink_metadata(path).is_ok_and(|leftover| leftover.is_file()) {
        let _held = lock(File::options().write(true).open(path)?)?;
        fs::remove_file(path)?;
    }
    lock(File::create_new(path)?).inspect_err(|error| {
        // On a file system without locks, no later writer could take this file over.
        if !matches!(
            error.kind(),
            io::ErrorKind::WouldBlock | io::ErrorKind::AlreadyExists | io::ErrorKind::NotFound
        ) {
            let _ = fs::remove_file(path);
        }
    })
}

#[cfg(not(unix))]
fn take_over(_: &Path) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

fn write_buffered<T>(
    resources: &Resources,
    file: &File,
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let mut out = BufWriter::with_capacity(64 * KIB, file);
    let outcome = fill(&mut out)?;
    resources.change_disk("write", path, || out.flush())?;
    Ok(outcome)
}

/// The name for a file until it is complete.
pub(crate) fn draft_name(stem: &str) -> String {
    format!("{DRAFT_PREFIX}{stem}{DRAFT_SUFFIX}")
}

/// Whether this is the name of an unfinished file, such as a killed [`write_whole`] leaves behind.
pub(crate) fn is_draft(name: &str) -> bool {
    name.starts_with(DRAFT_PREFIX) && name.ends_with(DRAFT_SUFFIX)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    #[test]
    fn a_failure_at_any_step_leaves_the_old_file_or_the_new_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result");
        for step in 0.. {
            fs::write(&path, "old").unwrap();
            let resources = Resources::builder().fail_disk_from(step).build().unwrap();
            let outcome = write_whole(&resources, &path, |out| {
                out.write_all(b"new").map_err(Error::io("write", &path))
            });
            let text = fs::read_to_string(&path).unwrap();
            assert!(text == "new" || text == "old" && outcome.is_err());
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
            if outcome.is_ok() {
                assert!(step >= 4);
                break;
            }
        }
    }

    #[cfg(unix)]
    #[test]
    fn the_draft_of_a_killed_writer_is_taken_over_and_that_of_a_live_one_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let resources = Resources::builder().build().unwrap();
        let path = folder.path().join("result");
        let put = |out: &mut dyn Write, text: &str| {
            out.write_all(text.as_bytes()).map_err(Error::io("write", &path))
        };
        create_draft(&path).unwrap().keep().unwrap().0.unlock().unwrap();
        let interleaved = |out: &mut dyn Write| {
            write_whole(&resources, &path, |out| put(out, "inner"))?;
            assert_eq!(fs::read_to_string(&path).unwrap(), "inner");
            put(out, "outer")
        };
        write_whole(&resources, &path, interleaved).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "outer");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
