//! Works out what to insert in a folder's pages to make new links. It writes nothing.
//!
//! The folder is read again, so that a link can be tried as a visitor would follow it. Its [`spelling`]
//! is the first by the site's [`habits`] that ends at the target, and a [`revision`] of the page counts
//! only if it reads as before and has the link.

mod habits;
mod revision;
mod spelling;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};

use self::habits::Habits;
use self::revision::Revision;
pub(crate) use self::revision::{Insertion, with_insertions};
use self::spelling::{Ends, Form, Spelling, Syntax};
use super::Folder;
use super::census::markup_of;
use super::listing::Listing;
use super::locator::ByPath;
use super::names::key_of;
use crate::error::{Error, Result};
use crate::files::{Bytes, Place, ReadOptions, encoding_by_name};
use crate::resources::Resources;
use crate::site::account::{Destination, Entry, Link, Namespace, Survey};
use crate::site::address::with_stray_bytes;
use crate::site::pages::markup::Markup;
use crate::site::pages::single::PageFile;
use crate::site::text::Spot;

/// A link that a page is to get.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct WantedLink {
    /// A label.
    pub target: String,
    pub anchor: String,
    pub spot: Spot,
}

/// A page's file, and what to insert in it.
pub(crate) struct EditedPage {
    /// From the folder, with slashes.
    pub path: Vec<u8>,
    file: PageFile,
    /// In order, and two for each link.
    pub insertions: Vec<Insertion>,
}

impl EditedPage {
    pub(crate) fn content(&self) -> &[u8] {
        &self.file.content
    }
}

pub(crate) struct Editor {
    root: PathBuf,
    site: Surveyed,
    html_habits: Habits,
    note_habits: Habits,
    fallback: Option<&'static Encoding>,
    resources: Resources,
}

/// A site in which links can be followed.
struct Surveyed {
    survey: Survey,
    locator: ByPath,
}

impl Surveyed {
    fn end_of(&self, from: &Entry, link: Link<'_>) -> Result<Option<Entry>> {
        Ok(match self.survey.follow(&self.locator, from, link)? {
            Destination::Found(end) => Some(end),
            _ => None,
        })
    }

    fn leads_to(&self, from: &Entry, link: Link<'_>, target: &str) -> Result<bool> {
        Ok(self.end_of(from, link)?.is_some_and(|end| end.label == target))
    }

    fn entry(&self, label: &str) -> Result<Option<Entry>> {
        let found = self.survey.find(key_of(Namespace::Address, label))?;
        Ok(found.filter(|entry| entry.label == label))
    }
}

impl Folder {
    /// The folder on disk from which the labels start. An archive has none.
    pub(crate) fn root(&self) -> Option<&Path> {
        if let Listing::Disk { root, .. } = &self.listing { Some(root) } else { None }
    }

    /// Whether a file of this name is a page, whatever it holds.
    pub(crate) fn is_page_name(path: &Path) -> bool {
        markup_of(&path.to_string_lossy()).is_some()
    }
}

impl Editor {
    /// `root` is the folder's.
    pub(crate) fn open(
        folder: &Folder,
        root: &Path,
        options: &ReadOptions,
        resources: &Resources,
    ) -> Result<Self> {
        let (survey, locator, _) = folder.survey(options, resources, &Arc::default())?;
        let site = Surveyed { survey, locator };
        Ok(Self {
            root: root.into(),
            html_habits: Habits::of_site(&site, Markup::Html)?,
            note_habits: Habits::of_site(&site, Markup::Markdown)?,
            site,
            fallback: options.encoding.as_deref().map(encoding_by_name).transpose()?,
            resources: resources.clone(),
        })
    }

    /// Makes as many of a page's links as can be made. Fails if an anchor is no longer at its spot.
    pub(crate) fn edit(&self, source: &str, mut links: Vec<WantedLink>) -> Result<Option<EditedPage>> {
        let path = self.path_of(source);
        let on_disk = self.on_disk(&path);
        if !on_disk.symlink_metadata().is_ok_and(|about| about.is_file()) {
            return Err(changed(&on_disk));
        }
        let Some(page) = self.site.entry(source)? else { return Ok(None) };
        let Some(head) = page.head() else { return Err(changed(&on_disk)) };
        let (markup, site_habits) = match head.is_markdown {
            true => (Markup::Markdown, &self.note_habits),
            false => (Markup::Html, &self.html_habits),
        };
        let bytes = Bytes::open(&on_disk, &self.resources, Arc::default())?;
        // No diff applies to a compressed file.
        if bytes.describe().is_some() {
            return Ok(None);
        }
        let file = PageFile::read(bytes, markup, self.fallback, &self.resources)?;

        links.sort_by_key(|link| (link.spot.line, link.spot.start));
        links.dedup_by(|later, earlier| {
            later.spot.line == earlier.spot.line
                && (later.spot.start as usize) < earlier.spot.start as usize + earlier.anchor.len()
        });
        let forms = site_habits.forms_for(&Habits::of_page(&self.site, &page)?);
        let spellings = links.iter().map(|link| self.spellings(&page, &link.target, &forms));
        let spellings = spellings.collect::<Result<Vec<_>>>()?;
        let revision = Revision::new(&file, &page, &links, &self.site, &self.resources)?;
        let insertions = revision.ok_or_else(|| changed(&on_disk))?.insertions(&spellings)?;
        Ok(Some(EditedPage { path, file, insertions }))
    }

    /// The first spelling in each syntax that leads to the target, the most usual first.
    fn spellings(&self, page: &Entry, target: &str, forms: &[Form]) -> Result<Vec<Spelling>> {
        let Some(target) = self.site.entry(target)? else { return Ok(Vec::new()) };
        let ends = Ends::new(&self.site.locator, page, &target);
        let has_stray_bytes = self.path_of(&target.label) != target.label.as_bytes()[1..];
        let mut spellings: Vec<Spelling> = Vec::new();
        for form in forms {
            if spellings.iter().all(|earlier| earlier.syntax != form.syntax)
                && (form.syntax == Syntax::Address || !has_stray_bytes)
                && let Some(spelling) = form.spell(&ends, has_stray_bytes)
                && self.site.leads_to(page, spelling.link(), &target.label)?
            {
                spellings.push(spelling);
            }
        }
        Ok(spellings)
    }

    /// A label has escapes for the bytes of a name that are no UTF-8.
    fn path_of(&self, label: &str) -> Vec<u8> {
        let path = label.strip_prefix('/').unwrap_or(label);
        if path.contains('%') && !self.root.join(path).exists() {
            with_stray_bytes(path)
        } else {
            path.into()
        }
    }

    fn on_disk(&self, path: &[u8]) -> PathBuf {
        #[cfg(unix)]
        let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path);
        #[cfg(not(unix))]
        let path = String::from_utf8_lossy(path).into_owned();
        self.root.join(path)
    }
}

fn changed(page: &Path) -> Error {
    Place::file(page)
        .error("the page has changed since it was read, so no patch is written", "repeat the job")
}
