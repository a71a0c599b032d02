//! A store's folder: telling it from other folders, and changing it in one atomic step.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::kind::{Kind, is_section_name};
use super::manifest::{self, MANIFEST, Manifest};
use crate::error::{Error, Result};
use crate::resources::atomic::{is_draft, write_whole};
use crate::resources::folder::{FolderLock, LOCK_FILE, create_folder, sync_folder};
use crate::resources::{DiskFile, Resources};

/// Whether the folder is a store, or what is left of one.
pub(super) fn is_store(folder: &Path) -> bool {
    names_in(folder).is_ok_and(|mut names| names.any(|name| is_section_name(&name)))
        || manifest::read_text(folder).is_ok_and(|text| text.is_some_and(|text| manifest::is_ours(&text)))
}

fn names_in(folder: &Path) -> io::Result<impl Iterator<Item = String>> {
    Ok(fs::read_dir(folder)?.flatten().map(|entry| entry.file_name().to_string_lossy().into_owned()))
}

/// A folder in which this process alone builds. Dropping it removes whatever was not committed.
pub(super) struct Claim {
    folder: PathBuf,
    is_new: bool,
    /// The files of the store that is being replaced, which stay until the new one is safe.
    old_files: Vec<String>,
    _lock: FolderLock,
}

impl Claim {
    pub(super) fn new(resources: &Resources, folder: &Path, force: bool) -> Result<Self> {
        let refuse = |cause, remedy| Err(Error::bad_input(folder, None, cause, remedy));
        let is_new = !folder.exists();
        if is_new {
            create_folder(resources, folder)?;
        } else if !folder.is_dir() {
            return refuse("it is a file, and a store is a folder", "choose another name for the store");
        }
        let lock = FolderLock::acquire(resources, folder)?;
        let mut names = names_in(folder).map_err(Error::io("list", folder))?;
        if !is_store(folder) && names.any(|name| name != LOCK_FILE) {
            return refuse(
                "it holds files and is not a store, so it is never replaced",
                "name a new or empty folder",
            );
        }
        if !force && folder.join(MANIFEST).exists() {
            return refuse("it already holds a store", "add --force to replace it, or name another folder");
        }
        let old_files = files_in_use(folder).unwrap_or_default();
        let claim = Self { folder: folder.into(), is_new, old_files, _lock: lock };
        claim.remove_leftovers();
        Ok(claim)
    }

    pub(super) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(super) fn create(&self, resources: &Resources, kind: Kind) -> Result<DiskFile> {
        let path = self.folder.join(kind.draft_name());
        Ok(DiskFile::new(resources.change_disk("create", &path, || File::create_new(&path))?, path))
    }

    /// Makes the synced drafts the store. It takes effect when the manifest is renamed.
    pub(super) fn commit(&mut self, resources: &Resources, manifest: &Manifest) -> Result<()> {
        resources.check_cancelled()?;
        for (kind, record) in &manifest.sections {
            let [draft, path] =
                [kind.draft_name(), kind.file_name(&record.digest)].map(|name| self.folder.join(name));
            resources.change_disk("rename", &draft, || fs::rename(&draft, path))?;
        }
        sync_folder(resources, &self.folder)?;
        let path = self.folder.join(MANIFEST);
        write_whole(resources, &path, |out| {
            manifest
                .encode()
                .and_then(|text| out.write_all(text.as_bytes()))
                .map_err(Error::io("write", &path))
        })?;
        self.old_files.clear();
        Ok(())
    }

    /// Touches only names that a build makes. What cannot be removed now, the next build removes.
    fn remove_leftovers(&self) {
        let in_use = files_in_use(&self.folder);
        let is_unused = |name: &String| {
            in_use.as_ref().is_some_and(|in_use| !in_use.contains(name)) && !self.old_files.contains(name)
        };
        for name in names_in(&self.folder).into_iter().flatten() {
            if is_draft(&name) || is_section_name(&name) && is_unused(&name) {
                let _ = fs::remove_file(self.folder.join(name));
            }
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.remove_leftovers();
        if self.is_new {
            // This fails, as it should, unless the folder is empty.
            let _ = fs::remove_dir(&self.folder);
        }
    }
}

/// The files that the folder's manifest names, or `None` if it has one that cannot be read.
fn files_in_use(folder: &Path) -> Option<Vec<String>> {
    match manifest::read_text(folder).ok()? {
        Some(text) => Some(Manifest::decode(&text, folder).ok()?.file_names().collect()),
        None => Some(Vec::new()),
    }
}
