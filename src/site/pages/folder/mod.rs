//! A site in a folder or an archive: a generator's output or its sources, a vault, or what wget saved.
//!
//! A [`census`] of its [`listing`] tells it from a folder of edge files. Each file gets [`names`],
//! among which the [`locator`] seeks a link once it is known where the folder is [`mount`]ed. The [`editor`]
//! writes new links by the same rules.

mod census;
mod editor;
mod inventory;
mod listing;
mod locator;
mod mount;
mod names;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use self::census::Census;
pub(crate) use self::editor::{Editor, Insertion, WantedLink, with_insertions};
use self::inventory::Inventory;
use self::listing::Listing;
use self::locator::ByPath;
use self::mount::{Mount, Votes};
use self::names::{key_of, names_of};
use super::intake::Intake;
use super::markup::Markup;
use crate::error::Result;
use crate::files::{InputFormat, Place, ReadOptions, counted, release_freed_memory};
use crate::resources::Resources;
use crate::site::account::{Account, Namespace, Settled, Survey};
use crate::site::sink::SiteSink;

#[derive(Debug, Clone)]
pub(crate) struct Folder {
    listing: Listing,
    /// What messages call it.
    path: PathBuf,
    /// The one markup that the user wants read.
    markup: Option<Markup>,
    mount: Option<Mount>,
    /// Whether it is to be read as edge files if its pages turn out to have no links.
    has_second_reading: bool,
    size: Option<u64>,
}

impl Folder {
    /// The site that `paths` hold, if the options or the files say that they hold one.
    pub(crate) fn find(
        paths: &[PathBuf],
        options: &ReadOptions,
        resources: &Resources,
    ) -> Result<Option<Self>> {
        let markup = match options.format {
            Some(InputFormat::Html) => Some(Markup::Html),
            Some(InputFormat::Markdown) => Some(Markup::Markdown),
            Some(_) => return Ok(None),
            None => None,
        };
        let mount = options.base_url.as_deref().map(Mount::given).transpose()?;
        // A pipe or an open descriptor can be read only once.
        let is_descriptor = |path: &Path| path.starts_with("/dev/stdin") || path.starts_with("/dev/fd");
        let can_be_counted =
            paths.iter().all(|path| path.is_dir() || (path.is_file() && !is_descriptor(path)));
        if markup.is_none() && (options.table_flag().is_some() || !can_be_counted) {
            return Ok(None);
        }
        let listing = Listing::new(paths)?;
        let census = if can_be_counted { Census::take(&listing, resources)? } else { Census::default() };
        let is_told = markup.is_some() || (mount.is_some() && census.pages + census.paperwork > 0);
        let size = match &listing {
            Listing::Disk { .. } => Some(census.page_bytes),
            Listing::Archive(path) => {
                path.metadata().ok().filter(|about| about.is_file()).map(|about| about.len())
            }
        };
        let has_second_reading = !is_told && (census.data_files > 0 || census.pages == 0);
        let folder = Self { listing, path: paths[0].clone(), markup, mount, has_second_reading, size };
        Ok((is_told || census.is_site()).then_some(folder))
    }

    /// The bytes that reading will add to its progress.
    pub(crate) fn size(&self) -> Option<u64> {
        self.size
    }

    /// Tells `sink` of the site and returns true, or tells it nothing if the folder is better read as edge files.
    pub(crate) fn read(
        self,
        options: &ReadOptions,
        resources: &Resources,
        progress: &Arc<AtomicU64>,
        sink: &mut dyn SiteSink,
    ) -> Result<bool> {
        let (survey, locator, inventory) = self.survey(options, resources, progress)?;
        if self.has_second_reading && !survey.has_links(&locator)? {
            return Ok(false);
        }
        sink.notes().remark(&self.path, self.describe(&inventory, locator.mount.as_ref()));
        survey.tell(&locator, Place::file(&self.path), sink)?;
        Ok(true)
    }

    /// Reads every page, and settles the site.
    fn survey(
        &self,
        options: &ReadOptions,
        resources: &Resources,
        progress: &Arc<AtomicU64>,
    ) -> Result<(Survey, ByPath, Inventory)> {
        let mut account = Account::new(resources)?;
        let mut intake = Intake::new(&mut account, options, resources)?;
        let inventory = Inventory::take(&self.listing, self.markup, &mut intake, resources, progress)?;
        intake.finish()?;
        release_freed_memory();
        let place = Place::file(&self.path);
        if inventory.html + inventory.notes() == 0 {
            return Err(place.error("there are no pages of this kind", "check the folder and --input-format"));
        }

        let top = if let Listing::Archive(_) = self.listing { inventory.common_folder() } else { "" };
        let mut votes = Votes::default();
        let survey = account.settle(&mut |Settled { entry, .. }| {
            entry.label.drain(..top.len());
            inventory.amend(entry);
            votes.count(entry);
            let is_note = entry.head().is_some_and(|head| head.is_markdown);
            names_of(entry, is_note || !inventory.is_mostly_html())
        })?;
        let verdict = votes.verdict(inventory.html, |path| survey.has(key_of(Namespace::Address, path)))?;
        let is_sure = self.mount.is_some() || verdict.as_ref().is_some_and(|verdict| verdict.is_sure);
        let canonical_mount = verdict.map(|verdict| verdict.mount);
        let locator = ByPath {
            is_sure,
            mount: self.mount.clone().or(canonical_mount.clone()),
            canonical_mount,
            name: self.name(top),
            top: top.into(),
            has_symbolic_links: inventory.has_symbolic_links,
            has_notes: inventory.notes() > 0,
        };
        Ok((survey, locator, inventory))
    }

    fn name(&self, top: &str) -> String {
        let root = if let Listing::Disk { root, .. } = &self.listing { root } else { Path::new(top) };
        root.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    fn describe(&self, inventory: &Inventory, mount: Option<&Mount>) -> String {
        let pages = match [inventory.html, inventory.notes()] {
            [html, 0] => counted(html, "HTML page"),
            [0, notes] => counted(notes, "Markdown page"),
            [html, notes] => format!(
                "{} and {} (--input-format reads one kind alone)",
                counted(html, "HTML page"),
                counted(notes, "Markdown page")
            ),
        };
        let served = match mount.map(|Mount { origin, prefix }| format!("{origin}{prefix}/")) {
            Some(address) if self.mount.is_some() => format!(", served at {}", address.escape_debug()),
            Some(address) => format!(", served at {} by their canonical links", address.escape_debug()),
            None => "; links that name its host count only with --base-url".into(),
        };
        format!("read as a site of {pages}{served}")
    }
}
