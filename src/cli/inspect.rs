//! `findable info` and `findable verify`.

use std::path::PathBuf;

use bytesize::ByteSize;
use clap::{Args, ValueHint};

use super::console::Console;
use super::options::ResourceArgs;
use super::output;
use crate::error::Result;
use crate::report::text::harmless;
use crate::report::{self, Format};
use crate::store::Store;

/// Describe a store: its counts, its size, and how its files were read
#[derive(Args)]
#[command(before_help = "Examples:\n  findable info graph.store\n  findable info graph.store --format json")]
pub(super) struct Info {
    /// A folder that build wrote
    #[arg(value_hint = ValueHint::DirPath)]
    store: PathBuf,

    /// The form of the description
    #[arg(long, default_value = "table", help_heading = "Output")]
    format: Format,
}

impl Info {
    pub(super) fn run(self) -> Result<()> {
        let store = Store::open(&self.store)?;
        output::print(|sink| report::write_store_info(store.info(), None, self.format, sink))
    }
}

/// Check every byte of a store against its checksums
#[derive(Args)]
#[command(before_help = "Examples:\n  findable verify graph.store")]
pub(super) struct Verify {
    /// A folder that build wrote
    #[arg(value_hint = ValueHint::DirPath)]
    store: PathBuf,

    #[command(flatten)]
    resources: ResourceArgs,
}

impl Verify {
    pub(super) fn run(self, console: &Console) -> Result<()> {
        let store = Store::open(&self.store)?;
        store.verify(&self.resources.resources(console)?)?;
        let name = self.store.to_string_lossy();
        let size = ByteSize(store.info().bytes);
        output::print(|sink| writeln!(sink, "ok: {} is intact ({size} checked)", harmless(&name)))
    }
}
