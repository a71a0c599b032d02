//! Tells pages from other files, and a site from a folder of edge files.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::listing::{Content, File, Listing};
use crate::error::{Error, Result};
use crate::files::Role;
use crate::resources::{MIB, Resources};
use crate::site::address::{
    HTML_ENDINGS, MARKDOWN_ENDINGS, extension_of, is_among, is_embedded, is_feed, looks_like_page, name_of,
};
use crate::site::pages::html::looks_like_html;
use crate::site::pages::markup::Markup;

/// Endings of files that sites have, and that hold no edges.
const ASSETS: &str = "map json webmanifest wasm bmp tif tiff heic mp3 mp4 m4a ogg wav webm mov avi pdf epub doc \
    docx ppt pptx scss sass less ts yml yaml toml lock rss atom xsl canvas excalidraw drawio orig";
const SITE_FILES: &str = "robots.txt humans.txt llms.txt llms-full.txt CNAME Gemfile objects.inv";
const PAPERWORK: &str = "readme license licence copying notice changelog changes contributing authors";
/// A tar archive is unpacked to be listed. With more data than this it is judged by what came before.
const MOST_SKIPPED: u64 = 64 * MIB as u64;

/// The markup that a file's name shows.
pub(super) fn markup_of(path: &str) -> Option<Markup> {
    let ending = extension_of(path);
    if is_among(HTML_ENDINGS, ending) {
        Some(Markup::Html)
    } else {
        is_among(MARKDOWN_ENDINGS, ending).then_some(Markup::Markdown)
    }
}

/// Whether only its content can tell. wget names a file as its address ends: `about`, or `list.php?page=2`.
pub(super) fn may_be_html(path: &str) -> bool {
    looks_like_page(path)
}

/// Whether a file is a README, a licence or a changelog, which any folder may have.
pub(super) fn is_paperwork(path: &str) -> bool {
    is_among(PAPERWORK, name_of(path).split(['.', '-', '_']).next().unwrap_or_default())
}

#[derive(Default)]
pub(super) struct Census {
    /// Not counting paperwork.
    pub pages: u64,
    pub paperwork: u64,
    /// The files that would be read as edges.
    pub data_files: u64,
    pub page_bytes: u64,
    data_bytes: u64,
}

impl Census {
    /// Counts as far as the files can be listed. Whoever reads them reports any damage.
    pub(super) fn take(listing: &Listing, resources: &Resources) -> Result<Self> {
        let mut census = Self::default();
        let outcome = listing.each_file(resources, &Arc::default(), &mut |file| {
            census.count(&file);
            let is_enough = matches!(listing, Listing::Archive(_)) && census.data_bytes > MOST_SKIPPED;
            Ok(if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        if let Err(Error::Cancelled) = outcome { Err(Error::Cancelled) } else { Ok(census) }
    }

    pub(super) fn is_site(&self) -> bool {
        self.pages > self.data_files || (self.data_files == 0 && self.paperwork > 1)
    }

    fn count(&mut self, File { path, content }: &File<'_>) {
        let size = if let Content::Bytes { size, .. } = content { *size } else { 0 };
        let is_page = match content {
            Content::Bytes { .. } if markup_of(path).is_some() => true,
            Content::Bytes { open, .. } => {
                may_be_html(path) && open().is_ok_and(|bytes| looks_like_html(&bytes.head))
            }
            _ => false,
        };
        if is_page {
            *if is_paperwork(path) { &mut self.paperwork } else { &mut self.pages } += 1;
            self.page_bytes += size;
        } else if !matches!(content, Content::Link(Some(_))) && is_data(path) {
            self.data_files += 1;
            self.data_bytes = self.data_bytes.saturating_add(size);
        }
    }
}

fn is_data(path: &str) -> bool {
    // Servers keep compressed copies of their files, and wget keeps the query in a name.
    let path = path.split('?').next().unwrap_or(path);
    let path = path.strip_suffix(".gz").or(path.strip_suffix(".br")).unwrap_or(path);
    let is_asset = is_embedded(path)
        || is_feed(path)
        || is_among(ASSETS, extension_of(path))
        || is_among(SITE_FILES, name_of(path));
    !is_asset
        && markup_of(path).is_none()
        && Role::of(name_of(path)) == Role::Edges
        && !path.split('/').any(|step| step.starts_with('_') && !step.contains('='))
}
