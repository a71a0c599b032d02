//! Opens a file, a pipe or a member of an archive as a stream of unpacked bytes.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::compression::{Compression, Stream};
use super::place::Place;
use crate::error::{Error, Result};
use crate::resources::{DiskFile, Resources};

/// Enough to hold every signature, of which tar's is the farthest in.
const HEAD_BYTES: u64 = 512;

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn cannot_open(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |error| match error.kind() {
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => {
            Place::file(path).error("there is no such file", "check the path")
        }
        io::ErrorKind::PermissionDenied => Place::file(path).error("permission denied", "make it readable"),
        _ => Error::io("open", path)(error),
    }
}

/// The bytes of a file or pipe, unpacked.
pub(crate) struct Bytes {
    /// The name for messages.
    pub path: PathBuf,
    /// The first bytes, which [`read`](Self::read) also returns.
    pub head: Vec<u8>,
    compression: Option<Compression>,
    /// The file, if it can be read by position as it is.
    pub plain_file: Option<Arc<DiskFile>>,
    /// Counts the packed bytes read.
    pub progress: Arc<AtomicU64>,
    /// Set at the end of BGZF data that has no end block.
    lacks_end: Rc<Cell<bool>>,
    stream: Stream,
    pub(super) resources: Resources,
}

impl Bytes {
    /// Adds the packed bytes read to `progress`.
    pub(crate) fn open(path: &Path, resources: &Resources, progress: Arc<AtomicU64>) -> Result<Self> {
        let (path, file) = if is_standard_input(path) {
            (Path::new("standard input"), None)
        } else if path.is_dir() {
            return Err(Place::file(path).error("this is a folder", "name a file"));
        } else {
            (path, Some(Arc::new(DiskFile::new(File::open(path).map_err(cannot_open(path))?, path))))
        };
        let raw = Raw {
            file: file.clone(),
            path: path.into(),
            resources: resources.clone(),
            progress: progress.clone(),
        };
        let mut bytes = Self::from_stream(path, Box::new(raw), resources)?;
        bytes.plain_file = file.filter(|file| file.file().metadata().is_ok_and(|about| about.is_file()));
        bytes.progress = progress;
        bytes.unpacked()
    }

    /// The bytes of `stream` as they are. Its errors must be ours, wrapped.
    pub(super) fn from_stream(path: &Path, stream: Stream, resources: &Resources) -> Result<Self> {
        let mut bytes = Self {
            path: path.into(),
            head: Vec::new(),
            compression: None,
            plain_file: None,
            progress: Arc::default(),
            lacks_end: Rc::default(),
            stream,
            resources: resources.clone(),
        };
        bytes.peek()?;
        Ok(bytes)
    }

    /// Takes off the compression, if there is any.
    pub(crate) fn unpacked(mut self) -> Result<Self> {
        if let Some(compression) = Compression::of(&self.head) {
            self.compression = Some(compression);
            self.plain_file = None;
            self.stream = compression.unpack(self.stream, self.lacks_end.clone(), &self.resources)?;
            self.peek()?;
        }
        if Compression::of(&self.head).is_some() {
            return Err(Place::file(&self.path).error("the file is compressed twice", "unpack it once"));
        }
        Ok(self)
    }

    /// What the bytes were taken out of, in words. It is complete once they have all been read.
    pub(crate) fn describe(&self) -> Option<String> {
        if self.lacks_end.get() {
            return Some("BGZF without its end block, so the file may be cut off".into());
        }
        self.compression.map(|compression| compression.name().into())
    }

    fn peek(&mut self) -> Result<()> {
        let mut head = Vec::new();
        self.stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(|error| self.explain(error))?;
        let rest = std::mem::replace(&mut self.stream, Box::new(io::empty()));
        // A terminal reports the end of input only once, so it must not be read again after that.
        let rest = rest.take(if head.len() as u64 == HEAD_BYTES { u64::MAX } else { 0 });
        self.stream = Box::new(io::Cursor::new(head.clone()).chain(rest));
        self.head = head;
        Ok(())
    }

    /// Fills `block`, unless the stream ends first, and returns the count.
    pub(crate) fn read(&mut self, block: &mut [u8]) -> Result<usize> {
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

    /// Reads what is at hand, so that all bytes before any damage are seen. Returns 0 at the end.
    #[cfg(feature = "pages")]
    pub(crate) fn read_some(&mut self, block: &mut [u8]) -> Result<usize> {
        self.resources.check_cancelled()?;
        self.stream.read(block).map_err(|error| self.explain(error))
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
