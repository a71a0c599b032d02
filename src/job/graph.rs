//! The graph of a job: a store, or edge files that are sharded into scratch space.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::files::ReadOptions;
use crate::resources::Resources;
use crate::store::{BuildOptions, Store};

/// Sharding that takes longer than this is worth keeping.
const SLOW_SHARDING: Duration = Duration::from_secs(10);

/// A graph as the user names it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Graph {
    pub paths: Vec<PathBuf>,
    pub reading: ReadOptions,
}

impl Graph {
    pub(crate) fn open(&self, resources: &Resources) -> Result<Store> {
        match self.paths.iter().find(|path| Store::is_store(path)) {
            Some(folder) if self.paths.len() == 1 => self.open_store(folder),
            Some(folder) => Err(Error::bad_input(
                folder,
                None,
                "a store cannot be joined with other files",
                "give it alone",
            )),
            None => self.shard(resources),
        }
    }

    fn open_store(&self, folder: &Path) -> Result<Store> {
        let store = Store::open(folder)?;
        match unmet_flag(&self.reading, &store.info().reading) {
            None => Ok(store),
            Some(flag) => Err(Error::bad_input(
                folder,
                None,
                format!("this store was not built with this {flag}, and what it holds is fixed"),
                "leave the flag out, or give it to `findable build`",
            )),
        }
    }

    fn shard(&self, resources: &Resources) -> Result<Store> {
        let began = Instant::now();
        let options = BuildOptions { reading: self.reading.clone(), ..BuildOptions::default() };
        let store = Store::temporary(&self.paths, &options, resources)?;
        if began.elapsed() > SLOW_SHARDING {
            let seconds = began.elapsed().as_secs();
            resources.note(&format!(
                "sharding took {seconds} s and is repeated on every run, resumed or not; `findable build` does it once"
            ));
        }
        Ok(store)
    }
}

/// The first reading flag that was given, and that the store was not built with.
fn unmet_flag(given: &ReadOptions, built: &ReadOptions) -> Option<&'static str> {
    fn unmet<T: Default + PartialEq>(given: &T, built: &T) -> bool {
        *given != T::default() && given != built
    }
    let either = |value, yes, no| if value == Some(true) { yes } else { no };
    [
        (unmet(&given.directed, &built.directed), either(given.directed, "--directed", "--undirected")),
        (unmet(&given.reverse, &built.reverse), "--reverse"),
        (unmet(&given.weighted, &built.weighted), either(given.weighted, "--weighted", "--unweighted")),
        (unmet(&given.format, &built.format), "--input-format"),
        (unmet(&given.delimiter, &built.delimiter), "--delimiter"),
        (unmet(&given.encoding, &built.encoding), "--encoding"),
        (unmet(&given.header, &built.header), either(given.header, "--header", "--no-header")),
        (unmet(&given.columns, &built.columns), "--columns"),
        (unmet(&given.filters, &built.filters), "--where"),
        (unmet(&given.base_url, &built.base_url), "--base-url"),
        (unmet(&given.text, &built.text), "--text"),
        (unmet(&given.skip_bad_rows, &built.skip_bad_rows), "--skip-bad-rows"),
    ]
    .into_iter()
    .find_map(|(unmet, flag)| unmet.then_some(flag))
}

/// What an answer records of its graph.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct GraphSummary {
    pub nodes: u64,
    pub edges: u64,
    pub weighted: bool,
    pub fingerprint: String,
}

impl GraphSummary {
    pub(crate) fn of(store: &Store) -> Self {
        let info = store.info();
        Self {
            nodes: info.nodes,
            edges: info.edges,
            weighted: info.weighted,
            fingerprint: info.fingerprint.clone(),
        }
    }
}
