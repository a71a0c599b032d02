//! A journal in a file, from which a killed job resumes. `docs/checkpoint-format.md` has the bytes.
//!
//! The file opens with the identity of its job, and finished steps are appended to it. A step's
//! head is written last and checksums guard it all, so whatever a crash leaves is either a whole
//! step or is dropped and computed again.

mod format;
mod identity;
mod log;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::path::Path;

use self::format::{Existing, Header};
use self::log::StepLog;
use crate::error::{Error, Result};
use crate::resources::atomic::write_whole;
use crate::resources::folder::{FolderLock, create_folder};
use crate::resources::{DiskFile, Journal, Resources};

const FILE_NAME: &str = "findable.checkpoint";

/// The checkpoint in one folder, locked against other processes.
pub(super) struct Checkpoint {
    log: StepLog,
    _lock: FolderLock,
}

impl Checkpoint {
    /// Opens or starts the checkpoint of the job that `identity` describes.
    pub(super) fn open(folder: &Path, identity: &[(&str, String)], resources: &Resources) -> Result<Self> {
        create_folder(resources, folder)?;
        let lock = FolderLock::acquire(resources, folder)?;
        let path = folder.join(FILE_NAME);
        let header = Header::new(identity);
        let write_header = || {
            write_whole(resources, &path, |out| {
                out.write_all(&header.bytes).map_err(Error::io("write", &path))
            })
        };
        let header = match Header::read(&path)? {
            Existing::Intact(found) => {
                if let Some(difference) = identity::difference(&found.identity, &header.identity) {
                    return Err(Error::CheckpointMismatch { path: folder.into(), difference });
                }
                found
            }
            Existing::Damaged => {
                resources.note(&format!("{} is damaged, so the job starts afresh", path.display()));
                write_header()?;
                header
            }
            Existing::Nothing => {
                write_header()?;
                header
            }
        };
        let file = File::options().read(true).write(true).open(&path).map_err(Error::io("open", &path))?;
        let log = StepLog::open(DiskFile::new(file, &path), &header, resources)?;
        if !log.is_empty() {
            resources.note(&format!("resuming from the checkpoint in {}", folder.display()));
        }
        Ok(Self { log, _lock: lock })
    }

    /// Runs `job` on the journal, and makes its steps durable however it ends.
    pub(super) fn record<T>(mut self, job: impl FnOnce(&mut dyn Journal) -> Result<T>) -> Result<T> {
        let outcome = job(&mut self.log);
        // A failed sync must not discard a finished answer, or hide the job's own error.
        let _ = self.log.sync();
        outcome
    }
}
