//! Files read and written by position, with their bytes counted and their cache released.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{MIB, Resources};
use crate::error::{Error, Result};

/// How much of one file may gather in the page cache under `--drop-cache`.
const CACHE_ALLOWANCE: u64 = 32 * MIB as u64;
/// Transfers are cut to this size so that a slow disk does not delay cancellation.
const LONGEST_TRANSFER: usize = 8 * MIB;

/// An open file that many threads may use at once.
#[derive(Debug)]
pub(crate) struct DiskFile {
    file: File,
    path: PathBuf,
    cached: AtomicU64,
}

impl DiskFile {
    pub(crate) fn new(file: File, path: impl Into<PathBuf>) -> Self {
        Self { file, path: path.into(), cached: AtomicU64::new(0) }
    }

    /// A scratch file. It has no name, so the system reclaims it however the process ends.
    pub(crate) fn scratch(resources: &Resources) -> Result<Self> {
        let folder = resources.temp_dir();
        let file =
            resources.change_disk("create a scratch file in", folder, || tempfile::tempfile_in(folder))?;
        Ok(Self::new(file, folder.join("(scratch file)")))
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn read_at(&self, resources: &Resources, mut offset: u64, bytes: &mut [u8]) -> Result<()> {
        for piece in bytes.chunks_mut(LONGEST_TRANSFER) {
            resources.check_cancelled()?;
            read_exact_at(&self.file, piece, offset).map_err(Error::io("read", &self.path))?;
            offset += piece.len() as u64;
            self.count_read(resources, piece.len());
        }
        Ok(())
    }

    pub(crate) fn write_at(&self, resources: &Resources, mut offset: u64, bytes: &[u8]) -> Result<()> {
        for piece in bytes.chunks(LONGEST_TRANSFER) {
            resources.check_cancelled()?;
            resources.change_disk("write", &self.path, || write_all_at(&self.file, piece, offset))?;
            offset += piece.len() as u64;
            resources.counters().bytes_written.fetch_add(piece.len() as u64, Relaxed);
            if self.is_over_allowance(resources, piece.len()) {
                // The system releases only clean pages.
                self.sync(resources)?;
                self.release_cache();
            }
        }
        Ok(())
    }

    pub(crate) fn set_len(&self, resources: &Resources, len: u64) -> Result<()> {
        resources.change_disk("resize", &self.path, || self.file.set_len(len))
    }

    pub(crate) fn sync(&self, resources: &Resources) -> Result<()> {
        sync_file(resources, &self.file, &self.path, File::sync_data)
    }

    /// Accounts for bytes read by other means, such as a mapping.
    pub(crate) fn count_read(&self, resources: &Resources, bytes: usize) {
        resources.counters().bytes_read.fetch_add(bytes as u64, Relaxed);
        if self.is_over_allowance(resources, bytes) {
            self.release_cache();
        }
    }

    /// Asks the system to forget the file's clean, unmapped pages.
    fn release_cache(&self) {
        self.cached.store(0, Relaxed);
        #[cfg(target_os = "linux")]
        let _ = rustix::fs::fadvise(&self.file, 0, None, rustix::fs::Advice::DontNeed);
    }

    fn is_over_allowance(&self, resources: &Resources, bytes: usize) -> bool {
        resources.drops_cache()
            && self.cached.fetch_add(bytes as u64, Relaxed) + bytes as u64 >= CACHE_ALLOWANCE
    }
}

impl Drop for DiskFile {
    fn drop(&mut self) {
        if *self.cached.get_mut() > 0 {
            self.release_cache();
        }
    }
}

/// Syncs a file by `sync`, or else as far as its file system can.
pub(super) fn sync_file(
    resources: &Resources,
    file: &File,
    path: &Path,
    sync: fn(&File) -> io::Result<()>,
) -> Result<()> {
    resources.change_disk("sync", path, || match sync(file) {
        Err(error) if is_unsupported(&error) => {
            resources.note_once("syncs", || {
                format!(
                    "cannot fully sync {}: {error}; a power cut may lose what was last written",
                    path.display()
                )
            });
            plain_sync(file).or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
        }
        outcome => outcome,
    })
}

/// Whether the call itself was refused. Any other error of a sync means that data was lost.
fn is_unsupported(error: &io::Error) -> bool {
    #[cfg(unix)]
    if matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY)) {
        return true;
    }
    matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
}

/// On macOS, the standard library's syncs also flush the drive, which network shares cannot do.
#[cfg(unix)]
fn plain_sync(file: &File) -> io::Result<()> {
    Ok(rustix::fs::fsync(file)?)
}

#[cfg(not(unix))]
fn plain_sync(_: &File) -> io::Result<()> {
    Ok(())
}

#[cfg(unix)]
fn read_exact_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

#[cfg(unix)]
fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(not(unix))]
fn read_exact_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    at_offset(file, offset, |mut file| io::Read::read_exact(&mut file, bytes))
}

#[cfg(not(unix))]
fn write_all_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    at_offset(file, offset, |mut file| io::Write::write_all(&mut file, bytes))
}

/// Without positional calls, a lock keeps each seek together with its transfer.
#[cfg(not(unix))]
fn at_offset(mut file: &File, offset: u64, transfer: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _held = CURSOR.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    transfer(file)
}
