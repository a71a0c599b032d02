//! Folders that survive a power cut and have one writer at a time, where the file system allows.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use super::Resources;
use super::disk::sync_file;
use crate::error::{Error, Result};

/// The file that stands in for a folder on systems that cannot lock one.
pub(crate) const LOCK_FILE: &str = ".findable-lock";

/// The folder that holds `path`.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Creates a folder and those above it, and syncs each new one into its parent.
pub(crate) fn create_folder(resources: &Resources, folder: &Path) -> Result<()> {
    let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
    let missing: Vec<&Path> = folder.ancestors().take_while(is_missing).collect();
    resources.change_disk("create the folder", folder, || fs::create_dir_all(folder))?;
    let synced = missing.iter().try_for_each(|new| sync_folder(resources, folder_of(new)));
    if synced.is_err() {
        for new in missing {
            let _ = fs::remove_dir(new);
        }
    }
    synced
}

/// Makes the folder's new and changed names survive a power cut.
pub(crate) fn sync_folder(resources: &Resources, folder: &Path) -> Result<()> {
    let opened = File::open(folder).map_err(Error::io("sync", folder));
    match opened.and_then(|opened| sync_file(resources, &opened, folder, File::sync_all)) {
        // Windows cannot open a folder at all, and Unix cannot open one without read permission.
        Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::PermissionDenied => Ok(()),
        outcome => outcome,
    }
}

/// The sole right to write in a folder. It ends when dropped, or however the process ends.
#[derive(Debug)]
pub(crate) struct FolderLock(File);

impl FolderLock {
    /// Locks a folder that exists, or fails at once with [`Error::Locked`].
    pub(crate) fn acquire(resources: &Resources, folder: &Path) -> Result<Self> {
        Self::on(resources, lockable(folder).map_err(Error::io("lock", folder))?, folder)
    }

    fn on(resources: &Resources, file: File, folder: &Path) -> Result<Self> {
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(Error::Locked { path: folder.into() }),
            // NFS, Lustre and FUSE each have their own way to say that they have no locks.
            Err(TryLockError::Error(error)) => resources.note_once("locks", || {
                let folder = folder.display();
                format!("cannot lock {folder}: {error}; see that no other process writes there")
            }),
        }
        Ok(Self(file))
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // Closing is not enough while a child process that is being started shares the descriptor.
        let _ = self.0.unlock();
    }
}

fn lockable(folder: &Path) -> io::Result<File> {
    if cfg!(unix) {
        File::open(folder)
    } else {
        File::options().write(true).create(true).truncate(false).open(folder.join(LOCK_FILE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_writer_is_refused_until_the_first_is_done() {
        let folder = tempfile::tempdir().unwrap();
        let resources = Resources::builder().build().unwrap();
        let first = FolderLock::acquire(&resources, folder.path()).unwrap();
        assert!(matches!(FolderLock::acquire(&resources, folder.path()), Err(Error::Locked { .. })));
        drop(first);
        FolderLock::acquire(&resources, folder.path()).unwrap();
    }

    #[test]
    fn each_new_folder_is_synced_or_else_none_stays() {
        let parent = tempfile::tempdir().unwrap();
        let create = |changes| {
            let resources = Resources::builder().fail_disk_from(changes).build().unwrap();
            create_folder(&resources, &parent.path().join("a/b/c"))
        };
        for changes in 0..4 {
            assert!(create(changes).is_err() && !parent.path().join("a").exists());
        }
        create(4).unwrap();
        assert!(parent.path().join("a/b/c").is_dir());
    }

    /// Linux's `/proc` reports no sizes and cannot be synced. A file opened with `O_PATH` cannot be locked.
    #[cfg(target_os = "linux")]
    #[test]
    fn what_a_file_system_lacks_brings_one_note_and_no_error() {
        use std::os::unix::fs::OpenOptionsExt;
        let (builder, notes) = Resources::builder().keeping_notes();
        let resources = builder.build().unwrap();
        let folder = Path::new("/proc");
        for _ in 0..2 {
            let unlockable = File::options().read(true).custom_flags(libc::O_PATH).open(folder).unwrap();
            FolderLock::on(&resources, unlockable, folder).unwrap();
            sync_folder(&resources, folder).unwrap();
            resources.require_disk(folder, 1 << 20).unwrap();
        }
        for lack in ["cannot lock /proc", "cannot fully sync /proc", "/proc reports no sizes"] {
            assert_eq!(notes().matches(lack).count(), 1, "{}", notes());
        }
    }
}
