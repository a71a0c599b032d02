//! Every file of a site that lies in folders or an archive, in any order, and without a list in memory.

use std::fs::{self, FileType};
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::error::Result;
use crate::files::{Bytes, Place, cannot_open};
use crate::resources::Resources;
use crate::site::address::{escape_invalid, is_among};

/// Each level holds a folder open.
const DEEPEST_FOLDER: usize = 64;
/// Folders of templates and tools, and Jekyll's output beside its sources.
const PASSED_OVER: &str = "node_modules __MACOSX _layouts _includes _site";

#[derive(Debug, Clone)]
pub(super) enum Listing {
    /// Folders and files within `root`, all with their symbolic links resolved.
    Disk {
        root: PathBuf,
        paths: Vec<PathBuf>,
    },
    Archive(PathBuf),
}

pub(super) struct File<'a> {
    /// From the root, with a slash before each step.
    pub path: &'a str,
    pub content: Content<'a>,
}

pub(super) enum Content<'a> {
    Bytes {
        size: u64,
        open: &'a dyn Fn() -> Result<Bytes>,
    },
    /// A symbolic link, with the path that it leads to if that is within the site.
    Link(Option<String>),
    /// With the cause.
    Unreadable(String),
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(File<'_>) -> Result<ControlFlow<()>>;

impl Listing {
    /// One file alone is an archive. The root of anything else is the folder that holds it all.
    pub(super) fn new(paths: &[PathBuf]) -> Result<Self> {
        if let [only] = paths
            && !only.is_dir()
        {
            return Ok(Self::Archive(only.clone()));
        }
        let real = |path: &PathBuf| path.canonicalize().map_err(cannot_open(path));
        let paths: Vec<PathBuf> = paths.iter().map(real).collect::<Result<_>>()?;
        let holds_all = |folder: &&Path| folder.is_dir() && paths.iter().all(|path| path.starts_with(folder));
        match paths[0].ancestors().find(holds_all) {
            Some(root) => Ok(Self::Disk { root: root.into(), paths: paths.clone() }),
            None => Err(Place::file(&paths[0]).error("the pages share no folder", "name one folder")),
        }
    }

    /// Shows the files until `visit` breaks off, and adds the bytes that are read to `progress`.
    pub(super) fn each_file(
        &self,
        resources: &Resources,
        progress: &Arc<AtomicU64>,
        visit: Visit<'_>,
    ) -> Result<()> {
        match self {
            Self::Archive(path) => {
                each_in_archive(Bytes::open(path, resources, progress.clone())?, resources, visit)
            }
            Self::Disk { root, paths } => {
                let mut walk = Walk { root, resources, progress, visit };
                for path in paths {
                    let kind = path.metadata().map_err(cannot_open(path))?.file_type();
                    if walk.show(path, kind, 0)?.is_break() {
                        break;
                    }
                }
                Ok(())
            }
        }
    }
}

fn is_passed_over(name: &str) -> bool {
    name.starts_with('.') || is_among(PASSED_OVER, name)
}

struct Walk<'a> {
    root: &'a Path,
    resources: &'a Resources,
    progress: &'a Arc<AtomicU64>,
    visit: Visit<'a>,
}

impl Walk<'_> {
    /// No symbolic link is walked through, so no loop can form and nothing outside is opened.
    fn show(&mut self, file: &Path, kind: FileType, depth: usize) -> Result<ControlFlow<()>> {
        self.resources.check_cancelled()?;
        let open = || Bytes::open(file, self.resources, self.progress.clone());
        let content = if kind.is_symlink() {
            Content::Link(file.canonicalize().ok().and_then(|target| self.path_of(&target)))
        } else if kind.is_file() {
            Content::Bytes { size: file.metadata().map_or(0, |about| about.len()), open: &open }
        } else if !kind.is_dir() {
            Content::Unreadable("it is a pipe or a device".into())
        } else if depth > DEEPEST_FOLDER {
            Content::Unreadable(format!("folders nest deeper than the limit of {DEEPEST_FOLDER}"))
        } else {
            match self.enter(file, depth)? {
                Ok(flow) => return Ok(flow),
                Err(error) if depth == 0 => return Err(cannot_open(file)(error)),
                Err(error) => Content::Unreadable(error.to_string()),
            }
        };
        let path = self.path_of(file).unwrap_or_default();
        (self.visit)(File { path: &path, content })
    }

    /// The inner error is that of listing this folder.
    fn enter(&mut self, folder: &Path, depth: usize) -> Result<io::Result<ControlFlow<()>>> {
        let entries = match fs::read_dir(folder) {
            Ok(entries) => entries,
            Err(error) => return Ok(Err(error)),
        };
        for entry in entries {
            let (kind, entry) = match entry.and_then(|entry| Ok((entry.file_type()?, entry))) {
                Ok(typed) => typed,
                Err(error) => return Ok(Err(error)),
            };
            if !is_passed_over(&entry.file_name().to_string_lossy())
                && self.show(&entry.path(), kind, depth + 1)?.is_break()
            {
                return Ok(Ok(ControlFlow::Break(())));
            }
        }
        Ok(Ok(ControlFlow::Continue(())))
    }

    fn path_of(&self, file: &Path) -> Option<String> {
        let steps = file.strip_prefix(self.root).ok()?.iter();
        Some(steps.map(|step| format!("/{}", escape_invalid(step.as_encoded_bytes()))).collect())
    }
}

#[cfg(feature = "archives")]
fn each_in_archive(bytes: Bytes, resources: &Resources, visit: Visit<'_>) -> Result<()> {
    use crate::files::{Stored, each_stored};
    use crate::site::address::folder_of;

    /// A member's name as a path, unless it climbs out of the archive.
    fn path_of(name: &str) -> Option<String> {
        let mut steps = Vec::new();
        for step in name.split('/').filter(|step| !matches!(*step, "" | ".")) {
            if step == ".." { steps.pop().map(drop)? } else { steps.push(step) }
        }
        Some(steps.iter().map(|step| format!("/{step}")).collect())
    }

    each_stored(bytes, resources, &mut |name, stored| {
        let path = path_of(name).unwrap_or_default();
        // The top folder may be what the user would have named, such as `_site`.
        let is_hidden = |(depth, step): (usize, &str)| is_passed_over(step) && (depth, step) != (1, "_site");
        if path.is_empty() || path.split('/').enumerate().any(is_hidden) {
            return Ok(ControlFlow::Continue(()));
        }
        let content = match stored {
            _ if path.matches('/').count() > DEEPEST_FOLDER + 1 => {
                Content::Unreadable(format!("folders nest deeper than the limit of {DEEPEST_FOLDER}"))
            }
            Stored::File { size, open } => Content::Bytes { size, open },
            Stored::SymbolicLink(target) if target.starts_with('/') => Content::Link(None),
            Stored::SymbolicLink(target) => Content::Link(path_of(&format!("{}/{target}", folder_of(&path)))),
            Stored::HardLink(target) => Content::Link(path_of(target)),
            Stored::Sparse => Content::Unreadable("it is stored as a sparse file".into()),
        };
        visit(File { path: &path, content })
    })
}

#[cfg(not(feature = "archives"))]
fn each_in_archive(bytes: Bytes, _: &Resources, _: Visit<'_>) -> Result<()> {
    Err(crate::files::needs_feature(&bytes.path, "no folder, so perhaps an archive", "archives"))
}
