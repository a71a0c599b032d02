//! Finds the files behind the paths given, and opens each as a stream of unpacked bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::compression::{Compression, Stream};
use crate::error::{Error, Result};
use crate::input::place::Place;
use crate::resources::{DiskFile, Resources};

/// Deeper than any partitioned table, and soon reached by a loop of symbolic links.
const DEEPEST_FOLDER: usize = 16;
/// Enough to hold every signature, of which tar's is the farthest in.
const HEAD_BYTES: u64 = 512;

/// Replaces each folder by the parts in it, in order of name.
pub(in crate::input) fn list_files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        collect(path, 0, &mut files)?;
        if files.len() == before {
            return Err(
                Place::file(path).error("the folder has no edge files, so no edges", "name the files")
            );
        }
    }
    Ok(files)
}

fn collect(path: &Path, depth: usize, files: &mut Vec<PathBuf>) -> Result<()> {
    if is_standard_input(path) || !path.metadata().map_err(cannot_open(path))?.is_dir() {
        files.push(path.into());
        return Ok(());
    }
    if depth == DEEPEST_FOLDER {
        return Err(Place::file(path).error("the folders nest too deeply", "name the files"));
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(cannot_open(path))?;
    entries.sort();
    entries.iter().filter(|entry| is_part(entry)).try_for_each(|entry| collect(entry, depth + 1, files))
}

/// Whether a file in a folder holds data, rather than markers, checksums or documentation.
fn is_part(path: &Path) -> bool {
    const STARTS: [&str; 9] =
        [".", "_", "~$", "readme", "license", "licence", "meta.", "manifest", "sha256sums"];
    const ENDS: [&str; 8] = [".crc", ".md5", ".sha256", ".md", "~", "$folder$", "thumbs.db", "desktop.ini"];
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    !STARTS.iter().any(|start| name.starts_with(start)) && !ENDS.iter().any(|end| name.ends_with(end))
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

fn cannot_open(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
            Place::file(path).error("there is no such file", "check the path")
        }
        io::ErrorKind::PermissionDenied => Place::file(path).error("permission denied", "make it readable"),
        _ => Error::io("open", path)(error),
    }
}

/// The bytes of a file or pipe, unpacked.
pub(in crate::input) struct Bytes {
    /// The name for messages.
    pub path: PathBuf,
    /// The first bytes, which [`read`](Self::read) also returns.
    pub head: Vec<u8>,
    pub compression: Option<Compression>,
    /// The file, if it can be read by position as it is.
    pub plain_file: Option<Arc<DiskFile>>,
    stream: Stream,
    resources: Resources,
}

impl Bytes {
    /// Adds the packed bytes read to `progress`.
    pub(in crate::input) fn open(
        path: &Path,
        resources: &Resources,
        progress: Arc<AtomicU64>,
    ) -> Result<Self> {
        let (path, file) = if is_standard_input(path) {
            (Path::new("standard input"), None)
        } else if path.is_dir() {
            return Err(Place::file(path).error("this is a folder", "name a file"));
        } else {
            (path, Some(Arc::new(DiskFile::new(File::open(path).map_err(cannot_open(path))?, path))))
        };
        let raw = Raw { file: file.clone(), path: path.into(), resources: resources.clone(), progress };
        let mut bytes = Self {
            path: path.into(),
            head: Vec::new(),
            compression: None,
            plain_file: file.filter(|file| file.file().metadata().is_ok_and(|about| about.is_file())),
            stream: Box::new(raw),
            resources: resources.clone(),
        };
        bytes.peek()?;
        if let Some(compression) = Compression::of(&bytes.head) {
            (bytes.compression, bytes.plain_file) = (Some(compression), None);
            bytes.stream = compression.unpack(bytes.stream, resources)?;
            bytes.peek()?;
        }
        if Compression::of(&bytes.head).is_some() {
            return Err(Place::file(path).error("the file is compressed twice", "unpack it once"));
        }
        Ok(bytes)
    }

    fn peek(&mut self) -> Result<()> {
        let mut head = Vec::new();
        self.stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(|error| self.explain(error))?;
        let rest = std::mem::replace(&mut self.stream, Box::new(io::empty()));
        // A terminal tells of its end only once.
        let rest = rest.take(if head.len() as u64 == HEAD_BYTES { u64::MAX } else { 0 });
        self.stream = Box::new(io::Cursor::new(head.clone()).chain(rest));
        self.head = head;
        Ok(())
    }

    /// Fills `block`, unless the stream ends first, and returns the count.
    pub(in crate::input) fn read(&mut self, block: &mut [u8]) -> Result<usize> {
        self.resources.check_cancelled()?;
        let mut filled = 0;
        while filled < block.len() {
            match self.stream.read(&mut block[filled..]).map_err(|error| self.explain(error))? {
                0 => break,
                count => filled += count,
            }
        }
        Ok(filled)
    }

    /// Errors of ours pass through the decoders wrapped; any other is a decoder's own.
    fn explain(&self, error: io::Error) -> Error {
        error.downcast::<Error>().unwrap_or_else(|error| {
            let name = self.compression.map_or("packed", Compression::name);
            let cause = match error.kind() {
                io::ErrorKind::UnexpectedEof => format!("the {name} data is cut off"),
                _ => format!("the {name} data is damaged ({error})"),
            };
            Place::file(&self.path).error(cause, "download or copy the file again")
        })
    }
}

/// A file, or else standard input, whose reads are counted.
struct Raw {
    file: Option<Arc<DiskFile>>,
    path: PathBuf,
    resources: Resources,
    progress: Arc<AtomicU64>,
}

impl Read for Raw {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        let count = loop {
            self.resources.check_cancelled().map_err(io::Error::other)?;
            let outcome = match &self.file {
                Some(file) => file.file().read(block),
                None => io::stdin().read(block),
            };
            match outcome {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => {
                    break outcome.map_err(|error| io::Error::other(Error::io("read", &self.path)(error)))?;
                }
            }
        };
        match &self.file {
            Some(file) => file.count_read(&self.resources, count),
            None => drop(self.resources.counters().bytes_read.fetch_add(count as u64, Relaxed)),
        }
        self.progress.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}
