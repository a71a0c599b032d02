//! Memory, threads and scratch space.

use std::path::PathBuf;

use bytesize::ByteSize;
use clap::{Args, ValueHint};

use crate::cli::console::Console;
use crate::cli::host;
use crate::error::Result;
use crate::resources::Resources;

#[derive(Args)]
#[command(next_help_heading = "Resources")]
pub(in crate::cli) struct ResourceArgs {
    /// A hard cap on peak memory, 32MiB or more [default: half of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,

    /// The most worker threads [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,

    /// The folder for scratch files [default: a temporary folder on real disk]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    temp_dir: Option<PathBuf>,

    /// Release store and scratch pages from the system's cache once used
    #[arg(long)]
    drop_cache: bool,
}

impl ResourceArgs {
    pub(in crate::cli) fn resources(&self, console: &Console) -> Result<Resources> {
        let mut builder = console.resources().drop_cache(self.drop_cache);
        if let Some(bytes) = self.memory {
            builder = builder.memory(host::memory_for_job(bytes));
        }
        if let Some(threads) = self.threads {
            builder = builder.threads(threads);
        }
        if let Some(folder) = &self.temp_dir {
            builder = builder.temp_dir(folder);
        }
        builder.build()
    }
}

fn size(text: &str) -> Result<u64, &'static str> {
    text.parse().map(|ByteSize(bytes)| bytes).map_err(|_| "give a size such as 512MiB or 4GiB")
}
