//! Enters every file of a folder in the account, and counts what kinds there are.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::census::{is_paperwork, markup_of, may_be_html};
use super::listing::{Content, File, Listing};
use super::mount::below;
use crate::error::Result;
use crate::files::MAX_LABEL_BYTES;
use crate::resources::Resources;
use crate::site::account::{Entry, Fact, Remark, State, Version, quoted};
use crate::site::address::folder_of;
use crate::site::pages::html::looks_like_html;
use crate::site::pages::intake::{Capture, Fault, Intake, Served};
use crate::site::pages::markup::Markup;

#[derive(Default)]
pub(super) struct Inventory {
    pub html: u64,
    /// Not counting paperwork.
    notes: u64,
    paperwork_notes: u64,
    pub has_symbolic_links: bool,
    common_folder: Option<String>,
    files: u64,
}

impl Inventory {
    /// Reads the pages of the `wanted` markup, or all.
    pub(super) fn take(
        listing: &Listing,
        wanted: Option<Markup>,
        intake: &mut Intake<'_>,
        resources: &Resources,
        progress: &Arc<AtomicU64>,
    ) -> Result<Self> {
        let mut inventory = Self::default();
        listing.each_file(resources, progress, &mut |file| {
            inventory.enter(file, wanted, intake).map(ControlFlow::Continue)
        })?;
        Ok(inventory)
    }

    pub(super) fn is_mostly_html(&self) -> bool {
        self.html > self.notes.max(1)
    }

    /// The Markdown files that are pages.
    pub(super) fn notes(&self) -> u64 {
        self.notes + if self.is_mostly_html() { 0 } else { self.paperwork_notes }
    }

    /// Applies what a page's place in the site says about it.
    pub(super) fn amend(&self, entry: &mut Entry) {
        let State::Page(head) = &mut entry.state else { return };
        head.is_draft |= entry.label.contains("/_drafts/");
        // A site of HTML serves its README as a download, if at all.
        if head.is_markdown && self.is_mostly_html() && is_paperwork(&entry.label) {
            entry.state = State::File;
        }
    }

    /// The deepest folder that holds every file.
    pub(super) fn common_folder(&self) -> &str {
        self.common_folder.as_deref().unwrap_or_default()
    }

    fn enter(
        &mut self,
        File { path, content }: File<'_>,
        wanted: Option<Markup>,
        intake: &mut Intake<'_>,
    ) -> Result<()> {
        if path.len() > MAX_LABEL_BYTES {
            let case = format!("{}: its path is longer than the limit of 16 KiB", quoted(path));
            intake.account.tallies.add_case(Remark::Unreadable, case);
            return Ok(());
        }
        self.narrow_common_folder(path);
        // Of two members of an archive that have one name, the later holds.
        self.files += 1;
        let version = Version::at(self.files);
        let named = markup_of(path);
        let markup = named.unwrap_or(Markup::Html);
        let capture = || Capture {
            address: path.into(),
            label: path.into(),
            time: version.time,
            markup,
            served: Served::default(),
        };
        let is_wanted =
            wanted.is_none_or(|wanted| wanted == markup) && (named.is_some() || may_be_html(path));
        let state = match content {
            Content::Link(None) => {
                intake.account.tallies.add_case(Remark::OutsideFolder, quoted(path));
                return Ok(());
            }
            Content::Link(Some(target)) => {
                self.has_symbolic_links = true;
                State::Redirect(target)
            }
            Content::Unreadable(cause) => return intake.skip(&capture(), Fault::Unreadable(cause)),
            Content::Bytes { size, open } if is_wanted => match open().and_then(|bytes| bytes.unpacked()) {
                Ok(mut bytes) if named.is_some() || looks_like_html(&bytes.head) => {
                    self.count(path, markup);
                    return intake.read(capture(), size, &mut |block| bytes.read(block));
                }
                Err(error) if named.is_some() => return intake.skip(&capture(), Fault::of(error)?),
                _ => State::File,
            },
            Content::Bytes { .. } => State::File,
        };
        intake.account.learn(path, path, &Fact::Is(state, version))
    }

    fn count(&mut self, path: &str, markup: Markup) {
        match markup {
            Markup::Html => self.html += 1,
            Markup::Markdown if is_paperwork(path) => self.paperwork_notes += 1,
            Markup::Markdown => self.notes += 1,
        }
    }

    fn narrow_common_folder(&mut self, path: &str) {
        let own = folder_of(path);
        let common = self.common_folder.get_or_insert_with(|| own.into());
        while below(common, own).is_none() {
            common.truncate(folder_of(common).len());
        }
    }
}
