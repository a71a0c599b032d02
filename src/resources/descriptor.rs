//! Paths such as `/dev/stderr` and `/dev/fd/3`, which stand for a file that is already open.
//!
//! The shell has chosen where in that file output goes, so it must not be replaced or opened anew.

use std::fs::File;
use std::io;
use std::path::Path;

/// A second handle on the open file that `path` stands for, if it stands for one.
#[cfg(unix)]
pub(crate) fn already_open(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::FromRawFd;
    // SAFETY: the call takes plain numbers, and fails on one that is not open.
    let copy = unsafe { libc::fcntl(descriptor_of(path)?, libc::F_DUPFD_CLOEXEC, 0) };
    if copy < 0 {
        return Some(Err(io::Error::last_os_error()));
    }
    // SAFETY: the descriptor is new, so nothing else owns it.
    Some(Ok(unsafe { File::from_raw_fd(copy) }))
}

#[cfg(not(unix))]
pub(crate) fn already_open(_: &Path) -> Option<io::Result<File>> {
    None
}

/// Follows symbolic links one at a time, since the last leads from the descriptor to its file.
#[cfg(unix)]
fn descriptor_of(path: &Path) -> Option<std::os::fd::RawFd> {
    use std::fs::{canonicalize, read_link};
    const MOST_LINKS: usize = 40;
    let listings = ["/dev/fd", "/proc/self/fd"].map(|listing| canonicalize(listing).ok());
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MOST_LINKS {
        let folder = canonicalize(path.parent()?).ok()?;
        if listings.iter().flatten().any(|listing| *listing == folder) {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = folder.join(read_link(&path).ok()?);
    }
    None
}
