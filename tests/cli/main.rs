//! The `findable` command, run as a user would run it.

mod batches;
mod cascades;
#[cfg(unix)]
mod documents;
#[cfg(feature = "pages")]
mod editors;
#[cfg(unix)]
mod interruptions;
mod limits;
mod outputs;
#[cfg(all(unix, feature = "pages"))]
mod patches;
mod plans;
mod refusals;
#[cfg(unix)]
#[cfg(feature = "pages")]
mod sites;
mod system;
mod tables;
mod words;
mod workspace;
