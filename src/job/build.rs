//! The ways to build a store.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::input::read_edges;
use crate::resources::Resources;
use crate::store::{BuildOptions, Edge, Feed, GraphWriter, Store};
use crate::words::build;

impl Store {
    /// Shards the graph in `files` into `folder`. The file `-` is standard input.
    ///
    /// Whatever stops the build, the folder keeps the store that it had, or none.
    pub fn build(
        files: &[impl AsRef<Path>],
        folder: impl AsRef<Path>,
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        let folder = folder.as_ref();
        build(Some(folder), feed_of_files(files, Some(folder), options, resources), options, resources)
    }

    /// Like [`build`](Self::build), from tuples of two labels and perhaps a weight.
    ///
    /// Of the reading options, `directed`, `reverse` and `weighted` apply.
    ///
    /// ```
    /// use findable::{BuildOptions, Resources, Store};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let resources = Resources::builder().build()?;
    /// let edges = [("home", "shop", 3.0), ("home", "blog", 1.0), ("blog", "shop", 1.0)];
    /// let store = Store::build_from_edges(edges, &folder, &BuildOptions::default(), &resources)?;
    /// assert_eq!((store.info().nodes, store.info().dead_ends), (3, 1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn build_from_edges(
        edges: impl IntoIterator<Item = impl Into<Edge>>,
        folder: impl AsRef<Path>,
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        Self::build_with(Some(folder.as_ref()), options, resources, |writer| writer.edges(edges))
    }

    /// Like [`build_from_edges`](Self::build_from_edges), from whatever `write` gives, which may fail
    /// and may include isolated nodes. Without a folder, the store is [`temporary`](Self::temporary).
    ///
    /// ```
    /// use findable::{BuildOptions, Resources, Store};
    ///
    /// let store = Store::build_with(None, &BuildOptions::default(), &Resources::builder().build()?, |graph| {
    ///     graph.numeric_edge([1, 2], Some(0.5))?;
    ///     graph.edge(["2", "3"], Some(0.0))?;
    ///     graph.node("alone")
    /// })?;
    /// assert_eq!((store.info().nodes, store.info().edges), (4, 1));
    /// # Ok::<(), findable::Error>(())
    /// ```
    pub fn build_with(
        folder: Option<&Path>,
        options: &BuildOptions,
        resources: &Resources,
        write: impl FnOnce(&mut GraphWriter<'_>) -> Result<()>,
    ) -> Result<Self> {
        let feed: Feed = Box::new(|sink| GraphWriter::feed(write, &options.reading, resources, sink));
        build(folder, feed, options, resources)
    }

    /// Like [`build`](Self::build), in scratch files that vanish with the last clone of the store.
    pub fn temporary(
        files: &[impl AsRef<Path>],
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        build(None, feed_of_files(files, None, options, resources), options, resources)
    }

    #[cfg(test)]
    pub(crate) fn temporary_from_edges(
        edges: impl IntoIterator<Item = impl Into<Edge>>,
        options: &BuildOptions,
        resources: &Resources,
    ) -> Result<Self> {
        Self::build_with(None, options, resources, |writer| writer.edges(edges))
    }
}

fn feed_of_files<'a>(
    files: &[impl AsRef<Path>],
    folder: Option<&'a Path>,
    options: &'a BuildOptions,
    resources: &'a Resources,
) -> Feed<'a> {
    let files: Vec<PathBuf> = files.iter().map(|file| file.as_ref().into()).collect();
    Box::new(move |sink| {
        // There is no telling how few rows a filter keeps.
        if options.reading.filters.is_empty() {
            let estimate = Store::estimate_build(&files, resources)?;
            resources.require_disk(folder.unwrap_or(resources.temp_dir()), estimate.store_bytes)?;
            resources.require_disk(resources.temp_dir(), estimate.scratch_bytes)?;
        }
        read_edges(&files, &options.reading, resources, sink)
    })
}
