//! The one error type of the library.

use std::io;
use std::path::{Path, PathBuf};

use bytesize::ByteSize;

/// The result of every fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job stopped. Each message gives the cause and, where there is one, the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)] // The fields are named after the words of their messages.
pub enum Error {
    /// A file that the user gave cannot be read as it is.
    #[error("{}{}: {cause}; {remedy}", path.display(), at_line(*line))]
    #[non_exhaustive]
    BadInput { path: PathBuf, line: Option<u64>, cause: String, remedy: String },

    /// The options describe a job that makes no sense.
    #[error("{cause}; {remedy}")]
    #[non_exhaustive]
    Invalid { cause: String, remedy: String },

    /// A label names no node of the graph.
    #[error("{role} {label:?} is not in the graph{}; {remedy}", did_you_mean(nearest))]
    #[non_exhaustive]
    UnknownNode { role: String, label: String, nearest: Vec<String>, remedy: String },

    /// A file of a store or checkpoint is missing, cut short or altered.
    #[error("{} is damaged: {detail}; restore it from a copy, or make it again", path.display())]
    #[non_exhaustive]
    Damaged { path: PathBuf, detail: String },

    /// A store or checkpoint comes from a later release.
    #[error(
        "{} has format version {found}, and this release reads up to version {supported}; upgrade findable",
        path.display()
    )]
    #[non_exhaustive]
    NewerFormat { path: PathBuf, found: u32, supported: u32 },

    /// A checkpoint belongs to another store or to other options.
    #[error(
        "the checkpoint in {} belongs to another job: {difference}; repeat the first command, or use an empty folder",
        path.display()
    )]
    #[non_exhaustive]
    CheckpointMismatch { path: PathBuf, difference: String },

    /// Another process is writing to the same place.
    #[error("another process is writing to {}; wait for it, or choose another place", path.display())]
    #[non_exhaustive]
    Locked { path: PathBuf },

    /// Something that cannot spill to disk does not fit the memory limit.
    #[error("{purpose} does not fit in --memory {}; raise it to {} or more", ByteSize(*limit), ByteSize(*needed))]
    #[non_exhaustive]
    OutOfMemory { purpose: &'static str, limit: u64, needed: u64 },

    /// The job would fill the disk.
    #[error(
        "the job needs about {} in {}, where {} is free; free some space, or use another disk (--temp-dir moves scratch files)",
        ByteSize(*needed), path.display(), ByteSize(*free)
    )]
    #[non_exhaustive]
    NotEnoughDisk { path: PathBuf, needed: u64, free: u64 },

    /// The operating system refused a read or a write.
    #[error("cannot {action} {}: {source}{}", path.display(), io_remedy(source))]
    #[non_exhaustive]
    Io { action: &'static str, path: PathBuf, source: io::Error },

    /// The job was stopped through its [`Cancel`](crate::Cancel) handle.
    #[error("interrupted")]
    Cancelled,
}

impl Error {
    /// Whether the cause lies in the files or options given, so that a retry cannot help.
    pub fn is_bad_input(&self) -> bool {
        matches!(
            self,
            Self::BadInput { .. }
                | Self::Invalid { .. }
                | Self::UnknownNode { .. }
                | Self::NewerFormat { .. }
                | Self::CheckpointMismatch { .. }
                | Self::OutOfMemory { .. }
        )
    }

    pub(crate) fn invalid(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::Invalid { cause: cause.into(), remedy: remedy.into() }
    }

    pub(crate) fn bad_input(
        path: &Path,
        line: Option<u64>,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self::BadInput { path: path.into(), line, cause: cause.into(), remedy: remedy.into() }
    }

    pub(crate) fn damaged(path: &Path, detail: impl Into<String>) -> Self {
        Self::Damaged { path: path.into(), detail: detail.into() }
    }

    /// An adapter for `map_err`.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { action, path: path.into(), source }
    }
}

fn at_line(line: Option<u64>) -> String {
    line.map(|line| format!(", line {line}")).unwrap_or_default()
}

fn did_you_mean(nearest: &[String]) -> String {
    if nearest.is_empty() {
        return String::new();
    }
    let quoted: Vec<String> = nearest.iter().map(|label| format!("{label:?}")).collect();
    format!(" (nearest: {})", quoted.join(", "))
}

fn io_remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded | io::ErrorKind::FileTooLarge => {
            "; the disk is full: free some space, then repeat the command"
        }
        _ => "",
    }
}
