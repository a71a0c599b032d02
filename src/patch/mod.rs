//! A job's links as a diff of the site's own files.
//!
//! The links are [`wanted`] page by page, the site's editor finds what to insert, and that is
//! written as a [`diff`].

// Without the readers of pages, no patch can be made.
#![cfg_attr(not(feature = "pages"), allow(dead_code, unreachable_code))]

#[cfg(feature = "pages")]
mod diff;
#[cfg(feature = "pages")]
mod folder;
#[cfg(all(test, unix, feature = "pages"))]
mod tests;
#[cfg(feature = "pages")]
mod wanted;

use std::path::{Path, PathBuf};

#[cfg(feature = "pages")]
use self::folder::SiteFolder;
use crate::error::{Error, Result};
use crate::files::{ReadOptions, counted};
use crate::job::{self, Graph, OptimizeOptions};
use crate::plan::{Plan, PlanOptions};
use crate::problem::{Budget, Problem};
use crate::resources::Resources;
use crate::select::Solution;
use crate::site::text::Spot;
use crate::store::Store;

/// A file to write a diff to, which turns the anchor of each of a job's links into that link.
///
/// The diff is for `git apply` or `patch -p1` in the site's folder. The pages themselves are only read.
///
/// ```no_run
/// use findable::{BuildOptions, Patch, PlanOptions, Resources, Store, Targets};
///
/// let resources = Resources::builder().build()?;
/// let options = BuildOptions::default();
/// let patch = Patch::new(&["notes"], &options.reading, "links.diff", &resources)?;
/// let store = Store::temporary(&["notes"], &options, &resources)?;
///
/// let (plan, patched) = patch.plan(&store, &PlanOptions::new(Targets::LeastFound(20)), &resources)?;
/// println!("{} of {} links are in the patch", patched.links, plan.link_count);
/// # Ok::<(), findable::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Patch {
    folder: SiteFolder,
    file: PathBuf,
}

/// What a [`Patch`] does. A note tells the same.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Patched {
    /// The links that it makes.
    pub links: u64,
    /// The pages that it changes.
    pub pages: u64,
    /// The links that are left to the editor for having no anchor.
    pub without_anchor: u64,
    /// Those that have one, but could not be written without changing more than the link.
    pub unwritable: u64,
}

/// One link of a job.
#[derive(Clone, Copy)]
struct Advice<'a> {
    source: &'a str,
    target: &'a str,
    anchor: Option<&'a str>,
    spot: Option<Spot>,
}

/// Shows each link of a job.
type EachLink<'a> = &'a dyn Fn(&mut dyn FnMut(Advice<'_>) -> Result<()>) -> Result<()>;

impl Patch {
    /// A patch of the site in `pages`, which is read with `reading`, as its store was.
    ///
    /// # Errors
    ///
    /// Anything but a folder of pages is refused, and so is a `file` that is one of the site's own.
    pub fn new(
        pages: &[impl AsRef<Path>],
        reading: &ReadOptions,
        file: impl AsRef<Path>,
        resources: &Resources,
    ) -> Result<Self> {
        let paths: Vec<PathBuf> = pages.iter().map(|path| path.as_ref().into()).collect();
        Self { folder: SiteFolder::find(paths, reading, resources)?, file: PathBuf::new() }
            .to_file(file.as_ref())
    }

    /// Another patch of the same site.
    pub(crate) fn to_file(&self, file: &Path) -> Result<Self> {
        self.folder.check_output(file)?;
        Ok(Self { folder: self.folder.clone(), file: file.into() })
    }

    /// The patch for a job's graph, if there is a file for one.
    pub(crate) fn if_asked(
        graph: &Graph,
        file: Option<&Path>,
        resources: &Resources,
    ) -> Result<Option<Self>> {
        file.map(|file| Self::new(&graph.paths, &graph.reading, file, resources)).transpose()
    }

    /// Runs [`optimize`](crate::optimize), and writes the patch.
    ///
    /// # Errors
    ///
    /// A new target is refused, since it has no address. The job fails if a source has changed since
    /// the store was built, so that its anchor is no longer in its place.
    pub fn optimize(
        &self,
        store: &Store,
        problem: &Problem,
        budget: Budget,
        options: &OptimizeOptions,
        resources: &Resources,
    ) -> Result<(Solution, Patched)> {
        Self::check_target(problem)?;
        let mut problem = Problem { needs_anchors: true, ..problem.clone() };
        problem.adopt_target_label(store, resources)?;
        let solution = job::optimize(store, &problem, budget, options, resources)?;
        let patched = self.write_solution(&problem, &solution, resources)?;
        Ok((solution, patched))
    }

    /// Runs [`plan`](crate::plan()), and writes the patch.
    ///
    /// # Errors
    ///
    /// The job fails if a source has changed since the store was built, so that its anchor is no longer
    /// in its place.
    pub fn plan(
        &self,
        store: &Store,
        options: &PlanOptions,
        resources: &Resources,
    ) -> Result<(Plan, Patched)> {
        let plan = job::plan(store, &PlanOptions { needs_anchors: true, ..options.clone() }, resources)?;
        let patched = self.write_plan(&plan, resources)?;
        Ok((plan, patched))
    }

    pub(crate) fn check_target(problem: &Problem) -> Result<()> {
        if problem.target.is_none() {
            let remedy = "put its page in the folder and name it with --target, or leave out --patch";
            return Err(Error::invalid("--patch cannot link to a new target, which has no address", remedy));
        }
        Ok(())
    }

    /// The problem's target must be a label by now.
    pub(crate) fn write_solution(
        &self,
        problem: &Problem,
        solution: &Solution,
        resources: &Resources,
    ) -> Result<Patched> {
        let target = problem.target.as_deref().unwrap_or_default();
        self.write(resources, &|visit| {
            solution.sources.iter().try_for_each(|source| {
                visit(Advice {
                    source: &source.node,
                    target,
                    anchor: source.anchor.as_deref(),
                    spot: source.spot,
                })
            })
        })
    }

    pub(crate) fn write_plan(&self, plan: &Plan, resources: &Resources) -> Result<Patched> {
        self.write(resources, &|visit| {
            plan.for_each_link(|link| {
                visit(Advice {
                    source: &link.source,
                    target: &link.target,
                    anchor: link.anchor.as_deref(),
                    spot: link.spot,
                })
            })
        })
    }

    fn write(&self, resources: &Resources, each_link: EachLink<'_>) -> Result<Patched> {
        let patched = self.folder.write_diff(&self.file, each_link, resources)?;
        resources.note(&self.describe(patched));
        Ok(patched)
    }

    fn describe(&self, Patched { links, pages, without_anchor, unwritable }: Patched) -> String {
        let file = self.file.display();
        let mut note = match links {
            0 => format!("{file} is empty"),
            _ => format!(
                "{file} makes {} on {}, by `git apply` or `patch -p1` in {}",
                counted(links, "link"),
                counted(pages, "page"),
                self.folder.root().display()
            ),
        };
        let left = [(without_anchor, "without an anchor"), (unwritable, "that could not be written safely")];
        let left = left.iter().filter(|(count, _)| *count > 0);
        let left: Vec<String> =
            left.map(|(count, why)| format!("{} {why}", counted(*count, "link"))).collect();
        if !left.is_empty() {
            note = format!("{note}; left to the editor: {}", left.join(", and "));
        }
        note
    }
}

/// Without the readers of pages, there is no such folder.
#[cfg(not(feature = "pages"))]
#[derive(Debug, Clone)]
enum SiteFolder {}

#[cfg(not(feature = "pages"))]
impl SiteFolder {
    fn find(paths: Vec<PathBuf>, _: &ReadOptions, _: &Resources) -> Result<Self> {
        let path = paths.into_iter().next().unwrap_or_default();
        Err(crate::files::needs_feature(&path, "to be patched as a folder of pages", "pages"))
    }

    fn root(&self) -> &Path {
        match *self {}
    }

    fn check_output(&self, _: &Path) -> Result<()> {
        match *self {}
    }

    fn write_diff(&self, _: &Path, _: EachLink<'_>, _: &Resources) -> Result<Patched> {
        match *self {}
    }
}
