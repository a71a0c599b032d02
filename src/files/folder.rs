//! Lists the files in folders, and tells each one's role from its name.

use std::path::{Path, PathBuf};

use super::bytes::{cannot_open, is_standard_input};
use super::partition::Partition;
use super::place::Place;
use super::roles::Role;
use crate::error::Result;

/// Deeper than any partitioned table, and soon reached by a loop of symbolic links.
const DEEPEST_FOLDER: usize = 16;

pub(crate) struct Listed {
    pub path: PathBuf,
    pub role: Role,
}

/// Replaces each folder by the parts in it, in order of name.
pub(crate) fn list_files(paths: &[PathBuf]) -> Result<Vec<Listed>> {
    let mut files = Vec::new();
    for path in paths {
        let before = files.len();
        if is_folder(path)? {
            collect(path, 1, &mut files)?;
        } else {
            // Several paths may come from a shell's wildcard, so their names count as they would in a folder.
            let role = Role::of(&name_of(path));
            let is_meant = paths.len() == 1 || matches!(role, Role::Hidden | Role::TableLog);
            files.push(Listed { path: path.clone(), role: if is_meant { Role::Edges } else { role } });
        }
        if files.len() == before {
            return Err(
                Place::file(path).error("the folder has no edge files, so no edges", "name the files")
            );
        }
    }
    Ok(files)
}

fn collect(folder: &Path, depth: usize, files: &mut Vec<Listed>) -> Result<()> {
    if depth > DEEPEST_FOLDER {
        return Err(Place::file(folder).error("the folders nest too deeply", "name the files"));
    }
    let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut entries: Vec<PathBuf> = entries.map_err(cannot_open(folder))?;
    entries.sort();
    for path in entries {
        let name = name_of(&path);
        match (path.is_dir(), Role::of(&name)) {
            (true, _) if is_entered(&name) => collect(&path, depth + 1, files)?,
            (true, role @ Role::TableLog) => files.push(Listed { path, role }),
            (true, _) | (_, Role::Hidden | Role::TableLog) => {}
            (false, role) => files.push(Listed { path, role }),
        }
    }
    Ok(())
}

/// Whether a folder of this name may hold data. A partition does, whatever its value looks like.
fn is_entered(name: &str) -> bool {
    match Role::of(name) {
        _ if Partition::named(name).is_some() => true,
        Role::Hidden | Role::TableLog => false,
        // The endings of files say nothing of a folder such as `example-pr` or `shop.md`.
        _ => !["readme", "license", "licence", "manifest"]
            .iter()
            .any(|start| name.to_lowercase().starts_with(start)),
    }
}

/// The role of an archive's member, by the rules for folders.
#[cfg(feature = "archives")]
pub(super) fn role_in_archive(name: &str) -> Role {
    let mut steps = name.rsplit('/').filter(|step| !matches!(*step, "" | "." | ".."));
    let own = steps.next().map_or(Role::Hidden, Role::of);
    match steps.rfind(|folder| !is_entered(folder)) {
        Some(folder) if Role::of(folder) == Role::TableLog => Role::TableLog,
        Some(_) => Role::Hidden,
        None => own,
    }
}

fn is_folder(path: &Path) -> Result<bool> {
    Ok(!is_standard_input(path) && path.metadata().map_err(cannot_open(path))?.is_dir())
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
