//! The folder that a patch is for: what is refused, and the diff of all its pages.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::wanted::Wanted;
use super::{EachLink, Patched, diff};
use crate::error::{Error, Result};
use crate::files::{ReadOptions, release_freed_memory};
use crate::resources::Resources;
use crate::resources::atomic::write_whole;
use crate::resources::folder::folder_of;
use crate::site::{Editor, Folder};
use crate::store::Store;

#[derive(Debug, Clone)]
pub(super) struct SiteFolder {
    pages: Folder,
    /// Where the diff's paths start, with its symbolic links resolved.
    root: PathBuf,
    reading: ReadOptions,
}

impl SiteFolder {
    pub(super) fn find(paths: Vec<PathBuf>, reading: &ReadOptions, resources: &Resources) -> Result<Self> {
        let refusal = |what: &str| {
            let cause = format!("--patch needs the site's own folder of HTML or Markdown, and {what}");
            Error::invalid(cause, "name that folder as the graph, or leave out --patch")
        };
        if reading.reverse {
            return Err(Error::invalid(
                "--patch cannot make links that --reverse has turned",
                "leave one out",
            ));
        }
        if let Some(store) = paths.iter().find(|path| Store::is_store(path)) {
            return Err(refusal(&format!("{} is a store", store.display())));
        }
        let Some(first) = paths.first() else { return Err(refusal("the graph is none")) };
        if paths.len() == 1 && !first.is_dir() {
            return Err(refusal(&format!("{} is no folder", first.display())));
        }
        let pages = Folder::find(&paths, reading, resources)?;
        let root = pages.as_ref().and_then(Folder::root).map(PathBuf::from);
        match pages.zip(root) {
            Some((pages, root)) => Ok(Self { pages, root, reading: reading.clone() }),
            None => Err(refusal(&format!("{} is not read as one", first.display()))),
        }
    }

    pub(super) fn root(&self) -> &Path {
        &self.root
    }

    /// Refuses a file that cannot be written, or that is or would be one of the site's.
    pub(super) fn check_output(&self, file: &Path) -> Result<()> {
        let refusal =
            |cause: &str| Error::invalid(format!("--patch {}: {cause}", file.display()), "name another file");
        if file.as_os_str() == "-" || file.is_dir() {
            return Err(refusal("a patch needs a file of its own"));
        }
        let folder = fs::canonicalize(folder_of(file)).map_err(|_| refusal("its folder does not exist"))?;
        let real =
            fs::canonicalize(file).unwrap_or_else(|_| folder.join(file.file_name().unwrap_or_default()));
        if real.starts_with(&self.root)
            && (Folder::is_page_name(&real) || (real.is_file() && !is_patch(&real)))
        {
            return Err(refusal("this would overwrite or add a page or file of the site"));
        }
        Ok(())
    }

    pub(super) fn write_diff(
        &self,
        file: &Path,
        each_link: EachLink<'_>,
        resources: &Resources,
    ) -> Result<Patched> {
        let mut wanted = Wanted::gather(each_link, resources)?;
        let mut patched = Patched { without_anchor: wanted.without_anchor, ..Patched::default() };
        if wanted.anchored == 0 {
            return write_whole(resources, file, |_| Ok(patched));
        }
        let stage = resources.stage("patching", Some(wanted.anchored));
        release_freed_memory();
        let editor = Editor::open(&self.pages, &self.root, &self.reading, resources)?;
        write_whole(resources, file, |out| {
            while let Some((source, links)) = wanted.next_page()? {
                let count = links.len() as u64;
                if let Some(page) = editor.edit(&source, links)?.filter(|page| !page.insertions.is_empty()) {
                    let _lease = resources.lease(page.content().len(), "a page and its patched copy")?;
                    diff::write(out, &page.path, page.content(), &page.insertions)
                        .map_err(Error::io("write", file))?;
                    patched.links += page.insertions.len() as u64 / 2;
                    patched.pages += 1;
                }
                stage.advance(count);
            }
            Ok(Patched { unwritable: wanted.anchored - patched.links, ..patched })
        })
    }
}

/// Whether a file is what an earlier run would have written.
fn is_patch(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(6).read_to_end(&mut head));
    read.is_ok() && matches!(&head[..], b"" | b"--- a/" | b"--- \"a")
}
