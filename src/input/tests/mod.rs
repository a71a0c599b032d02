//! Tests of reading, through its entry points, into a sink that keeps everything in memory.

#[cfg(feature = "archives")]
mod archives;
mod containers;
mod crawls;
mod doubts;
mod exporters;
#[cfg(not(all(feature = "archives", feature = "pages", feature = "parquet", feature = "workbooks")))]
mod features;
mod formats;
mod frames;
mod graphml;
mod nodes;
#[cfg(feature = "parquet")]
mod parquet;
mod properties;
#[cfg(feature = "pages")]
mod sites;
mod tables;
#[cfg(feature = "workbooks")]
mod workbooks;
#[cfg(any(feature = "archives", feature = "workbooks"))]
mod zip;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::{EdgeSink, read_edges};
use crate::error::Result;
use crate::files::ReadOptions;
use crate::resources::Resources;
use crate::site::text::PageText;

#[derive(Debug, Default)]
struct Graph {
    /// Repeats are merged, and their weights added.
    edges: BTreeMap<(String, String), Option<f64>>,
    nodes: BTreeSet<String>,
    candidates: BTreeSet<String>,
    redirects: BTreeMap<String, String>,
    /// The title, aliases and body of each page.
    texts: BTreeMap<String, [String; 3]>,
    /// Each as `target: words`.
    anchors: Vec<String>,
    notes: String,
}

impl EdgeSink for Graph {
    fn numeric_edges(&mut self, edges: &[[u64; 2]], weights: Option<&[f64]>) -> Result<()> {
        assert!(weights.is_none_or(|weights| weights.len() == edges.len()));
        edges.iter().enumerate().try_for_each(|(at, [source, target])| {
            self.edge(&source.to_string(), &target.to_string(), weights.map(|weights| weights[at]))
        })
    }

    fn edge(&mut self, source: &str, target: &str, weight: Option<f64>) -> Result<()> {
        assert!(weight.is_none_or(|weight| weight > 0.0 && weight.is_finite()));
        assert!(self.edges.values().next().is_none_or(|other| other.is_some() == weight.is_some()));
        let total = self.edges.entry((source.into(), target.into())).or_default();
        *total = weight.map(|weight| weight + total.unwrap_or(0.0));
        self.node(source).and(self.node(target))
    }

    fn node(&mut self, label: &str) -> Result<()> {
        assert!(!label.is_empty());
        self.nodes.insert(label.into());
        Ok(())
    }

    fn candidate(&mut self, label: &str) -> Result<()> {
        self.candidates.insert(label.into());
        Ok(())
    }

    fn text(&mut self, label: &str, PageText { title, aliases, body }: PageText<'_>) -> Result<()> {
        assert!(self.nodes.contains(label));
        assert_eq!(self.texts.insert(label.into(), [title, aliases, body].map(String::from)), None);
        Ok(())
    }

    fn anchor(&mut self, target: &str, words: &str) -> Result<()> {
        assert!(self.nodes.contains(target));
        self.anchors.push(format!("{target}: {words}"));
        Ok(())
    }

    fn redirect(&mut self, from: &str, to: &str) -> Result<()> {
        assert_eq!(self.redirects.insert(from.into(), to.into()), None);
        Ok(())
    }
}

impl Graph {
    /// The edges in order, as in `a>b:1.5 / b>c:2`.
    fn listing(&self) -> String {
        let show = |((source, target), weight): (&(String, String), &Option<f64>)| match weight {
            Some(weight) => format!("{source}>{target}:{weight}"),
            None => format!("{source}>{target}"),
        };
        self.edges.iter().map(show).collect::<Vec<_>>().join(" / ")
    }
}

fn least_resources() -> Resources {
    Resources::builder().memory(32 << 20).temp_dir(std::env::temp_dir()).build().unwrap()
}

fn read_paths(paths: &[PathBuf], options: &ReadOptions, resources: &Resources) -> Result<Graph> {
    let mut graph = Graph::default();
    graph.notes = read_edges(paths, options, resources, &mut graph)?.notes.join("\n");
    Ok(graph)
}

/// Reads a folder that holds the given files.
fn read_files(files: &[(&str, &[u8])], options: &ReadOptions) -> Result<Graph> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    read_paths(&[folder.path().into()], options, &least_resources())
}

fn read_with(content: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Result<Graph> {
    let mut options = ReadOptions::default();
    set(&mut options);
    read_files(&[("edges", content.as_ref())], &options)
}

fn read(content: impl AsRef<[u8]>) -> Result<Graph> {
    read_with(content, |_| {})
}

fn keeping(column: &str, value: &str) -> ReadOptions {
    ReadOptions { filters: vec![(column.into(), value.into())], ..ReadOptions::default() }
}

/// The message of a refusal, which must blame the input.
#[track_caller]
fn refusal<T: std::fmt::Debug>(outcome: Result<T>) -> String {
    let error = outcome.unwrap_err();
    assert!(error.is_bad_input(), "{error}");
    error.to_string()
}

/// Reads each text, and reports all whose outcome is not the one beside it. That is a listing of
/// edges, or `!` and the parts of a refusal with `...` between them.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    check_by(cases, |text| Ok(read(text)?.listing()));
}

#[track_caller]
fn check_by(cases: &[(&str, &str)], read: impl Fn(&str) -> Result<String>) {
    let failure = |&(text, expected): &(&str, &str)| {
        let outcome = read(text);
        let holds = match (&outcome, expected.strip_prefix('!')) {
            (Ok(found), None) => found == expected,
            (Err(error), Some(parts)) => {
                error.is_bad_input() && parts.split("...").all(|part| error.to_string().contains(part))
            }
            _ => false,
        };
        let found = outcome.unwrap_or_else(|error| error.to_string());
        (!holds).then(|| format!("{text:.300?}\n  gave {found:.300}\n  not  {expected}"))
    };
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
