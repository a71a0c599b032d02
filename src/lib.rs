//! Picks the nodes that should link to a target so that short random walks find it, on graphs
//! larger than memory.
//!
//! A visitor starts at a random node and follows links at random for a few steps. You may add a few
//! links to a *target*, which is a new node or an existing one. [`optimize`] chooses the *sources*
//! of those links, tells exactly what they achieve, and bounds what any other choice could.
//!
//! # A first job
//!
//! ```
//! use findable::{Budget, BuildOptions, OptimizeOptions, Problem, Resources, Store, optimize};
//!
//! // All work is done within a memory limit. What does not fit goes to disk.
//! let resources = Resources::builder().memory(64 << 20).build()?;
//!
//! // A graph is sharded into a folder once. `Store::build` reads files, and `Store::open` reopens it.
//! let folder = tempfile::tempdir()?;
//! let links = [("home", "blog"), ("home", "shop"), ("blog", "home"), ("shop", "home"), ("sale", "home")];
//! let store = Store::build_from_edges(links, &folder, &BuildOptions::default(), &resources)?;
//!
//! // Nothing links to the sale. Which one page should?
//! let problem = Problem::new().target("sale");
//! let solution = optimize(&store, &problem, Budget::Count(1), &OptimizeOptions::default(), &resources)?;
//!
//! assert_eq!(solution.sources[0].node, "home");
//! assert!(solution.before.ap == 0.0 && solution.after.ap > 0.85);
//! assert!(solution.gain <= solution.upper_bound);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Where things are
//!
//! | To | Use |
//! |---|---|
//! | Shard a graph, or open one | [`Store`], [`BuildOptions`], [`ReadOptions`] |
//! | Give a table that is in memory | [`Frame`] |
//! | Say what should be findable, and from where | [`Problem`], [`Objective`], [`Budget`] |
//! | Relate sources by their words, and learn which words to link | [`ReadOptions::text`], [`Problem::related`](Problem#structfield.related), [`Source::anchor`] |
//! | Pick sources | [`optimize`], which gives a [`Solution`] |
//! | Score sources that you chose | [`evaluate`], which gives an [`Evaluation`] |
//! | Ask what one more link would add | [`marginal_gains`] |
//! | Find what is buried | [`audit`], which gives an [`Audit`] |
//! | Choose links for many targets | [`plan()`], which gives a [`Plan`] |
//! | Get a site's new links as a diff of its pages | [`Patch`] |
//! | Test sensors on simulated diffusion | [`cascades`], which gives a [`Detection`] for each set |
//! | Choose a method, or a seed | [`Strategy`] |
//! | Limit memory and threads | [`Resources`] |
//! | Resume after a crash | [`OptimizeOptions::checkpoint`] |
//!
//! Options are plain structs that may gain fields: start from `default()`, and set what you need.
//! A [`Problem`] also has chained setters.
//! The same store, problem and strategy give the same picks, whatever the threads and memory.
//!
//! # Features
//!
//! All are on by default. With `default-features = false`, all of the above still works.
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli` | The `findable` command, and its HTML reports |
//! | `pages` | Reading a site as HTML, Markdown or WARC, and patching its pages |
//! | `parquet`, `workbooks`, `archives` | Reading Parquet, `.xlsx`, and zip and tar files |
//!
//! # Progress, cancellation and errors
//!
//! The library prints nothing. It tells a listener of each [`Event`], stops within about a second
//! of a [`Cancel`], and returns an [`Error`] that you can match on or show as it is.
//!
//! ```
//! use findable::{BuildOptions, Cancel, Error, Event, Resources, Store};
//!
//! let cancel = Cancel::default();
//! let resources = Resources::builder()
//!     .cancel(cancel.clone())
//!     .on_event(|event| {
//!         if let Event::Note { text, .. } = event {
//!             eprintln!("{text}");
//!         }
//!     })
//!     .build()?;
//!
//! cancel.cancel(); // From any thread, at any time.
//! let folder = tempfile::tempdir()?;
//! let outcome = Store::build_from_edges([("a", "b")], &folder, &BuildOptions::default(), &resources);
//! assert!(matches!(outcome, Err(Error::Cancelled)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A store's files are mapped into memory. Rebuilding or deleting a store that is in use is safe,
//! but a file that is cut short in place can raise `SIGBUS`, which the library leaves to its caller.

#![warn(missing_docs)]
// What the lower folders keep for the command alone is simply left unused without it.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(target_endian = "big")]
compile_error!("stores are little-endian and are mapped as they are");

mod cascade;
mod certify;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod error;
mod files;
mod input;
mod job;
mod model;
mod patch;
mod plan;
mod problem;
#[cfg(feature = "cli")]
mod report;
mod resources;
mod sample;
mod select;
mod site;
mod store;
mod table;
#[cfg(test)]
mod tests;
mod words;

pub use cascade::{CascadeModel, CascadeOptions, Detection, cascades};
#[cfg(feature = "cli")]
pub use cli::{run_command_line, run_hosted_command_line};
pub use error::{Error, Result};
pub use files::{InputFormat, ReadOptions};
pub use job::{OptimizeOptions, optimize, plan};
pub use patch::{Patch, Patched};
pub use plan::{
    Audit, AuditOptions, AuditedNode, Change, Plan, PlanOptions, PlannedLink, PlannedTarget, Shortfall,
    Targets, audit,
};
pub use problem::{Budget, NodeList, NodePairs, NodeValues, Objective, Problem, RelatedBy, Score};
pub use resources::{Cancel, Event, Resources, ResourcesBuilder, Stats};
pub use select::{
    Evaluation, GainKind, Method, NodeScore, Sampling, Solution, Source, Strategy, evaluate, marginal_gains,
};
pub use store::{BuildOptions, Edge, GraphWriter, Store, StoreInfo};
pub use table::{Cell, Cells, Frame};
